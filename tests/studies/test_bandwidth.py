import math

import pytest

from cztqd_core import simulate
from cztqd_core.drive.pulses.flat import FlatPulse
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.studies import bandwidth
from tests.support import with_hardware


def test_calibrating_again_recovers_fidelity():
    curve = bandwidth.against_rise_time(with_hardware(5))
    at = list(curve.rise_times_ns).index(5)
    assert (curve.recalibrated >= curve.held - 1e-6).all()
    assert 1 - curve.recalibrated[at] < (1 - curve.held[at]) / 2
    assert curve.recalibrated[at] == pytest.approx(simulate(with_hardware(5)).summary()["fidelity_decay"])


def test_a_detuned_laser_sits_off_resonance_in_the_spectrum():
    offsets_mhz, power = bandwidth.spectrum(Schedule((Segment(FlatPulse(0.5, 1.0, math.tau * 41)),)), 0.5, 300)
    assert offsets_mhz[power.argmax()] == pytest.approx(-41, abs=1)
