"""The second Zeeman level that the lasers reach, and where a magnetic field puts it.

A qubit in m_F = 0 is half m_J = +1/2 and half m_J = −1/2. So light that is polarised for one Rydberg level also reaches
a second, r′, whose m_J is lower by one. Its coupling is a ratio of Clebsch–Gordan coefficients, and it lies lower by
g_J μ_B B, with μ_B = 1.3996 MHz/G.
"""

import math
from dataclasses import dataclass

from cztqd_core.scenario.atoms.data import level_in
from cztqd_core.scenario.model import Scenario

_BOHR_MHZ_PER_GAUSS = 1.3996


@dataclass(frozen=True)
class Zeeman:
    coupling: float
    mhz_per_gauss: float  # by which r′ lies below r


USUAL = {
    "dipole": Zeeman(1 / math.sqrt(3), 4 / 3 * _BOHR_MHZ_PER_GAUSS),  # σ⁺ to P3/2, as in the paper
    "quadrupole": Zeeman(1 / 3, 2 * _BOHR_MHZ_PER_GAUSS),  # σ⁺ and then σ⁻ to S1/2, by way of P3/2
}


def second_coupling(scenario: Scenario) -> float:
    given = scenario.atoms.second_level_coupling
    return USUAL[scenario.excitation].coupling if given is None else given


def blue_power(scenario: Scenario) -> float:
    """The factor by which a second ladder raises the blue laser's light shift of |1⟩."""
    return 1.0 if scenario.atoms.second_level_mhz is None else 1 + second_coupling(scenario)


def zeeman_of(scenario: Scenario) -> Zeeman | None:
    """None where the scenario's state is not one of the two above. An unnamed one-photon atom is the paper's."""
    level = level_in(scenario)
    if level is None:
        return USUAL["dipole"] if scenario.excitation == "dipole" and not scenario.lab.atom else None
    by_way_of = level.intermediate.name[-4:] if level.intermediate else None
    return USUAL[scenario.excitation] if (level.series, by_way_of) in (("P3/2", None), ("S1/2", "P3/2")) else None


def second_level_at(zeeman: Zeeman, field_gauss: float) -> dict[str, float]:
    """The scenario's keys for this field."""
    return {
        "atoms.second_level_mhz": -float(f"{zeeman.mhz_per_gauss * field_gauss:.4g}") + 0.0,
        "atoms.second_level_coupling": round(zeeman.coupling, 6),
    }
