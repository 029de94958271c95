import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from cztqd_core import InputError, Scenario, simulate
from cztqd_core.drive import hardware
from cztqd_core.drive.pulses.flat import FlatPulse
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.fast.panels import SAMPLED_NODES, cut
from cztqd_core.families.calibration.gate import calibrate
from tests.engine.agreement import assert_engines_agree, noisy
from tests.support import PRINTED_PHASES, with_hardware


def intrinsic(scenario):
    return simulate(scenario).summary()["fidelity_intrinsic"]


def test_left_out_nothing_changes_and_fast_hardware_changes_little():
    assert calibrate(with_hardware()) == calibrate(Scenario())
    assert intrinsic(with_hardware(0.05, 20, **PRINTED_PHASES)) == pytest.approx(0.998946912, abs=2e-5)


def test_the_rise_time_is_from_10_to_90_percent_of_the_field():
    delivered = hardware.deliver(Schedule((Segment(FlatPulse(0.1, 1.0)),)), with_hardware(8).hardware)
    times_us = np.linspace(0, 0.04, 4001)
    low_us, high_us = np.interp([0.1, 0.9], np.abs(delivered.controls_at(times_us).rabi), times_us)
    assert (high_us - low_us) * 1000 == pytest.approx(8, abs=1e-3)


@pytest.mark.parametrize("sample_rate_gsps", [0, 0.5])
def test_the_delivered_envelope_against_a_plain_convolution(sample_rate_gsps):
    gate, step_us = calibrate(with_hardware(5, sample_rate_gsps, **PRINTED_PHASES)), 2e-6
    times_us = (np.arange(60_000) + 0.5) * step_us
    asked = gate.asked.controls_at(times_us)
    field = asked.rabi * np.exp(-1j * (np.cumsum(asked.detuning) - asked.detuning / 2) * step_us)
    if sample_rate_gsps:
        field = np.repeat((field[499::1000] + field[500::1000]) / 2, 1000)
    expected = gaussian_filter1d(field, 0.005 / 2.5631031 / step_us, mode="constant", truncate=6)[::100]
    delay_us = gate.schedule.segments[0].pulse.delay_us
    found = hardware.envelope(gate.schedule, times_us[::100] + delay_us)[0]
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario",
    [
        with_hardware(6, 1, **{"atoms.blockade_mhz": 400}),
        with_hardware(0, 0.4, protocol="pi-2pi-pi", **{"atoms.blockade_mhz": 400}),
        with_hardware(3, 0, excitation="quadrupole", protocol="time-optimal", **{"atoms.blockade_mhz": 400}),
    ],
)
def test_delivered_gates_agree_with_qutip(scenario):
    assert_engines_agree(calibrate(scenario).on(scenario), noisy(scenario, 1))


def test_a_slow_gate_takes_a_real_generator_at_one_panel_for_each_sample():
    slow = {"protocol": "adiabatic", "pulse.duration_us": 4, "pulse.omega0_mhz": 1.5, "pulse.delta0_mhz": 3}
    scenario = with_hardware(sample_rate_gsps=2.5, **slow)
    (segment,) = calibrate(scenario).schedule.segments
    assert len(cut((segment.pulse,), SAMPLED_NODES).starts) == 20_000
    ideal = simulate(scenario.without("hardware")).fidelity_intrinsic
    assert simulate(scenario).fidelity_intrinsic == pytest.approx(ideal, abs=1e-5)


@pytest.mark.parametrize(
    "values",
    [{"sample_rate_gsps": 90, "pulse.duration_us": 0.2}, {"sample_rate_gsps": 0.001}, {"rise_time_ns": 1e-4}],
)
def test_hardware_beyond_the_limits(values):
    with pytest.raises(InputError, match="is not allowed for this gate"):
        simulate(with_hardware(**values))
