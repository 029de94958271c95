"""Where the light is in a photodiode's record, and what the detector gives without it."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Reals

_CLEAR, _VISIBLE = 30, 8  # a pulse's height over the noise: enough to stop averaging, and the least that counts
_LOBE_SHARE, _LOBE_SIGMAS = 0.02, 6  # a lobe passes both. Noise passes 6σ once in a billion samples.
_FAINTEST = 1e-8  # of the peak intensity, so 10⁻⁴ of the peak Ω: what a trace without noise calls dark
_GLITCH_SHARE = 0.03  # of the energy of the largest lobe
_LONG_PAUSE = 2  # lengths of the longest lobe
_FEWEST_DARK = 8
_BLOCK, _FEWEST_BLOCKS = 8, 12


@dataclass(frozen=True)
class Found:
    """`lit` and `dark` pick samples of the record."""

    lit: slice
    dark: tuple[slice, slice]
    baseline: float
    polarity: int
    warnings: tuple[str, ...]


def scatter(values: Reals) -> float:
    """The σ of white noise on a smooth signal, from fourth differences, with the large ones at edges left out."""
    if len(values) < 6:
        return 0.0
    sizes = np.abs(np.diff(values, 4)) / math.sqrt(70)  # 70 = 1² + 4² + 6² + 4² + 1²
    return float(np.sqrt(np.mean(sizes[sizes <= 5 * np.quantile(sizes, 0.6)] ** 2)))


def dark_noise(stretches: list[Reals]) -> float:
    """The σ of the white noise whose averages scatter as these do. A scope's bandwidth makes neighbours alike."""
    sigma = float(np.concatenate(stretches).std(ddof=1))
    for size in (_BLOCK, _BLOCK**2):
        means = np.concatenate([binned(each, size) for each in stretches])
        if len(means) >= _FEWEST_BLOCKS:
            sigma = max(sigma, float(means.std(ddof=1)) * math.sqrt(size))
    return sigma


def binned(values: Reals, size: int) -> Reals:
    return values[: len(values) // size * size].reshape(-1, size).mean(axis=1)


def _resting_level(signal: Reals) -> tuple[float, float, tuple[str, ...]]:
    """A first baseline and noise, from the ends of the record: a pulse may fill most of the rest."""
    count = max(len(signal) // 50, 3)
    first, last = signal[:count], signal[-count:]
    sigma = max(scatter(signal), min(float(first.std()), float(last.std())))
    if abs(first.mean() - last.mean()) <= max(0.1 * np.ptp(signal), 4 * sigma / math.sqrt(count)):
        return float(np.median([first, last])), sigma, ()
    level = min(float(np.median(first)), float(np.median(last)), key=abs)
    return level, sigma, ("The record starts and ends at different levels, so it may cut the pulse short.",)


def _averaged(light: Reals, sigma: float) -> tuple[Reals, float]:
    """Averaged over as few samples as make the pulse stand clear, and the noise that is left."""
    best, best_sigma, size = light, sigma, 4
    while np.abs(best).max() < _CLEAR * best_sigma and size < len(light) / 8:
        trial = scipy.ndimage.uniform_filter1d(light, size, mode="constant")
        trial_sigma = max(sigma / math.sqrt(size), scatter(binned(light, size)))
        if np.abs(trial).max() * best_sigma > np.abs(best).max() * trial_sigma:
            best, best_sigma = trial, trial_sigma
        size *= 4
    return best, best_sigma


def _lobes(light: Reals, threshold: float) -> tuple[int, int, tuple[str, ...]]:
    """The first and last bright sample, but for glitches: what is both slight and far from the pulse."""
    is_bright = np.pad(light > threshold, 1)
    starts, stops = np.flatnonzero(np.diff(is_bright)).reshape(-1, 2).T
    total = np.concatenate([[0.0], np.cumsum(light)])
    energies = total[stops] - total[starts]
    is_main = energies >= _GLITCH_SHARE * energies.max()
    first, last = starts[is_main][0], stops[is_main][-1]
    is_near = (stops > first - (last - first) / 2) & (starts < last + (last - first) / 2)
    warnings: tuple[str, ...] = ()
    if not is_near.all():
        warnings += ("Left out: brief or faint signals far from the pulse, which were taken as glitches.",)
    if (starts[is_main][1:] - stops[is_main][:-1]).max(initial=0) > _LONG_PAUSE * (stops - starts)[is_main].max():
        warnings += ("The trace has pulses far apart, and all were taken as one gate. If they are repeats, keep one.",)
    return int(starts[is_near][0]), int(stops[is_near][-1]) - 1, warnings


def find_pulse(signal: Reals) -> Found:
    """From the start of the first lobe to the end of the last, whichever way the detector swings."""
    level, sigma, warnings = _resting_level(signal)
    light, sigma = _averaged(signal - level, sigma)
    polarity = 1 if light.max() >= -light.min() else -1
    light = polarity * light
    if light.max() <= _VISIBLE * sigma:
        raise InputError(
            "no pulse stands out from the noise of this trace: check the channel, and record some dark time before "
            "and after the pulse"
        )
    if light.min() < -max(0.1 * light.max(), _VISIBLE * sigma):
        warnings += (
            "The signal swings to both sides of its baseline, which light cannot do. Check the channel, and that "
            "the scope is DC-coupled.",
        )
    first, last, doubts = _lobes(light, max(_LOBE_SHARE * light.max(), _LOBE_SIGMAS * sigma))
    warnings += doubts
    unlit = np.flatnonzero(light <= max(sigma, _FAINTEST * light.max()))
    start = int(unlit[unlit < first].max(initial=-1)) + 1
    stop = int(unlit[unlit > last].min(initial=len(signal)))

    # The baseline is taken near the pulse, since it may drift, but clear of tails that hide in the noise.
    span = stop - start
    reach = max(3 * span, 200)
    for guard in (span // 8, span // 30, 0):
        dark = slice(max(start - reach, 0), max(start - guard, 0)), slice(stop + guard, stop + reach)
        samples = np.concatenate([signal[part] for part in dark])
        if len(samples) >= max(_FEWEST_DARK, guard):
            break
    if len(samples) < max(_FEWEST_DARK, span // 10):
        warnings += (
            "The record has almost no dark time, so its ends were taken as the baseline. If the light was on there, "
            "the result is wrong: record some time before and after the pulse.",
        )
    baseline = samples.mean() if len(samples) else polarity * min(polarity * signal[[0, -1]])
    return Found(slice(start, stop), dark, float(baseline), polarity, warnings)
