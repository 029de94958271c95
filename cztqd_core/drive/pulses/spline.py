"""A pulse whose phase and amplitude are uniform cubic B-splines: smooth curves from a few coefficients.

Each coefficient pulls the curve towards itself over four intervals. The curve stays within their range, and its
slope within that of their differences, so limits on a pulse are plain bounds on those.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.flat import FlatPulse
from cztqd_core.drive.pulses.interface import Controls

EXTRA_COEFFICIENTS = 3  # beyond the number of intervals
_NEARBY = 1e-6
_BLEND = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6  # by power, then by neighbour


def spline(coefficients: Sequence[float] | Reals, position: Reals) -> Reals:
    """At positions from 0 to 1. It takes at least four coefficients."""
    intervals = len(coefficients) - EXTRA_COEFFICIENTS
    index = np.clip((position * intervals).astype(int), 0, intervals - 1)
    within = position * intervals - index
    neighbours = np.lib.stride_tricks.sliding_window_view(np.asarray(coefficients, dtype=float), 4)
    constant, linear, square, cube = (_BLEND @ neighbours.T)[:, index]
    return constant + within * (linear + within * (square + within * cube))


def slope(coefficients: Sequence[float] | Reals, position: Reals) -> Reals:
    """By a central difference, which is all but exact on a cubic."""
    return (spline(coefficients, position + _NEARBY) - spline(coefficients, position - _NEARBY)) / (2 * _NEARBY)


def spline_basis(count: int, position: Reals) -> Reals:
    """(position, coefficient): the matrix that gives the curve from its coefficients."""
    return np.column_stack([spline(unit, position) for unit in np.eye(count)])


@dataclass(frozen=True)
class ShapedPulse:
    """A flat pulse, with a phase added to the laser that reaches |r⟩ and a factor on the laser that leaves |1⟩."""

    flat: FlatPulse
    phase_rad: tuple[float, ...]
    amplitude: tuple[float, ...] = ()  # empty for a constant one

    @property
    def duration_us(self) -> float:
        return self.flat.duration_us

    @functools.cached_property
    def knots(self) -> Reals:
        """Those of the edges, and those of the splines that lie between the edges."""
        edge = self.flat.edge_us / self.duration_us
        passed = [
            np.linspace(0, 1, len(each) - EXTRA_COEFFICIENTS + 1) for each in (self.phase_rad, self.amplitude) if each
        ]
        lit = self.flat.lit_us / self.duration_us
        inner = (1 - lit) / 2 + lit * np.concatenate(passed)
        return np.unique(np.round(np.append(self.flat.knots, inner[(inner > edge) & (inner < 1 - edge)]), 12))

    def phase_rate(self, fraction: Reals) -> Reals:
        """dφ/dt of the spline, which acts as a detuning of the opposite sign."""
        envelope, passed = self.flat.envelope(fraction)
        return slope(self.phase_rad, passed) * envelope / self.flat.lit_us

    def controls(self, fraction: Reals) -> Controls:
        plain, passed = self.flat.controls(fraction), self.flat.envelope(fraction)[1]
        rabi = plain.rabi * np.exp(1j * spline(self.phase_rad, passed))
        factor = spline(self.amplitude, passed) if self.amplitude else 1.0
        return Controls(rabi if self.flat.blue else rabi * factor, plain.detuning, plain.blue * factor)
