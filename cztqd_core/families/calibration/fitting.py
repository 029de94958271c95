"""Calibration of any few settings of a gate, by least squares on what it gets wrong."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.errors import TooMuchWorkError
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine, propagators
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.interface import System

MAX_STEPS = 1e7  # for the iterations from one start: a few seconds of one core, since a page waits for calibration
_PROBE = 1e-5
_GOOD_ENOUGH = 1e-4  # infidelity at which no further start is tried
_MOST_ITERATIONS, _FEWEST_ITERATIONS = 15, 6


def _errors(systems: Sequence[System]) -> Reals:
    """Leaked amplitudes and the phase error, one row per system, weighted so that their squares sum to about 1 − F0."""
    parallel.checkpoint()
    solved = propagators(systems)
    _, a01, a10, a11 = solved.amplitudes().T
    leaked = np.concatenate([block[:, 1:, 0] for block in (solved.control, solved.target, solved.pair)], axis=1) / 2
    phase = (1 + np.exp(1j * np.angle(a11 * np.conj(a01 * a10))))[:, None] / np.sqrt(8)
    return np.concatenate([leaked.real, leaked.imag, phase.real, phase.imag], axis=1)


def _solvable_together(systems: Sequence[System]) -> list[list[int]]:
    """Indices in groups. The engine solves systems side by side, at the cost of one, if their knots are the same."""
    groups: dict[bytes, list[int]] = {}
    for index, system in enumerate(systems):
        knots = np.concatenate([segment.pulse.knots for segment in system.schedule.segments])
        groups.setdefault(knots.tobytes(), []).append(index)
    return list(groups.values())


def _iterations_allowed(probes: Sequence[System]) -> int:
    solutions = 1 + sum(math.ceil(len(group) / LANES) for group in _solvable_together(probes))
    steps = solutions * FastEngine().work(replace(probes[-1], decays=()))
    if _FEWEST_ITERATIONS * steps > MAX_STEPS:
        raise TooMuchWorkError(
            f"calibrating this gate needs {_FEWEST_ITERATIONS * steps:.2g} solver steps, over the limit of "
            f"{MAX_STEPS:.2g}: shorten the gate, or make its hardware ideal"
        )
    return min(int(MAX_STEPS / steps), _MOST_ITERATIONS)


def fit_settings(system_for: Callable[[Reals], System], starts: Sequence[Reals], reach: Reals) -> Reals:
    """The best settings within `reach` of the first start. Later starts are tried only while the gate is poor.

    A gate that is dear to solve gets fewer iterations. If too few would fit the limit, `TooMuchWorkError` is raised.
    """

    def probes(settings: Reals) -> list[System]:
        """With each setting stepped in turn, and then with none."""
        return [system_for(settings + step) for step in _PROBE * np.eye(len(settings) + 1, len(settings))]

    def jacobian(settings: Reals) -> Reals:
        systems = probes(settings)
        by_index: dict[int, Reals] = {}
        for group in _solvable_together(systems):
            by_index.update(zip(group, _errors([systems[index] for index in group]), strict=True))
        errors = np.array([by_index[index] for index in range(len(systems))])
        return (errors[:-1] - errors[-1]).T / _PROBE

    iterations = _iterations_allowed(probes(starts[0]))
    best, lowest = starts[0], np.inf
    for start in starts:
        found = scipy.optimize.least_squares(
            lambda settings: _errors([system_for(settings)])[0],
            start,
            jacobian,
            (starts[0] - reach, starts[0] + reach),
            ftol=1e-4,
            gtol=1e-9,
            max_nfev=iterations,
        )
        if 2 * found.cost < 0.9 * lowest:
            best, lowest = found.x, 2 * found.cost
        if lowest < _GOOD_ENOUGH:
            break
    return best
