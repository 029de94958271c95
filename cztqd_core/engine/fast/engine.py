"""The Python face of the fast engine."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.atom import rydberg_count
from cztqd_core.engine.fast import density, launch, zero_level
from cztqd_core.engine.fast.lanes import CELL_FLOATS, LANES, from_cells, to_cells
from cztqd_core.engine.fast.plan import Plan, count_steps, make_plan
from cztqd_core.engine.fast.program import BLOCKADE_SCALE, DENSITY, KETS, PROPAGATOR, Carried, Program
from cztqd_core.engine.fast.step_size import Bounds
from cztqd_core.engine.interface import Outcome, Shots, System, Trajectory

_TRAJECTORY_POINTS = 100  # per segment, at least
_STEP_COSTS = {2: 1, 3: 8, 5: 100}  # by the number of levels, roughly
# The noise's bounds are rounded up, so that most batches of shots share a plan. Coarser rounding only adds steps.
_SCALE_ROUNDING = 1 / 8
_LEAST_SHIFT = 4.0  # rad/µs; larger shifts go up to a power of two
_NO_INDICES = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Propagators:
    """The unitary blocks over the driven levels. The first axis runs over systems, shots or times."""

    control: Complexes  # (n, d, d)
    target: Complexes
    pair: Complexes  # (n, d², d²)

    @classmethod
    def from_rows(cls, rows: Complexes, d: int) -> "Propagators":
        control, target, pair = np.split(rows, [d * d, 2 * d * d], axis=1)
        return cls(control.reshape(-1, d, d), target.reshape(-1, d, d), pair.reshape(-1, d * d, d * d))

    def amplitudes(self) -> Complexes:
        """⟨i|U|i⟩ for 00, 01, 10 and 11."""
        returned = self.target[:, 0, 0], self.control[:, 0, 0], self.pair[:, 0, 0]
        return np.stack([np.ones(len(self.pair)), *returned], axis=1)


@dataclass(frozen=True)
class Kets:
    """What becomes of |10⟩, |01⟩ and |11⟩, over the driven levels. The first axis runs over shots."""

    control: Complexes  # (n, d)
    target: Complexes
    pair: Complexes  # (n, d²)


def _bounds(shots: Shots) -> Bounds:
    scale = max(shots.rabi_scale.max(), shots.blue_scale.max(), 1.0)
    shift = max(float(np.abs(shots.shift).max()), _LEAST_SHIFT)
    blockade_scale = max(1 / float(np.min(shots.blockade_divisor)), 1.0)
    shift, blockade_scale = (2.0 ** math.ceil(math.log2(each)) for each in (shift, blockade_scale))
    return Bounds(math.ceil(scale / _SCALE_ROUNDING) * _SCALE_ROUNDING, shift, blockade_scale)


@functools.cache
def _unitary(levels: str, mode: int, with_pair: bool) -> Carried:
    """The blocks of U. A step of the laser's phase turns each entry once for every Rydberg atom in its row."""
    blocks = [list(levels), list(levels)]  # the control atom's states, and the target's
    if with_pair:
        blocks.append([first + second for first in levels for second in levels])
    excess = np.array([rydberg_count(row) for block in blocks for row in block for _column in block], dtype=np.int64)
    return Carried(mode, with_pair, excess, _NO_INDICES, np.zeros((0, 3), dtype=np.int64), np.zeros(0))


@functools.cache
def _kets(levels: str) -> Carried:
    rows = [*levels, *levels, *(first + second for first in levels for second in levels)]
    excess = np.array([rydberg_count(row) for row in rows], dtype=np.int64)
    return _unitary(levels, KETS, True)._replace(rydberg_excess=excess, initial=len(levels) * np.arange(3))


def _run(levels: str, plan: Plan, carried: Carried, shots: Shots, cells_out: int) -> Complexes:
    """Returns (shots, cells_out)."""
    groups = math.ceil(len(shots) / LANES)
    errors = shots.table()
    errors[:, BLOCKADE_SCALE] **= -1  # the table holds the divisor
    padded = errors[np.minimum(np.arange(groups * LANES), len(shots) - 1)]  # spare lanes repeat the last shot
    shot_cells = to_cells(padded.reshape(groups, LANES, -1).swapaxes(1, 2))
    out = np.empty((groups, cells_out, CELL_FLOATS))
    launch.solve(levels, plan.program, carried, shot_cells, out, plan.longest_visit)
    return from_cells(out).swapaxes(1, 2).reshape(-1, cells_out)[: len(shots)]


def _propagate(systems: tuple[System, ...], shots: Shots, *, with_pair: bool = True) -> Complexes:
    levels = systems[0].levels
    plan = make_plan(tuple(replace(system, decays=()) for system in systems), _bounds(shots))
    carried = _unitary(levels, PROPAGATOR, with_pair)
    return _run(levels, plan, carried, shots, len(carried.rydberg_excess))


def propagators(systems: Sequence[System]) -> Propagators:
    """Solve many noise-free systems side by side, without decay. They must share one sequence of segments.

    Rows of |r⟩ are in the frame of the last segment's laser phase.
    """
    groups = [tuple(systems[start : start + LANES]) for start in range(0, len(systems), LANES)]
    # With two levels most of the time goes to Python, which threads cannot share.
    is_worth_threads = len(groups) > 1 and len(systems[0].levels) > 2
    solve = parallel.imap if is_worth_threads else map
    rows = np.concatenate(list(solve(lambda group: _propagate(group, Shots.ideal(len(group))), groups)))
    return Propagators.from_rows(rows, len(systems[0].levels))


def _steps_by_visit_us(program: Program) -> list[Reals]:
    """The length of every step, in the order of time."""
    by_visit = []
    for first, end, _, backwards in program.visits:
        steps_us = np.repeat(program.step_us[first:end], program.counts[first:end])
        by_visit.append(steps_us[::-1] if backwards else steps_us)
    return by_visit


def side_by_side(systems: tuple[System, ...], shots: Shots) -> Propagators:
    """One system under every shot, or one for each. They share their steps, so small differences are smooth."""
    return Propagators.from_rows(_propagate(systems, shots), len(systems[0].levels))


def history_by_visit(systems: tuple[System, ...], shots: Shots, step_us: float) -> Iterator[tuple[Reals, Propagators]]:
    """The gate piece by piece, which bounds the memory: the length of each step, and the propagator from the start of
    the piece to the end of each step. Its first axis runs over shots, and within them over steps."""
    levels, program = systems[0].levels, make_plan(systems, Bounds(), step_us).program
    carried = _unitary(levels, PROPAGATOR, True)._replace(keep_every=1)
    size = len(carried.rydberg_excess)
    for visit, steps_us in enumerate(_steps_by_visit_us(program)):
        piece = program._replace(visits=program.visits[visit : visit + 1], turns=program.turns[visit : visit + 1])
        rows = _run(levels, Plan(piece, len(steps_us), len(steps_us)), carried, shots, len(steps_us) * size)
        yield steps_us, Propagators.from_rows(rows.reshape(-1, size), len(levels))


class FastEngine:
    def amplitudes(self, system: System, shots: Shots) -> Complexes:
        return Propagators.from_rows(_propagate((system,), shots), len(system.levels)).amplitudes() * zero_level.turns(
            system, shots
        )

    def without_jumps(self, system: System, shots: Shots, *, is_rough: bool = False) -> Kets:
        """The evolution while no photon is emitted: decay drains the norm, except from |0⟩."""
        levels = system.levels
        d, carried = len(levels), _kets(levels)
        plan = make_plan((zero_level.left_alone(system),), replace(_bounds(shots), is_rough=is_rough), math.inf)
        rows = _run(levels, plan, carried, shots, len(carried.rydberg_excess))
        _, target, control, pair = zero_level.turns(system, shots).T[:, :, None]
        return Kets(rows[:, :d] * control, rows[:, d : 2 * d] * target, rows[:, 2 * d :] * pair)

    def qubit_phases(self, system: System, shots: Shots) -> Reals:
        rows = _propagate((replace(system, blockade=0.0),), shots, with_pair=False)
        control_return, target_return = 0, len(system.levels) ** 2  # each block starts with ⟨1|U|1⟩
        return np.angle(rows[:, [target_return, control_return]] * zero_level.turns(system, shots)[:, 1:3])

    def outcome(self, system: System, shots: Shots, *, step_us: float | None = None) -> Outcome:
        """`step_us` overrides the step between quantum jumps, for tests of convergence."""
        driven, _ = self._driven_outcome(zero_level.left_alone(system), shots, step_us)
        return zero_level.applied_to(driven, system, shots)

    def channel(self, system: System, shots: Shots) -> Complexes:
        driven, decayed_alone = self._driven_outcome(zero_level.left_alone(system), shots, None)
        return density.channel_of(driven, decayed_alone) * zero_level.factors(system, shots)[..., None, None]

    def _driven_outcome(self, system: System, shots: Shots, step_us: float | None) -> tuple[Outcome, Complexes]:
        """With the probabilities that |10⟩ and |01⟩ end in |00⟩."""
        if not system.decays:
            return Outcome.from_amplitudes(self.amplitudes(system, shots)), np.zeros(
                (len(shots), 2), dtype=np.complex128
            )
        levels = system.levels
        layout = density.layout(levels, system.decays)
        carried = Carried(DENSITY, True, layout.rydberg_excess, layout.initial, layout.jump_entries, layout.jump_rates)
        entries = _run(levels, make_plan((system,), _bounds(shots), step_us), carried, shots, len(layout.initial))
        held = entries[:, layout.readout]
        response, survival = np.where(layout.conjugate, held.conj(), held).swapaxes(0, 1)
        return Outcome(response, survival), entries[:, -2:] - 1

    def trajectory(self, system: System) -> Trajectory:
        schedule = system.schedule
        points = _TRAJECTORY_POINTS * max(len(schedule.segments), 2)
        plan = make_plan((replace(system, decays=()),), Bounds(), schedule.duration_us / points)
        keep_every = max(plan.step_count // points, 1)
        last_step = plan.step_count - 1
        kept = np.append(np.arange(keep_every - 1, last_step, keep_every), last_step)
        carried = _kets(system.levels)._replace(keep_every=keep_every)
        d, size = len(system.levels), len(carried.rydberg_excess)
        rows = _run(system.levels, plan, carried, Shots.ideal(), len(kept) * size).reshape(-1, size)

        # The kernel works in the frame of each segment's laser phase. Turn every kept step back to the common frame.
        by_visit = _steps_by_visit_us(plan.program)
        frame_by_visit = np.cumprod(from_cells(plan.program.turns)[:, 0])
        frames = np.repeat(frame_by_visit, [len(steps_us) for steps_us in by_visit])[kept]
        start = np.isin(np.arange(size), carried.initial)
        history = np.vstack([start, rows * frames.conj()[:, None] ** carried.rydberg_excess])
        control, target, pair = np.split(history, [d, 2 * d], axis=1)
        times_us = np.append(0.0, np.cumsum(np.concatenate(by_visit))[kept])
        return Trajectory(times_us, control, target, pair.reshape(-1, d, d))

    def work(self, system: System) -> float:
        return float(_STEP_COSTS[len(system.levels)] * count_steps(zero_level.left_alone(system), Bounds()))
