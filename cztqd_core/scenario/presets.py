"""Named scenarios, and what the paper printed for them."""

import functools
from dataclasses import dataclass

from cztqd_core.scenario import labs
from cztqd_core.scenario.model import Scenario

PAPER = "Dalal and Sanders, arXiv:2206.08915"


@dataclass(frozen=True)
class Printed:
    """A simulated row of the paper's last table. The digits are kept as text, since their number is their precision."""

    gate_time_us: str
    fidelity_intrinsic: str
    fidelity_decay: str
    fidelity_realistic: str
    area: str


@dataclass(frozen=True)
class Preset:
    label: str
    scenario: Scenario
    printed: Printed | None = None
    remark: str = ""


_HEADLINE = Printed("0.12", "0.9989", "0.9988", "0.9985", "4.6")
_NO_PART_OF_THE_GATE = ("noise.sampling", "noise.shots", "noise.seed", "lab")
_CONVERGED: dict[str, object] = {"noise.sampling": "converged"}
_QUADRUPOLE: dict[str, object] = {"excitation": "quadrupole", "noise.model": "paper"}

# The two free-form presets, as `cztqd tune` wrote them. docs/dashboard.md has the commands.
# fmt: off
_DESIGNED_DIPOLE: dict[str, object] = {
    "protocol": "free-form",
    "pulse.omega0_mhz": 27.059992,
    "free_form.area_rad": 16.99999,
    "free_form.phase_rad": (
        0.0, 0.98693, 2.33938, 4.07045, 5.15141, 5.06907, 4.25356, 3.62804, 3.55554, 3.54557, 3.06029, 2.2877,
        2.17125, 3.37062, 4.96345, 5.35302, 4.47388, 3.58334, 3.45478, 3.57359, 3.10903, 2.3465, 2.53706, 4.18525,
        6.3644, 8.02849, 9.39001,
    ),
    "free_form.amplitude": (
        0.99673, 0.97557, 0.97665, 0.99687, 0.97702, 0.96768, 0.99986, 1.0, 1.0, 1.0, 1.0, 0.99963, 0.96121,
        0.94802, 0.96805, 0.99623, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.99632, 0.94268, 0.82983, 0.878, 0.99262,
    ),
}
_DESIGNED_QUADRUPOLE: dict[str, object] = {
    "excitation": "quadrupole",
    "protocol": "free-form",
    "pulse.omega0_mhz": 29.361362,
    "pulse.delta_blue_mhz": 3803.3067,
    "pulse.blue_to_red": 0.91519529,
    "pulse.edge_ns": 3.0,
    "free_form.area_rad": 33.134937,
    "free_form.phase_rad": (
        0.0, 0.5183, 1.1157, 1.5694, 1.78474, 1.92443, 2.04075, 2.13736, 2.2209, 2.25023, 2.18471, 2.01765, 1.72843,
        1.31189, 0.89814, 0.60372, 0.43519, 0.36976, 0.39534, 0.47976, 0.56839, 0.70245, 0.83228, 1.01916, 1.5447,
        2.11725, 2.35302,
    ),
    "free_form.amplitude": (
        0.0859, 0.08865, 0.09556, 0.13065, 0.1803, 0.24005, 0.31394, 0.4013, 0.49608, 0.59013, 0.68717, 0.79387,
        0.8989, 0.94772, 0.90044, 0.79513, 0.6884, 0.59155, 0.49659, 0.40234, 0.31538, 0.24062, 0.18067, 0.13303,
        0.09681, 0.08755, 0.08144,
    ),
}
# fmt: on

PAPER_ROWS = {
    "ctqd-dipole": Preset(
        "Paper: cTQD, dipole",
        Scenario({"phases.inner_pi": 0.4, "phases.outer_pi": 1.9, "noise.model": "paper"}),
        _HEADLINE,
        "These are its printed phases, which suit this T only.",
    ),
    "ctqd-quadrupole": Preset(
        "Paper: cTQD, quadrupole",
        Scenario({**_QUADRUPOLE, "phases.inner_pi": 0.5, "phases.outer_pi": 0.0}),
        Printed("0.24", "0.981", "0.978", "0.975", "4.92"),
        "It prints no phases for this row; (0.5π, 0) comes near. Try the lab noise model.",
    ),
    "adiabatic-dipole": Preset(
        "Paper: adiabatic, dipole",
        Scenario({"protocol": "adiabatic", "noise.model": "paper"}),
        Printed("0.48", "0.9993", "0.9990", "0.9980", "14.86"),
    ),
    "adiabatic-quadrupole": Preset(
        "Paper: adiabatic, quadrupole",
        Scenario({**_QUADRUPOLE, "protocol": "adiabatic"}),
        Printed("1.62", "0.996", "0.986", "0.743", "21.75"),
        "Its T = 0.81 µs has too few digits for this gate: try 0.80 µs.",
    ),
}


def _lab_preset(lab: labs.Lab) -> Preset:
    remark = f"After {lab.reference}, with some values assumed: see Lab, Published experiments."
    if lab is labs.YTTERBIUM:
        remark += " Their laser also drives |0⟩ to a Rydberg level, which the model does not cover."
    return Preset(f"Lab: {lab.label}", lab.scenario, remark=remark)


PRESETS = {
    "headline": Preset(
        "Headline gate, calibrated",
        Scenario(_CONVERGED),
        _HEADLINE,
        "It rounds the phases to (0.4π, 1.9π); here they are calibrated, which raises F₀.",
    ),
    **PAPER_ROWS,
    # Found by `cztqd tune`; docs/dashboard.md has the commands.
    "tuned-dipole": Preset(
        "Tuned for noise: dipole",
        Scenario(
            {
                **_CONVERGED,
                "pulse.duration_us": 0.0299598,
                "pulse.omega0_mhz": 24.6948,
                "pulse.delta0_mhz": 51.4159,
                "pulse.width": 0.799349,
                "phases.inner_pi": 0.52947,
                "phases.outer_pi": 0.10716,
            }
        ),
        remark="Tuned for lab noise at the headline gate's time and peak. Its wide pulse starts and ends at high "
        "power.",
    ),
    "tuned-quadrupole": Preset(
        "Tuned for noise: quadrupole",
        Scenario(
            {
                **_CONVERGED,
                "excitation": "quadrupole",
                "pulse.duration_us": 0.0376097,
                "pulse.omega_blue_mhz": 20.0544,
                "pulse.omega_red_mhz": 21.3699,
                "pulse.delta_blue_mhz": 5000.0,
                "pulse.width_blue": 0.332536,
                "pulse.width_red": 0.354461,
                "phases.inner_pi": 1.65715,
                "phases.outer_pi": 0.13918,
            }
        ),
        remark="Tuned for lab noise within the time and peak of the paper's gate. Its pulse is almost all "
        "counterdiabatic term.",
    ),
    "free-form-dipole": Preset(
        "Free-form design: dipole",
        Scenario(_DESIGNED_DIPOLE | _CONVERGED),
        remark="Designed for lab noise within the headline gate's time and peak.",
    ),
    "free-form-quadrupole": Preset(
        "Free-form design: quadrupole",
        Scenario(_DESIGNED_QUADRUPOLE | _CONVERGED),
        remark="Designed for lab noise within the time and peak of the paper's two-photon gate.",
    ),
    **{name: _lab_preset(lab) for name, lab in labs.LABS.items()},
}


@functools.cache
def _names_by_bare_scenario() -> dict[Scenario, str]:
    last_first = reversed(PRESETS.items())  # so that the first of two equal presets wins
    return {preset.scenario.without(*_NO_PART_OF_THE_GATE): name for name, preset in last_first}


def preset_of(scenario: Scenario) -> str | None:
    """The name of the preset that a scenario is, however its noise is sampled."""
    return _names_by_bare_scenario().get(scenario.without(*_NO_PART_OF_THE_GATE))
