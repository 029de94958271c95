"""The kets that the converged average solves, and their rough version for curves."""

from dataclasses import replace

import numpy as np
import pytest

from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.fast.engine import side_by_side
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages import converged, surrogate
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from tests.support import random_scenario

ENGINE = FastEngine()


def noisy_gate(seed):
    scenario = random_scenario(seed, longest_us=0.5)
    normals = np.random.default_rng(seed).standard_normal((8, normal_count(scenario)))
    return calibrate(scenario).on(scenario), shots_from_normals(scenario, normals)


@pytest.mark.parametrize("seed", range(8))
def test_kets_are_the_first_columns_of_the_propagators(seed):
    system, shots = noisy_gate(seed)
    kets, whole = ENGINE.without_jumps(replace(system, decays=()), shots), side_by_side((system,), shots)
    for block in ("control", "target", "pair"):
        assert getattr(kets, block) == pytest.approx(getattr(whole, block)[:, :, 0], abs=1e-10)


def test_rough_solutions_err_far_less_than_a_curve_may():
    for seed in range(1, 80, 2):  # two photons
        system, shots = noisy_gate(seed)
        held = ENGINE.qubit_phases(system, Shots.ideal())
        solved = (ENGINE.without_jumps(system, shots, is_rough=is_rough) for is_rough in (False, True))
        exact, rough = (surrogate.fidelities_of(surrogate.quantities_of(each), held).bell.mean() for each in solved)
        tenth_of_tolerance = converged.FOR_CURVES.tolerance / 10 * (1 - exact)
        assert abs(rough - exact) < max(converged._ROUGH_ERROR, tenth_of_tolerance), seed
