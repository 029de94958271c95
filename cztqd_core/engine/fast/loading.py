"""Compiling the kernels, or loading them from the cache, ahead of their first use."""

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.interface import SMOOTH, Controls
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.atom import SecondLevel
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


_ONE_PHOTON, _TWO_PHOTONS = (Schedule((Segment(_Darkness()),), detuning) for detuning in (None, 1.0))
# There is one kernel for each number of levels. One photon with a second Rydberg level has three, like two photons.
_SYSTEMS = {
    "dipole": System(_ONE_PHOTON, 0.0),
    "quadrupole": System(_TWO_PHOTONS, 0.0),
    "five-level": System(_TWO_PHOTONS, 0.0, second_level=SecondLevel(1.0, 1.0)),
}
SOLVERS = tuple(_SYSTEMS)


def solvers_for(excitation: str, *, has_second_level: bool) -> tuple[str, ...]:
    return (excitation, SOLVERS[SOLVERS.index(excitation) + 1]) if has_second_level else (excitation,)


def is_loaded(solver: str) -> bool:
    """Answers at once, even while another thread compiles."""
    return launch.has_run(_SYSTEMS[solver].levels)


def is_cached(solver: str) -> bool:
    """Whether `load` would find the kernel on disk. Imports Numba, and compiles nothing."""
    return launch.is_cached(_SYSTEMS[solver].levels)


def can_cache() -> bool:
    return launch.can_cache()


def load(solver: str) -> None:
    propagators([_SYSTEMS[solver]])
