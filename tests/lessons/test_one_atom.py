"""What the lessons on one atom assert."""

import math

import numpy as np
import pytest
import scipy

from cztqd_core.base.units import from_mhz
from cztqd_core.drive.pulses.flat import FlatPulse
from cztqd_core.drive.schedule import CONTROL, Schedule, Segment
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import System
from cztqd_core.lessons import goal, transitionless
from cztqd_core.lessons.course import LESSONS
from cztqd_core.lessons.two_level import AtomSweep, Passage, bloch_vectors, solve_atom


def test_motion_costs_the_square_of_the_time_and_decay_the_time():
    decay, motion = goal.waiting_errors(np.array([0.4, 0.2]))
    assert (decay[0] / decay[1], motion[0] / motion[1]) == pytest.approx((2, 4), rel=0.005)
    assert decay[0] == pytest.approx(0.4 / 593 / 2, rel=1e-3)  # half of the atom is in |r⟩
    shifts = np.random.default_rng(0).normal(0, 0.348, 200_000)  # the Doppler spread of caesium at 5 µK and 319 nm
    assert motion[0] == pytest.approx(np.mean(np.sin(shifts * 0.4 / 2) ** 2), rel=0.02)


@pytest.mark.parametrize("omega0_mhz", [5, 10, 20])
def test_landau_zener(omega0_mhz):
    pulse = AtomSweep(1.0, omega0_mhz, delta0_mhz=500, width=0.18)  # wide against the crossing, and off at both ends
    rate = 2 * math.tau * 500
    left_behind = math.exp(-math.pi * (math.tau * omega0_mhz) ** 2 / (2 * rate))
    assert 1 - Passage.of(pulse).excited[-1] == pytest.approx(left_behind, abs=2e-3)


@pytest.mark.parametrize("duration_us", [0.001, 0.01, 0.1, 1.0])
def test_following_is_exact_at_strength_one(duration_us):
    assert Passage.of(AtomSweep(duration_us, strength=1, width=0.15)).overlap.min() > 1 - 1e-6
    assert abs(solve_atom(AtomSweep(duration_us, one_laser=True, width=0.12))[1][-1, 1]) ** 2 > 1 - 1e-5


def test_strength_two_fails_as_much_as_zero():
    lowest = [Passage.of(AtomSweep(0.02, strength=strength, width=0.15)).overlap.min() for strength in (0, 2)]
    assert lowest[0] == pytest.approx(lowest[1], abs=1e-3)
    assert lowest[0] < 0.5


def test_the_angle_runs_from_zero_to_pi_at_the_rate_of_the_extra_field():
    passage = Passage.of(AtomSweep(0.1))
    assert passage.angle_rad[[0, -1]] == pytest.approx([0, math.pi], abs=0.03)
    turned = scipy.integrate.cumulative_trapezoid(passage.sweep.counterdiabatic(), passage.times_us, initial=0)
    assert passage.angle_rad - passage.angle_rad[0] == pytest.approx(turned, abs=1e-3)


@pytest.mark.parametrize("strength", [0, 0.4, 1, 2])
def test_in_the_turning_frame_the_state_circles_the_gap_the_stray_field_and_the_extra_field(strength):
    passage = Passage.of(AtomSweep(0.05, strength=strength))
    state, turning = passage.turning_with_the_field(passage.state), passage.sweep.counterdiabatic()
    field = np.array([0 * turning, (strength - 1) * turning, passage.gap])
    moved = scipy.integrate.cumulative_trapezoid(np.cross(field, state, axis=0), passage.times_us, initial=0)
    assert state - state[:, :1] == pytest.approx(moved, abs=5e-3)


def test_the_one_laser_challenge_needs_both_sliders():
    lesson = next(each for each in LESSONS if each.slug == "one-laser")
    assert not lesson.picture(duration_us=0.02, omega0_mhz=lesson.sliders["omega0_mhz"].default).is_solved


@pytest.mark.parametrize("phase_rad", [0, -math.pi / 2, 0.7])
def test_the_lasers_phase_turns_its_field_as_the_hamiltonian_says(phase_rad):
    quarter_turn = Segment(FlatPulse(0.025, from_mhz(10)), phase_rad, driven=CONTROL)
    top, bottom = FastEngine().trajectory(System(Schedule((quarter_turn,)), 0.0)).control[-1]
    field = [math.cos(phase_rad), -math.sin(phase_rad), 0]
    assert bloch_vectors(top, bottom) == pytest.approx(np.cross(field, [0, 0, 1]), abs=1e-6)


def test_both_spheres_are_seen_from_one_side():
    lab, turning = transitionless.counterdiabatic_picture(1, 0.02).figures.values()
    assert lab["layout"]["annotations"][3] == turning["layout"]["annotations"][3]


def test_a_weaker_sweep_can_need_a_stronger_laser():
    weak, strong = (transitionless.one_laser_picture(0.02, each).readings[1].value for each in (10, 28))
    assert float(weak.split()[0]) > float(strong.split()[0])
