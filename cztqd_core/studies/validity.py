"""Whether a gate meets the paper's conditions, and whether its scenario stays on the model's ground."""

from dataclasses import dataclass

from cztqd_core.gates.hardware import is_ideal
from cztqd_core.scenario import Scenario
from cztqd_core.studies.resources import Resources, minimum_duration_us

RETURN_THRESHOLD = 0.99
PHASE_TOLERANCE_PI = 0.05
_BLOCKADE_RATIO = 10
_ELIMINATION_RATIO = 3


@dataclass(frozen=True)
class Conditions:
    """The paper gives no thresholds for its three conditions; these are cztqd's."""

    c1: bool  # |11⟩ returns
    c2: bool  # |10⟩ and |01⟩ return
    c3: bool  # φ11 − 2φ10 = ±π

    @classmethod
    def of(cls, population_11: float, population_single: float, entangling_phase_pi: float) -> "Conditions":
        return cls(
            c1=population_11 >= RETURN_THRESHOLD,
            c2=population_single >= RETURN_THRESHOLD,
            c3=1 - abs(entangling_phase_pi) <= PHASE_TOLERANCE_PI,
        )


def warnings_for(scenario: Scenario, needs: Resources, *, built_in_pulse: bool = True) -> list[str]:
    found = []
    blockade_mhz, delta_blue_mhz = scenario.atoms.blockade_mhz, scenario.pulse.delta_blue_mhz
    if blockade_mhz < _BLOCKADE_RATIO * needs.peak_effective_rabi_mhz:
        found.append(
            f"Weak blockade: B = {blockade_mhz:.4g} MHz is under {_BLOCKADE_RATIO} times the Rabi frequency of "
            f"{needs.peak_effective_rabi_mhz:.3g} MHz. The pulses are designed for an empty |rr⟩."
        )
    if scenario.excitation == "quadrupole" and delta_blue_mhz < _ELIMINATION_RATIO * needs.peak_rabi_mhz:
        found.append(
            f"Δ_B = {delta_blue_mhz:.4g} MHz is under {_ELIMINATION_RATIO} times the peak Rabi frequency of "
            f"{needs.peak_rabi_mhz:.4g} MHz. The pulses are designed for an empty |p⟩."
        )
    if built_in_pulse and scenario.protocol == "ctqd":
        duration_us, shortest_us = scenario.pulse.duration_us, minimum_duration_us(scenario)
        if duration_us < shortest_us:
            found.append(
                f"T = {duration_us:.3g} µs is below T_min = {shortest_us:.3g} µs: the TQD pulse peaks more than 10% "
                "above the adiabatic one."
            )
    if not built_in_pulse and not is_ideal(scenario.hardware):
        found.append("The hardware settings are not applied: a waveform is taken as what reaches the atoms.")
    return found
