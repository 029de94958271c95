import cztqd_core
from cztqd_core import Scenario

ADIABATIC = Scenario({"protocol": "adiabatic"})


def test_the_papers_tests():
    hurried = ADIABATIC.with_values({"pulse.duration_us": 0.06})
    assert [cztqd_core.is_feasible(each) for each in (ADIABATIC, Scenario(), hurried)] == [True, True, False]
    assert [cztqd_core.is_adiabatic(each) for each in (ADIABATIC, Scenario(), hurried)] == [True, False, False]
    assert cztqd_core.is_adiabatic(ADIABATIC.with_values({"excitation": "quadrupole"}))
    assert round(cztqd_core.minimum_duration_us(Scenario()), 2) == 0.03
