"""A small compiled solver for pulse design: two two-level atoms in held steps, with the exact gradient.

The state has eight amplitudes: the control atom alone (1, r), the target alone (1, r), and both (11, 1r, r1, rr). Each
step is a Taylor series, and the gradient is that series run backwards, so it is exact for the model as it is solved.
An adjoint z̄ means that the loss changes by Re(z̄ dz).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast.compiler import inline, kernel

ORDER = 8  # with ‖H‖·h under 0.7, a step changes the norm by less than 10⁻⁶, and usually by 10⁻¹²

_Flags = NDArray[np.bool_]  # one for each shot
_State = Any  # a tuple of the eight amplitudes
_Atom = Any  # a tuple of H·h: (11, 1r, r1, rr)


@inline
def _atom(matrix: Complexes, transposed: bool) -> _Atom:
    up, down = (matrix[1, 0], matrix[0, 1]) if transposed else (matrix[0, 1], matrix[1, 0])
    return matrix[0, 0], up, down, matrix[1, 1]


@inline
def _load(row: Complexes) -> _State:
    return row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]


@inline
def _store(row: Complexes, state: _State) -> None:
    for index in range(8):
        row[index] = state[index]


@inline
def _plus(x: _State, factor: complex, y: _State) -> _State:
    return (
        x[0] + factor * y[0], x[1] + factor * y[1], x[2] + factor * y[2], x[3] + factor * y[3],
        x[4] + factor * y[4], x[5] + factor * y[5], x[6] + factor * y[6], x[7] + factor * y[7],
    )  # fmt: skip


@inline
def _both_excited(c: _Atom, t: _Atom, blockade: float, follows: bool, x: _State) -> complex:
    """Under a strong blockade |rr⟩ only follows the other amplitudes, and needs no steps of its own."""
    return -(c[2] * x[5] + t[2] * x[6]) * (1 / blockade) if follows else x[7]


@inline
def _times_h(c: _Atom, t: _Atom, blockade: float, follows: bool, x: _State) -> _State:
    rr = _both_excited(c, t, blockade, follows, x)
    return (
        c[0] * x[0] + c[1] * x[1],
        c[2] * x[0] + c[3] * x[1],
        t[0] * x[2] + t[1] * x[3],
        t[2] * x[2] + t[3] * x[3],
        (c[0] + t[0]) * x[4] + t[1] * x[5] + c[1] * x[6],
        t[2] * x[4] + (c[0] + t[3]) * x[5] + c[1] * rr,
        c[2] * x[4] + (c[3] + t[0]) * x[6] + t[1] * rr,
        0j if follows else c[2] * x[5] + t[2] * x[6] + (c[3] + t[3] + blockade) * rr,
    )


@inline
def _add_outer(adjoint: Complexes, m: _State, x: _State, m_rr: complex, x_rr: complex, follows: bool) -> None:
    """Add to both atoms' adjoints the derivative of m·H·x."""
    in_rr = 0j if follows else m_rr * x_rr
    adjoint[0, 0, 0] += m[0] * x[0] + m[4] * x[4] + m[5] * x[5]
    adjoint[0, 0, 1] += m[0] * x[1] + m[4] * x[6] + m[5] * x_rr
    adjoint[0, 1, 0] += m[1] * x[0] + m[6] * x[4] + m_rr * x[5]
    adjoint[0, 1, 1] += m[1] * x[1] + m[6] * x[6] + in_rr
    adjoint[1, 0, 0] += m[2] * x[2] + m[4] * x[4] + m[6] * x[6]
    adjoint[1, 0, 1] += m[2] * x[3] + m[4] * x[5] + m[6] * x_rr
    adjoint[1, 1, 0] += m[3] * x[2] + m[5] * x[4] + m_rr * x[6]
    adjoint[1, 1, 1] += m[3] * x[3] + m[5] * x[5] + in_rr


@kernel
def forwards(atoms: Complexes, blockades: Reals, rr_follows: _Flags, states: Complexes) -> None:
    """`atoms` is H·h as (shot, step, atom, 2, 2). Fills `states`, which is (shot, step + 1, 8), from its first step."""
    for shot in range(atoms.shape[0]):
        state, follows = _load(states[shot, 0]), rr_follows[shot]
        for step in range(atoms.shape[1]):
            control, target = _atom(atoms[shot, step, 0], False), _atom(atoms[shot, step, 1], False)
            term = state
            for order in range(ORDER, 0, -1):
                term = _plus(state, -1j * (1 / order), _times_h(control, target, blockades[shot], follows, term))
            state = term
            _store(states[shot, step + 1], state)


@kernel
def backwards(
    atoms: Complexes,
    blockades: Reals,
    rr_follows: _Flags,
    states: Complexes,
    final_adjoint: Complexes,
    adjoint: Complexes,
) -> None:
    """Add the adjoint of `atoms` to `adjoint`, given that of the final states."""
    terms, zero = np.empty((ORDER + 1, 8), dtype=np.complex128), (0j, 0j, 0j, 0j, 0j, 0j, 0j, 0j)
    for shot in range(atoms.shape[0]):
        carried = _load(final_adjoint[shot])
        blockade, follows = blockades[shot], rr_follows[shot]
        for step in range(atoms.shape[1] - 1, -1, -1):
            control, target = _atom(atoms[shot, step, 0], False), _atom(atoms[shot, step, 1], False)
            control_t, target_t = _atom(atoms[shot, step, 0], True), _atom(atoms[shot, step, 1], True)
            state = term = _load(states[shot, step])
            for order in range(ORDER, 0, -1):
                _store(terms[order], term)
                term = _plus(state, -1j * (1 / order), _times_h(control, target, blockade, follows, term))
            passed = carried
            for order in range(1, ORDER + 1):
                left, right = _plus(zero, -1j * (1 / order), passed), _load(terms[order])
                left_rr = _both_excited(control_t, target_t, blockade, follows, left)
                right_rr = _both_excited(control, target, blockade, follows, right)
                _add_outer(adjoint[shot, step], left, right, left_rr, right_rr, follows)
                passed = _times_h(control_t, target_t, blockade, follows, left)
                carried = _plus(carried, 1 + 0j, passed)
