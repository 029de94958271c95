"""A pulse given by samples, joined by straight lines."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from cztqd_core.pulses.shape import Controls
from cztqd_core.units import Complexes, Reals

DEGREE = 5
_MOST_PANELS = 2000
_FINEST_PANEL_US = 1e-4


@dataclass(frozen=True, eq=False)
class SampledPulse:
    """Held as a polynomial on each of at most 2,000 panels.

    Where samples are denser than that, the polynomial is their least-squares fit. What it drops has no mean and no
    low moments over the panel, so the atoms hardly feel it, and a million rows cost no more than two thousand.
    """

    duration_us: float
    knots: Reals
    series: Complexes  # (Rabi frequency or detuning, panel, Legendre coefficient)

    is_piecewise_polynomial = True

    @classmethod
    def through(cls, times_us: Reals, rabi: Reals, detuning: Reals, phase_rad: Reals) -> "SampledPulse":
        """Times must rise. The phase takes the short way round from each sample to the next."""
        duration_us = float(times_us[-1] - times_us[0])
        samples, phase_rad = (times_us - times_us[0]) / duration_us, np.unwrap(phase_rad)
        knots = samples
        if len(samples) > _MOST_PANELS + 1:
            knots = np.linspace(0, 1, min(max(math.ceil(duration_us / _FINEST_PANEL_US), 64), _MOST_PANELS) + 1)
        edges = np.union1d(samples, knots)
        panel = np.searchsorted(knots, edges[:-1], side="right") - 1
        firsts, lengths, widths = np.searchsorted(edges, knots[:-1]), np.diff(edges), np.diff(knots)[panel]
        series = np.zeros((2, len(knots) - 1, DEGREE + 1), dtype=np.complex128)
        for node, weight in zip(*legendre.leggauss(DEGREE + 1 if knots is samples else 4), strict=True):
            at = edges[:-1] + lengths * (node + 1) / 2
            field = np.interp(at, samples, rabi) * np.exp(1j * np.interp(at, samples, phase_rad))
            basis = legendre.legvander(2 * (at - knots[panel]) / widths - 1, DEGREE).T * (weight * lengths / widths)
            for moments, values in zip(series, (field, np.interp(at, samples, detuning)), strict=True):
                for order in range(DEGREE + 1):
                    moments[:, order] += (order + 0.5) * np.add.reduceat(basis[order] * values, firsts)
        return cls(duration_us, knots, series)

    def controls(self, fraction: Reals) -> Controls:
        panel = np.clip(np.searchsorted(self.knots, fraction, side="right") - 1, 0, len(self.knots) - 2)
        basis = legendre.legvander(2 * (fraction - self.knots[panel]) / np.diff(self.knots)[panel] - 1, DEGREE)
        rabi, detuning = (self.series[:, panel] * basis).sum(axis=-1)
        return Controls(rabi, detuning.real, np.zeros_like(fraction))
