"""Compiling the kernels, or loading them from the cache, ahead of their first use."""

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.interface import SMOOTH, Controls
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.fast import launch
from cztqd_core.engine.fast.engine import propagators
from cztqd_core.engine.interface import System


class _Darkness:
    """A pulse with the lasers off. A kernel depends on the number of levels alone, so any pulse loads it."""

    duration_us = 1.0
    knots = SMOOTH

    def controls(self, fraction: Reals) -> Controls:
        off = np.zeros_like(fraction)
        return Controls(rabi=off, detuning=off, blue=off)


_SCHEDULES = {
    "dipole": Schedule((Segment(_Darkness()),)),
    "quadrupole": Schedule((Segment(_Darkness()),), intermediate_detuning=1.0),
}
EXCITATIONS = tuple(_SCHEDULES)


def is_loaded(excitation: str) -> bool:
    """Answers at once, even while another thread compiles."""
    return launch.has_run(_SCHEDULES[excitation].levels)


def is_cached(excitation: str) -> bool:
    """Whether `load` would find the kernel on disk. Imports Numba, and compiles nothing."""
    return launch.is_cached(_SCHEDULES[excitation].levels)


def can_cache() -> bool:
    return launch.can_cache()


def load(excitation: str) -> None:
    propagators([System(_SCHEDULES[excitation], blockade=0.0)])
