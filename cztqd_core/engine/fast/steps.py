"""Exact propagators over long steps, at a cost that grows only with the logarithm of the GHz terms.

The propagator K_h(t) from t to t + h oscillates quickly with h but changes slowly with t, as the lasers do. So on
each smooth panel it is known everywhere from a few nodes. Start from a step so short that one Magnus exponential is
exact, then double it, K_2h(t) = K_h(t + h) K_h(t), until it is as long as the plan asks.
"""

import math

from cztqd_core.base.units import Integers, Reals
from cztqd_core.engine.fast.algebra import (
    add_identity,
    block_size,
    clear,
    copy,
    interpolate_two,
    multiply_blocks,
    times,
)
from cztqd_core.engine.fast.compiler import Cells, Levels, inline, routine
from cztqd_core.engine.fast.program import (
    BLOCKADE_SCALE,
    BLUE,
    BLUE_SCALE,
    COLUMN,
    CONTROL_CELLS,
    DETUNING,
    FACTOR_CELLS,
    FIRST_FACTOR,
    ONE,
    OWN_SHIFT,
    RABI,
    RABI_CONJUGATE,
    RABI_SCALE,
    ROW,
    SECOND_FACTOR,
    SHIFT,
    Program,
)
from cztqd_core.engine.fast.simd import add_product, add_scaled, cells, conj, splat

_GAUSS_OFFSET = math.sqrt(3) / 6
_TAYLOR = tuple(1 / math.factorial(order) for order in range(13))
SCRATCH_MATRICES = 6


@routine
def _atom_generators(
    levels: Levels,
    out: Cells,
    controls: Cells,
    terms: Integers,
    weights: Cells,
    shot: Cells,
    driven: int,
    factors: Cells,
) -> None:
    """−i h H for each atom alone, with the −i h already in `weights`. Bit `atom` of `driven` says whether it is lit."""
    d = len(levels)
    clear(out, 2 * d * d)
    factors[ONE] = splat(1.0, 0.0)
    for atom in range(2):
        if driven >> atom & 1:
            factors[RABI] = times(controls[RABI], shot[RABI_SCALE + atom])
            factors[BLUE] = times(controls[BLUE], shot[BLUE_SCALE + atom])
            factors[DETUNING] = controls[DETUNING]
        else:
            clear(factors, CONTROL_CELLS)
        factors[RABI_CONJUGATE] = conj(factors[RABI])
        factors[OWN_SHIFT] = shot[SHIFT + atom]
        matrix = out + atom * d * d
        for term in range(len(terms)):
            factor = factors[terms[term, FIRST_FACTOR]]
            if terms[term, SECOND_FACTOR] != ONE:
                factor = times(factor, factors[terms[term, SECOND_FACTOR]])
            at = terms[term, ROW] * d + terms[term, COLUMN]
            matrix[at] = add_product(matrix[at], weights[term], factor)


@routine
def _magnus(
    levels: Levels,
    with_pair: bool,
    out: Cells,
    early: Cells,
    late: Cells,
    blockade: Cells,
    is_rydberg: Integers,
    spare: Cells,
) -> None:
    """The fourth-order Magnus generator, from the atoms' generators at the two Gauss points."""
    d = len(levels)
    single = d * d
    multiply_blocks(levels, False, out, late, early)
    multiply_blocks(levels, False, spare, early, late)
    for index in range(2 * single):
        mean = add_scaled(add_scaled(splat(0.0, 0.0), 0.5, early[index]), 0.5, late[index])
        out[index] = add_scaled(mean, _GAUSS_OFFSET / 2, add_scaled(out[index], -1.0, spare[index]))
    if not with_pair:
        return
    pair = out + 2 * single
    clear(pair, single * single)
    for row in range(d):
        for column in range(d):
            for other in range(d):
                at = (row * d + other) * single + column * d + other
                pair[at] = add_scaled(pair[at], 1.0, out[row * d + column])
                at = (other * d + row) * single + other * d + column
                pair[at] = add_scaled(pair[at], 1.0, out[single + row * d + column])
    for upper in range(d):
        for other in range(d):
            if not (is_rydberg[upper] and is_rydberg[other]):
                continue
            at = (upper * d + other) * (single + 1)
            pair[at] = add_scaled(pair[at], 1.0, blockade)
            for lower in range(d):  # the commutator of the blockade with the change of the drive into this pair state
                for atom in range(0 if is_rydberg[lower] else 2):
                    below = lower * d + other if atom == 0 else other * d + lower
                    above = upper * d + other if atom == 0 else other * d + upper
                    up, down = atom * single + lower * d + upper, atom * single + upper * d + lower
                    change = times(blockade, add_scaled(late[up], -1.0, early[up]))
                    pair[below * single + above] = add_scaled(pair[below * single + above], _GAUSS_OFFSET / 2, change)
                    change = times(blockade, add_scaled(late[down], -1.0, early[down]))
                    pair[above * single + below] = add_scaled(pair[above * single + below], -_GAUSS_OFFSET / 2, change)


@routine
def _exponential(levels: Levels, with_pair: bool, out: Cells, generator: Cells, scratch: Cells) -> None:
    """Taylor's series to order 12 in five products (Paterson and Stockmeyer's scheme)."""
    size = block_size(levels, with_pair)
    square, cube, carried = scratch, scratch + size, scratch + 2 * size
    multiply_blocks(levels, with_pair, square, generator, generator)
    multiply_blocks(levels, with_pair, cube, square, generator)
    for index in range(size):
        carried[index] = add_scaled(splat(0.0, 0.0), _TAYLOR[12], cube[index])
    for order in range(9, -1, -3):
        for index in range(size):
            value = add_scaled(carried[index], _TAYLOR[order + 2], square[index])
            out[index] = add_scaled(value, _TAYLOR[order + 1], generator[index])
        add_identity(levels, with_pair, out, _TAYLOR[order])
        if order:
            multiply_blocks(levels, with_pair, carried, cube, out)


@inline
def _start(row: int, steps: int, nodes: Reals) -> float:
    """Where a table's row begins, in steps. Few steps are each held; of many, only those at the nodes."""
    return float(row) if steps <= len(nodes) else nodes[row] * (steps - 1)


@routine
def build_panel(
    levels: Levels,
    with_pair: bool,
    out: Cells,
    program: Program,
    panel: int,
    shot: Cells,
    driven: int,
    weights: Reals,
    scratch: Cells,
) -> None:
    """Write the propagators of one panel's equal steps to `out`."""
    nodes, terms, is_rydberg = program.nodes, program.terms, program.is_rydberg
    count, doublings = program.counts[panel], program.doublings[panel]
    size, node_count = block_size(levels, with_pair), len(nodes)
    early, late, generator = scratch, scratch + size, scratch + 2 * size
    spare = scratch + 3 * size
    table = scratch + SCRATCH_MATRICES * size
    doubled = table + node_count * size
    factors = doubled + node_count * size
    term_weights = factors + FACTOR_CELLS

    steps = count << doublings
    controls = cells(program.controls) + panel * node_count * CONTROL_CELLS
    step = times(splat(0.0, -1 / steps), cells(program.durations)[panel])  # −i h
    for term in range(len(terms)):
        term_weights[term] = times(step, cells(program.term_weights)[term])
    blockade = times(step, times(cells(program.blockade)[0], shot[BLOCKADE_SCALE]))
    for row in range(min(steps, node_count)):
        middle = _start(row, steps, nodes) + 0.5
        before, after = (middle - _GAUSS_OFFSET) / steps, (middle + _GAUSS_OFFSET) / steps
        interpolate_two(spare, controls, CONTROL_CELLS, nodes, weights, before, after)
        for side in range(2):
            at_side = spare + side * CONTROL_CELLS
            _atom_generators(levels, early + side * size, at_side, terms, term_weights, shot, driven, factors)
        _magnus(levels, with_pair, generator, early, late, blockade, is_rydberg, spare)
        _exponential(levels, with_pair, table + row * size, generator, spare)

    for _ in range(doublings):
        for row in range(min(steps // 2, node_count)):
            halves = table + 2 * row * size
            if steps > node_count:
                start = 2 * _start(row, steps // 2, nodes)
                halves = scratch
                interpolate_two(halves, table, size, nodes, weights, start / (steps - 1), (start + 1) / (steps - 1))
            multiply_blocks(levels, with_pair, doubled + row * size, halves + size, halves)
        table, doubled, steps = doubled, table, steps // 2

    if count <= node_count:
        copy(out, table, count * size)
    else:
        for index in range((count + 1) // 2):
            step = min(2 * index, count - 2)
            interpolate_two(
                out + step * size, table, size, nodes, weights, step / (count - 1), (step + 1) / (count - 1)
            )
