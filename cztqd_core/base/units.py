"""People use MHz (meaning Ω/2π), µs and phases in π. Solvers use rad/µs. This is where they meet."""

import math
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
_Value = TypeVar("_Value", float, NDArray[Any])

NS_PER_US = 1000.0


def from_mhz(frequency_mhz: _Value) -> _Value:
    """MHz to rad/µs."""
    return frequency_mhz * math.tau


def to_mhz(angular: _Value) -> _Value:
    """rad/µs to MHz."""
    return angular / math.tau


def wrap_pi(phase_pi: _Value) -> _Value:
    """Fold a phase, in units of π, into (−1, 1]."""
    return 1.0 - (1.0 - phase_pi) % 2.0
