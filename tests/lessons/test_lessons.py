"""What the lessons assert, and their challenges."""

import math
import re

import numpy as np
import plotly.graph_objects as go
import pytest
import scipy

from cztqd_core import Scenario, simulate
from cztqd_core.families import CTQD
from cztqd_core.lessons import choosing, four_pulses, goal, in_the_lab, two_atoms
from cztqd_core.lessons.course import LESSONS
from cztqd_core.lessons.in_the_lab import two_photon_picture
from cztqd_core.lessons.terms import TERMS
from cztqd_core.lessons.two_level import AtomSweep, Passage, solve_atom
from cztqd_core.studies.dynamics import final_amplitudes
from tests.lessons.solutions import SOLUTIONS

each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.slug)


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


@pytest.mark.parametrize(("blockade_mhz", "ratio"), [(0, 1), (3000, math.sqrt(2))])
def test_the_root_two(blockade_mhz, ratio):
    assert float(two_atoms.blockade_picture(blockade_mhz).readings[1].value) == pytest.approx(ratio, abs=0.005)


def test_c1_holds_whatever_the_phases():
    points = np.random.default_rng(0).uniform(0, 2, (1, 5000, 2))
    assert (np.abs(CTQD.landscape([Scenario()]).amplitudes(points)[..., 3]) ** 2).min() > 0.99


def test_motion_costs_the_square_of_the_time_and_decay_the_time():
    decay, motion = goal.waiting_errors(np.array([0.4, 0.2]))
    assert (decay[0] / decay[1], motion[0] / motion[1]) == pytest.approx((2, 4), rel=0.005)
    shifts = np.random.default_rng(0).normal(0, 0.348, 200_000)  # the Doppler spread of caesium at 5 µK and 319 nm
    assert motion[0] == pytest.approx(np.mean(np.sin(shifts * 0.4 / 2) ** 2), rel=0.02)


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


def test_two_pulses_do_either_job_but_never_both():
    lone, pair, phase_pi = np.array([after_pulses(2, step) for step in np.linspace(0, 2, 41)]).T
    assert pair.min() > 0.99
    assert abs(phase_pi[0]) > 0.98
    assert (lone[20], phase_pi[20]) == pytest.approx((1, 0), abs=0.005)
    assert lone[np.abs(phase_pi) > 0.8].max() < 0.65


def test_an_odd_count_strands_the_pair():
    assert max(after_pulses(count, 0.42, 1.92)[1] for count in (1, 3)) < 0.01


@pytest.mark.parametrize(("slug", "half_pi"), [("four", 0.5), ("constrained", -0.5)])
def test_each_half_of_the_gate_gives_half_of_the_phase(slug, half_pi):
    assert after_pulses(2, SOLUTIONS[slug]["inner_pi"])[2] == pytest.approx(half_pi, abs=0.01)


def test_the_bell_lesson_opens_with_no_match_and_ends_at_the_overlap():
    assert [float(in_the_lab.bell_picture(step, 0.3).readings[1].value) for step in (0, 1)] == [0, 0]
    picture = in_the_lab.bell_picture(4, 0.3)
    solved = simulate(picture.scenario.with_values({"atoms.rydberg_lifetime_us": 1e9, "noise.shots": 0}))
    assert float(picture.readings[1].value) == pytest.approx(solved.overlap_decay, abs=1e-4)
    assert float(picture.readings[1].value) < solved.fidelity_intrinsic


def test_halving_the_time_halves_the_loss_to_noise_where_motion_alone_would_quarter_it():
    pictures = [in_the_lab.two_photon_picture(each, 1760) for each in (0.2, 0.1)]
    slow, quick = (float(each.readings[1].value[:-1]) for each in pictures)
    assert slow / quick == pytest.approx(2, abs=0.2)
    only_motion = dict.fromkeys(("noise.radial_sigma_um", "noise.axial_sigma_um", "noise.intensity_sigma"), 0)
    results = [simulate(each.scenario.with_values(only_motion)) for each in pictures]
    slow, quick = (each.fidelity_decay - each.fidelity_realistic for each in results)
    assert slow / quick == pytest.approx(4, abs=0.5)


def test_a_wavering_laser_favours_the_robust_gate_and_a_steady_one_the_shortest():
    wavering, steady = ([each.value for each in choosing.choose_picture(noise, 5).readings] for noise in (5, 0))
    assert wavering == ["Amplitude-robust", "Time-optimal", "2 of 6"]
    assert steady == ["Time-optimal", "Time-optimal", "5 of 6"]


def test_hot_atoms_do_not_make_the_three_pulse_gate_a_winner():
    """Its control atom waits in |r⟩, where the Doppler shift scrambles the phase of the Bell state."""
    assert choosing.choose_picture(0, 300).readings[0].value == "Time-optimal"


def test_the_blockaded_pair_arrives_when_the_question_says():
    plus = next(each for each in two_atoms.blockade_picture(3000).figures["pair"]["data"] if each["name"] == "|+⟩")
    first = plus["x"] < 0.07
    assert two_atoms.BLOCKADE.question.accepts(1000 * plus["x"][first][plus["y"][first].argmax()])
    assert not two_atoms.BLOCKADE.question.accepts(25)


@pytest.mark.parametrize("blockade_mhz", [0, 100, 3000])
def test_the_blockade_lesson_links_to_a_gate_that_works(blockade_mhz):
    result = simulate(two_atoms.blockade_picture(blockade_mhz).scenario.with_values({"noise.shots": 0}))
    assert result.conditions.all_hold


def shown_words(lesson):
    picture = lesson.picture(**{name: spec.default for name, spec in lesson.sliders.items()})
    words = [lesson.tab, lesson.title, lesson.text, lesson.challenge, str(lesson.folded), str(lesson.question)]
    words += [f"{spec.label} {spec.help}" for spec in lesson.sliders.values()]
    words += [each.label for each in picture.readings]
    for figure in picture.figures.values():
        words += re.findall(r"'(?:text|name)': '([^']*)'", str(figure))
    return re.sub(r"<sub>(\w+)</sub>", r"_\1", " ".join(words))


def test_no_term_comes_before_its_lesson_or_is_missing_from_it():
    seen = ""
    for lesson in LESSONS:
        words = shown_words(lesson)
        for term in (each for each in TERMS if each.lesson == lesson.slug):
            pattern = "|".join(rf"(?<!\w){re.escape(each)}(?!\w)" for each in term.spellings)
            assert not re.search(pattern, seen, re.IGNORECASE), term.name
            assert re.search(pattern, lesson.text), term.name
        seen += words
    assert not re.search(r"F₀|P₊|STIRAP|\bshots?\b", seen)


@each_lesson
def test_coloured_words_are_in_the_text_and_their_colours_in_the_picture(lesson):
    figures = str(lesson.picture(**{name: spec.default for name, spec in lesson.sliders.items()}).figures)
    assert [words for words, colour in lesson.inks.items() if words not in lesson.text or colour not in figures] == []


@each_lesson
def test_the_challenge_starts_unsolved_and_can_be_solved(lesson):
    start = {name: spec.default for name, spec in lesson.sliders.items()}
    solution = {name: lesson.sliders[name].check(name, value) for name, value in SOLUTIONS[lesson.slug].items()}
    assert 1 <= len(start) <= 3
    assert not lesson.picture(**start).is_solved
    assert lesson.picture(**start | solution).is_solved


@each_lesson
@pytest.mark.parametrize("end", [0, -1])
def test_the_ends_of_the_sliders_draw(lesson, end):
    ends = {name: spec.check(name, (spec.choices or spec.limits)[end]) for name, spec in lesson.sliders.items()}
    picture = lesson.picture(**ends)
    assert all(go.Figure(figure).data for figure in picture.figures.values())
    assert "nan" not in str(picture.readings)


def test_the_marks_of_the_noise_lesson_lie_on_its_curves():
    noise, decay, marks = two_photon_picture(0.209, 1819).figures["losses"]["data"]
    on_curves = [np.interp(marks["x"][0], curve["x"], curve["y"]) for curve in (decay, noise)]
    assert marks["y"] == pytest.approx(on_curves)


def test_after_any_inner_step_some_outer_step_brings_the_lone_atom_back():
    outers_pi = np.linspace(0, 2, 201)
    points = np.stack(np.meshgrid([0, 0.2, 0.7, 1.3], outers_pi, indexing="ij"), axis=-1).reshape(1, -1, 2)
    returned = np.abs(CTQD.landscape([Scenario()]).amplitudes(points)[..., 2].reshape(4, -1)) ** 2
    assert returned.max(axis=1).min() > 0.999


def test_the_four_pulses_need_their_outer_step():
    assert not any(four_pulses.four_picture("four", inner, 0).is_solved for inner in np.arange(0.36, 0.5, 0.01))


def test_the_inner_step_adds_to_both_phases():
    before, after = (final_amplitudes(four_pulses.pulse_train(2, step, 0))[0, 2:] for step in (0, 0.4))
    lone_pi, pair_pi = np.angle(after / before) / math.pi
    assert pair_pi == pytest.approx(0.4, abs=0.01)
    assert lone_pi == pytest.approx(0.4, abs=0.05)


def test_the_one_laser_challenge_needs_both_sliders():
    lesson = next(each for each in LESSONS if each.slug == "one-laser")
    assert not lesson.picture(duration_us=0.02, omega0_mhz=lesson.sliders["omega0_mhz"].default).is_solved
