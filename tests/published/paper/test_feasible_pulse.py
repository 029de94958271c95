import pytest

import cztqd_core
from cztqd_core import Scenario
from cztqd_core.published.paper import feasible_pulse


@pytest.mark.slow
def test_the_search_is_seeded_and_finds_a_feasible_adiabatic_pulse():
    found = cztqd_core.search_pulse(Scenario(), seed=1)
    assert cztqd_core.is_feasible(found.scenario)
    assert cztqd_core.is_adiabatic(found.scenario)
    assert all(low <= found.scenario[key] <= high for key, (low, high) in feasible_pulse.DOMAINS["dipole"].items())
    assert cztqd_core.search_pulse(Scenario(), seed=1) == found
