"""A smooth curve from a few coefficients: the uniform cubic B-spline.

Each coefficient pulls the curve towards itself over four intervals. The curve stays within their range, and its
slope within that of their differences, so limits on a pulse are plain bounds on those.
"""

from collections.abc import Sequence

import numpy as np

from cztqd_core.base.units import Reals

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
