import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import cztqd_core
from cztqd_core import InputError, Scenario
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import Limits
from cztqd_core.studies.tuning import tuner
from tests.support import HANG_GUARD_S


def test_tuning_a_rival_and_impossible_limits():
    rival = Scenario({"protocol": "levine-pichler", "pulse.omega0_mhz": 2})
    tuned = cztqd_core.tune(rival, max_rabi_mhz=20, max_gate_time_us=1, max_detuning_mhz=5)
    assert tuned.after.summary()["peak_detuning_mhz"] <= 5
    assert tuned.after.summary()["fidelity_realistic"] > tuned.before.summary()["fidelity_realistic"]
    with pytest.raises(InputError, match="raise one of these limits"):
        cztqd_core.tune(rival, max_rabi_mhz=2, max_gate_time_us=0.05)
    with pytest.raises(InputError, match="max_rabi_mhz = nan"):
        cztqd_core.tune(rival, max_rabi_mhz=math.nan, max_gate_time_us=0.05)


@pytest.mark.slow
def test_tuning_through_hardware_gains_and_keeps_the_limits():
    scenario = Scenario({"hardware.rise_time_ns": 8, "hardware.sample_rate_gsps": 0.5})
    offered = []
    tuned = cztqd_core.tune(
        scenario, max_rabi_mhz=27.06, max_gate_time_us=0.15, progress=lambda _, best: offered.append(best)
    )
    before, after = tuned.before.summary(), tuned.after.summary()
    assert 1 - after["fidelity_realistic"] < (1 - before["fidelity_realistic"]) / 2
    assert after["peak_rabi_mhz"] <= 27.06
    assert tuned.scenario.hardware == scenario.hardware
    assert max(calibrate(each).schedule.duration_us for each in {best.scenario for best in offered if best}) <= 0.15


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"hardware.rise_time_ns": 60}, "after the modulator's tails"),
        ({"hardware.rise_time_ns": 5, "protocol": "pi-2pi-pi"}, "raise one of these limits"),  # 100 ns and six tails
    ],
)
def test_tuning_refuses_a_gate_time_that_the_hardware_cannot_keep(values, cause):
    with pytest.raises(InputError, match=cause):
        cztqd_core.tune(Scenario(values), max_rabi_mhz=20, max_gate_time_us=0.11)


def test_a_second_search_does_not_wait_for_the_first():
    rival, limits = Scenario({"protocol": "levine-pichler"}), Limits(20, 1, 200)
    polishing, others = [], []

    def start_another_while_polishing(fraction, best):
        polishing.append(fraction > 0.6)
        if sum(polishing) == 4 and not others:  # by now the local optimiser is on this thread's stack
            with ThreadPoolExecutor(1) as pool:
                others.append(pool.submit(tuner.find_best, rival, limits, 0, lambda *_: None).result(HANG_GUARD_S))

    assert [tuner.find_best(rival, limits, 0, start_another_while_polishing)] == others


def test_a_search_over_the_work_limit_is_refused_before_it_starts():
    with pytest.raises(InputError, match=r"the search needs .* over the limit"):
        tuner.find_best(Scenario(), Limits(27, 0.12, 200), 0, pytest.fail, max_steps=1e6)


@pytest.mark.slow
def test_the_search_steps_around_pulses_that_the_lab_cannot_play():
    """Above about 23 MHz the π pulses are shorter than their edges."""
    edged = Scenario({"protocol": "pi-2pi-pi", "pulse.omega0_mhz": 5, "pulse.edge_ns": 22})
    tuned = cztqd_core.tune(edged, max_rabi_mhz=100, max_gate_time_us=1)
    assert 5 < tuned.scenario.pulse.omega0_mhz < 23
    assert tuned.after.fidelity_realistic > tuned.before.fidelity_realistic


def test_a_constant_gate_at_its_limit_gains_from_its_phase_profile():
    scenario = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 20})
    tuned = cztqd_core.tune(scenario, max_rabi_mhz=20, max_gate_time_us=0.1, hold=["pulse.omega0_mhz"])
    assert tuned.scenario["phases.time_optimal"] != pytest.approx(calibrate(scenario).settings, abs=0.01)
    assert 1 - tuned.after.fidelity_realistic < 0.9 * (1 - tuned.before.fidelity_realistic)


@pytest.mark.parametrize("profile", [[7.6, 0], [0.1, 0, 0.6, 1.2]])
def test_a_profile_that_makes_no_pulse_is_refused(profile):
    with pytest.raises(InputError, match=r"phases.time_optimal is not allowed: it must have 4 values"):
        calibrate(Scenario({"protocol": "time-optimal", "phases.time_optimal": profile}))
