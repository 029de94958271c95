import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.ndimage import gaussian_filter1d

from cztqd_core import InputError, Scenario, simulate
from cztqd_core.cli.main import main
from cztqd_core.drive.measured_amplitude import Amplitude, with_amplitude
from cztqd_core.engine.interface import Shots
from cztqd_core.engine.reference import QutipEngine
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.gate import calibrate, gate_of
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.readers.waveforms import parse_waveform
from cztqd_core.readers.waveforms.photodiode import recover
from cztqd_core.studies.traces.measured_trace import align, judge
from cztqd_core.studies.traces.trace_noise import fidelity_of, photodiode_uncertainty, spread

DELAY_US = 0.37
SMOOTH_TWO_PHOTON = {"excitation": "quadrupole", "protocol": "time-optimal", "pulse.edge_ns": 10}


def light_of(scenario, laser=None, samples=200, blur=0.0):
    """Times on the gate's clock, and the laser's |Ω|, blurred over a share of the gate."""
    schedule = calibrate(scenario).schedule
    times_us = (np.arange(-samples // 2, samples * 3 // 2) + 0.5) * schedule.duration_us / samples
    controls = schedule.controls_at(times_us)
    rabi = np.abs(controls.blue if laser == "blue" else controls.rabi) * (
        abs(times_us / schedule.duration_us - 0.5) < 0.5
    )
    return times_us, gaussian_filter1d(rabi, blur * samples) if blur else rabi


def volts(rabi, noise=0.0, seed=0):
    return np.random.default_rng(seed).normal(0.02 - 0.8 * (rabi / rabi.max()) ** 2, noise)


def csv(times_us, signal):
    return "Time (us),CH1 (V)\n" + "".join(f"{t:.12g},{v:.12g}\n" for t, v in zip(times_us, signal, strict=True))


@pytest.mark.parametrize(
    ("values", "laser"),
    [
        ({}, None),
        ({"protocol": "adiabatic"}, None),
        ({"protocol": "levine-pichler"}, None),
        ({"protocol": "pi-2pi-pi"}, None),
        ({"protocol": "time-optimal", "hardware.rise_time_ns": 5}, None),
        pytest.param({"excitation": "quadrupole", "protocol": "adiabatic"}, "red", marks=pytest.mark.slow),
        pytest.param({"excitation": "quadrupole"}, "blue", marks=pytest.mark.slow),
        pytest.param({"excitation": "quadrupole", "protocol": "levine-pichler"}, "blue", marks=pytest.mark.slow),
        pytest.param(SMOOTH_TWO_PHOTON, "blue", marks=pytest.mark.slow),
    ],
)
def test_a_perfect_trace_gives_back_the_gate(values, laser):
    scenario = Scenario(values | {"noise.shots": 0})
    times_us, rabi = light_of(scenario, laser, samples=3000 if laser else 1000)
    aligned = align(scenario, recover(times_us + DELAY_US, volts(rabi), 1), laser)
    assert not aligned.warnings
    assert fidelity_of(scenario, aligned.gate.schedule) == pytest.approx(
        simulate(scenario).fidelity_intrinsic, abs=1e-5
    )


def test_a_slow_modulator_against_a_separate_solver():
    scenario = Scenario({"protocol": "time-optimal", "atoms.blockade_mhz": 300})
    times_us, rabi = light_of(scenario, blur=0.06)
    programmed, blockade = calibrate(scenario).schedule, 2 * np.pi * 300

    def rate(time_us, state):  # |1⟩, |r⟩; |11⟩, |+⟩, |rr⟩
        own = programmed.controls_at(np.array([time_us]))
        half, detuning = np.interp(time_us, times_us, rabi) * np.exp(1j * np.angle(own.rabi[0])) / 2, own.detuning[0]
        upper = np.diag([half, 0, 2**0.5 * half, 2**0.5 * half], 1)
        return -1j * (upper + upper.conj().T + np.diag([0, detuning, 0, detuning, 2 * detuning + blockade])) @ state

    start = np.array([1, 0, 1, 0, 0], dtype=complex)
    one, _, both, *_ = solve_ivp(rate, times_us[[0, -1]], start, rtol=1e-7, atol=1e-9, max_step=1e-3).y[:, -1]
    expected = ((1 + abs(one) + abs(abs(one) - both * np.exp(-2j * np.angle(one)))) / 4) ** 2

    verdict = judge(scenario, align(scenario, recover(times_us + DELAY_US, volts(rabi), 1)))
    assert verdict.before.fidelity == pytest.approx(expected, abs=1e-5)
    assert 1 - verdict.after.fidelity < (1 - expected) / 10


@pytest.mark.slow
def test_qutip_agrees_on_a_measured_blue_laser():
    scenario = Scenario(SMOOTH_TWO_PHOTON | {"atoms.blockade_mhz": 300, "noise.shots": 0})
    times_us, rabi = light_of(scenario, "blue", blur=0.05)
    schedule = align(scenario, recover(times_us, volts(rabi), 1), "blue").gate.schedule
    amplitudes = QutipEngine().amplitudes(system_of(scenario, schedule), Shots.ideal())
    assert fidelity_of(scenario, schedule) == pytest.approx(intrinsic_fidelity(amplitudes)[0], abs=1e-5)


def assert_about_one_sigma(misses):
    """Of a normal law, 68% lie within one σ and 95% within two. The median is 0.67, so a bloated σ fails too."""
    misses = np.abs(misses)
    assert np.mean(misses < 1) >= 0.55
    assert np.mean(misses < 2) >= 0.85
    assert np.median(misses) > 0.2


@pytest.mark.slow
def test_the_true_fidelity_of_a_pulse_lies_within_its_uncertainty():
    scenario, times_us = Scenario({"noise.shots": 0}), np.arange(-100, 300) * 1e-3
    rabi, misses = np.sin(np.pi * np.clip(times_us / 0.2, 0, 1)) ** 2, []
    for seed in range(16):
        signal = np.round(256 * volts(rabi, 0.004, seed)) / 256
        waveform = parse_waveform(csv(times_us, signal).encode(), photodiode_peak_mhz=50)
        schedule = gate_of(scenario, waveform).schedule
        miss = fidelity_of(scenario, schedule) - 0.986506  # from a separate NumPy solver
        misses.append(miss / photodiode_uncertainty(scenario, schedule, waveform.photodiode))
    assert_about_one_sigma(misses)
    assert "uncertain by ±" in simulate(scenario, waveform=waveform).warnings[-1]


@pytest.mark.slow
def test_the_true_fidelity_of_a_gate_lies_within_its_uncertainty():
    scenario, misses = Scenario(), []
    times_us, rabi = light_of(scenario, blur=0.02)
    programmed = calibrate(scenario).schedule
    true = with_amplitude(programmed, Amplitude(times_us, rabi))
    for seed in range(16):
        peak_mhz = rabi.max() / (2 * np.pi)
        aligned = align(scenario, recover(times_us, volts(rabi, 0.004, seed), peak_mhz), keep_scale=True)
        found = spread(scenario, *(with_amplitude(programmed, each) for each in (aligned.measured, *aligned.draws)))
        misses.append((found.fidelity - fidelity_of(scenario, true)) / found.uncertainty)
    assert_about_one_sigma(misses)


def test_a_trace_of_something_else_is_doubted():
    times_us, rabi = light_of(Scenario({"protocol": "adiabatic"}))
    assert "does not look like this gate" in align(Scenario(), recover(times_us, volts(rabi), 1)).warnings[0]
    with pytest.raises(InputError, match="unit of time"):
        align(Scenario(), recover(1000 * times_us, volts(rabi), 1))
    with pytest.raises(InputError, match="two lasers"):
        align(Scenario({"excitation": "quadrupole"}), recover(times_us, volts(rabi), 1))
    with pytest.raises(InputError, match="one laser"):
        align(Scenario(), recover(times_us, volts(rabi), 1), "red")


def test_a_trace_of_the_other_laser_is_doubted():
    scenario = Scenario({"excitation": "quadrupole"})
    times_us, rabi = light_of(scenario, "red", blur=0.01)
    recovery = recover(times_us, volts(rabi, 0.004), 1)
    assert "more like the other" in align(scenario, recovery, "blue").warnings[-1]
    assert not align(scenario, recovery, "red").warnings


def test_the_command_line(tmp_path, capsys):
    times_us, rabi = light_of(Scenario(), blur=0.02)
    (path := tmp_path / "scope.csv").write_text(csv(times_us, volts(rabi, 0.002)))
    assert not main(["simulate", "--trace", str(path), "--set", "noise.shots=0", "--json"])
    summary = json.loads(capsys.readouterr().out)
    trace = summary["trace"]
    assert summary["fidelity_intrinsic"] == pytest.approx(trace["fidelity_measured"], abs=1e-6)
    assert trace["fidelity_measured"] + 3 * trace["uncertainty_measured"] < trace["fidelity_programmed"]
    assert trace["fidelity_calibrated"] > trace["fidelity_programmed"] - trace["uncertainty_measured"]
