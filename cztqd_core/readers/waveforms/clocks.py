"""Tables in which the controls have their own columns of times."""

from collections.abc import Mapping

import numpy as np

from cztqd_core.base.units import Reals


def _before_and_after(times_us: Reals, own_times_us: Reals, values: np.ndarray, hold: bool) -> tuple[np.ndarray, ...]:
    """One control just before and just after each time. Outside its own times it keeps its nearest value."""
    limits = []
    for side in ("left", "right"):
        later = np.searchsorted(own_times_us, times_us, side=side)
        first, second = np.clip([later - 1, later], 0, len(values) - 1)
        spans_us = own_times_us[second] - own_times_us[first]
        along = np.divide(times_us - own_times_us[first], spans_us, out=np.zeros_like(times_us), where=spans_us > 0)
        limits.append(values[first] if hold else (1 - along) * values[first] + along * values[second])
    return tuple(limits)


def on_one_clock(timed: Mapping[str, tuple[Reals, np.ndarray]], *, hold: bool) -> tuple[Reals, dict[str, np.ndarray]]:
    """Every control at every time of any, so that each keeps its own lines and jumps. A jump takes two rows."""
    times_us = np.unique(np.concatenate([own_times_us for own_times_us, _ in timed.values()]))
    limits = {}
    for quantity, (own_times_us, values) in timed.items():
        smooth = np.unwrap(values) if quantity == "phase" else values
        limits[quantity] = np.column_stack(_before_and_after(times_us, own_times_us, smooth, hold))
    jumps = np.any([~np.isclose(each[:, 0], each[:, 1], rtol=1e-12, atol=0) for each in limits.values()], axis=0)
    is_row = np.column_stack([jumps & (not hold), np.ones_like(jumps)])
    return np.repeat(times_us, is_row.sum(axis=1)), {quantity: each[is_row] for quantity, each in limits.items()}
