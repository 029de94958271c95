import math

import numpy as np
import pytest

from cztqd_core import Scenario
from cztqd_core.published.paper import cost_of_speed
from tests.marks import first_quick


@pytest.mark.parametrize(
    ("gate_time_us", "following", "feasible"), first_quick(1, [(1.0, 13, 10), (0.7, 16, 11), (0.48, 23, 13)])
)
def test_cost_curves(gate_time_us, following, feasible):
    """Expected values are from a scan in whole MHz with an independent solver."""
    for must_follow, expected in ((True, following), (False, feasible)):
        least = cost_of_speed.least_adiabatic_rabi_mhz(Scenario(), gate_time_us, 0.989, must_follow=must_follow)
        assert math.ceil(least) == expected
    bound = math.sqrt(8 * math.tau * 49.55 / gate_time_us) / math.tau
    assert bound - 1e-3 <= cost_of_speed.least_ctqd_rabi_mhz(Scenario(), gate_time_us, 0.9989) < 1.05 * bound


def test_a_fit_recovers_its_parameters():
    x = np.linspace(0.1, 1, 200)
    fit = cost_of_speed.fit(
        cost_of_speed.power_law, x, 7 * x**-0.5 + 1 + np.random.default_rng(0).normal(0, 0.1, 200), (5, 5, 1)
    )
    assert (np.abs(fit.values - (7, 1, 0.5)) < 3 * fit.errors).all()
    assert 0.998 < fit.r_squared < 1
