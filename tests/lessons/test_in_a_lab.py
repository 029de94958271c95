"""What the lessons assert about measuring, noise and the choice of a gate."""

import numpy as np
import pytest

from cztqd_core import Scenario, compare, simulate
from cztqd_core.lessons import bell, choosing, noise
from cztqd_core.studies.measuring.circuits import parity


def test_the_bell_lesson_opens_with_no_match_and_ends_at_the_overlap():
    assert [float(bell.bell_picture(step, 0.3).readings[1].value) for step in (0, 1)] == [0, 0]
    picture = bell.bell_picture(4, 0.3)
    solved = simulate(picture.scenario.with_values({"atoms.rydberg_lifetime_us": 1e9, "noise.shots": 0}))
    assert float(picture.readings[1].value) == pytest.approx(solved.overlap_decay, abs=1e-4)
    assert float(picture.readings[1].value) < solved.fidelity_intrinsic


def contrast(ket):
    return np.ptp(parity(np.outer(ket, ket.conj()), np.linspace(0, np.pi, 181))) / 2


def test_the_bell_state_shows_a_fringe_only_after_one_atom_is_flipped():
    made = bell.circuit_states(np.array([[1, 1, 1, -1 + 0j]]))[-1]
    assert contrast(made) == pytest.approx(0, abs=1e-12)
    assert contrast(made[[1, 0, 3, 2]]) == pytest.approx(1)


def best_gate_time_us(values):
    gate_times_us = np.geomspace(0.1, 0.4, 9)
    lab = Scenario({"noise.sampling": "converged"} | values)
    results = [simulate(lab.with_values({"pulse.duration_us": each / 4})) for each in gate_times_us]
    return gate_times_us[np.argmax([each.fidelity_realistic for each in results])]


def test_the_best_gate_time_moves_with_the_noise():
    best_us = best_gate_time_us({})
    assert 0.2 <= best_us <= 0.25
    assert best_gate_time_us({"noise.temperature_uk": 20}) < best_us < best_gate_time_us({"noise.intensity_sigma": 0.2})


def test_the_explorers_gate_gets_worse_when_it_is_faster():
    total, from_time, from_rabi = noise.speed_errors(0.12)
    assert from_rabi > 3 * from_time
    assert noise.speed_errors(0.06)[0] > 1.3 * total


def test_two_tqd_pulses_make_a_fair_gate_at_some_durations_but_never_the_best():
    errors = noise.two_pulse_errors()
    assert noise.speed_errors(0.22)[0] < errors.min() < 3e-3


@pytest.mark.parametrize("duration_us", [0.035, 0.04, 0.2])
def test_the_two_photon_losses_are_the_whole_error(duration_us):
    picture = noise.two_photon_picture(duration_us, 1760)
    lost_percent = sum(float(each.value[:-1]) for each in picture.readings[:2])
    assert 1 - lost_percent / 100 == pytest.approx(simulate(picture.scenario).fidelity_realistic, abs=1e-3)


def test_the_two_photon_detuning_is_the_difference_of_the_light_shifts():
    red, blue, detuning = (each["y"] for each in noise.two_photon_picture(0.1, 2000).figures["lasers"]["data"])
    assert detuning == pytest.approx((blue**2 - red**2) / (4 * 2000), abs=1e-9)


def test_a_larger_intermediate_detuning_saves_decay_and_costs_power():
    near, far = (noise.two_photon_picture(0.06, each).readings for each in (1500, 3000))
    assert float(far[0].value[:-1]) < float(near[0].value[:-1]) / 2
    assert float(far[3].value.split()[0]) > 1.2 * float(near[3].value.split()[0])
    assert not noise.two_photon_picture(0.03, 4000).is_solved


def test_the_marks_of_the_noise_lesson_lie_on_its_curves():
    to_noise, to_decay, marks = noise.two_photon_picture(0.209, 1819).figures["losses"]["data"]
    on_curves = [np.interp(marks["x"][0], curve["x"], curve["y"]) for curve in (to_decay, to_noise)]
    assert marks["y"] == pytest.approx(on_curves)


def test_a_wavering_laser_favours_the_robust_gate_and_a_steady_one_the_shortest():
    wavering, steady = ([each.value for each in choosing.choose_picture(percent, 5).readings] for percent in (5, 0))
    assert wavering == ["Amplitude-robust", "Time-optimal", "2 of 6"]
    assert steady == ["Time-optimal", "Time-optimal", "5 of 6"]


def test_hot_atoms_do_not_make_the_three_pulse_gate_a_winner():
    """Its control atom waits in |r⟩, where the Doppler shift scrambles the phase of the Bell state."""
    assert choosing.choose_picture(0, 300).readings[0].value == "Time-optimal"


def errors_by_gate(intensity_percent, temperature_uk):
    marks = choosing.choose_picture(intensity_percent, temperature_uk).figures["gates"]["data"]
    return {each["name"]: each["y"][0] for each in marks}


def test_ctqd_wins_and_loses_where_the_lesson_says():
    exact_gates = ("π–2π–π", "Levine–Pichler", "Time-optimal")
    noisy, steady = errors_by_gate(5, 5), errors_by_gate(0, 5)
    assert all(noisy["cTQD"] < noisy[name] and steady["cTQD"] > steady[name] for name in exact_gates)
    warm = errors_by_gate(5, 100)
    assert warm["cTQD"] > max(warm["Levine–Pichler"], warm["Time-optimal"])
    corners = [errors_by_gate(percent, temperature_uk) for percent in (0, 10) for temperature_uk in (1, 300)]
    assert all(errors["Amplitude-robust"] < errors["cTQD"] for errors in corners)


@pytest.mark.slow
def test_with_two_photons_ctqd_is_behind_all_the_others():
    gates = compare(Scenario({"excitation": "quadrupole", "noise.sampling": "converged"}))
    assert min(gates, key=lambda gate: gate.result.fidelity_realistic).label == "cTQD"
