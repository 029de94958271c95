"""Exact propagators over long steps, at a cost that grows only with the logarithm of the GHz terms.

The propagator K_h(t) from t to t + h oscillates quickly with h but changes slowly with t, as the lasers do. So on
each smooth panel it is known everywhere from a few nodes. Start from a step so short that one Magnus exponential is
exact, then double it, K_2h(t) = K_h(t + h) K_h(t), until it is as long as the plan asks.
"""

import math

from cztqd_core.base.units import Reals
from cztqd_core.engine.fast.algebra import add_identity, block_size, clear, copy, interpolate_two, multiply_blocks
from cztqd_core.engine.fast.compiler import Cells, Levels, inline, routine
from cztqd_core.engine.fast.program import (
    BLOCKADE,
    BLOCKADE_SCALE,
    BLUE,
    BLUE_SCALE,
    CONTROL_CELLS,
    DETUNING,
    DURATION,
    P_ENERGY,
    R_ENERGY,
    RABI,
    RABI_SCALE,
    SHIFT,
)
from cztqd_core.engine.fast.simd import add_product, add_scaled, conj, splat

_GAUSS_OFFSET = math.sqrt(3) / 6
_TAYLOR = tuple(1 / math.factorial(order) for order in range(13))
SCRATCH_MATRICES = 6


@inline
def _times(left: Cells, right: Cells) -> Cells:
    return add_product(splat(0.0, 0.0), left, right)


@routine
def _atom_generators(
    levels: Levels, out: Cells, controls: Cells, panel: Cells, shot: Cells, driven: int, step: float
) -> None:
    """−i h H for each atom alone. Bit `atom` of `driven` says whether the lasers reach it."""
    d = len(levels)
    full, half = splat(0.0, -step), splat(0.0, -step / 2)
    clear(out, 2 * d * d)
    for atom in range(2):
        matrix = out + atom * d * d
        energy = add_product(panel[R_ENERGY], panel[DURATION], shot[SHIFT + atom])
        if driven >> atom & 1:
            energy = add_scaled(energy, 1.0, controls[DETUNING])
            rabi = _times(controls[RABI], shot[RABI_SCALE + atom])
            matrix[(d - 2) * d + d - 1] = _times(half, rabi)
            matrix[(d - 1) * d + d - 2] = _times(half, conj(rabi))
            if d == 3:
                matrix[1] = matrix[d] = _times(half, _times(controls[BLUE], shot[BLUE_SCALE + atom]))
        matrix[d * d - 1] = _times(full, energy)
        if d == 3:
            matrix[d + 1] = _times(full, panel[P_ENERGY])


@routine
def _magnus(
    levels: Levels, with_pair: bool, out: Cells, early: Cells, late: Cells, blockade: Cells, spare: Cells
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
    pair, last = out + 2 * single, single - 1
    clear(pair, single * single)
    for row in range(d):
        for column in range(d):
            for other in range(d):
                at = (row * d + other) * single + column * d + other
                pair[at] = add_scaled(pair[at], 1.0, out[row * d + column])
                at = (other * d + row) * single + other * d + column
                pair[at] = add_scaled(pair[at], 1.0, out[single + row * d + column])
    pair[last * single + last] = add_scaled(pair[last * single + last], 1.0, blockade)
    for atom in range(2):  # the commutator of B|rr⟩⟨rr| with the change of the drive into |rr⟩
        below = last - (d if atom == 0 else 1)
        up, down = atom * single + (d - 2) * d + d - 1, atom * single + (d - 1) * d + d - 2
        change = _times(blockade, add_scaled(late[up], -1.0, early[up]))
        pair[below * single + last] = add_scaled(pair[below * single + last], _GAUSS_OFFSET / 2, change)
        change = _times(blockade, add_scaled(late[down], -1.0, early[down]))
        pair[last * single + below] = add_scaled(pair[last * single + below], -_GAUSS_OFFSET / 2, change)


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
    count: int,
    doublings: int,
    controls: Cells,
    panel: Cells,
    shot: Cells,
    driven: int,
    nodes: Reals,
    weights: Reals,
    scratch: Cells,
) -> None:
    """Write the propagators of `count` equal steps across one panel to `out`."""
    size, node_count = block_size(levels, with_pair), len(nodes)
    early, late, generator = scratch, scratch + size, scratch + 2 * size
    spare = scratch + 3 * size
    table = scratch + SCRATCH_MATRICES * size
    doubled = table + node_count * size

    steps = count << doublings
    blockade = _times(splat(0.0, -1 / steps), _times(panel[BLOCKADE], shot[BLOCKADE_SCALE]))
    for row in range(min(steps, node_count)):
        middle = _start(row, steps, nodes) + 0.5
        before, after = (middle - _GAUSS_OFFSET) / steps, (middle + _GAUSS_OFFSET) / steps
        interpolate_two(spare, controls, CONTROL_CELLS, nodes, weights, before, after)
        for side in range(2):
            _atom_generators(levels, early + side * size, spare + side * CONTROL_CELLS, panel, shot, driven, 1 / steps)
        _magnus(levels, with_pair, generator, early, late, blockade, spare)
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
