"""The Python face of the fast engine."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core import parallel
from cztqd_core.engine.fast import density, kernels
from cztqd_core.engine.fast.lanes import CELL_FLOATS, LANES
from cztqd_core.engine.fast.plan import Plan, count_steps, from_cells, make_plan, to_cells
from cztqd_core.engine.fast.step_size import Bounds
from cztqd_core.engine.interface import Outcome, Shots, System, Trajectory
from cztqd_core.units import Complexes, Reals

_TRAJECTORY_POINTS = 100  # per segment, at least
_QUADRUPOLE_STEP_COST = 8  # a step with |p⟩ costs about this many without it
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


def _bounds(shots: Shots) -> Bounds:
    """Rounded up, so that most batches of shots share a plan."""
    scale = max(shots.rabi_scale.max(), shots.blue_scale.max(), 1.0)
    shift = float(np.abs(shots.shift).max())
    return Bounds(math.ceil(scale * 8) / 8, 2.0 ** math.ceil(math.log2(max(shift, 4.0))))


@functools.cache
def _unitary(levels: str, mode: int, with_pair: bool) -> kernels.Carried:
    blocks = [list(levels)] * 2 + ([[first + second for first in levels for second in levels]] if with_pair else [])
    excess = np.array([row.count("r") for block in blocks for row in block for _ in block], dtype=np.int64)
    return kernels.Carried(mode, with_pair, excess, _NO_INDICES, np.zeros((0, 3), dtype=np.int64), np.zeros(0))


def _run(levels: str, plan: Plan, carried: kernels.Carried, shots: Shots, cells_out: int) -> Complexes:
    """Returns (shots, cells_out)."""
    groups = -(-len(shots) // LANES)
    errors = np.concatenate([shots.rabi_scale, shots.blue_scale, shots.shift], axis=1)
    padded = errors[np.minimum(np.arange(groups * LANES), len(shots) - 1)]
    shot_cells = to_cells(padded.reshape(groups, LANES, -1).swapaxes(1, 2))
    out = np.empty((groups, cells_out, CELL_FLOATS))
    kernels.solve((0,) * len(levels), plan.program, carried, shot_cells, out, plan.longest_visit)
    return from_cells(out).swapaxes(1, 2).reshape(-1, cells_out)[: len(shots)]


def _propagate(systems: tuple[System, ...], shots: Shots, *, with_pair: bool = True) -> Complexes:
    levels = systems[0].schedule.levels
    plan = make_plan(tuple(replace(system, decays=()) for system in systems), _bounds(shots))
    carried = _unitary(levels, kernels.PROPAGATOR, with_pair)
    return _run(levels, plan, carried, shots, len(carried.rydberg_excess))


def propagators(systems: Sequence[System]) -> Propagators:
    """Solve many noise-free systems side by side, without decay. They must share one sequence of segments.

    Rows of |r⟩ are in the frame of the last segment's laser phase.
    """
    groups = [tuple(systems[start : start + LANES]) for start in range(0, len(systems), LANES)]
    solve = (
        parallel.imap if len(groups) > 1 and systems[0].schedule.intermediate_detuning else map
    )  # else Python dominates
    rows = np.concatenate(list(solve(lambda group: _propagate(group, Shots.ideal(len(group))), groups)))
    return Propagators.from_rows(rows, len(systems[0].schedule.levels))


class FastEngine:
    def amplitudes(self, system: System, shots: Shots) -> Complexes:
        return Propagators.from_rows(_propagate((system,), shots), len(system.schedule.levels)).amplitudes()

    def qubit_phases(self, system: System, shots: Shots) -> Reals:
        rows = _propagate((replace(system, blockade=0.0),), shots, with_pair=False)
        return np.angle(rows[:, [len(system.schedule.levels) ** 2, 0]])

    def outcome(self, system: System, shots: Shots, *, step_us: float | None = None) -> Outcome:
        """`step_us` overrides the step between quantum jumps, for tests of convergence."""
        if not system.decays:
            return Outcome.from_amplitudes(self.amplitudes(system, shots))
        levels = system.schedule.levels
        layout = density.layout(levels, system.decays)
        carried = kernels.Carried(
            kernels.DENSITY, True, layout.rydberg_excess, layout.initial, layout.jump_entries, layout.jump_rates
        )
        entries = _run(levels, make_plan((system,), _bounds(shots), step_us), carried, shots, len(layout.initial))
        held = entries[:, layout.readout]
        response, survival = np.where(layout.conjugate, held.conj(), held).swapaxes(0, 1)
        return Outcome(response, survival)

    def trajectory(self, system: System) -> Trajectory:
        schedule = system.schedule
        points = _TRAJECTORY_POINTS * max(len(schedule.segments), 2)
        plan = make_plan((replace(system, decays=()),), Bounds(), schedule.duration_us / points)
        keep_every = max(plan.step_count // points, 1)
        kept = np.append(np.arange(keep_every - 1, plan.step_count - 1, keep_every), plan.step_count - 1)
        carried = _unitary(schedule.levels, kernels.HISTORY, True)._replace(keep_every=keep_every)
        d, size = len(schedule.levels), len(carried.rydberg_excess)
        rows = _run(schedule.levels, plan, carried, Shots.ideal(), len(kept) * size).reshape(-1, size)

        program = plan.program
        by_visit = [
            np.repeat(program.step_us[first:end], program.counts[first:end])[:: -1 if backwards else 1]
            for first, end, _, backwards in program.visits
        ]
        frames = np.repeat(np.cumprod(from_cells(program.turns)[:, 0]), [len(steps_us) for steps_us in by_visit])
        history = Propagators.from_rows(rows * frames.conj()[kept, None] ** carried.rydberg_excess, d)
        control, target, pair = (
            np.concatenate([np.eye(1, block.shape[1]), block[:, :, 0]])
            for block in (history.control, history.target, history.pair)
        )
        times_us = np.append(0.0, np.cumsum(np.concatenate(by_visit))[kept])
        return Trajectory(times_us, control, target, pair.reshape(-1, d, d))

    def work(self, system: System) -> float:
        cost = 1 if system.schedule.intermediate_detuning is None else _QUADRUPOLE_STEP_COST
        return float(cost * count_steps(system, Bounds()))
