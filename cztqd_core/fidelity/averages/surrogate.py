"""The control variate of the converged average: a polynomial regression that stands in for the solver.

Without quantum jumps, each of |01⟩, |10⟩ and |11⟩ returns with the amplitude √(1 − d − Σ|l_k|²) e^{iφ}, where d is the
probability of a decay and l_k are the amplitudes leaked to other levels. The "quantities" φ, d and l_k e^{−iφ} vary
gently with a shot's offsets (its Rabi frequencies, shifts and blockade), so each is fitted by a polynomial in those
offsets. The infidelity is quadratic in φ and l_k, so even a linear fit gets its leading order right.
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
_SHOTS_PER_TERM = 2  # with fewer, the polynomial overfits
_RIDGE = 1e-9  # offsets that always move together, as the two atoms' do in the paper's model, make the fit singular
_STATES = 3  # |01⟩, |10⟩ and |11⟩


def quantities_of(solved: Kets) -> Reals:
    """Per shot: the three phases, the three probabilities of decay, then the leaked amplitudes as pairs of reals."""
    finals = solved.target, solved.control, solved.pair
    phases = np.column_stack([np.angle(final[:, 0]) for final in finals])
    decayed = np.column_stack([1 - (np.abs(final) ** 2).sum(axis=1) for final in finals])
    leaked = np.hstack([final[:, 1:] * np.exp(-1j * np.angle(final[:, :1])) for final in finals])
    return np.hstack([phases, decayed, np.ascontiguousarray(leaked).view(float)])


def _levels(leak_columns: int) -> int:
    """n, the levels of an atom. The states leak n − 1, n − 1 and n² − 1 amplitudes: 2((n + 1)² − 4) real columns."""
    return round(math.sqrt(leak_columns / 2 + 4)) - 1


@functools.cache
def _leaks_from(leak_columns: int) -> Reals:
    """(column, state): 1 where the column holds an amplitude leaked from the state."""
    levels = _levels(leak_columns)
    return np.eye(_STATES).repeat(2 * np.array([levels - 1, levels - 1, levels**2 - 1]), axis=0)


@functools.cache
def swapped_columns(column_count: int) -> Integers:
    """The order of the quantities after the two atoms are exchanged."""
    levels = _levels(column_count - 2 * _STATES)
    single = np.arange(levels - 1)
    pair = np.arange(levels**2).reshape(levels, levels).T.ravel()[1:] - 1  # |ab⟩ ↔ |ba⟩, leaving out |11⟩
    leaks = np.concatenate([single + len(single), single, pair + 2 * len(single)])  # |01⟩ ↔ |10⟩
    real_and_imaginary = np.add.outer(2 * leaks, [0, 1]).ravel()
    return np.concatenate([[1, 0, 2, 4, 3, 5], 2 * _STATES + real_and_imaginary])


def fidelities_of(quantities: Reals, held_phases: Reals | None) -> Fidelities:
    return fidelities_without_jumps(amplitudes_of(quantities, held_phases))


def amplitudes_of(quantities: Reals, held_phases: Reals | None) -> Complexes:
    """Of 01, 10 and 11. The circuit undoes `held_phases`, which are φ01 and φ10, or else each shot's own."""
    phases, decayed, leaked = (
        quantities[:, :_STATES],
        quantities[:, _STATES : 2 * _STATES],
        quantities[:, 2 * _STATES :],
    )
    returned = np.clip(1 - decayed - leaked**2 @ _leaks_from(leaked.shape[1]), 0, 1)
    undone = (phases[:, :2] if held_phases is None else held_phases) @ np.array([[1, 0, 1], [0, 1, 1]])
    return np.sqrt(returned) * np.exp(1j * (phases - undone))


def decayed_share(quantities: Reals) -> float:
    """The probability of a decay, over the shots and the four qubit states."""
    return float(quantities[:, _STATES : 2 * _STATES].mean()) * _STATES / 4


def unwrapped(quantities: Reals, offsets: Reals, probe_count: int) -> Reals:
    """`quantities` with each phase moved by whole turns to lie within π of its linear extrapolation.

    The slopes are finite differences between the first rows, the probes: the mean shot, then one step in each offset.
    """
    phases = quantities[:, :_STATES]
    steps = np.angle(np.exp(1j * (phases[1:probe_count] - phases[0])))
    slopes = steps / np.diag(offsets[1:probe_count])[:, None]
    expected = phases[0] + offsets @ slopes
    nearest = expected + np.angle(np.exp(1j * (phases - expected)))
    return np.hstack([nearest, quantities[:, _STATES:]])


def degree_for(shot_count: int, offset_count: int) -> int:
    """The highest degree of polynomial that so many shots can support."""
    for degree in range(_HIGHEST_DEGREE, 1, -1):
        if _SHOTS_PER_TERM * math.comb(offset_count + degree, degree) <= shot_count:
            return degree
    return 1


def polynomial_terms(offsets: Reals, degree: int) -> Reals:
    """On the last axis: every monomial in the offsets, up to `degree`."""
    columns: dict[tuple[int, ...], Reals] = {(): np.ones(offsets.shape[:-1])}
    for order in range(1, degree + 1):
        for factors in itertools.combinations_with_replacement(range(offsets.shape[-1]), order):
            columns[factors] = columns[factors[:-1]] * offsets[..., factors[-1]]
    return np.moveaxis(np.array(list(columns.values())), 0, -1)


@dataclass(frozen=True)
class Fit:
    """Weighted least squares, c = (XᵀWX)⁻¹XᵀWy, with a slight ridge.

    Leaving a shot out needs no new fit: its residual r becomes (1 − H)⁻¹r, where the leverage H is the shot's block of
    the hat matrix X(XᵀWX)⁻¹XᵀW. The block spans the shot's copies (itself, and its atoms exchanged), which go together.
    """

    coefficients: Reals  # (terms, quantities)
    left_out: Reals  # (shots, quantities): the leave-one-out predictions

    @classmethod
    def of(cls, terms: Reals, quantities: Reals, weights: Reals) -> "Fit":
        """`terms` is X and `quantities` is y, both as (copies, shots, columns)."""
        over_rows = (0, 1), (0, 1)
        weighted = terms * weights[:, None]
        gram = np.tensordot(weighted, terms, over_rows)
        pseudoinverse = weighted @ np.linalg.inv(gram + _RIDGE * np.diag(np.diag(gram)))
        coefficients = np.tensordot(pseudoinverse, quantities, over_rows)
        leverage = np.einsum("ast,bst->sab", terms, pseudoinverse)  # (shot, copy, copy)
        residuals = (quantities - terms @ coefficients).swapaxes(0, 1)
        left_out_residuals = np.linalg.solve((1 + _RIDGE) * np.eye(len(terms)) - leverage, residuals)
        return cls(coefficients, quantities[0] - left_out_residuals[:, 0])
