"""The square root of a noisy intensity.

The root magnifies noise where the light is faint: noise of 0.5% of the peak intensity becomes 7% of the peak Ω.
Clipping it at zero adds area, and a threshold cuts off the tails. So the intensity is first smoothed as far as its
shape allows, the root is taken only where it stands clear of the noise, and each tail is continued from there.
"""

import functools

import numpy as np
import scipy

from cztqd_core.base.units import Reals

_AGREEMENT = 2.2  # standard errors within which a wider window must agree with all narrower ones
_LIT, _SURELY_LIT = 3, 6  # standard errors
_FAINTEST = 1e-8  # of the peak intensity
_SURELY_HIGH = 5  # standard errors
# A tail is continued as (1 − t/L)³, with L this many times the time in which the root last halved. Its area then
# lies between that of a sin² tail (0.8 of that time × its height) and that of a Gaussian one (1.1).
_TAIL_LENGTH = 3.9


@functools.cache
def _parabola_weights(half_width: int) -> Reals:
    return np.asarray(scipy.signal.savgol_coeffs(2 * half_width + 1, 2))


def smooth(values: Reals, sigma: Reals) -> tuple[Reals, Reals]:
    """A local parabola through each sample, and its standard error.

    Each window grows until the fit disagrees with a narrower one, so edges stay sharp. This is the intersection of
    confidence intervals of Goldenshluger and Nemirovski (1997).
    """
    best, error = values.copy(), sigma.copy()
    low, high = values - 2 * _AGREEMENT * sigma, values + 2 * _AGREEMENT * sigma
    narrower, narrower_error = values, sigma
    half_width = 2
    while half_width < len(values) / 3:
        weights = _parabola_weights(half_width)
        fit = scipy.signal.fftconvolve(values, weights, mode="same")
        fit_error = sigma * np.linalg.norm(weights)
        low, high = np.maximum(low, fit - _AGREEMENT * fit_error), np.minimum(high, fit + _AGREEMENT * fit_error)
        agrees = low <= high
        # The widest window that agrees is already biased by about its error, so the one before it is used.
        best[agrees], error[agrees] = narrower[agrees], narrower_error[agrees]
        narrower, narrower_error = fit, fit_error
        half_width = round(1.5 * half_width)
    return best, error


def peak_of(values: Reals, smoothed: Reals, sigma: float) -> float:
    """The highest sample is high by its noise. This is the middle of the stretch whose mean is most surely high."""
    surest, middle, width = -np.inf, 0, 1
    while width <= len(values):
        means = scipy.ndimage.uniform_filter1d(values, width, mode="constant")
        if (at_least := means.max() - _SURELY_HIGH * sigma / np.sqrt(width)) > surest:
            surest, middle = at_least, int(means.argmax())
        width = 2 * width + 1
    return float(smoothed[middle])


def _tail_after(lobe: Reals, count: int, stretch: float) -> Reals:
    """The next `count` samples of a lobe that has sunk into the noise."""
    higher = np.flatnonzero(lobe >= 2 * lobe[-1])
    if not len(higher) or lobe[-1] > lobe.max() / 3:  # it was switched off, and did not fade
        return np.zeros(count)
    last = higher[-1]
    halving = len(lobe) - 1 - last - (lobe[last] - 2 * lobe[-1]) / (lobe[last] - lobe[last + 1])
    return np.asarray(lobe[-1] * np.clip(1 - np.arange(1, count + 1) / (_TAIL_LENGTH * stretch * halving), 0, 1) ** 3)


def root(intensity: Reals, error: Reals, tail_stretch: float = 1.0) -> Reals:
    """Of a smoothed intensity. Where no light is seen, it is zero but for the tails of the lobes."""
    floor = _FAINTEST * intensity.max()
    labels, _ = scipy.ndimage.label(intensity > np.maximum(_LIT * error, floor))
    seen, tails = np.zeros_like(intensity), np.zeros_like(intensity)
    for (part,) in scipy.ndimage.find_objects(labels):
        if not (intensity[part] > _SURELY_LIT * error[part]).any():
            continue
        # On average √(I + noise) falls short of √I by σ²/8I^1.5, which the second term puts back.
        seen[part] = lobe = np.sqrt(intensity[part] + error[part] ** 2 / (4 * intensity[part]))
        after, before = tails[part.stop :], tails[: part.start][::-1]
        np.maximum(after, _tail_after(lobe, len(after), tail_stretch), out=after)
        np.maximum(before, _tail_after(lobe[::-1], len(before), tail_stretch), out=before)
    return np.where(seen > 0, seen, np.minimum(tails, np.sqrt(_SURELY_LIT * error)))  # more would have been seen
