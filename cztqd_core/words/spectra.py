"""Frequencies and noise levels in words."""

import math

import numpy as np

from cztqd_core.base.numbers import loss_text
from cztqd_core.base.units import Reals

_PREFIXES = (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3))


def hertz_text(frequency_hz: float) -> str:
    rounded = float(f"{frequency_hz:.3g}")
    unit, scale = next(((unit, scale) for unit, scale in _PREFIXES if rounded >= scale), ("Hz", 1.0))
    return f"{rounded / scale:.3g} {unit}"


def rms_text(variance: float, *, is_relative: bool) -> str:
    return f"{100 * math.sqrt(variance):.3g}%" if is_relative else hertz_text(math.sqrt(variance))


def where_the_loss_is(kind: str, frequencies_mhz: Reals, running_loss: Reals) -> str:
    """With the band between the first tenth of the loss and the last."""
    loss = float(running_loss[-1])
    if loss <= 0:
        return f"{kind.capitalize()} noise costs this gate nothing, to first order."
    low_mhz, high_mhz = np.interp([0.1 * loss, 0.9 * loss], np.maximum.accumulate(running_loss), frequencies_mhz)
    low, high = hertz_text(1e6 * low_mhz), hertz_text(1e6 * high_mhz)
    where = f"80% of it at {low}" if low == high else f"80% of it from {low} to {high}"
    if running_loss[0] > 0.1 * loss:
        where = f"at least 90% of it below {high}"
    return f"{kind.capitalize()} noise costs {loss_text(loss)}, {where}."
