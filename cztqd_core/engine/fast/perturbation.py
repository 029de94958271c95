"""What a weak disturbance does to a gate, moment by moment, from the noise-free propagator U(t).

A disturbance x(t) adds x(t)·V(t) to H. To first order it multiplies U by 1 − i∫x dW, where dW = U†VU dt. W(t) is read
off the engine as i·U†∂U/∂x for a constant x, so each step's dW is exact, however fast |p⟩ and |rr⟩ turn within it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Complexes, Reals, to_mhz
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.fast.engine import Propagators, history_by_visit, side_by_side
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.fast.panels import cut, node_count_for
from cztqd_core.engine.interface import Shots, System

# In one period of the highest frequency. x is a cubic between nodes, which errs by (3/128)(2π/16)⁴ = 6e-4, and is
# constant over a step, which errs by (2π/32)²/24 = 2e-3.
_NODES_PER_PERIOD, _STEPS_PER_NODE = 16, 2
_ROUGH_COARSENING = 2.5  # empirical: a few per cent at the top of the band, where a gate responds least
# A tone held over steps of length h has an image near 1/h. This many steps to a period of the system's widest gap keep
# the image off every transition. A gap may be ignored if even a resonant image would excite less than this amplitude.
_STEPS_PER_GAP, _NEGLIGIBLE_IMAGE = 1.25, 1e-3
_LEAST_REACH = 100  # however weak the drive, gaps within this many times the highest frequency are resolved
_FIRST_DIFFERENCE, _SECOND_DIFFERENCE = 1e-6, 3e-4  # each balances rounding against the next order
_MOST_PERIODS, _MOST_STEPS = 5000, 2e6  # some 200 MB, and some 20 s
_ATOMS_OUT_OF_ZERO = np.array([[0, 1], [1, 0], [1, 1]])  # (01, 10 or 11; control or target)


@dataclass(frozen=True)
class Disturbance:
    """What one unit of x changes: shifts in rad/µs, and relative intensities."""

    rydberg_shift: float = 0.0
    intermediate_shift: float = 0.0
    intensity: float = 0.0  # of the laser that reaches |r⟩
    blue_intensity: float = 0.0

    def on(self, system: System, size: float) -> System:
        if not self.intermediate_shift or system.schedule.intermediate_detuning is None:
            return system
        shift = size * self.intermediate_shift
        schedule = replace(system.schedule, intermediate_detuning=system.schedule.intermediate_detuning + shift)
        return replace(system, schedule=schedule)

    def shot(self, size: float) -> Reals:
        """As a row of `Shots.table`."""
        both = np.ones((1, 2))
        rabi_scale, blue_scale = math.sqrt(1 + size * self.intensity), math.sqrt(1 + size * self.blue_intensity)
        return Shots(both * rabi_scale, both * blue_scale, both * size * self.rydberg_shift).table()

    def zero_shift_slope(self, zero_detuning: float) -> float:
        """∂/∂x of the |0⟩ level's downward shift Ω_B²/4Δ₀, for Ω_B = 1."""
        return (self.blue_intensity - self.intermediate_shift / zero_detuning) / (4 * zero_detuning)


@dataclass(frozen=True)
class Kicks:
    """For one qubit state |i⟩. With x_j the disturbance at node j, ∫x dW = Σ x_j W_j. |χ⟩ = U†|i⟩ ends as |i⟩."""

    returning: Complexes  # |χ⟩, as (level,)
    on_start: Complexes  # W_j|i⟩, as (disturbance, node, level)
    on_returning: Complexes  # W_j|χ⟩, likewise
    curvature: Complexes  # ⟨χ|Φ|i⟩ for each disturbance, where a constant x multiplies U by exp(−ixW − ix²Φ)


def _blocks(solved: Propagators) -> tuple[Complexes, Complexes, Complexes]:
    """Those of 01, 10 and 11."""
    return solved.target, solved.control, solved.pair


def _adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def _lanes(system: System, sized: Sequence[tuple[Disturbance, float]]) -> tuple[tuple[System, ...], Shots]:
    """The undisturbed system first."""
    sized = [(Disturbance(), 0.0), *sized]
    systems = tuple(each.on(system, size) for each, size in sized)
    shots = Shots.from_table(np.vstack([each.shot(size) for each, size in sized]))
    return systems[:1] if len(set(systems)) == 1 else systems, shots


def node_spacing_us(top_mhz: float, *, is_rough: bool) -> float:
    return (_ROUGH_COARSENING if is_rough else 1.0) / (_NODES_PER_PERIOD * top_mhz)


def _step_us(system: System, disturbances: Sequence[Disturbance], top_mhz: float, *, is_rough: bool) -> float:
    pulses = {segment.pulse for segment in system.schedule.segments}
    peaks = [np.abs(cut((pulse,), node_count_for((pulse,))).controls[0]).max(axis=(1, 2)) for pulse in pulses]
    rabi, blue, detuning = np.max(peaks, axis=0)
    duration_us, slow_mhz = system.schedule.duration_us, to_mhz(float(rabi + blue + 2 * detuning)) + top_mhz
    # The image is weaker than the tone by top/gap, and a unit of intensity couples levels by Ω/4.
    reach_mhz = top_mhz * max(max(rabi, blue) / 4 * duration_us / _NEGLIGIBLE_IMAGE, _LEAST_REACH)
    gaps_mhz = [to_mhz(abs(each)) for each in (system.blockade, system.schedule.intermediate_detuning or 0.0)]
    gaps_mhz = [gap_mhz if gap_mhz < reach_mhz else 0.0 for gap_mhz in gaps_mhz]
    if not is_rough:
        rate_mhz = _STEPS_PER_GAP * (slow_mhz + sum(gaps_mhz))
    elif any(each.intensity or each.blue_intensity for each in disturbances):
        rate_mhz = slow_mhz + max(gaps_mhz)
    else:  # a shift hardly couples far levels
        rate_mhz = slow_mhz
    step_us = min(node_spacing_us(top_mhz, is_rough=is_rough) / _STEPS_PER_NODE, 1 / rate_mhz)
    if top_mhz * duration_us > _MOST_PERIODS or duration_us / step_us > _MOST_STEPS:
        raise InputError(
            f"the response to laser noise is too much work for this gate of {duration_us:.3g} µs: lower the highest "
            "frequency, the blockade or Δ_B, or shorten the gate"
        )
    return step_us


def _onto_nodes(positions: Reals) -> tuple[slice, "scipy.sparse.csc_array"]:
    """Which nodes these positions lean on, and the (node, position) weights of Lagrange's cubic through four."""
    before = np.floor(positions).astype(np.int64)
    t, first, count = positions - before, int(before[0]) - 1, len(positions)
    weights = [-t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2, -t * (t + 1) * (t - 2) / 2, t * (t * t - 1) / 6]
    rows = before[:, None] - before[0] + np.arange(4)
    matrix = scipy.sparse.csc_array((np.transpose(weights).ravel(), rows.ravel(), 4 * np.arange(count + 1)))
    return slice(first, first + matrix.shape[0]), matrix


def _blue_exposure(schedule: Schedule, middles_us: Reals, steps_us: Reals) -> Reals:
    """Ω_B² dt, summed over the atoms that are not in |0⟩, as (qubit state, step)."""
    driven = np.array([segment.driven for segment in schedule.segments])[schedule.segment_at(middles_us)]
    return _ATOMS_OUT_OF_ZERO @ driven.T * schedule.controls_at(middles_us).blue ** 2 * steps_us


def _ends(system: System, disturbances: Sequence[Disturbance]) -> Iterator[tuple[Complexes, Complexes]]:
    """`Kicks.returning` and `Kicks.curvature` of each qubit state."""
    size = _SECOND_DIFFERENCE
    solved = [_blocks(side_by_side(*_lanes(system, [(each, size), (each, -size)]))) for each in disturbances]
    for block in zip(*solved, strict=True):
        plain, above, below = np.swapaxes(block, 0, 1)
        second = _adjoint(plain) @ (above + below - 2 * plain) / size**2  # −W² − 2iΦ
        yield plain[0, 0].conj(), (1j * (second - _adjoint(second)) / 4)[:, :, 0] @ plain[0, 0]


def _moved(history: Complexes, so_far: Complexes, states: Complexes) -> Complexes:
    """dW on two states, as (step, level, disturbance, state). `history` is (lane, step, level, level), and counts from
    the time at which the propagator was `so_far`."""
    lanes, steps, levels, _ = history.shape
    carried = (history.reshape(-1, levels) @ (so_far @ states)).reshape(lanes, steps, levels, 2)
    slopes = (carried[1:] - carried[0]).transpose(1, 2, 0, 3).reshape(steps, levels, -1) * (1j / _FIRST_DIFFERENCE)
    summed = _adjoint(history[0]) @ slopes
    return (_adjoint(so_far) @ np.diff(summed, axis=0, prepend=0)).reshape(steps, levels, -1, 2)


def kicks(system: System, disturbances: Sequence[Disturbance], top_mhz: float, *, is_rough: bool) -> list[Kicks]:
    """Of 01, 10 and 11, without decay, for up to three disturbances that hold no frequency above `top_mhz`."""
    assert len(disturbances) < LANES
    driven, nodes_per_us = (
        replace(system, decays=(), zero_detuning=None),
        1 / node_spacing_us(top_mhz, is_rough=is_rough),
    )
    step_us = _step_us(system, disturbances, top_mhz, is_rough=is_rough)
    node_count = math.ceil(system.schedule.duration_us * nodes_per_us) + 4
    ends = list(_ends(driven, disturbances))
    states = [np.stack([np.eye(len(returning))[0], returning], axis=1) for returning, _ in ends]
    so_far = [np.eye(len(each), dtype=np.complex128) for each in states]
    on_nodes = [np.zeros((node_count, len(each), len(disturbances), 2), dtype=np.complex128) for each in states]

    now_us, lanes = 0.0, _lanes(driven, [(each, _FIRST_DIFFERENCE) for each in disturbances])
    for steps_us, history in history_by_visit(*lanes, step_us):
        parallel.checkpoint()
        middles_us = now_us + np.cumsum(steps_us) - steps_us / 2
        now_us += float(steps_us.sum())
        nodes, weights = _onto_nodes(1 + middles_us * nodes_per_us)
        if system.zero_detuning is not None:
            slopes = [each.zero_shift_slope(system.zero_detuning) for each in disturbances]
            zero_phases = np.multiply.outer(_blue_exposure(system.schedule, middles_us, steps_us), slopes)
        for index, block in enumerate(_blocks(history)):
            by_lane = block.reshape(-1, len(steps_us), *block.shape[1:])
            moved = _moved(by_lane, so_far[index], states[index])
            if system.zero_detuning is not None:  # phases count from |00⟩, so |0⟩ going down is the rest going up
                moved += zero_phases[index][:, None, :, None] * states[index][:, None, :]
            on_nodes[index][nodes] += (weights @ moved.reshape(len(steps_us), -1)).reshape(-1, *moved.shape[1:])
            so_far[index] = by_lane[0, -1] @ so_far[index]

    by_state = (each.transpose(3, 2, 0, 1) for each in on_nodes)
    return [Kicks(end[0], moved[0], moved[1], end[1]) for end, moved in zip(ends, by_state, strict=True)]
