"""Fidelity against gate time. A swept gate changes only its T, and a gate of constant Ω only its Rabi frequency."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.engine.system import system_of
from cztqd_core.families import SWEPT, GateFamily, family_of
from cztqd_core.families.calibration.gate import Gate, calibrate, design_part
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.fidelity.averages.average import check_average, is_converged, least_shots, noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES, Known
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, Estimate
from cztqd_core.fidelity.measures import fidelities, intrinsic_fidelity, qubit_phases
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.caching import scenario_cache

# The axis steps through these ranges, so that it stays still while T moves.
_RANGES_US = {"dipole": (0.6, 2.0, 6.0, 20.0), "quadrupole": (2.0, 6.0, 20.0)}
_POINTS_PER_PERIOD = 12
_MOST_POINTS = 192
_POINTS_AT_CONSTANT_RABI = 12
_MOST_HALVINGS = 3
_SECANT_STEPS, _NEAR_ENOUGH = 5, 1e-4

Realistic = Mapping[tuple[str, int], Estimate]  # by protocol and index along its curve


@dataclass(frozen=True)
class Curve:
    family: GateFamily
    gate_times_us: Reals
    gates: tuple[Gate, ...]
    amplitudes: Complexes  # of return, as (points, 4)

    @property
    def intrinsic(self) -> Reals:
        """The Bell fidelity F0."""
        return intrinsic_fidelity(self.amplitudes)

    def intrinsic_in(self, measure: str) -> Reals:
        return fidelities(Outcome.from_amplitudes(self.amplitudes), qubit_phases(self.amplitudes)).of(measure)


def families_to_draw(scenario: Scenario) -> list[GateFamily]:
    """The paper's two gates, and the scenario's own."""
    return list(dict.fromkeys([*SWEPT, family_of(scenario)]))


def _rough_gate_time_us(scenario: Scenario) -> float:
    """Without calibration or hardware."""
    family = family_of(scenario)
    if isinstance(family, SweptFamily):
        return family.pulse_count * scenario.pulse.duration_us
    return family.schedule(scenario, family.first_guess(scenario)).duration_us


def with_gate_time(scenario: Scenario, gate_time_us: float) -> Scenario:
    """With the T, or else the Rabi frequency, at which the calibrated gate takes this long, hardware included.

    The gate time is nearly a straight line in T and in 1/Ω, so a few secant steps find it.
    """
    key, power = ("pulse.duration_us", 1) if scenario.uses("pulse.duration_us") else ("pulse.omega0_mhz", -1)
    present_us = calibrate(scenario).schedule.duration_us
    tails_us = present_us - calibrate(scenario.without("hardware")).schedule.duration_us
    slowness, slope = scenario[key] ** power, (present_us - tails_us) / scenario[key] ** power
    for _ in range(_SECANT_STEPS):
        if abs(gate_time_us - present_us) < _NEAR_ENOUGH * gate_time_us:
            break
        step = (gate_time_us - present_us) / slope
        slowness += step
        if slowness <= 0:
            raise InputError("this gate time is too short for the pulse's edges and the modulator's tails")
        scenario = scenario.with_values({key: float(f"{slowness**power:.5g}")})
        reached_us = calibrate(scenario.without("hardware")).schedule.duration_us + tails_us
        slope = max((reached_us - present_us) / step, slope / 2)
        present_us = reached_us
    return scenario


def default_gate_times_us(scenario: Scenario, family: GateFamily) -> Reals:
    """A grid that holds the scenario's own gate time, and resolves any oscillation of the family's curve."""
    own_us, ends_us = _rough_gate_time_us(scenario), _RANGES_US[scenario.excitation]
    longest_us = next((end for end in ends_us if end >= own_us), ends_us[-1])
    if not isinstance(family, SweptFamily):  # each point takes a calibration, and the curve bends most at short times
        return np.geomspace(longest_us / 20, longest_us, _POINTS_AT_CONSTANT_RABI)
    longest_us = min(longest_us, SPECS["pulse.duration_us"].limits[1] * family.pulse_count)
    shortest_us = longest_us / 30
    step_us = family.ripple_period_us(scenario) / _POINTS_PER_PERIOD
    if longest_us - shortest_us > _MOST_POINTS * step_us:  # resolve a window, rather than alias the whole range
        span_us = _MOST_POINTS * step_us
        first_us = max(round(own_us / (span_us / 2)) * span_us / 2 - span_us / 2, step_us, 0.004)
        shortest_us = min(first_us, longest_us - span_us)
        longest_us = shortest_us + span_us
    points = LANES * math.ceil((longest_us - shortest_us) / step_us / LANES - 1e-9)
    return np.linspace(shortest_us, longest_us, max(points, family.curve_points))


@scenario_cache(128)
def _intrinsic_curve(scenario: Scenario, family: SweptFamily, gate_times_us: tuple[float, ...]) -> Curve:
    scenarios = [scenario.with_values({"pulse.duration_us": each / family.pulse_count}) for each in gate_times_us]
    settings, amplitudes = family.calibrate_many(scenarios)
    return Curve(family, np.array(gate_times_us), tuple(map(Gate.of, scenarios, settings)), amplitudes)


@scenario_cache(32)
def _curve_over_rabi(scenario: Scenario, gate_times_us: tuple[float, ...]) -> Curve:
    """Near these gate times. Those that the gate cannot reach, as with edges that are too long, are left out."""
    square = scenario.without("pulse.edge_ns")
    cycles = square.pulse.omega0_mhz * _rough_gate_time_us(square)

    def gate_at(gate_time_us: float) -> Gate | None:
        try:
            return calibrate(scenario.with_values({"pulse.omega0_mhz": float(f"{cycles / gate_time_us:.4g}")}))
        except InputError:
            return None

    gates = sorted(filter(None, parallel.imap(gate_at, gate_times_us)), key=lambda gate: gate.schedule.duration_us)
    amplitudes = [FastEngine().amplitudes(system_of(scenario, gate.schedule), Shots.ideal())[0] for gate in gates]
    times_us = np.array([gate.schedule.duration_us for gate in gates])
    return Curve(family_of(scenario), times_us, tuple(gates), np.array(amplitudes, dtype=complex).reshape(-1, 4))


def intrinsic_curve(scenario: Scenario, family: GateFamily, gate_times_us: Reals | None = None) -> Curve:
    """Of a swept gate, or of the scenario's own. Phases that it gives are held; others are calibrated at each point."""
    if gate_times_us is None:
        gate_times_us = default_gate_times_us(scenario, family)
    shape = design_part(scenario).without("pulse.duration_us", "hardware").with_values({"protocol": family.name})
    if not isinstance(family, SweptFamily):
        return _curve_over_rabi(shape.without("pulse.omega0_mhz"), tuple(gate_times_us.tolist()))
    return _intrinsic_curve(shape.without(*shape.unused_keys()), family, tuple(gate_times_us.tolist()))


def _coarseness(index: int, count: int) -> int:
    """Higher for the points that sketch a whole curve: its ends, then every 2ⁿ-th."""
    return index & -index if 0 < index < count - 1 else _MOST_POINTS


def realistic_curves(
    scenario: Scenario, curves: Sequence[Curve], *, measure: str = "bell", max_steps: float = MAX_STEPS
) -> Iterator[Realistic]:
    """F with decay and noise, coarse to fine: yields all that is known after each point. Points share their draws.

    A converged average that would pass `max_steps` leaves out the finest points.
    """
    engine = FastEngine()
    systems = {}
    for curve in curves:
        for index, gate in enumerate(curve.gates):
            with contextlib.suppress(InputError):  # a fast gate's blue laser may come too near the line of |0⟩
                systems[curve.family.name, index] = gate.on(scenario)
    counts = {curve.family.name: len(curve.gates) for curve in curves}
    steps = 0.0
    for protocol in counts:  # the cost grows with Tg, so the middle of a curve stands for its mean
        along = [system for (name, _), system in systems.items() if name == protocol]
        steps += len(along) * engine.work(along[len(along) // 2]) if along else 0.0
    order = sorted(systems, key=lambda point: -_coarseness(point[1], counts[point[0]]))
    for _ in range(_MOST_HALVINGS if is_converged(scenario) else 0):
        if steps * least_shots(scenario, FOR_CURVES) > max_steps:  # coarser curves are better than none
            order = order[: math.ceil(len(order) / 2)]
            steps /= 2
    check_average(scenario, steps, max_steps, FOR_CURVES)

    phases = {curve.family.name: qubit_phases(curve.amplitudes) for curve in curves}

    def solve(point: tuple[str, int]) -> Realistic:
        (protocol, index), system = point, systems[point]
        is_zero_shifted = system.zero_detuning is not None  # which the intrinsic curves leave out
        known = Known(steps / len(order), None if is_zero_shifted else phases[protocol][[index]])
        average = noise_average(scenario, system, accuracy=FOR_CURVES, max_steps=max_steps / len(order), known=known)
        return {point: average.of(measure)}

    solved: Realistic = {}
    for point in parallel.imap_unordered(solve, order):  # points differ fifty-fold in cost
        solved = {**solved, **point}
        yield solved
