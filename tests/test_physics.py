"""Pulses, calibration, noise and the figures of merit."""

import math

import numpy as np
import pytest
from scipy.signal import argrelmin

from cztqd_core import InputError, Scenario, simulate
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Outcome
from cztqd_core.fidelity import measures, noise
from cztqd_core.fidelity.calibration import calibrate, phase_landscape
from cztqd_core.gates import swept
from cztqd_core.scenario.presets import PAPER_ROWS
from cztqd_core.studies import gate_time
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.resources import minimum_duration_us, resources
from tests.support import NO_NOISE, PRINTED_PHASES, random_scenario


def summary(**values):
    return simulate(Scenario({key.replace("__", "."): value for key, value in values.items()})).summary()


@pytest.mark.parametrize(("row", "area"), [*zip(PAPER_ROWS, (4.58, 4.92, 14.86, 21.76), strict=True)])
def test_areas(row, area):
    assert resources(calibrate(PAPER_ROWS[row].scenario).schedule).area == pytest.approx(area, abs=0.005)


def test_the_peak_has_its_closed_form():
    omega, delta, duration = math.tau * 24.92, math.tau * 49.55, 0.03
    assert summary()["peak_rabi_mhz"] == pytest.approx(math.hypot(omega, delta / (duration * omega)) / math.tau)


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_at_t_min_the_peak_is_ten_percent_up(excitation):
    scenario = Scenario({"excitation": excitation})
    scenario = scenario.with_values({"pulse.duration_us": minimum_duration_us(scenario)})
    plain, fast = (resources(swept.single_pulse(scenario, transitionless=flag)) for flag in (False, True))
    assert fast.peak_effective_rabi_mhz / plain.peak_effective_rabi_mhz == pytest.approx(1.1, abs=1e-3)


def test_the_overlap_is_named_apart_and_lower():
    figures = simulate(Scenario(PRINTED_PHASES)).summary()
    assert (figures["fidelity_intrinsic"], figures["overlap_intrinsic"]) == pytest.approx((0.99895, 0.99852), abs=6e-6)


def test_the_closed_form_of_f0_equals_the_circuit():
    generator = np.random.default_rng(0)
    amplitudes = generator.uniform(0, 1, (50, 4)) * np.exp(1j * generator.uniform(0, 7, (50, 4)))
    amplitudes[:, 0] = 1
    circuit = measures.fidelities(Outcome.from_amplitudes(amplitudes), measures.qubit_phases(amplitudes))
    assert measures.intrinsic_fidelity(amplitudes) == pytest.approx(circuit.bell)
    assert (circuit.overlap <= circuit.bell).all()


@pytest.mark.parametrize(
    ("duration_us", "phases"), [(0.03, (0.416, 1.920)), (0.06, (0.480, 1.986)), (0.12, (0.507, 0.016))]
)
def test_calibrated_phases(duration_us, phases):
    figures = summary(pulse__duration_us=duration_us, noise__shots=0)
    assert (figures["inner_pi"], figures["outer_pi"]) == pytest.approx(phases, abs=1e-3)
    assert 1 - figures["fidelity_intrinsic"] < 5e-5


@pytest.mark.parametrize(("duration_us", "fidelity"), [(0.06, 0.998), (0.2, 0.996)])
def test_calibrated_quadrupole_gates(duration_us, fidelity):
    figures = summary(excitation="quadrupole", pulse__duration_us=duration_us, noise__shots=0)
    assert figures["fidelity_intrinsic"] == pytest.approx(fidelity, abs=5e-4)


@pytest.mark.parametrize(
    ("excitation", "key", "values"),
    [
        ("dipole", "pulse.duration_us", np.geomspace(0.005, 2, 200)),
        ("dipole", "pulse.omega0_mhz", np.linspace(1, 100, 120)),
        ("dipole", "pulse.delta0_mhz", np.linspace(0, 200, 120)),
        ("dipole", "pulse.width", np.linspace(0.1, 0.8, 120)),
        ("dipole", "atoms.blockade_mhz", np.geomspace(100, 5000, 120)),
        ("quadrupole", "pulse.duration_us", np.geomspace(0.02, 0.3, 120)),
        ("quadrupole", "pulse.omega_blue_mhz", np.linspace(100, 450, 160)),
        ("quadrupole", "pulse.width_red", np.linspace(0.25, 0.5, 80)),
    ],
)
def test_calibration_keeps_to_its_branch(excitation, key, values):
    """The branches lie π apart in φr, so a hop would be five times this bound."""
    phases_pi = phase_landscape([Scenario({"excitation": excitation, key: value}) for value in values]).best()
    assert np.abs((np.diff(phases_pi, axis=0) + 1) % 2 - 1).max() < 0.2


def test_one_given_phase_is_kept_and_the_other_calibrated():
    figures = summary(phases__inner_pi=0.4, noise__shots=0)
    assert figures["inner_pi"] == 0.4
    assert figures["fidelity_intrinsic"] > 0.99895  # what the printed outer phase gives


def test_noise_has_the_stated_sizes_and_sharing():
    normals = np.random.default_rng(0).standard_normal((40_000, noise.NORMALS_PER_SHOT))
    assert noise.doppler_sigma(Scenario()) == pytest.approx(0.348, abs=5e-4)
    assert math.sqrt(2) / noise.doppler_sigma(Scenario({"excitation": "quadrupole"})) == pytest.approx(10.5, abs=0.05)
    lab, paper = (noise.shots_from_normals(Scenario({"noise.model": model}), normals) for model in ("lab", "paper"))
    assert np.cov(lab.shift.T).ravel() == pytest.approx([0.348**2 + 2 / 50**2, 2 / 50**2, 2 / 50**2, 0.122], abs=2e-3)
    assert lab.rabi_scale.mean() == pytest.approx(1 / (1 + 2 * (0.24 / 2.5) ** 2), abs=1e-3)
    assert (paper.shift[:, 0] == paper.shift[:, 1]).all()
    assert (paper.rabi_scale[:, 0] == paper.rabi_scale[:, 1]).all()
    clipped = noise.shots_from_normals(Scenario({"noise.intensity_sigma": 0.5}), normals)
    assert clipped.rabi_scale.min() == 0


@pytest.mark.parametrize(
    ("row", "model", "expected", "spread"),
    [
        ("ctqd-dipole", "paper", 0.9983, 0.0015),
        ("ctqd-dipole", "lab", 0.9984, 0.0015),
        ("adiabatic-dipole", "paper", 0.9983, 0.0022),
        ("adiabatic-dipole", "lab", 0.9975, 0.0022),
        ("ctqd-quadrupole", "paper", 0.980, 0.02),
        ("ctqd-quadrupole", "lab", 0.907, 0.11),
    ],
)
def test_realistic_fidelities(row, model, expected, spread):
    """Expected values are means of quasi-random shots from an independent solver."""
    figures = simulate(PAPER_ROWS[row].scenario.with_values({"noise.model": model, "noise.shots": 900})).summary()
    assert figures["fidelity_realistic"] == pytest.approx(expected, abs=4 * spread / 30)


def test_without_noise_every_shot_is_the_decay_result():
    figures = simulate(Scenario(NO_NOISE)).summary()
    assert figures["fidelity_realistic"] == pytest.approx(figures["fidelity_decay"], abs=1e-9)


def test_a_seed_gives_the_same_bits_on_any_number_of_threads(monkeypatch):
    scenario = Scenario({"excitation": "quadrupole", "noise.shots": 70, "noise.seed": 5})
    runs = []
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("CZTQD_THREADS", threads)
        runs.append(simulate(scenario).shot_fidelities.tolist())
    assert runs[0] == runs[1] == runs[2]
    assert simulate(scenario.with_values({"noise.seed": 6})).shot_fidelities.tolist() != runs[0]


def test_standard_error():
    result = simulate(Scenario())
    assert result.summary()["standard_error"] == pytest.approx(result.shot_fidelities.std(ddof=1) / 10)
    assert summary(noise__shots=1)["standard_error"] is None
    assert summary(noise__shots=0)["fidelity_realistic"] is None


def test_too_much_work_is_refused():
    with pytest.raises(InputError, match=r"noise\.shots = 100000 .* limit of 3e\+09: use at most \d+ shots"):
        summary(excitation="quadrupole", pulse__duration_us=5, noise__shots=100_000)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"atoms.blockade_mhz": 40}, "Weak blockade"),
        ({"pulse.duration_us": 0.02}, "below T_min = 0.0277"),
        ({"excitation": "quadrupole", "pulse.delta_blue_mhz": 500}, "Δ_B = 500 MHz"),
        ({"pulse.width_red": 0.3}, "pulse.width_red has no effect"),
    ],
)
def test_warnings(values, words):
    assert words in " ".join(simulate(Scenario(values | {"noise.shots": 0})).summary()["warnings"])


def test_the_papers_gates_draw_no_warning():
    assert [simulate(row.scenario).summary()["warnings"] for row in PAPER_ROWS.values()] == [[]] * 4


def test_the_gate_time_grid_resolves_the_quadrupole_oscillation():
    scenario = Scenario({"excitation": "quadrupole"})
    curve = gate_time.intrinsic_curve(scenario, "adiabatic")
    late = curve.gate_times_us > 0.6
    troughs_us = curve.gate_times_us[late][argrelmin(curve.intrinsic[late], order=3)]
    assert np.diff(troughs_us).mean() == pytest.approx(0.19, abs=0.005)
    assert gate_time.oscillation_period_us(scenario) == pytest.approx(0.19, abs=0.005)
    assert np.diff(curve.gate_times_us).max() < 0.19 / 10


@pytest.mark.parametrize("protocol", ["ctqd", "adiabatic"])
def test_a_point_of_the_curve_is_that_gate(protocol):
    curve = gate_time.intrinsic_curve(Scenario(), protocol)
    duration_us = curve.gate_times_us[5] / swept.PULSE_COUNT[protocol]
    alone = summary(protocol=protocol, pulse__duration_us=duration_us, noise__shots=0)
    assert curve.intrinsic[5] == pytest.approx(alone["fidelity_intrinsic"], abs=1e-6)


@pytest.mark.parametrize("seed", range(200, 216))
def test_traces_conserve_probability(seed):
    scenario = random_scenario(seed, longest_us=1.0)
    system = calibrate(scenario).on(scenario)
    states, trace = FastEngine().trajectory(system), atom_trace(system)
    assert (np.abs(states.pair) ** 2).sum(axis=(1, 2)) == pytest.approx(1, abs=1e-5)
    assert trace.p11 + trace.plus + trace.rr + trace.intermediate == pytest.approx(1, abs=1e-5)
    assert states.times_us[-1] == pytest.approx(system.schedule.duration_us)
