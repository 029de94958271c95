"""A cheap stand-in for the solver: polynomials in a shot's errors, fitted to a few solved shots.

What is fitted is what changes gently: each state's phase, the amplitudes that it leaks, and what decay takes from it.
The loss of fidelity is quadratic in those, so even a straight-line fit gets its leading order right.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Complexes, Integers, Reals
from cztqd_core.engine.fast.engine import Kets
from cztqd_core.fidelity.measures import Fidelities, fidelities_without_jumps

_HIGHEST_DEGREE = 3
_SHOTS_PER_TERM = 2  # with fewer, a fit follows its shots and not the gate
_RIDGE = 1e-9  # errors that always move together, as the two atoms' do in the paper's model, make the fit singular
_STATES = 3  # |01⟩, |10⟩ and |11⟩


def quantities_of(solved: Kets) -> Reals:
    """Per shot: the three phases, the three probabilities of decay, then the leaked amplitudes as pairs of reals."""
    finals = solved.target, solved.control, solved.pair
    phases = np.column_stack([np.angle(final[:, 0]) for final in finals])
    decayed = np.column_stack([1 - (np.abs(final) ** 2).sum(axis=1) for final in finals])
    leaked = np.hstack([final[:, 1:] * np.exp(-1j * np.angle(final[:, :1])) for final in finals])
    return np.hstack([phases, decayed, np.ascontiguousarray(leaked).view(float)])


def _levels(leak_columns: int) -> int:
    """With d levels there are d − 1, d − 1 and d² − 1 leaked amplitudes, of two columns each."""
    return round(math.sqrt(leak_columns / 2 + 4)) - 1


@functools.cache
def _leaks_from(leak_columns: int) -> Reals:
    """(column, state): 1 where a column of leaked amplitude is that state's."""
    levels = _levels(leak_columns)
    return np.eye(_STATES).repeat(2 * np.array([levels - 1, levels - 1, levels**2 - 1]), axis=0)


@functools.cache
def swapped_columns(column_count: int) -> Integers:
    """The order of the quantities after the two atoms are exchanged."""
    levels = _levels(column_count - 2 * _STATES)
    single = np.arange(levels - 1)
    pair = np.arange(levels**2).reshape(levels, levels).T.ravel()[1:] - 1
    leaks = np.concatenate([single + len(single), single, pair + 2 * len(single)])
    return np.concatenate([[1, 0, 2, 4, 3, 5], 2 * _STATES + np.add.outer(2 * leaks, [0, 1]).ravel()])


def fidelities_of(quantities: Reals, held_phases: Reals | None) -> Fidelities:
    """The circuit undoes `held_phases`, which are φ01 and φ10, or else each shot's own."""
    phases, decayed, leaked = (
        quantities[:, :_STATES],
        quantities[:, _STATES : 2 * _STATES],
        quantities[:, 2 * _STATES :],
    )
    returned = np.clip(1 - decayed - leaked**2 @ _leaks_from(leaked.shape[1]), 0, 1)
    undone = (phases[:, :2] if held_phases is None else held_phases) @ np.array([[1, 0, 1], [0, 1, 1]])
    corrected: Complexes = np.sqrt(returned) * np.exp(1j * (phases - undone))
    return fidelities_without_jumps(corrected)


def decayed_share(quantities: Reals) -> float:
    """The probability of a decay, over the shots and the four qubit states."""
    return float(quantities[:, _STATES : 2 * _STATES].mean()) * _STATES / 4


def unwrapped(quantities: Reals, errors: Reals, centre: Reals, probes: Reals, probe_errors: Reals) -> Reals:
    """`quantities` with each phase on the turn that its slope predicts. Each probe steps one error from the centre."""
    steps = np.angle(np.exp(1j * (probes - centre)[:, :_STATES]))
    expected = centre[:_STATES] + errors @ (steps / np.diag(probe_errors)[:, None])
    phases = expected + np.angle(np.exp(1j * (quantities[:, :_STATES] - expected)))
    return np.hstack([phases, quantities[:, _STATES:]])


def degree_for(shot_count: int, error_count: int) -> int:
    degrees = range(_HIGHEST_DEGREE, 1, -1)
    return next((each for each in degrees if _SHOTS_PER_TERM * math.comb(error_count + each, each) <= shot_count), 1)


def polynomial_terms(errors: Reals, degree: int) -> Reals:
    """On the last axis: every product of up to `degree` of the errors."""
    columns: dict[tuple[int, ...], Reals] = {(): np.ones(errors.shape[:-1])}
    for order in range(1, degree + 1):
        for factors in itertools.combinations_with_replacement(range(errors.shape[-1]), order):
            columns[factors] = columns[factors[:-1]] * errors[..., factors[-1]]
    return np.moveaxis(np.array(list(columns.values())), 0, -1)


@dataclass(frozen=True)
class Fit:
    coefficients: Reals  # (terms, quantities)
    left_out: Reals  # (shots, quantities): what the fit would predict for each shot, had it not seen that one

    @classmethod
    def of(cls, terms: Reals, quantities: Reals, weights: Reals) -> "Fit":
        """`terms` and `quantities` are (copies, shots, columns). A shot's copies are left out together."""
        weighted = terms * weights[:, None]
        normal = np.tensordot(weighted, terms, ((0, 1), (0, 1)))
        solver = weighted @ np.linalg.inv(normal + _RIDGE * np.diag(np.diag(normal)))
        coefficients = np.tensordot(solver, quantities, ((0, 1), (0, 1)))
        leverage = np.einsum("ast,bst->sab", terms, solver)
        residuals = (quantities - terms @ coefficients).swapaxes(0, 1)
        misses = np.linalg.solve((1 + _RIDGE) * np.eye(len(terms)) - leverage, residuals)[:, 0]
        return cls(coefficients, quantities[0] - misses)
