import numpy as np
import pytest

from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.studies.dynamics import atom_trace
from tests.marks import first_quick
from tests.support import random_scenario


@pytest.mark.parametrize("seed", first_quick(4, range(200, 216)))
def test_traces_conserve_probability(seed):
    scenario = random_scenario(seed, longest_us=1.0)
    system = calibrate(scenario).on(scenario)
    states, trace = FastEngine().trajectory(system), atom_trace(system)
    assert (np.abs(states.pair) ** 2).sum(axis=(1, 2)) == pytest.approx(1, abs=1e-5)
    assert trace.p11 + trace.plus + trace.rr + trace.intermediate == pytest.approx(1, abs=1e-5)
    assert states.times_us[-1] == pytest.approx(system.schedule.duration_us)
