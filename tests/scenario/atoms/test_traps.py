import math

import numpy as np
import pytest
from scipy.constants import atomic_mass, hbar, k

from cztqd_core.scenario.atoms.traps import position_sigma_um

MASS_U, FREQUENCY_KHZ = 86.909, 100
MASS, OMEGA = MASS_U * atomic_mass, math.tau * 1000 * FREQUENCY_KHZ
GROUND_STATE_UM = 1e6 * math.sqrt(hbar / (2 * MASS * OMEGA))


@pytest.mark.parametrize("temperature_uk", [0, 5e-324, 1e-3])
def test_a_cold_atom_keeps_its_zero_point_motion(temperature_uk):
    assert position_sigma_um(FREQUENCY_KHZ, temperature_uk, MASS_U) == pytest.approx(GROUND_STATE_UM)


def test_a_hot_atom_obeys_equipartition():
    assert position_sigma_um(FREQUENCY_KHZ, 1000, MASS_U) == pytest.approx(
        1e6 * math.sqrt(k * 1e-3 / MASS) / OMEGA, 1e-5
    )


@pytest.mark.parametrize("temperature_uk", [1, 5, 30])
def test_in_between_it_is_the_boltzmann_sum_over_levels(temperature_uk):
    levels = np.arange(1000)
    weights = np.exp(-levels * hbar * OMEGA / (k * temperature_uk * 1e-6))
    expected_um = GROUND_STATE_UM * math.sqrt(np.average(2 * levels + 1, weights=weights))
    assert position_sigma_um(FREQUENCY_KHZ, temperature_uk, MASS_U) == pytest.approx(expected_um)
