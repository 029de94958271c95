"""From a photodiode's volts to a Rabi frequency. docs/waveforms.md gives the method."""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.readers.tables.table import thinned
from cztqd_core.readers.waveforms import rooting
from cztqd_core.readers.waveforms.pulse_finding import Found, binned, dark_noise, find_pulse, scatter

DRAWS = 24  # their rms is then known to 15%
_FEWEST_SAMPLES, _FEW_IN_PULSE = 12, 30
_MOST_BINS = 6000
_LARGEST_MHZ = 5000.0
_TAIL_DOUBT = 0.4  # the relative σ of the length of a tail that is hidden in the noise
_JUMP = 0.5  # of the peak Ω, from one sample to the next


@dataclass(frozen=True, eq=False)
class Recovery:
    """Each step from the record to Ω. Times are the record's own, and signals are in its unit."""

    record_times_us: Reals  # the whole record, thinned for drawing
    record: Reals
    baseline: float
    polarity: int  # −1 if light lowers the signal
    noise: float  # of one sample in the dark
    window_times_us: Reals  # the pulse, with some dark time on each side
    intensity: Reals  # in the window, with the baseline removed, as a share of the peak
    smoothed: Reals
    times_us: Reals  # the pulse alone
    peak_mhz: float
    rabi_mhz: Reals
    draws_mhz: Reals  # (draw, time): pulses that differ from `rabi_mhz` as it may differ from the truth
    description: tuple[str, ...]
    warnings: tuple[str, ...]


def _evenly_spaced(times_us: Reals, signal: Reals) -> tuple[Reals, Reals]:
    if len(signal) < _FEWEST_SAMPLES:
        raise InputError(f"the trace has {len(signal)} samples, and needs at least {_FEWEST_SAMPLES}")
    if not (np.abs([times_us, signal]) < 1e100).all():
        raise InputError("the trace has a value that is not a finite number, or is far too large")
    steps_us = np.diff(times_us)
    if steps_us.min() < 0 or np.median(steps_us) <= 0:
        raise InputError("the times of the trace must rise")
    if np.ptp(steps_us) < 0.01 * steps_us.mean():
        return times_us, signal
    count = min(round(np.ptp(times_us) / np.median(steps_us)) + 1, max(4 * len(signal), 100_000))
    even_us = np.linspace(times_us[0], times_us[-1], max(count, _FEWEST_SAMPLES))
    return even_us, np.interp(even_us, times_us, signal)


def _resolution(light: Reals) -> float:
    """The step of the digitiser; near 0 if there is none, or if the trace has too few levels to show it."""
    levels = np.unique(light)
    return float(np.diff(levels).min()) if len(levels) > 8 else 0.0


@dataclass(frozen=True)
class _Noise:
    """As shares of the peak intensity, for one bin."""

    dark: float
    bright: float
    offset: float  # what averaging does not remove: the error of the baseline, and rounding that no noise dithers

    def at(self, intensity: Reals) -> Reals:
        return np.sqrt(self.dark**2 + (self.bright**2 - self.dark**2) * np.clip(intensity, 0, 1))


def _noise_of(light: Reals, found: Found, size: int) -> _Noise:
    stretches = [binned(light[part], size) for part in found.dark]
    dark, lit = np.concatenate(stretches), binned(light[found.lit], size)
    sigma = dark_noise(stretches) if len(dark) >= 8 else scatter(lit)
    step = _resolution(light[found.lit])
    # Gaussian noise of σ shrinks the mean error of rounding by exp(−2π²σ²/step²).
    raw_sigma = max(float(light[part].std()) if len(light[part]) else 0.0 for part in found.dark)
    rounding = step / math.sqrt(12) * math.exp(-2 * (math.pi * raw_sigma / step) ** 2) if step > 1e-9 else 0.0
    sigma = max(sigma, step / math.sqrt(12 * size), rounding, 1e-10)
    bright = max(sigma, scatter(lit[lit > 0.5]) if len(lit) > 100 else 0.0)
    return _Noise(sigma, bright, math.hypot(sigma / math.sqrt(max(len(dark), 1)), rounding))


def _amplitude(intensity: Reals, noise: _Noise, tail_stretch: float = 1.0) -> tuple[Reals, Reals, float]:
    """Ω as a share of its peak; the smoothed intensity; and the peak of that."""
    smoothed, error = rooting.smooth(intensity, noise.at(intensity))
    peak = rooting.peak_of(intensity, smoothed, noise.bright)
    return rooting.root(smoothed, np.hypot(error, noise.offset), tail_stretch) / math.sqrt(peak), smoothed, peak


def _draws(amplitude: Reals, peak: float, noise: _Noise) -> Reals:
    """Record the recovered pulse again with fresh noise, and recover that: a parametric bootstrap."""
    random, clean = np.random.default_rng(0), peak * amplitude**2
    steps = np.diff(amplitude)
    jumps = np.flatnonzero(np.abs(steps) > _JUMP)
    draws = []
    for _ in range(DRAWS):
        again = clean + random.normal(0, noise.at(clean)) + random.normal(0, noise.offset)
        draw = _amplitude(again, noise, math.exp(random.normal(0, _TAIL_DOUBT)))[0]
        # An edge that is quicker than the sampling lies anywhere between its two samples.
        gained = random.uniform(-0.5, 0.5, len(jumps)) * np.abs(steps[jumps])
        draw[jumps + (gained * steps[jumps] < 0)] += gained
        draws.append(draw)
    return np.array(draws)


def _cautions(light: Reals, found: Found, amplitude: Reals) -> list[str]:
    lit, cautions = light[found.lit], []
    at_top = int((lit == lit.max()).sum())
    step = _resolution(lit)
    # Noise or rounding alone leaves the levels just under the top about as well filled as the top itself.
    just_under = int(((lit < lit.max()) & (lit > lit.max() - max(3.5 * step, 0.01))).sum())
    is_noisy = any(np.ptp(light[part]) > 0 for part in found.dark if len(light[part]))
    is_rounded = ((lit > 0.5) & (lit < 0.95)).sum() > at_top / 2
    if at_top >= max(7, 1.5 * just_under) and (is_noisy or (is_rounded and step > 1e-3)):
        cautions.append(
            f"{at_top} samples sit at the very top of the trace, so the scope or the photodiode may have clipped it. "
            "The peak, and so every Ω, would then be wrong."
        )
    if len(lit) < _FEW_IN_PULSE:
        cautions.append(f"The pulse has only {len(lit)} samples, too few to show its shape: sample faster.")
    elif np.abs(np.diff(amplitude)).max() > _JUMP:
        cautions.append("An edge is quicker than the sampling, so its time is known only to within a sample.")
    return cautions


def recover(times_us: Reals, signal: Reals, peak_mhz: float) -> Recovery:
    """The Rabi frequency whose square, with an offset and noise, is `signal`, and whose peak is `peak_mhz`."""
    if not 0 < peak_mhz <= _LARGEST_MHZ:
        raise InputError(
            f"a peak Rabi frequency of {peak_mhz:g} MHz is not allowed: it must be above 0, and at most "
            f"{_LARGEST_MHZ:g} MHz"
        )
    times_us, signal = _evenly_spaced(np.asarray(times_us, dtype=float), np.asarray(signal, dtype=float))
    found = find_pulse(signal)
    light = found.polarity * (signal - found.baseline)
    height = float(light[found.lit].max())
    light = light / height

    span = found.lit.stop - found.lit.start
    window = slice(max(found.lit.start - span // 4 - 2, 0), found.lit.stop + span // 4 + 2)
    size = math.ceil(len(light[window]) / _MOST_BINS)
    window_us, intensity = binned(times_us[window], size), binned(light[window], size)
    noise = _noise_of(light, found, size)
    amplitude, smoothed, peak = _amplitude(intensity, noise)
    if not amplitude.any():
        raise InputError("the pulse in this trace is too faint against its noise: average several shots on the scope")
    draws = _draws(amplitude, peak, noise)

    lit = np.flatnonzero(amplitude)
    pulse = slice(max(lit[0] - 1, 0), lit[-1] + 2)
    start_ns, end_ns = window_us[pulse][[0, -1]] * NS_PER_US
    sigma = noise.dark * math.sqrt(size) * height
    description = (
        f"Photodiode: a baseline of {found.baseline:.4g} was removed. The pulse goes "
        f"{'up' if found.polarity > 0 else 'down'} by {peak * height:.4g}, with noise of {sigma / (peak * height):.2%} "
        "of that.",
        f"The pulse lasts from {start_ns:.6g} to {end_ns:.6g} ns of the record. Ω is the root of the smoothed signal.",
    )
    return Recovery(
        *thinned(times_us, signal),
        baseline=found.baseline,
        polarity=found.polarity,
        noise=sigma,
        window_times_us=window_us,
        intensity=intensity / peak,
        smoothed=smoothed / peak,
        times_us=window_us[pulse],
        peak_mhz=peak_mhz,
        rabi_mhz=peak_mhz * amplitude[pulse],
        draws_mhz=peak_mhz * draws[:, pulse],
        description=description,
        warnings=(*found.warnings, *_cautions(light, found, amplitude)),
    )
