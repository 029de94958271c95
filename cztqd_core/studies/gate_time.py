"""Fidelity against gate time, with the pulse's shape held and only T changed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate, design_part
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.fidelity.averages.average import check_average, noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES, Known
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, Estimate
from cztqd_core.fidelity.measures import intrinsic_fidelity, qubit_phases
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.caching import scenario_cache

# The axis steps through these ranges, so that it stays still while T moves.
_RANGES_US = {"dipole": (0.6, 2.0, 6.0, 20.0), "quadrupole": (2.0, 6.0, 20.0)}
_POINTS_PER_PERIOD = 12
_MOST_POINTS = 192

Realistic = Mapping[tuple[str, int], Estimate]  # by protocol and index along its curve


@dataclass(frozen=True)
class Curve:
    family: SweptFamily
    gate_times_us: Reals
    gates: tuple[Gate, ...]
    intrinsic: Reals  # F0
    qubit_phases: Reals  # φ01 and φ10, as (points, 2)


def default_gate_times_us(scenario: Scenario, family: SweptFamily) -> Reals:
    """A grid that holds the scenario's own gate time, and resolves any oscillation of the family's curve."""
    own = family_of(scenario)
    own_us = own.pulse_count * scenario.pulse.duration_us if isinstance(own, SweptFamily) else 0.0
    longest_us = next(end for end in _RANGES_US[scenario.excitation] if end >= own_us)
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
    gates = tuple(map(Gate.of, scenarios, settings))
    return Curve(family, np.array(gate_times_us), gates, intrinsic_fidelity(amplitudes), qubit_phases(amplitudes))


def intrinsic_curve(scenario: Scenario, family: SweptFamily, gate_times_us: Reals | None = None) -> Curve:
    """F0 of a swept gate. Phases that the scenario gives are held; others are calibrated at each point."""
    if gate_times_us is None:
        gate_times_us = default_gate_times_us(scenario, family)
    shape = design_part(scenario).without("pulse.duration_us", "hardware").with_values({"protocol": family.name})
    return _intrinsic_curve(shape.without(*shape.unused_keys()), family, tuple(gate_times_us.tolist()))


def _coarseness(index: int, count: int) -> int:
    """Higher for the points that sketch a whole curve: its ends, then every 2ⁿ-th."""
    return index & -index if 0 < index < count - 1 else _MOST_POINTS


def realistic_curves(
    scenario: Scenario, curves: Sequence[Curve], *, max_steps: float = MAX_STEPS
) -> Iterator[Realistic]:
    """F with decay and noise, coarse to fine: yields all that is known after each point. Points share their draws."""
    engine = FastEngine()
    systems = {
        (curve.family.name, index): gate.on(scenario) for curve in curves for index, gate in enumerate(curve.gates)
    }
    counts = {curve.family.name: len(curve.gates) for curve in curves}
    # The cost grows with Tg, so the middle of a curve stands for its mean.
    steps = sum(count * engine.work(systems[protocol, count // 2]) for protocol, count in counts.items())
    check_average(scenario, steps, max_steps, FOR_CURVES)
    order = sorted(systems, key=lambda point: -_coarseness(point[1], counts[point[0]]))

    phases = {curve.family.name: curve.qubit_phases for curve in curves}

    def solve(point: tuple[str, int]) -> Realistic:
        (protocol, index), system = point, systems[point]
        is_zero_shifted = system.zero_detuning is not None  # which the intrinsic curves leave out
        known = Known(steps / len(order), None if is_zero_shifted else phases[protocol][[index]])
        average = noise_average(scenario, system, accuracy=FOR_CURVES, max_steps=max_steps / len(order), known=known)
        return {point: average.bell}

    solved: Realistic = {}
    for point in parallel.imap_unordered(solve, order):  # points differ fifty-fold in cost
        solved = {**solved, **point}
        yield solved
