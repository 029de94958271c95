"""Whether a gate meets the paper's conditions, and whether its scenario stays on the model's ground."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import to_mhz
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.engine.system import system_of
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.fidelity.measures import entangling_phase_pi
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import Scenario
from cztqd_core.studies.dynamics import final_amplitudes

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

    @property
    def all_hold(self) -> bool:
        return self.c1 and self.c2 and self.c3

    @classmethod
    def of(cls, population_11: float, population_single: float, entangling_phase_pi: float) -> "Conditions":
        return cls(
            c1=population_11 >= RETURN_THRESHOLD,
            c2=population_single >= RETURN_THRESHOLD,
            c3=1 - abs(entangling_phase_pi) <= PHASE_TOLERANCE_PI,
        )


def _works(scenario: Scenario, gate: Gate) -> bool:
    amplitudes = final_amplitudes(system_of(scenario, gate.schedule))
    _, population_01, population_10, population_11 = np.abs(amplitudes[0]) ** 2
    phase_pi = float(entangling_phase_pi(amplitudes)[0])
    return Conditions.of(population_11, min(population_01, population_10), phase_pi).all_hold


def warnings_for(scenario: Scenario, gate: Gate) -> list[str]:
    found = list(gate.warnings)
    needs = resources(gate.schedule)
    blockade_mhz = scenario.atoms.blockade_mhz
    if abs(blockade_mhz) < _BLOCKADE_RATIO * needs.peak_effective_rabi_mhz and not _works(scenario, gate):
        found.append(
            f"Weak blockade: B = {blockade_mhz:.4g} MHz is under {_BLOCKADE_RATIO} times the Rabi frequency of "
            f"{needs.peak_effective_rabi_mhz:.3g} MHz, and this pulse does not make a CZ gate with it."
        )
    delta_blue_mhz = to_mhz(gate.schedule.intermediate_detuning or 0.0)
    if scenario.excitation == "quadrupole" and abs(delta_blue_mhz) < _ELIMINATION_RATIO * needs.peak_rabi_mhz:
        found.append(
            f"Δ_B = {delta_blue_mhz:.4g} MHz is under {_ELIMINATION_RATIO} times the peak Rabi frequency of "
            f"{needs.peak_rabi_mhz:.4g} MHz. The pulses are designed for an empty |p⟩."
        )
    if gate.is_built_in:
        found += family_of(scenario).warnings(scenario)
    elif not is_ideal(scenario.hardware):
        found.append("The hardware settings are not applied: a waveform is taken as what reaches the atoms.")
    return found
