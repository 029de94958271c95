import math

import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.studies.comparing.frontier import Point, decay_floor, frontier
from cztqd_core.studies.tuning.design.multistart import Round
from cztqd_core.views.figures.tuning import frontier_figure

BRIEF = (Round(1, 8, 30, is_corrected=False, holds_amplitude=True),)
ALL_LOST = {"apparatus.branch_r_to_0": 0, "apparatus.branch_r_to_1": 0}


def test_the_time_optimal_gate_lies_just_over_the_floor():
    """Its Rydberg time is 2.958/Ω, against the least of 2.936/Ω."""
    values = {"protocol": "time-optimal", "pulse.omega0_mhz": 5, "atoms.rydberg_lifetime_us": 100, "noise.shots": 0}
    lossy, returning = Scenario(values | ALL_LOST), Scenario(values | {"apparatus.branch_r_to_1": 0.5})
    assert (1 - simulate(lossy).fidelity_decay) / decay_floor(lossy, 5) == pytest.approx(2.958 / 2.936, abs=0.004)
    assert decay_floor(returning, 5) < 1 - simulate(returning).fidelity_decay < decay_floor(lossy, 5)


def test_with_two_photons_decay_returns_by_way_of_p():
    by_p = {"apparatus.branch_r_to_p": 0.5, "apparatus.branch_p_to_0": 0.25, "apparatus.branch_p_to_1": 0.25}
    scenario = Scenario({"excitation": "quadrupole", "atoms.rydberg_lifetime_us": 100} | ALL_LOST | by_p)
    assert decay_floor(scenario, 10) == pytest.approx(0.75 * 2.936 / (math.tau * 10 * 100))


@pytest.mark.slow
@pytest.mark.parametrize("values", [{"hardware.rise_time_ns": 3}, {"excitation": "quadrupole"}])
def test_the_frontier_keeps_its_limits_and_never_rises(values):
    scenario, seen = Scenario(values | {"noise.shots": 0}), []
    found = frontier(scenario, [], lambda done, so_far: seen.append(len(so_far.best)), count=3, rounds=BRIEF)
    errors = [each.error for each in found.best]
    assert seen == [0, 1, 2, 3]
    assert errors == sorted(errors, reverse=True)
    assert found.floor < errors[-1] < 0.05
    for slot_us, point in zip(found.slots_us, found.best, strict=True):
        result = simulate(point.scenario)
        assert result.gate_time_us <= slot_us
        assert result.peak_rabi_mhz <= simulate(scenario.without("hardware")).peak_rabi_mhz
        assert point.error == 1 - result.fidelity_decay


@pytest.mark.slow
def test_a_protocol_takes_the_slots_that_it_fits_unless_it_breaks_the_peak():
    scenario = Scenario({"noise.shots": 0})
    fair = Point(scenario, 0.1, 1e-9, 0.0, "Fair", "#000")
    strong = Point(Scenario({"protocol": "pi-2pi-pi", "pulse.omega0_mhz": 60}), 0.01, 1e-10, 0.0, "Strong", "#000")
    found = frontier(scenario, [fair, strong], lambda *_: None, count=2, rounds=BRIEF)
    assert [each.label for each in found.best] == ["", "Fair", "Fair"]
    assert found.slots_us[1] == 0.1
    drawn = {trace["name"]: trace for trace in frontier_figure(found)["data"]}
    assert np.array_equal(drawn["Fair"]["x"], [100])
    assert drawn["Floor from Rydberg decay"]["y"][0] == found.floor


def test_a_design_that_fails_is_listed_and_the_line_goes_on():
    own = Point(Scenario(), 0.12, 1e-3, 0.0, "Yours", "#000")
    found = frontier(Scenario(), [own], lambda *_: None, max_steps=1e3)
    assert found.best == (own,)
    assert len(found.missing) == 7
    assert found.missing[0] == "The design for 45 ns is left out, because in this lab it would take too long to solve."
