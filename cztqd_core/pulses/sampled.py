"""A pulse given by samples, joined by straight lines."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from cztqd_core.pulses.shape import Controls
from cztqd_core.units import Complexes, Reals

DEGREE = 5
_MOST_PANELS, _FEWEST_PANELS = 2000, 64
_MOST_HELD_PANELS = 40_000  # as many samples as the generator's model plays
_FINEST_PANEL_US = 1e-4
_MOST_TURN_RAD = 0.5  # of the phase in one panel, which a polynomial of this degree follows to 1e-8


def _shared_out(samples: Reals, weights: Reals, count: int) -> Reals:
    """Samples that part the steps' weights about equally. A step with more than a share is a part by itself."""
    if not (total := weights.sum()):
        return samples[:1]
    steps = np.searchsorted(np.cumsum(weights), total * (np.arange(count) + 0.5) / count)
    heavy = np.flatnonzero(weights > total / count)
    return samples[np.concatenate([steps, heavy, heavy + 1])]


def _knots(samples: Reals, fields: list[np.ndarray], detuning: Reals, duration_us: float) -> Reals:
    """A third of the panels go by time, a third by the light, and a third by change, so idle time takes few."""
    count = min(max(math.ceil(duration_us / _FINEST_PANEL_US), _FEWEST_PANELS), _MOST_PANELS) // 3
    widths, light = np.diff(samples), np.sum(np.abs(fields), axis=0)
    lit = light[:-1] + light[1:]
    change = np.abs(np.diff([*fields, detuning])).sum(axis=0) * lit
    parts = [_shared_out(samples, weights, count) for weights in (widths, widths * lit, change)]
    return np.unique(np.concatenate([[0.0, 1.0], *parts]))


@dataclass(frozen=True, eq=False)
class SampledPulse:
    """Held as a polynomial on each of at most about 2,000 panels, or 40,000 for held samples.

    Where samples are denser than that, the polynomial is their least-squares fit. What it drops has no mean and no
    low moments over the panel, so the atoms hardly feel it, and a million rows cost no more than two thousand.
    """

    duration_us: float
    knots: Reals
    series: Complexes  # (Rabi frequency, detuning or blue laser; panel; Legendre coefficient)

    is_piecewise_polynomial = True

    @classmethod
    def through(
        cls, times_us: Reals, rabi: Reals | Complexes, detuning: Reals, phase_rad: Reals, blue: Reals | None = None
    ) -> "SampledPulse":
        """Times must not fall, and two samples at one time are a jump. The phase takes the short way round."""
        duration_us = float(times_us[-1] - times_us[0])
        blue = np.zeros_like(times_us) if blue is None else blue
        columns = [(times_us - times_us[0]) / duration_us, rabi, detuning, np.unwrap(phase_rad), blue]
        is_dark = (rabi == 0) & (blue == 0)
        is_flat = np.all([np.diff(column) == 0 for column in (rabi, detuning, blue)], axis=0)
        is_flat &= (np.diff(columns[3]) == 0) | is_dark[1:]
        is_needed = np.concatenate([[True], ~(is_flat[:-1] & is_flat[1:]), [True]])
        samples, rabi, detuning, phase_rad, blue = (column[is_needed] for column in columns)

        knots = np.unique(samples)
        is_held = len(samples) > 1.5 * len(knots)
        if is_exact := len(knots) <= (_MOST_HELD_PANELS if is_held else _MOST_PANELS) + 1:
            turns = np.ceil(np.abs(np.diff(phase_rad)) / _MOST_TURN_RAD).astype(int)
            parts = [
                np.linspace(samples[step], samples[step + 1], turns[step] + 1) for step in np.flatnonzero(turns > 1)
            ]
            knots = np.unique(np.concatenate([knots, *parts]))
        else:
            knots = _knots(samples, [rabi * np.exp(1j * phase_rad), blue], detuning, duration_us)
        edges = np.union1d(samples, knots)
        panel, step = (np.searchsorted(each, edges[:-1], side="right") - 1 for each in (knots, samples))
        firsts, lengths, widths = np.searchsorted(edges, knots[:-1]), np.diff(edges), np.diff(knots)[panel]
        lines = [(column[step], np.diff(column)[step]) for column in (rabi, detuning, phase_rad, blue)]
        series = np.zeros((3, len(knots) - 1, DEGREE + 1), dtype=np.complex128)
        for node, weight in zip(*legendre.leggauss(DEGREE + 1 if is_exact else 4), strict=True):
            into = lengths * (node + 1) / 2
            along = (edges[:-1] - samples[step] + into) / np.diff(samples)[step]
            rabi_at, detuning_at, phase_at, blue_at = (start + along * rise for start, rise in lines)
            basis = legendre.legvander(2 * (edges[:-1] - knots[panel] + into) / widths - 1, DEGREE).T
            basis *= weight * lengths / widths
            for moments, values in zip(series, (rabi_at * np.exp(1j * phase_at), detuning_at, blue_at), strict=True):
                for order in range(DEGREE + 1) if values.any() else ():
                    moments[:, order] += (order + 0.5) * np.add.reduceat(basis[order] * values, firsts)
        return cls(duration_us, knots, series)

    def controls(self, fraction: Reals) -> Controls:
        panel = np.clip(np.searchsorted(self.knots, fraction, side="right") - 1, 0, len(self.knots) - 2)
        basis = legendre.legvander(2 * (fraction - self.knots[panel]) / np.diff(self.knots)[panel] - 1, DEGREE)
        rabi, detuning, blue = (self.series[:, panel] * basis).sum(axis=-1)
        return Controls(rabi, detuning.real, blue.real)
