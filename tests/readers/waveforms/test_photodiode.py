import numpy as np
import pytest
from scipy.special import erf

from cztqd_core import InputError
from cztqd_core.readers.waveforms.photodiode import recover

SHAPES = {
    "sin2": lambda t: np.sin(np.pi * t / 0.2) ** 2 * ((t > 0) & (t < 0.2)),
    "four lobes": lambda t: np.exp(-(((t % 0.05 - 0.025) / 0.0133) ** 2)) * ((t > 0) & (t < 0.2)),
    "flat top": lambda t: (erf(t / 0.008) - erf((t - 0.2) / 0.008)) / 2,
}
TIMES_US = np.linspace(-0.1, 0.3, 801)


def volts(shape, times_us=TIMES_US, noise=0.004, seed=0):
    """Eight bits, with an offset."""
    light = 0.012 + 0.8 * SHAPES[shape](times_us) ** 2
    return np.round(256 * np.random.default_rng(seed).normal(light, noise)) / 256


def area_ratio(recovery, shape):
    return np.trapezoid(recovery.rabi_mhz, recovery.times_us) / np.trapezoid(50 * SHAPES[shape](TIMES_US), TIMES_US)


def test_a_trace_without_noise_gives_its_pulse():
    recovery = recover(TIMES_US, 3 - 2 * SHAPES["sin2"](TIMES_US) ** 2, 50)
    assert recovery.rabi_mhz == pytest.approx(50 * SHAPES["sin2"](recovery.times_us), abs=0.01)
    assert (recovery.baseline, recovery.polarity, recovery.warnings) == (pytest.approx(3), -1, ())


@pytest.mark.parametrize("shape", SHAPES)
def test_noise_does_not_bias_the_area(shape):
    recoveries = [recover(TIMES_US, volts(shape, seed=seed), 50) for seed in range(6)]
    assert np.mean([area_ratio(each, shape) for each in recoveries]) == pytest.approx(1, abs=0.003)
    assert not any(each.warnings for each in recoveries)
    clipped_root = np.sqrt(np.clip(volts(shape) - 0.012, 0, None) / 0.8)
    assert clipped_root.sum() / SHAPES[shape](TIMES_US).sum() > 1.01


def test_a_short_pulse_is_found_in_a_long_record():
    times_us = np.arange(-150_000, 50_000) * 1e-3
    glitch = 0.3 * (times_us == times_us[9000])
    recovery = recover(times_us, -glitch - volts("four lobes", times_us), 50)
    assert "glitches" in recovery.warnings[0]
    assert recovery.times_us[[0, -1]] == pytest.approx([0, 0.2], abs=0.01)
    assert area_ratio(recovery, "four lobes") == pytest.approx(1, abs=0.01)
    assert recovery.record.min() < -0.8


@pytest.mark.parametrize(
    ("times_us", "signal", "words"),
    [
        (TIMES_US, np.minimum(volts("sin2"), 0.7), "clipped"),
        (TIMES_US[::20], volts("sin2")[::20], "sample faster"),
        (TIMES_US[200:600], volts("four lobes")[200:600], "no dark time"),
        (np.arange(3204.0), np.concatenate([volts("sin2"), np.full(1602, 0.012), volts("sin2")]), "repeats"),
        (TIMES_US[:420], volts("sin2")[:420], "cut the pulse short"),
        (TIMES_US, volts("sin2") - 0.4 * np.roll(volts("sin2"), 200), "both sides"),
    ],
)
def test_a_doubtful_trace_is_warned_of(times_us, signal, words):
    assert words in " ".join(recover(times_us, signal, 50).warnings)


@pytest.mark.parametrize(
    ("times_us", "signal", "peak_mhz", "words"),
    [
        (TIMES_US, np.zeros(801), 50, "no pulse"),
        (TIMES_US, np.random.default_rng(0).normal(size=801), 50, "no pulse"),
        (TIMES_US[:5], np.arange(5.0), 50, "5 samples"),
        (TIMES_US[::-1], volts("sin2"), 50, "must rise"),
        (TIMES_US, np.full(801, np.nan), 50, "finite"),
        (TIMES_US, volts("sin2"), float("nan"), "peak Rabi frequency"),
    ],
)
def test_a_bad_trace_is_refused(times_us, signal, peak_mhz, words):
    with pytest.raises(InputError, match=words):
        recover(times_us, signal, peak_mhz)


def test_any_record_gives_finite_numbers_or_a_reason():
    random, read = np.random.default_rng(1), 0
    for _ in range(60):
        count = int(random.integers(12, 90))
        signal = random.normal(size=count) * random.choice([0, 0.01, 0.2])
        start, stop = np.sort(random.integers(0, count + 1, 2))
        signal[start:stop] += random.choice([1, -1]) * random.random(stop - start) ** random.choice([0, 1])
        try:
            recovery = recover(np.cumsum(random.uniform(1, random.choice([1, 3]), count)), signal, 1)
        except InputError:
            continue
        read += 1
        assert np.isfinite(recovery.draws_mhz).all()
        assert len(recovery.rabi_mhz) >= 2
    assert read > 15
