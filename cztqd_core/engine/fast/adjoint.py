"""A small compiled solver for pulse design: two atoms in held steps, with the exact gradient.

Each atom has |1⟩ and then one or two Rydberg levels, d in all. A state has 2d + d² amplitudes: the control atom alone,
the target alone, and both. Each step is a Taylor series, and the gradient is that series run backwards, so it is exact
for the model as it is solved. An adjoint z̄ means that the loss changes by Re(z̄ dz). Shots share SIMD lanes.

Under a strong blockade the doubly excited amplitudes only follow the others, and need no steps of their own. So each
shot has a row of `pairs`: its blockade B·h, then 1 if those amplitudes are stepped and 0 if they follow, and then for
each pair of levels the factor −1/(its energy × h) by which they follow, or 0.
"""

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast.algebra import clear, copy, times
from cztqd_core.engine.fast.compiler import Cells, Levels, inline, kernel, routine
from cztqd_core.engine.fast.lanes import CELL_FLOATS, LANES
from cztqd_core.engine.fast.simd import add_product, cells, splat

ORDER = 8  # with ‖H‖·h under 0.7, a step changes the norm by less than 10⁻⁶, and usually by 10⁻¹²
_BLOCKADE, _IS_STEPPED, _FOLLOWING = range(3)


@routine
def _gather(floats: Reals, rows: Complexes, group: int, start: int, count: int) -> None:
    """Cells from `count` columns of a group's rows, one row to a lane. Spare lanes repeat the last row."""
    for lane in range(LANES):
        shot = min(group * LANES + lane, len(rows) - 1)
        for index in range(count):
            floats[index * CELL_FLOATS + lane] = rows[shot, start + index].real
            floats[index * CELL_FLOATS + LANES + lane] = rows[shot, start + index].imag


@routine
def _scatter(rows: Complexes, floats: Reals, group: int, start: int, count: int) -> None:
    for lane in range(min(LANES, len(rows) - group * LANES)):
        for index in range(count):
            at = index * CELL_FLOATS + lane
            rows[group * LANES + lane, start + index] = complex(floats[at], floats[at + LANES])


@inline
def _fill_in(levels: Levels, x: Cells, h: Cells, pairs: Cells, down: int) -> None:
    """Give the doubly excited amplitudes that only follow their values. ⟨i|H|1⟩ is h[i × down]."""
    d = len(levels)
    both = x + 2 * d
    for i in range(1, d):
        for j in range(1, d):
            drive = add_product(times(h[i * down], both[j]), h[d * d + j * down], both[i * d])
            stepped = times(pairs[_IS_STEPPED], both[i * d + j])
            both[i * d + j] = add_product(stepped, pairs[_FOLLOWING + i * d + j], drive)


@inline
def _times_h(levels: Levels, out: Cells, x: Cells, h: Cells, pairs: Cells, down: int, across: int) -> None:
    """out = H x, for an x that has been filled in. ⟨i|H|k⟩ is h[i × down + k × across]."""
    d = len(levels)
    both = x + 2 * d
    for atom in range(2):
        for i in range(d):
            total = splat(0.0, 0.0)
            for k in range(d):
                total = add_product(total, h[atom * d * d + i * down + k * across], x[atom * d + k])
            out[atom * d + i] = total
    for i in range(d):
        for j in range(d):
            total = splat(0.0, 0.0)
            for k in range(d):
                total = add_product(total, h[i * down + k * across], both[k * d + j])
                total = add_product(total, h[d * d + j * down + k * across], both[i * d + k])
            if i > 0 and j > 0:
                total = times(pairs[_IS_STEPPED], add_product(total, pairs[_BLOCKADE], both[i * d + j]))
            out[2 * d + i * d + j] = total


@routine
def _step(levels: Levels, terms: Cells, state: Cells, h: Cells, pairs: Cells) -> None:
    """Horner's scheme. Row k of `terms` is left with what H multiplies at order k, and row 0 with the new state."""
    d = len(levels)
    size = 2 * d + d * d
    copy(terms + ORDER * size, state, size)
    for order in range(ORDER, 0, -1):
        term, result = terms + order * size, terms + (order - 1) * size
        _fill_in(levels, term, h, pairs, d)
        _times_h(levels, result, term, h, pairs, d, 1)
        for index in range(size):
            result[index] = add_product(state[index], splat(0.0, -1 / order), result[index])


@inline
def _add_outer(levels: Levels, by_h: Cells, m: Cells, x: Cells, pairs: Cells) -> None:
    """Add to both atoms' adjoints the derivative of m·H·x."""
    d = len(levels)
    for atom in range(2):
        own, other = (d, 1) if atom == 0 else (1, d)  # strides among the amplitudes of both atoms
        for i in range(d):
            for k in range(d):
                total = add_product(by_h[atom * d * d + i * d + k], m[atom * d + i], x[atom * d + k])
                for j in range(d):
                    left = m[2 * d + i * own + j * other]
                    if i > 0 and k > 0 and j > 0:
                        left = times(left, pairs[_IS_STEPPED])
                    total = add_product(total, left, x[2 * d + k * own + j * other])
                by_h[atom * d * d + i * d + k] = total


@routine
def _step_back(levels: Levels, carried: Cells, by_h: Cells, terms: Cells, h: Cells, pairs: Cells, spare: Cells) -> None:
    d = len(levels)
    size = 2 * d + d * d
    left, passed = spare, spare + size
    copy(passed, carried, size)
    clear(by_h, 2 * d * d)
    for order in range(1, ORDER + 1):
        for index in range(size):
            left[index] = times(splat(0.0, -1 / order), passed[index])
        _fill_in(levels, left, h, pairs, 1)
        _add_outer(levels, by_h, left, terms + order * size, pairs)
        _times_h(levels, passed, left, h, pairs, 1, d)
        for index in range(size):
            carried[index] = add_product(carried[index], splat(1.0, 0.0), passed[index])


@kernel
def forwards(levels: Levels, atoms: Complexes, pairs: Complexes, history: Reals, final: Complexes) -> None:
    """Fill `history`, which is (group, step, floats of a state), and `final`, which is (shot, amplitude).

    `atoms` has a row for each shot: H·h by step, atom, row and column.
    """
    d = len(levels)
    size, matrices = 2 * d + d * d, 2 * d * d
    h, own_pairs = np.empty(matrices * CELL_FLOATS), np.empty(pairs.shape[1] * CELL_FLOATS)
    terms = np.empty((ORDER + 1) * size * CELL_FLOATS)
    for group in range(len(history)):
        _gather(own_pairs, pairs, group, 0, pairs.shape[1])
        clear(cells(terms), size)
        for block in range(3):
            cells(terms)[block * d] = splat(1.0, 0.0)
        for step in range(history.shape[1]):
            state = cells(history) + (group * history.shape[1] + step) * size
            copy(state, cells(terms), size)
            _gather(h, atoms, group, step * matrices, matrices)
            _step(levels, cells(terms), state, cells(h), cells(own_pairs))
        _scatter(final, terms, group, 0, size)
    h[0] = own_pairs[0] = 0.0  # the raw pointers above do not keep the memory alive; this use does


@kernel
def backwards(
    levels: Levels, atoms: Complexes, pairs: Complexes, history: Reals, by_final: Complexes, by_atoms: Complexes
) -> None:
    """Fill `by_atoms` with the adjoint of `atoms`, given that of the final states."""
    d = len(levels)
    size, matrices = 2 * d + d * d, 2 * d * d
    h, by_h = np.empty(matrices * CELL_FLOATS), np.empty(matrices * CELL_FLOATS)
    own_pairs, carried = np.empty(pairs.shape[1] * CELL_FLOATS), np.empty(size * CELL_FLOATS)
    terms = np.empty((ORDER + 3) * size * CELL_FLOATS)
    for group in range(len(history)):
        _gather(own_pairs, pairs, group, 0, pairs.shape[1])
        _gather(carried, by_final, group, 0, size)
        for step in range(history.shape[1] - 1, -1, -1):
            state = cells(history) + (group * history.shape[1] + step) * size
            _gather(h, atoms, group, step * matrices, matrices)
            _step(levels, cells(terms), state, cells(h), cells(own_pairs))
            spare = cells(terms) + (ORDER + 1) * size
            _step_back(levels, cells(carried), cells(by_h), cells(terms), cells(h), cells(own_pairs), spare)
            _scatter(by_atoms, by_h, group, step * matrices, matrices)
    h[0] = own_pairs[0] = carried[0] = terms[0] = 0.0  # as in `forwards`
