import math

import numpy as np
import pytest
from scipy.constants import atomic_mass, hbar, k

from cztqd_core import InputError, Scenario, error_budget
from cztqd_core.scenario.traps import position_sigma_um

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


def test_trap_frequencies_in_a_scenario_act_as_the_spreads_that_they_give():
    warm = {"noise.temperature_uk": 20, "atoms.distance_um": 3, "noise.shots": 8, "noise.calibration": "noisy"}
    traps = Scenario(warm | {"noise.radial_trap_khz": 60, "noise.axial_trap_khz": 12})
    radial_um, axial_um = (position_sigma_um(each, 20, traps.apparatus.mass_u) for each in (60, 12))
    spreads = Scenario(warm | {"noise.radial_sigma_um": radial_um, "noise.axial_sigma_um": axial_um})
    for name in ("position", "blockade_spread"):
        assert error_budget(traps).terms[name].mean == pytest.approx(error_budget(spreads).terms[name].mean, rel=1e-9)


def test_a_trap_too_weak_for_the_model_is_refused():
    with pytest.raises(InputError, match=r"noise.radial_trap_khz = 0.1 is not allowed .* would spread by"):
        Scenario({"noise.radial_trap_khz": 0.1})
