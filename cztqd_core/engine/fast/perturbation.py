"""The effect of a weak disturbance on a gate, by first-order time-dependent perturbation theory.

A disturbance x(t) adds x(t)·V(t) to H. In the interaction picture of the noise-free propagator U(t), the gate becomes

    U·(1 − i∫x dW),    where dW = U†VU dt.

V is never built. For a constant x, W(t) = i·U†·∂U/∂x, taken as a finite difference of propagators. So each step's
dW is exact, however fast |p⟩ and |rr⟩ oscillate within the step. x(t) is interpolated from its values x_j at evenly
spaced nodes, which turns ∫x dW into Σ x_j W_j. The operators W_j are called kicks.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Complexes, Reals, to_mhz
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.atom import BLUE
from cztqd_core.engine.fast.engine import Propagators, history_by_visit, side_by_side
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.fast.panels import cut, node_count_for
from cztqd_core.engine.interface import Shots, System

# Per period of the highest frequency. x is a cubic between nodes, which errs by (3/128)(2π/16)⁴ = 6e-4.
_NODES_PER_PERIOD = 16
_STEPS_PER_NODE = 2  # x is constant over a step, which errs by (2π/32)²/24 = 2e-3
_ROUGH_COARSENING = 2.5  # empirical: errs by a few per cent at the top of the band, where a gate responds least
_STEPS_PER_GAP = 1.25  # per period of the widest energy gap, which keeps aliases above every transition
_NEGLIGIBLE_ALIAS = 1e-3  # a gap is ignored if even a resonant alias would excite less than this amplitude
_LEAST_REACH = 100  # however weak the drive, gaps within this many times the highest frequency are resolved
# The values of x for the first and second finite differences. Each balances rounding against truncation.
_FIRST_DIFFERENCE = 1e-6
_SECOND_DIFFERENCE = 3e-4
_MOST_PERIODS = 5000  # some 200 MB
_MOST_STEPS = 2e6  # some 20 s
_ATOMS_OUT_OF_ZERO = np.array([[0, 1], [1, 0], [1, 1]])  # (01, 10 or 11; control or target)


@dataclass(frozen=True)
class Disturbance:
    """What one unit of x changes: shifts in rad/µs, and relative intensities."""

    rydberg_shift: float = 0.0
    intermediate_shift: float = 0.0
    intensity: float = 0.0  # of the laser that reaches |r⟩
    blue_intensity: float = 0.0

    def on(self, system: System, x: float) -> System:
        """The system with |p⟩ shifted, which is the one change that a shot cannot hold."""
        detuning = system.schedule.intermediate_detuning
        if not self.intermediate_shift or detuning is None:
            return system
        schedule = replace(system.schedule, intermediate_detuning=detuning + x * self.intermediate_shift)
        return replace(system, schedule=schedule)

    def shot(self, x: float) -> Reals:
        """The other changes, as a row of `Shots.table`."""
        both_atoms = np.ones((1, 2))
        rabi_scale = math.sqrt(1 + x * self.intensity)
        blue_scale = math.sqrt(1 + x * self.blue_intensity)
        return Shots(both_atoms * rabi_scale, both_atoms * blue_scale, both_atoms * x * self.rydberg_shift).table()

    def zero_shift_slope(self, zero_detuning: float) -> float:
        """∂/∂x of the |0⟩ level's downward shift Ω_B²/4Δ₀, for Ω_B = 1."""
        return (self.blue_intensity - self.intermediate_shift / zero_detuning) / (4 * zero_detuning)


@dataclass(frozen=True)
class Kicks:
    """The kicks on one qubit state |i⟩, and on the state |χ⟩ = U†|i⟩ that the gate turns into |i⟩."""

    returning: Complexes  # |χ⟩, as (level,)
    on_start: Complexes  # W_j|i⟩, as (disturbance, node, level)
    on_returning: Complexes  # W_j|χ⟩, likewise
    curvature: Complexes  # ⟨χ|Φ|i⟩ for each disturbance, where a constant x multiplies U by exp(−ixW − ix²Φ)


def _blocks(solved: Propagators) -> tuple[Complexes, Complexes, Complexes]:
    """The blocks of U that act on 01, 10 and 11."""
    return solved.target, solved.control, solved.pair


def _adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def _lanes(system: System, disturbed: Sequence[tuple[Disturbance, float]]) -> tuple[tuple[System, ...], Shots]:
    """What the engine solves side by side: the undisturbed system, and then each disturbance at a constant x."""
    lanes = [(Disturbance(), 0.0), *disturbed]
    systems = tuple(disturbance.on(system, x) for disturbance, x in lanes)
    shots = Shots.from_table(np.vstack([disturbance.shot(x) for disturbance, x in lanes]))
    if len(set(systems)) == 1:
        systems = systems[:1]
    return systems, shots


def node_spacing_us(top_mhz: float, *, is_rough: bool) -> float:
    return (_ROUGH_COARSENING if is_rough else 1.0) / (_NODES_PER_PERIOD * top_mhz)


def _step_us(system: System, disturbances: Sequence[Disturbance], top_mhz: float, *, is_rough: bool) -> float:
    """A tone held constant over steps of length h has an alias near 1/h, which must not drive |p⟩ or |rr⟩."""
    pulses = {segment.pulse for segment in system.schedule.segments}
    peaks = [np.abs(cut((pulse,), node_count_for((pulse,))).controls[0]).max(axis=(1, 2)) for pulse in pulses]
    rabi, blue, detuning = np.max(peaks, axis=0)
    detuning += abs(system.second_level.offset) if system.second_level else 0.0
    duration_us = system.schedule.duration_us
    slow_mhz = to_mhz(float(rabi + blue + 2 * detuning)) + top_mhz
    # The alias is weaker than the tone by top/gap, and a unit of intensity couples levels by Ω/4.
    reach_mhz = top_mhz * max(max(rabi, blue) / 4 * duration_us / _NEGLIGIBLE_ALIAS, _LEAST_REACH)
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
    """The nodes used by cubic Lagrange interpolation at increasing positions, and the (node, position) weights."""
    node_before = np.floor(positions).astype(np.int64)
    t = positions - node_before
    weights = [-t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2, -t * (t + 1) * (t - 2) / 2, t * (t * t - 1) / 6]
    rows = node_before[:, None] - node_before[0] + np.arange(4)
    column_starts = 4 * np.arange(len(positions) + 1)
    matrix = scipy.sparse.csc_array((np.transpose(weights).ravel(), rows.ravel(), column_starts))
    first_node = int(node_before[0]) - 1
    return slice(first_node, first_node + matrix.shape[0]), matrix


def _blue_exposure(schedule: Schedule, middles_us: Reals, steps_us: Reals) -> Reals:
    """Ω_B² dt, summed over the atoms that are not in |0⟩, as (qubit state, step)."""
    driven = np.array([segment.driven for segment in schedule.segments])[schedule.segment_at(middles_us)]
    return _ATOMS_OUT_OF_ZERO @ driven.T * schedule.controls_at(middles_us).blue ** 2 * steps_us


def _whole_gate(system: System, disturbances: Sequence[Disturbance]) -> tuple[list[Complexes], list[Complexes]]:
    """`Kicks.returning` of 01, 10 and 11, and `Kicks.curvature` of the same."""
    x = _SECOND_DIFFERENCE
    solved = [_blocks(side_by_side(*_lanes(system, [(each, x), (each, -x)]))) for each in disturbances]
    returning = []
    curvatures = []
    for block in zip(*solved, strict=True):
        plain, above, below = np.swapaxes(block, 0, 1)  # each as (disturbance, level, level)
        second_derivative = _adjoint(plain) @ (above + below - 2 * plain) / x**2  # U†·∂²U/∂x² = −W² − 2iΦ
        phi = 1j * (second_derivative - _adjoint(second_derivative)) / 4
        returning_bra = plain[0, 0]  # ⟨χ| = ⟨i|U
        returning.append(returning_bra.conj())
        curvatures.append(phi[:, :, 0] @ returning_bra)
    return returning, curvatures


def _step_kicks(history: Complexes, before: Complexes, kets: Complexes) -> Complexes:
    """Each step's dW on the two columns of `kets`, as (step, level, disturbance, ket), for one piece of the gate.

    `before` is U up to the piece. `history` is U from there to the end of each step, as (lane, step, level, level).
    """
    lanes, steps, levels, _ = history.shape
    evolved = (history.reshape(-1, levels) @ (before @ kets)).reshape(lanes, steps, levels, 2)
    differences = (evolved[1:] - evolved[0]).transpose(1, 2, 0, 3).reshape(steps, levels, -1)
    cumulative = _adjoint(history[0]) @ (differences * (1j / _FIRST_DIFFERENCE))  # W = i·U†·∂U/∂x, within the piece
    by_step = np.diff(cumulative, axis=0, prepend=0)
    return (_adjoint(before) @ by_step).reshape(steps, levels, -1, 2)


def kicks(system: System, disturbances: Sequence[Disturbance], top_mhz: float, *, is_rough: bool) -> list[Kicks]:
    """The kicks on 01, 10 and 11, without decay, of up to three disturbances with no frequency above `top_mhz`."""
    assert len(disturbances) < LANES  # one lane holds the undisturbed system
    driven = replace(system, decays=(), zero_detuning=None)  # the light shift of |0⟩ is added below
    step_us = _step_us(system, disturbances, top_mhz, is_rough=is_rough)
    nodes_per_us = 1 / node_spacing_us(top_mhz, is_rough=is_rough)
    node_count = math.ceil(system.schedule.duration_us * nodes_per_us) + 4  # the cubics reach past both ends

    # Each of these lists runs over 01, 10 and 11.
    returning, curvatures = _whole_gate(driven, disturbances)
    kets = [np.stack([np.eye(len(chi))[0], chi], axis=1) for chi in returning]  # the columns |i⟩ and |χ⟩
    propagators = [np.eye(len(chi), dtype=np.complex128) for chi in returning]  # U up to `now_us`
    on_nodes = [np.zeros((node_count, len(chi), len(disturbances), 2), dtype=np.complex128) for chi in returning]

    now_us = 0.0
    systems, shots = _lanes(driven, [(each, _FIRST_DIFFERENCE) for each in disturbances])
    for steps_us, history in history_by_visit(systems, shots, step_us):
        parallel.checkpoint()
        middles_us = now_us + np.cumsum(steps_us) - steps_us / 2
        now_us += float(steps_us.sum())
        nodes, weights = _onto_nodes(1 + middles_us * nodes_per_us)  # the gate starts at node 1
        if system.zero_detuning is not None:
            power = system.atom.power_of(BLUE)
            slopes = [power * each.zero_shift_slope(system.zero_detuning) for each in disturbances]
            zero_phases = np.multiply.outer(_blue_exposure(system.schedule, middles_us, steps_us), slopes)
        for state, block in enumerate(_blocks(history)):
            by_lane = block.reshape(-1, len(steps_us), *block.shape[1:])
            by_step = _step_kicks(by_lane, propagators[state], kets[state])
            if system.zero_detuning is not None:  # phases count from |00⟩, so lowering |0⟩ raises the other levels
                by_step += zero_phases[state][:, None, :, None] * kets[state][:, None, :]
            by_node = weights @ by_step.reshape(len(steps_us), -1)
            on_nodes[state][nodes] += by_node.reshape(-1, *by_step.shape[1:])
            propagators[state] = by_lane[0, -1] @ propagators[state]

    found = []
    for chi, curvature, by_node in zip(returning, curvatures, on_nodes, strict=True):
        on_start, on_returning = by_node.transpose(3, 2, 0, 1)
        found.append(Kicks(chi, on_start, on_returning, curvature))
    return found
