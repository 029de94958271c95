"""Named scenarios, and what the paper printed for them."""

import functools
from dataclasses import dataclass

from cztqd_core.scenario import designed, labs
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
_SAMPLING = ("noise.sampling", "noise.shots", "noise.seed")
_CONVERGED: dict[str, object] = {"noise.sampling": "converged"}
_QUADRUPOLE: dict[str, object] = {"excitation": "quadrupole", "noise.model": "paper"}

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
    return Preset(f"Lab: {lab.label}", lab.scenario, remark=remark)


PRESETS = {
    "headline": Preset(
        "Headline gate, calibrated",
        Scenario(_CONVERGED),
        _HEADLINE,
        "It rounds the phases to (0.4π, 1.9π); here they are calibrated, which raises F₀.",
    ),
    **PAPER_ROWS,
    # Found by `cztqd tune`; docs/studies.md has the commands.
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
        Scenario(designed.DIPOLE | _CONVERGED),
        remark="Designed for lab noise within the headline gate's time and peak.",
    ),
    "free-form-quadrupole": Preset(
        "Free-form design: quadrupole",
        Scenario(designed.QUADRUPOLE | _CONVERGED),
        remark="Designed for lab noise within the time and peak of the paper's two-photon gate.",
    ),
    **{name: _lab_preset(lab) for name, lab in labs.LABS.items()},
}


@functools.cache
def _names_by_bare_scenario() -> dict[Scenario, str]:
    return {preset.scenario.without(*_SAMPLING): name for name, preset in reversed(PRESETS.items())}  # the first wins


def preset_of(scenario: Scenario) -> str | None:
    """The name of the preset that a scenario is, however its noise is sampled."""
    return _names_by_bare_scenario().get(scenario.without(*_SAMPLING))
