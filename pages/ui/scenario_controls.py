"""The controls of a scenario, built from its specs."""

from collections.abc import Mapping, Sequence
from typing import Any

from cztqd_core import InputError, Scenario
from cztqd_core.base.errors import quote
from cztqd_core.families import families_for, family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.free_form import AREA, PHASE
from cztqd_core.scenario import SPECS, keys_in, spec_of
from cztqd_core.scenario.inputs import acting_inputs
from cztqd_core.scenario.presets import PRESETS, preset_of
from cztqd_core.scenario.spec import Value
from cztqd_core.scenario.traps import TRAP_KEYS
from pages.ui import controls, session, switching

_PRESET_HELP = "Ready-made settings: the gates of the paper that this is built on, two tuned for noise, and real labs."
_EXCITATIONS = {"dipole": "One photon", "quadrupole": "Two photons"}
_EXCITATION_HELP = (
    "How light lifts an atom from |1⟩ to the Rydberg level |r⟩: with one laser, or with two, by way of a short-lived "
    "level |p⟩. The paper calls the first “dipole” and the second “quadrupole”."
)
_PLAIN_PROTOCOLS = {"ctqd": "Transitionless (cTQD)"}
_PROTOCOL_HELP = (
    "The sequence of laser pulses.\n"
    "cTQD, constrained transitionless quantum driving: four fast sweeps, shaped so that the atoms keep up.\n"
    "Chirped cTQD, with two photons: the one-photon pulse, made by shaping the blue laser.\n"
    "Adiabatic: two plain sweeps, which must be slow.\n"
    "Free-form: one pulse of any shape, which Tune designs. Until then it is the time-optimal gate.\n"
    "The others are well-known gates at constant laser power, for comparison."
)
_SAMPLINGS = {"converged": "Converged", "random": "Random shots", "off": "Off"}
_SAMPLING_HELP = (
    "A shot is one run of the gate, with its own draw of the noise.\n"
    "Converged: as many well-placed shots as it takes for a steady error.\n"
    "Random shots: a set number, which scatter as an experiment's would. The histogram on Errors always uses these.\n"
    "Off: no realistic figures."
)
_CALIBRATION_HELP = (
    "Recalibrated: whenever a slider moves, the laser's phases are chosen again to give the best gate. For a gate of "
    "constant Ω that includes its pulse area and detuning.\n"
    "Held: they stay as they are now, as in a lab that drifts between calibrations."
)


def present_phases(scenario: Scenario) -> dict[str, Value]:
    """The keys and values that hold the gate's calibration as it is."""
    return family_of(scenario).holding(scenario, calibrate(scenario).settings)


def edited(scenario: Scenario, key: str, text: str, visited: Sequence[Scenario] = ()) -> Scenario:
    """`visited` holds the gates as they were left, for a change of excitation or protocol."""
    if key == "preset":
        if text not in PRESETS:
            raise InputError(f"there is no preset {quote(text)}")
        return PRESETS[text].scenario
    if key == "phase_mode" or key in keys_in("phases"):
        if text == "automatic" or not present_phases(scenario):
            return scenario.without("phases")
        scenario = scenario.with_values(present_phases(scenario))  # by hand, they start from where they are
        if key == "phase_mode":
            return scenario
    if key == "noise.sampling":
        if text == "off":
            return scenario.with_values({"noise.shots": 0})
        scenario = scenario if scenario.noise.shots else scenario.without("noise.shots")
    value = spec_of(key).parse(key, text)
    if key == "excitation":
        return switching.to_excitation(scenario, str(value), visited)
    if key == "protocol":
        return switching.to_protocol(scenario, str(value), visited)
    return scenario.with_values({key: value})


def receive(state: session.Session, name: str, resets: Mapping[str, str]) -> controls.Panel:
    """The panel of this name, with its edits applied. `resets` maps a button to the key or section that it clears."""

    def apply(key: str, text: str) -> None:
        state.adopt(state.scenario.without(resets[key]) if key in resets else edited(state.scenario, key, text))

    panel = controls.Panel.named(name)
    session.receive_edits(panel, apply)
    return panel


def sliders(scenario: Scenario, *names: str) -> list[controls.Item]:
    keys = [key for key in keys_in(*names) if scenario.uses(key) and SPECS[key].is_scalar]
    return [controls.control(key, SPECS[key], scenario[key]) for key in keys]


def _calibration_choice(scenario: Scenario) -> list[controls.Item]:
    present = present_phases(scenario)
    mode = "automatic" if any(scenario[key] is None for key in present) else "hand"
    modes = {"automatic": "Recalibrated", "hand": "Held"}
    choice = controls.choice("phase_mode", "As a slider moves, the phases are", modes, mode, more=_CALIBRATION_HELP)
    return [choice] if present else []


def _phase_sliders(scenario: Scenario) -> list[controls.Item]:
    present = zip(family_of(scenario).phase_keys, calibrate(scenario).laser_phases_pi, strict=True)
    return [controls.slider(key, SPECS[key], round(pi, 4) if scenario[key] is None else pi) for key, pi in present]


def gate_choices(scenario: Scenario) -> list[controls.Item]:
    presets = {"": "Your own settings"} | {name: preset.label for name, preset in PRESETS.items()}
    protocols = {each.name: _PLAIN_PROTOCOLS.get(each.name, each.label) for each in families_for(scenario)}
    return [
        controls.choice("preset", "Preset", presets, preset_of(scenario) or "", more=_PRESET_HELP, kind="menu"),
        controls.choice("excitation", "Excitation", _EXCITATIONS, scenario.excitation, more=_EXCITATION_HELP),
        controls.choice("protocol", "Protocol", protocols, scenario.protocol, more=_PROTOCOL_HELP, kind="menu"),
    ]


def _noise_items(scenario: Scenario) -> list[controls.Item]:
    noise, model = scenario.noise, SPECS["noise.model"]
    label, sampling = SPECS["noise.sampling"].label, noise.sampling if noise.shots else "off"
    is_random = noise.sampling == "random"
    acts = {"noise.shots": is_random, "noise.seed": is_random and noise.shots > 0}
    replaced = ["noise.t2_star_sharing" if noise.t2_star_us is None else "noise.magnetic_t2_us"]
    replaced += [trap if scenario[trap] is None else spread for spread, trap in TRAP_KEYS.items()]
    if "noise.temperature_uk" not in acting_inputs(scenario):
        replaced.append("noise.temperature_uk")
    apart = ("noise.model", "noise.sampling", *acts, *replaced)
    return [
        controls.choice("noise.model", model.label, {"lab": "Lab", "paper": "Paper"}, noise.model, help=model.help),
        *sliders(scenario, *(key for key in keys_in("noise") if key not in apart)),
        controls.choice("noise.sampling", label, _SAMPLINGS, sampling, more=_SAMPLING_HELP),
        *sliders(scenario, *(key for key in acts if acts[key])),
    ]


def groups(scenario: Scenario) -> list[dict[str, Any]]:
    family = family_of(scenario)
    own_keys = [key for key in family.own_keys if key != AREA or scenario[PHASE]]  # it acts only on a designed pulse
    second_level = ["atoms.second_level_mhz"] * (scenario.atoms.second_level_mhz is not None)
    pulse = sliders(scenario, "pulse", *own_keys, "atoms.blockade_mhz", *second_level)
    pulse = [item for item in pulse if item["key"] != "pulse.edge_shape" or scenario.pulse.edge_ns]
    lifetimes = sliders(scenario, "atoms.rydberg_lifetime_us", "atoms.intermediate_lifetime_us")
    return [
        controls.group("Pulse and blockade", [*pulse, *_calibration_choice(scenario)]),
        controls.group("Lifetimes", lifetimes, is_open=False),
        controls.group("Noise", _noise_items(scenario), is_open=False),
        *([controls.group("Phases", _phase_sliders(scenario), is_open=False)] if family.phase_keys else []),
    ]
