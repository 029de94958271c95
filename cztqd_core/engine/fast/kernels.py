"""The compiled solver: carry a state through a plan, for four shots at a time."""

import numpy as np

from cztqd_core.base.units import Integers, Reals
from cztqd_core.engine.fast.algebra import (
    add_identity,
    apply_blocks,
    block_size,
    clear,
    copy,
    multiply_adjoint,
    multiply_blocks,
    transpose_blocks,
)
from cztqd_core.engine.fast.compiler import Cells, Levels, inline, kernel, routine
from cztqd_core.engine.fast.lanes import CELL_FLOATS
from cztqd_core.engine.fast.program import (
    BACKWARDS,
    DENSITY,
    DRIVEN,
    END_PANEL,
    FACTOR_CELLS,
    FIRST_PANEL,
    KETS,
    PROPAGATOR,
    SHOT_CELLS,
    Carried,
    Program,
)
from cztqd_core.engine.fast.simd import add_product, add_scaled, cells, conj, splat
from cztqd_core.engine.fast.steps import SCRATCH_MATRICES, build_panel


@inline
def _sandwich(block: Cells, left: Cells, rows: int, right: Cells, columns: int, spare: Cells) -> None:
    """block ← left × block × right†."""
    multiply_adjoint(spare, right, columns, block, rows, False)
    multiply_adjoint(block, left, rows, spare, columns, False)


@inline
def _sandwich_hermitian(block: Cells, matrix: Cells, size: int, spare: Cells) -> None:
    multiply_adjoint(spare, matrix, size, block, size, False)
    multiply_adjoint(block, matrix, size, spare, size, True)
    for row in range(1, size):
        for column in range(row):
            block[column * size + row] = conj(block[row * size + column])


@inline
def _advance_bra(block: Cells, matrix: Cells, size: int, spare: Cells) -> None:
    multiply_adjoint(spare, matrix, size, block, 1, False)
    for index in range(size):
        block[index] = conj(spare[index])


@routine
def _conjugate_by(levels: Levels, state: Cells, step: Cells, spare: Cells) -> None:
    """ρ ← K ρ K†, block by block in the order of `density._entries`."""
    d = len(levels)
    both = d * d
    pair = step + 2 * both
    _sandwich_hermitian(state, pair, both, spare)
    state = state + both * both
    for atom in range(2):
        _sandwich(state, pair, both, step + atom * both, d, spare)
        state = state + both * d
    _advance_bra(state, pair, both, spare)
    _sandwich(state + both, step, d, step + both, d, spare)
    state = state + 2 * both
    for copy_index in range(4):  # fed and unfed, for each atom
        single = step + (copy_index // 2) * both
        _sandwich_hermitian(state, single, d, spare)
        _advance_bra(state + both, single, d, spare)
        state = state + (both + d)


@routine
def _jump(state: Cells, entries: Integers, rates: Reals, duration_us: float) -> None:
    for jump in range(len(rates)):
        source = state[entries[jump, 1]]
        moved = conj(source) if entries[jump, 2] else source
        state[entries[jump, 0]] = add_scaled(state[entries[jump, 0]], rates[jump] * duration_us, moved)


@routine
def _turn(state: Cells, rydberg_excess: Integers, factor: Cells) -> None:
    """A step of the laser's phase is a rotation of the Rydberg levels."""
    for index in range(len(rydberg_excess)):
        for _ in range(abs(rydberg_excess[index])):
            turned = factor if rydberg_excess[index] > 0 else conj(factor)
            state[index] = add_product(splat(0.0, 0.0), state[index], turned)


@routine
def _solve_group(
    levels: Levels, program: Program, carried: Carried, shot: Cells, out: Cells, weights: Reals, memory: Cells
) -> None:
    with_pair, visits = carried.with_pair, program.visits
    size = block_size(levels, with_pair)
    state_size = len(carried.rydberg_excess)
    state, transposed = memory, memory + state_size
    scratch = transposed + size
    steps = scratch + (SCRATCH_MATRICES + 2 * len(program.nodes)) * size + FACTOR_CELLS + len(program.terms)
    clear(state, state_size)
    if carried.mode == PROPAGATOR:
        add_identity(levels, with_pair, state, 1.0)
    for index in range(len(carried.initial)):
        state[carried.initial[index]] = splat(1.0, 0.0)

    built_first, built_driven, step_count, taken = -1, -1, 0, 0
    jumps_owed_us = 0.0  # jumps act between steps, with the trapezoid rule's weights
    for visit in range(len(visits)):
        first, end, driven = visits[visit, FIRST_PANEL], visits[visit, END_PANEL], visits[visit, DRIVEN]
        if first != built_first or driven != built_driven:
            built_first, built_driven, step_count = first, driven, 0
            for panel in range(first, end):
                out_steps = steps + step_count * size
                build_panel(levels, with_pair, out_steps, program, panel, shot, driven, weights, scratch)
                step_count += program.counts[panel]

        _turn(state, carried.rydberg_excess, cells(program.turns)[visit])
        backwards, done = visits[visit, BACKWARDS], 0
        for offset in range(end - first):
            panel = end - 1 - offset if backwards else first + offset
            for _ in range(program.counts[panel]):
                step = steps + (step_count - 1 - done if backwards else done) * size
                done, taken = done + 1, taken + 1
                if backwards and carried.mode != KETS:
                    transpose_blocks(levels, with_pair, transposed, step)
                    step = transposed
                if carried.mode == KETS:
                    apply_blocks(levels, scratch, step, state, backwards != 0)
                    copy(state, scratch, state_size)
                elif carried.mode == DENSITY:
                    _jump(state, carried.jump_entries, carried.jump_rates, jumps_owed_us + program.step_us[panel] / 2)
                    jumps_owed_us = program.step_us[panel] / 2
                    _conjugate_by(levels, state, step, scratch)
                else:
                    multiply_blocks(levels, with_pair, scratch, step, state)
                    copy(state, scratch, size)
                if carried.keep_every:
                    copy(out + (taken - 1) // carried.keep_every * state_size, state, state_size)

    if carried.mode == DENSITY:
        _jump(state, carried.jump_entries, carried.jump_rates, jumps_owed_us)
        for index in range(len(carried.initial)):
            out[index] = state[carried.initial[index]]
    elif not carried.keep_every:
        copy(out, state, state_size)


@kernel
def solve(levels: Levels, program: Program, carried: Carried, shots: Reals, out: Reals, longest_visit: int) -> None:
    """Fill `out`, which is (groups, cells, floats), from `shots`, which is (groups, SHOT_CELLS, floats)."""
    size = block_size(levels, carried.with_pair)
    matrices = 1 + SCRATCH_MATRICES + 2 * len(program.nodes) + longest_visit
    cell_count = len(carried.rydberg_excess) + matrices * size + FACTOR_CELLS + len(program.terms)
    memory = np.empty((cell_count + 1) * CELL_FLOATS)
    aligned = memory[(-np.int64(memory.ctypes.data) // 8) % CELL_FLOATS :]  # one cell to a cache line
    weights = np.empty(2 * len(program.nodes))
    for group in range(len(shots)):
        shot, result = cells(shots) + group * SHOT_CELLS, cells(out) + group * out.shape[1]
        _solve_group(levels, program, carried, shot, result, weights, cells(aligned))
    aligned[0] = 0.0  # the raw pointers above do not keep the memory alive; this use does
