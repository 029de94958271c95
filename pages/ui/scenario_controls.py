"""The controls of a scenario, built from its specs."""

from typing import Any

from cztqd_core import InputError, Scenario
from cztqd_core.errors import quote
from cztqd_core.fidelity.calibration import calibrate
from cztqd_core.scenario import SPECS, spec_of
from cztqd_core.scenario.presets import PRESETS, preset_of
from cztqd_core.scenario.wording import PROTOCOL_NAMES
from pages.ui import controls

_KEPT_ACROSS_EXCITATIONS = (
    "protocol",
    "noise.model",
    "noise.shots",
    "noise.seed",
    "noise.temperature_uk",
    "hardware",
    "apparatus.mass",
    "apparatus.waist",
    "apparatus.wavelength",
)
_PHASES = ("phases.inner_pi", "phases.outer_pi")


def edited(scenario: Scenario, key: str, text: str) -> Scenario:
    if key == "reset":
        return Scenario()
    if key == "preset":
        if text not in PRESETS:
            raise InputError(f"there is no preset {quote(text)}")
        return PRESETS[text].scenario
    if key == "phase_mode" or key in _PHASES:
        if text == "automatic" or scenario.protocol != "ctqd":
            return scenario.without("phases")
        gate = calibrate(scenario)  # by hand, the phases start from where they are
        scenario = scenario.with_values(dict(zip(_PHASES, (gate.inner_pi, gate.outer_pi), strict=True)))
        if key == "phase_mode":
            return scenario
    value = spec_of(key).parse(key, text)
    if key == "excitation" and value != scenario.excitation:  # other levels and other lasers: start from their defaults
        scenario = Scenario(
            {key: value for key, value in scenario.changes().items() if key.startswith(_KEPT_ACROSS_EXCITATIONS)}
        )
    if key == "protocol" and value != scenario.protocol:
        scenario = scenario.without("pulse.duration_us", "phases")
    return scenario.with_values({key: value})


def sliders(scenario: Scenario, *prefixes: str) -> list[controls.Item]:
    keys = [key for key in SPECS if key.startswith(prefixes) and scenario.uses(key) and not SPECS[key].choices]
    return [controls.slider(key, SPECS[key], scenario[key]) for key in keys]


def _phase_items(scenario: Scenario) -> list[controls.Item]:
    gate = calibrate(scenario)
    mode = "automatic" if any(scenario[key] is None for key in _PHASES) else "hand"
    calibrated = dict(zip(_PHASES, (gate.inner_pi, gate.outer_pi), strict=True))
    values = {key: round(calibrated[key] or 0.0, 4) if scenario[key] is None else scenario[key] for key in _PHASES}
    return [
        controls.choice("phase_mode", "Calibration", {"automatic": "Automatic", "hand": "By hand"}, mode),
        *(controls.slider(key, SPECS[key], value) for key, value in values.items()),
    ]


def groups(scenario: Scenario, view: list[controls.Item]) -> list[dict[str, Any]]:
    presets = {"": "Your own settings"} | {name: preset.label for name, preset in PRESETS.items()}
    excitations = {"dipole": "Dipole (1 photon)", "quadrupole": "Quadrupole (2)"}
    model = SPECS["noise.model"]
    gate = [
        controls.choice("preset", "Preset", presets, preset_of(scenario) or "", kind="menu"),
        controls.button("reset", "Reset"),
        controls.choice("excitation", "Excitation", excitations, scenario.excitation),
        controls.choice("protocol", "Protocol", PROTOCOL_NAMES, scenario.protocol),
        *view,
    ]
    noise = [
        controls.choice(
            "noise.model", model.label, {"lab": "Lab", "paper": "Paper"}, scenario.noise.model, help=model.help
        ),
        *sliders(scenario, "noise."),
    ]
    lifetimes = sliders(scenario, "atoms.rydberg", "atoms.intermediate")
    return [
        controls.group("", gate),
        controls.group("Pulse and blockade", sliders(scenario, "pulse.", "atoms.blockade")),
        controls.group("Lifetimes", lifetimes, is_open=False),
        controls.group("Noise", noise, is_open=False),
        *([controls.group("Phases", _phase_items(scenario), is_open=False)] if scenario.protocol == "ctqd" else []),
    ]
