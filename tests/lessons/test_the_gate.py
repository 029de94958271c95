"""What the lessons assert on the way from the blockade to cTQD."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cztqd_core import Scenario
from cztqd_core.drive.schedule import Schedule
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.lessons import four_pulses, two_atoms, two_sweeps
from cztqd_core.scenario.atoms import blockade
from cztqd_core.scenario.atoms.table import Level
from cztqd_core.studies.dynamics import final_amplitudes


@pytest.mark.parametrize(("blockade_mhz", "ratio"), [(0, 1), (3000, math.sqrt(2))])
def test_the_root_two(blockade_mhz, ratio):
    assert float(two_atoms.blockade_picture(blockade_mhz).readings[1].value) == pytest.approx(ratio, abs=0.005)


def test_the_blockaded_pair_arrives_when_the_question_says():
    plus = next(each for each in two_atoms.blockade_picture(3000).figures["pair"]["data"] if each["name"] == "|+⟩")
    first = plus["x"] < 0.07
    assert two_atoms.BLOCKADE.question.accepts(1000 * plus["x"][first][plus["y"][first].argmax()])
    assert not two_atoms.BLOCKADE.question.accepts(25)


def test_without_blockade_the_pair_gains_twice_the_phase_and_the_excess_grows_with_it():
    amplitudes = np.array([two_atoms.round_trip_amplitudes(each) for each in (0, 1, 3, 10, 30, 100, 1000)])
    excess_pi = np.abs(np.angle(amplitudes[:, 3] / amplitudes[:, 2] ** 2)) / math.pi
    assert excess_pi[[0, -1]] == pytest.approx([0, 1], abs=0.01)
    assert (np.diff(excess_pi) > 0).all()
    assert np.abs(amplitudes).min() > 0.98


def test_turning_back_never_changes_the_excess():
    assert len({two_atoms.phase_picture(10, turn).readings[2].value for turn in (0, 0.3, 1.31, 1.9)}) == 1


def after_pulses(count, inner_pi, outer_pi=0.0):
    """The return of |10⟩ and of |11⟩, and the entangling phase."""
    _, _, lone, pair = final_amplitudes(four_pulses.pulse_train(count, inner_pi, outer_pi))[0]
    return abs(lone) ** 2, abs(pair) ** 2, np.angle(pair / lone**2) / math.pi


def test_an_odd_count_strands_the_pair():
    assert max(after_pulses(count, 0.42, 1.92)[1] for count in (1, 3)) < 0.01


@pytest.mark.parametrize("distance_um", [3, 5, 12])
def test_the_distance_is_the_one_that_gives_the_blockade(distance_um):
    level = Level("Cs133", 70, "S1/2")
    shift_mhz = blockade.saturated_mhz(level, blockade.van_der_waals_mhz(level, distance_um))
    assert two_atoms.distance_text(shift_mhz) == f"{distance_um:.1f} µm"


@pytest.mark.parametrize("omega0_mhz", [20, 27, 35])
def test_two_slow_sweeps_give_one_minus_sign_whatever_the_rabi_frequency(omega0_mhz):
    values = {"pulse.omega0_mhz": omega0_mhz, "pulse.duration_us": 1, "pulse.width": 0.2, "atoms.blockade_mhz": 1e6}
    scenario = Scenario({"protocol": "adiabatic", **values})
    assert final_amplitudes(calibrate(scenario).on(scenario))[0, 2:] == pytest.approx([-1, -1], abs=2e-3)


@pytest.mark.parametrize(
    ("coupling", "areas_pi"), [(1, [math.sqrt(2), 1, 1, 1]), (math.sqrt(2), [1, 1, 1 / math.sqrt(2), 1])]
)
def test_the_extra_field_has_the_right_area_for_only_one_of_the_two(coupling, areas_pi):
    """Felt and needed by the pair, then by a lone atom."""
    curves = two_sweeps.mismatch_picture(coupling, 0.03).figures["extra"]["data"]
    assert [2 * np.trapezoid(each["y"], each["x"]) for each in curves] == pytest.approx(areas_pi, rel=0.015)


def test_no_quick_pulse_lifts_both_but_a_slow_one_does():
    def least_lifted(coupling, duration_us):
        return min(float(each.value[:-1]) for each in two_sweeps.mismatch_picture(coupling, duration_us).readings)

    assert max(least_lifted(each, 0.03) for each in np.linspace(1, 1.5, 11)) < 97
    assert min(least_lifted(each, 0.3) for each in (1, math.sqrt(2))) > 99.9


@pytest.mark.parametrize("step_pi", [0, 0.42, 1, 1.7])
def test_two_pulses_have_the_amplitudes_of_the_lesson(step_pi):
    left_behind = abs(final_amplitudes(four_pulses.pulse_train(1, 0))[0, 2]) ** 2
    turn = np.exp(1j * math.pi * step_pi)
    assert four_pulses.two_paths(2, step_pi) == pytest.approx((left_behind, -(1 - left_behind) * turn), abs=1e-6)
    assert final_amplitudes(four_pulses.pulse_train(2, step_pi))[0, 3] == pytest.approx(-turn, abs=0.015)


def test_two_pulses_do_either_job_but_never_both():
    lone, pair, phase_pi = np.array([after_pulses(2, step) for step in np.linspace(0, 2, 41)]).T
    assert pair.min() > 0.99
    assert abs(phase_pi[0]) > 0.98
    assert (lone[20], phase_pi[20]) == pytest.approx((1, 0), abs=0.005)
    assert lone[np.abs(phase_pi) > 0.8].max() < 0.65


@pytest.mark.parametrize("inner_pi", np.random.default_rng(0).uniform(0, 2, 4))
def test_the_outer_step_of_the_lesson_returns_a_lone_atom_and_doubles_the_phase(inner_pi):
    _, _, lone, pair = final_amplitudes(four_pulses.pulse_train(2, inner_pi))[0]
    outer_pi = (2 * np.angle(lone) / math.pi + 1) % 2
    whole = final_amplitudes(four_pulses.pulse_train(4, inner_pi, outer_pi))[0]
    assert whole[2] == pytest.approx((lone / abs(lone)) ** 2, abs=1e-6)
    assert whole[3] == pytest.approx(pair**2, abs=4e-3)


def test_the_four_pulses_need_their_outer_step():
    assert not any(four_pulses.outer_step_picture(inner, 0).is_solved for inner in np.arange(0.36, 0.5, 0.01))


def test_one_levine_pichler_pulse_is_a_half():
    scenario = Scenario({"protocol": "levine-pichler", "atoms.blockade_mhz": 1e5})
    gate = calibrate(scenario).on(scenario)
    _, _, lone, pair = final_amplitudes(replace(gate, schedule=Schedule(gate.schedule.segments[:1])))[0]
    first = gate.schedule.segments[0].pulse
    detuning = first.controls(np.array([0.5])).detuning[0]
    assert pair == pytest.approx(-np.exp(-0.5j * detuning * first.duration_us), abs=2e-3)
    assert abs(lone) < 0.9
    assert abs(np.angle(pair / lone**2)) == pytest.approx(math.pi / 2, abs=1e-3)


def test_a_link_that_asks_for_four_pulses_shows_the_whole_gate():
    assert four_pulses.inner_step_picture(0.42, "four", 1.92).is_solved
    assert not any(each.holds for each in four_pulses.inner_step_picture(0.42, "one").readings)
