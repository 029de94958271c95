"""A long column, cut down to what a chart can show."""

import math

import numpy as np

from cztqd_core.base.units import Reals

_POINTS = 2000


def thinned(places: Reals, values: Reals) -> tuple[Reals, Reals]:
    """The lowest and highest value of each stretch, so that a short pulse or a narrow line stays in view."""
    size = math.ceil(2 * len(values) / _POINTS)
    rows = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    kept = np.unique(size * np.arange(len(rows)) + [rows.argmin(axis=1), rows.argmax(axis=1)])
    return places[kept], values[kept]
