import math

import numpy as np
import pytest

import cztqd_core
from cztqd_core import InputError, Scenario, error_budget, noise_response, simulate
from cztqd_core.base.numbers import loss_text
from cztqd_core.families import FAMILIES
from cztqd_core.fidelity.laser import response
from cztqd_core.readers.waveforms import parse_waveform
from cztqd_core.scenario.spectrum import Spectrum
from cztqd_core.studies import gate_time
from cztqd_core.studies.laser_noise import noise_curves

RABI_MHZ = 27.06
TIME_OPTIMAL = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": RABI_MHZ, "atoms.blockade_mhz": 1e6})
QUIET = Scenario({"noise.shots": 8})
NOISY = QUIET.with_values({"laser.frequency_noise_hz2_per_hz": 1e4, "laser.intensity_noise_db_per_hz": -110})
REALISTIC = ("fidelity_realistic", "overlap_realistic", "gate_fidelity_realistic", "gate_fidelity_no_loss_realistic")


@pytest.mark.parametrize(
    ("scenario", "kind", "played", "area"),
    [  # from tones played in a separate NumPy solver, at 0, 5, 10, 20 and 30 MHz; and ∫I df to 120 MHz
        (Scenario(), "frequency", [0.0220, 0.0161, 0.0160, 0.00375, 0.00151], 0.372),
        (Scenario(), "intensity", [0.195, 1.151, 1.254, 1.054, 0.496], 41.5),
        (TIME_OPTIMAL, "frequency", [0.00392, 0.00361, 0.00299, 0.00300, 0.00412], 0.159),
        (TIME_OPTIMAL, "intensity", [1.064, 1.133, 1.223, 0.785, 0.108], 29.1),
    ],
)
def test_against_a_separate_solver(scenario, kind, played, area):
    found = getattr(noise_response(scenario, np.arange(121)), kind)
    assert found[[0, 5, 10, 20, 30]] == pytest.approx(played, rel=0.01)
    assert np.trapezoid(found) == pytest.approx(area, rel=0.01)


def test_static_errors_against_robustgrape():
    """Its documentation gives 1 − F = 4.21 (δΩ/Ω)² and 2.86 (δΔ/Ω)², for its own time-optimal pulse."""
    static = noise_response(TIME_OPTIMAL, 0)
    assert (4 * static.intensity, static.frequency * RABI_MHZ**2) == pytest.approx((4.21, 2.86), rel=0.015)


def test_a_waveform_of_evereds_pulse_against_tsais_fit():
    """Evered et al., arXiv:2304.05420; Tsai et al., PRX Quantum 6, 010331."""
    angles = np.linspace(0, math.tau * 1.215, 400)
    phases = -math.tau * 0.1122 * np.cos(1.0431 * angles + 0.7318)
    rows = (f"{angle / math.tau / RABI_MHZ},{RABI_MHZ},0,{phase}" for angle, phase in zip(angles, phases, strict=True))
    waveform = parse_waveform("\n".join(["time_us,omega_mhz,detuning_mhz,phase_rad", *rows]).encode())
    x = np.linspace(0, 3, 31)
    fit = 2.910 * np.exp(-(((x + 0.02715) / 0.5874) ** 2)) + 3.022 * np.exp(-(((x - 1.179) / 0.5337) ** 2))
    found = noise_response(Scenario({"atoms.blockade_mhz": 1e6}), x * RABI_MHZ, waveform=waveform)
    assert found.frequency * RABI_MHZ**2 == pytest.approx(fit, abs=0.015 * fit.max())


@pytest.mark.parametrize("frequencies_mhz", [[-1], [math.nan], [math.inf], ["1"], [1j], None, [[1], [1, 2]], [9e4]])
def test_bad_frequencies_are_refused(frequencies_mhz):
    with pytest.raises(InputError, match="frequenc"):
        noise_response(Scenario(), frequencies_mhz)


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_the_response_has_the_frequencies_shape(shape):
    assert noise_response(Scenario(), np.ones(shape)).frequency.shape == shape


def test_with_no_laser_noise_nothing_is_solved(monkeypatch):
    monkeypatch.setattr(response, "_responses", None)
    silent = {"laser.servo_bump_centre_mhz": 3, "laser.intensity_spectrum": Spectrum((0, 1e6), (0,))}
    assert simulate(QUIET.with_values(silent)).fidelity_realistic == simulate(QUIET).fidelity_realistic
    assert not [name for name in error_budget(QUIET).terms if name.startswith("laser")]


@pytest.mark.parametrize("sampling", ["random", "converged"])
def test_the_loss_is_the_integral_and_enters_every_realistic_figure(sampling):
    quiet, noisy = (simulate(each.with_values({"noise.sampling": sampling})) for each in (QUIET, NOISY))
    expected = 1e4 * 1e-6 * 0.372 + 1e-11 * 1e6 * 41.5
    assert quiet.gate_fidelity_realistic - noisy.gate_fidelity_realistic == pytest.approx(expected, rel=0.01)
    assert all(getattr(noisy, name) < getattr(quiet, name) - expected / 10 for name in REALISTIC)
    lost = quiet.fidelity_realistic - noisy.fidelity_realistic
    assert quiet.shot_fidelities - noisy.shot_fidelities == pytest.approx(lost)
    assert (noisy.fidelity_decay, noisy.warnings) == (quiet.fidelity_decay, quiet.warnings)


@pytest.mark.parametrize("measure", ["bell", "gate"])
def test_the_budget_gains_two_terms_and_the_rest_stay(measure):
    quiet, noisy = (error_budget(each, measure=measure) for each in (QUIET, NOISY))
    assert set(noisy.terms) - set(quiet.terms) == {"laser_frequency_noise", "laser_intensity_noise"}
    assert [noisy.terms[name].mean for name in quiet.terms] == pytest.approx([x.mean for x in quiet.terms.values()])
    remedied = 1 - noisy.total.mean + noisy.terms["laser_frequency_noise"].mean / 2
    assert noisy.advice.endswith(f"to {loss_text(1 - remedied)}.")


def test_a_narrow_spur_costs_its_power_times_the_response_and_shows_in_the_curves():
    spur = Spectrum((1.0, 1e7, 1e7 + 1, 5e7), (0.0, 1e11, 0.0))
    scenario = NOISY.with_values({"laser.frequency_spectrum": spur})
    budget, curves = error_budget(scenario, measure="gate"), noise_curves(scenario)
    expected = 0.1 * noise_response(scenario, 10).frequency
    assert budget.terms["laser_frequency_noise"].mean == pytest.approx(expected)
    assert budget.terms["laser_intensity_noise"].mean == pytest.approx(curves["intensity"].loss)
    frequency = curves["frequency"]
    assert frequency.running_loss == pytest.approx(expected * (frequency.frequencies_mhz > 10))
    assert frequency.density_per_hz.max() == pytest.approx(1e11)
    assert curves["intensity"].density_per_hz == pytest.approx(1e-11, rel=1e-6, abs=0)
    assert "laser.frequency_spectrum replaces it" in simulate(scenario).warnings[-1]


@pytest.mark.parametrize("values", [{}, {"atoms.blockade_mhz": 0}, {"phases.inner_pi": 0, "phases.outer_pi": 1}])
def test_overwhelming_noise_warns_and_never_helps(values):
    quiet = simulate(QUIET.with_values(values))
    noisy = simulate(quiet.scenario.with_values({"laser.frequency_noise_hz2_per_hz": 1e9}))
    assert all(0 <= getattr(noisy, name) <= 1 for name in REALISTIC)
    assert noisy.fidelity_realistic <= quiet.fidelity_realistic
    assert "too strong for first order" in noisy.warnings[-1]


def test_a_curve_against_gate_time_holds_the_loss():
    curve = gate_time.intrinsic_curve(QUIET, FAMILIES["ctqd"], np.array([0.12]))
    *_, known = gate_time.realistic_curves(NOISY, [curve])
    assert known["ctqd", 0].mean == pytest.approx(simulate(NOISY).fidelity_realistic, abs=1e-6)


@pytest.mark.slow
def test_tune_steers_clear_of_a_servo_bump():
    bump = {"laser.servo_bump_hz2_per_hz": 1e6, "laser.servo_bump_centre_mhz": 24, "laser.servo_bump_width_mhz": 2}
    start = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 20})
    blind, aware = (
        cztqd_core.tune(each, max_rabi_mhz=20, max_gate_time_us=0.3) for each in (start, start.with_values(bump))
    )
    assert aware.scenario.pulse.omega0_mhz < 0.7 * blind.scenario.pulse.omega0_mhz
    unaware = simulate(blind.after.scenario.with_values(bump))
    assert aware.after.fidelity_realistic > unaware.fidelity_realistic + 1e-3
