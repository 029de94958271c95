"""A limit for each laser, and keys that are held."""

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, simulate, tune
from cztqd_core.studies.tuning import tuner
from cztqd_core.studies.tuning.design import multistart
from cztqd_core.studies.tuning.design.ansatz import Ansatz
from cztqd_core.studies.tuning.design.objective import UNCORRECTED, Model
from cztqd_core.studies.tuning.design.training import training_for
from cztqd_core.studies.tuning.limits import limits_from
from tests.apptest import open_page
from tests.release.record import run_command

DELTA_BLUE = "pulse.delta_blue_mhz"
LAB = Scenario({"excitation": "quadrupole", "protocol": "time-optimal", "pulse.omega0_mhz": 3, DELTA_BLUE: -2100})
FREE = LAB.with_values({"protocol": "free-form"})


def limits(blue_mhz, red_mhz, hold=(), **more):
    lasers = {"max_rabi_mhz": None, "max_blue_mhz": blue_mhz, "max_red_mhz": red_mhz}
    return limits_from(lasers | {"max_gate_time_us": 0.5} | more, hold)


def peaks_mhz(scenario):
    dynamics = simulate(scenario.with_values({"noise.shots": 0})).dynamics
    return dynamics.blue_mhz.max(), np.abs(dynamics.rabi_mhz).max()


@pytest.mark.parametrize("seed", range(6))
def test_every_pulse_of_a_design_keeps_both_limits_and_a_held_detuning(seed):
    generator = np.random.default_rng(seed)
    blue_mhz, red_mhz = generator.uniform(60, 500, 2)
    hold = [DELTA_BLUE] * (seed % 2)
    allowed = limits(blue_mhz, red_mhz, hold)
    ansatz = Ansatz(FREE, allowed, multistart._durations_us(FREE, allowed)[-1])
    low, high = ansatz.bounds.T
    for point in (high, generator.uniform(low, high)):
        found = ansatz.scenario_at(point)
        assert np.less_equal(peaks_mhz(found), (blue_mhz, red_mhz)).all()
        assert not hold or found[DELTA_BLUE] == -2100
    assert peaks_mhz(ansatz.scenario_at(high)) == pytest.approx((blue_mhz, red_mhz), rel=1e-3)


def test_the_gradient_is_exact_with_unequal_limits():
    ansatz = Ansatz(FREE, limits(110, 260), 0.4)
    model = Model(ansatz, training_for(ansatz, 16, 0))
    point = np.random.default_rng(0).uniform(*ansatz.bounds.T)
    gradient = model.loss(point, UNCORRECTED)[1]
    for index in (-3, -2, -1):
        step = 1e-6 * np.eye(len(point))[index]
        slope = (model.loss(point + step, UNCORRECTED)[0] - model.loss(point - step, UNCORRECTED)[0]) / 2e-6
        assert gradient[index] == pytest.approx(slope, rel=1e-4)


@pytest.mark.slow
def test_a_design_with_a_held_detuning_is_a_good_gate():
    found = multistart.design(FREE, limits(100, 250, [DELTA_BLUE]), 0, lambda *_: None, multistart.QUICK).scenario
    assert found[DELTA_BLUE] == -2100
    assert simulate(found).fidelity_realistic > simulate(LAB).fidelity_realistic


@pytest.mark.slow
def test_tuning_moves_the_ratio_of_the_lasers_to_use_both_limits():
    quiet = LAB.with_values({"noise.shots": 0, "pulse.edge_ns": 10})
    found = tune(quiet, max_blue_mhz=80, max_red_mhz=250, max_gate_time_us=0.35, hold=[DELTA_BLUE]).scenario
    assert found[DELTA_BLUE] == -2100
    assert np.less_equal(peaks_mhz(found), (80, 250)).all()
    assert simulate(found).gate_time_us <= 0.35


@pytest.mark.parametrize("protocol", ["ctqd", "adiabatic", "ctqd-chirped", "levine-pichler"])
def test_no_point_of_a_search_moves_a_held_key(protocol):
    scenario = Scenario({"excitation": "quadrupole", "protocol": protocol})
    hold = [DELTA_BLUE, "pulse.width", "pulse.width_red", "phases.outer_pi"]
    search = tuner._Search(scenario, limits(300, 500, hold), seed=0)
    found = search.scenario_at(search.with_nudges(np.full(len(search.ranges), 0.7)))
    assert found != scenario
    assert [found[key] for key in hold[:3]] == [scenario[key] for key in hold[:3]]
    assert found["phases.outer_pi"] == pytest.approx(simulate(scenario.with_values({"noise.shots": 0})).outer_pi)


@pytest.mark.parametrize(
    ("scenario", "arguments", "cause"),
    [
        (LAB, {"max_blue_mhz": 100}, "both max_blue_mhz and max_red_mhz"),
        (LAB, {"max_blue_mhz": -1, "max_red_mhz": 100}, "max_blue_mhz = -1"),
        (LAB, {"max_rabi_mhz": 200, "hold": DELTA_BLUE}, "a list of keys"),
        (LAB, {"max_rabi_mhz": 200, "hold": ["pulse.delta_blue"]}, "did you mean"),
        (
            LAB,
            {"max_rabi_mhz": 200, "hold": [DELTA_BLUE, "pulse.omega0_mhz", "phases.time_optimal"]},
            "nothing is left to tune",
        ),
        (FREE, {"max_rabi_mhz": 200, "hold": ["pulse.omega0_mhz"]}, "can hold only"),
        (FREE, {"max_blue_mhz": 20, "max_red_mhz": 900}, "times the other's"),
        (FREE, {"max_rabi_mhz": 900, "max_detuning_mhz": 50, "hold": [DELTA_BLUE]}, "light shift"),
        (Scenario(), {"max_rabi_mhz": 27, "max_red_mhz": 20}, "not allowed with one photon"),
    ],
)
def test_bad_limits_are_named(scenario, arguments, cause):
    with pytest.raises(InputError, match=cause):
        tune(scenario, max_gate_time_us=0.5, **arguments)


def test_the_flags_reach_the_search(monkeypatch, tmp_path):
    def stop(scenario, given, *_):
        raise InputError(repr((given.lasers_mhz, given.held)))

    monkeypatch.setattr(tuner, "find_best", stop)
    flags = "--max-blue-mhz", 90, "--max-red-mhz", 200, "--max-gate-time-us", 1, "--hold", DELTA_BLUE
    assert repr(((90.0, 200.0), (DELTA_BLUE,))) in run_command("tune", *flags, "--out", tmp_path / "a.toml")[2]


@pytest.mark.parametrize("section", ["design", "keys"])
def test_the_page_holds_the_detuning_until_told(section):
    app = open_page("pages/tune.py", excitation="quadrupole", section=section)
    assert app.session_state["hold"] == [DELTA_BLUE]
