"""Calibration of any few settings of a gate, by least squares on what it gets wrong."""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.errors import TooMuchWorkError
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine, propagators, reduction
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.interface import System

MAX_STEPS = 1e7  # for the iterations from one start: a few seconds of one core, since a page waits for calibration
_PROBE = 1e-5
_GOOD_ENOUGH = 1e-4  # infidelity at which no further start is tried
_MOST_ITERATIONS, _FEWEST_ITERATIONS, _POLISHING_ITERATIONS = 15, 6, 4
_AGREEING, _AGREEING_SHARE = 2e-5, 0.05  # in 1 − F0, and as a share of it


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
    return int(MAX_STEPS / steps)


def fit_settings(system_for: Callable[[Reals], System], starts: Sequence[Reals], reach: Reals) -> Reals:
    """The best settings within `reach` of the first start. Later starts are tried only while the gate is poor.

    A gate that is dear to solve gets fewer iterations. If too few would fit the limit, `TooMuchWorkError` is raised.
    A five-level gate is fitted on its reduced model, and then on the whole one only where the two disagree.
    """
    bounds = starts[0] - reach, starts[0] + reach
    if not reduction.reduced(system_for(starts[0])).is_reduced:
        return _fit(system_for, starts, bounds, _MOST_ITERATIONS)[0]
    # The later starts step over a beat with |p⟩, which the reduced model does not have.
    best, error = _fit(lambda each: replace(system_for(each), is_reduced=True), starts[:1], bounds, _MOST_ITERATIONS)
    if (_errors([system_for(best)]) ** 2).sum() > (1 + _AGREEING_SHARE) * error + _AGREEING:
        with contextlib.suppress(TooMuchWorkError):
            return _fit(system_for, [best], bounds, _POLISHING_ITERATIONS)[0]
    return best


def _fit(
    system_for: Callable[[Reals], System], starts: Sequence[Reals], bounds: tuple[Reals, Reals], most_iterations: int
) -> tuple[Reals, float]:
    """The best settings, and roughly their 1 − F0."""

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

    iterations = min(_iterations_allowed(probes(starts[0])), most_iterations)
    best, lowest = starts[0], np.inf
    for start in starts:
        found = scipy.optimize.least_squares(
            lambda settings: _errors([system_for(settings)])[0],
            start,
            jacobian,
            bounds,
            ftol=1e-4,
            gtol=1e-9,
            max_nfev=iterations,
        )
        if 2 * found.cost < 0.9 * lowest:
            best, lowest = found.x, 2 * found.cost
        if lowest < _GOOD_ENOUGH:
            break
    return best, lowest
