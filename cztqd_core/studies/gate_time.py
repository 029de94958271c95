"""Fidelity against gate time, with the pulse's shape held and only T changed."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core import parallel
from cztqd_core.engine.fast import FastEngine, propagators
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.fidelity.calibration import Gate, design_part, phase_landscape
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.fidelity.monte_carlo import MAX_STEPS, Estimate, check_work, run_shots
from cztqd_core.gates import swept
from cztqd_core.scenario import Scenario
from cztqd_core.units import Reals

# The axis steps through these ranges, so that it stays still while T moves.
_RANGES_US = {"dipole": (0.6, 2.0, 6.0, 20.0), "quadrupole": (2.0, 6.0, 20.0)}
_POINTS = {"ctqd": 32, "adiabatic": 48}
_POINTS_PER_PERIOD = 12
_MOST_POINTS = 192

Realistic = Mapping[tuple[str, int], Estimate]  # by protocol and index along its curve


@dataclass(frozen=True)
class Curve:
    protocol: str
    gate_times_us: Reals
    gates: tuple[Gate, ...]
    intrinsic: Reals  # F0


def oscillation_period_us(scenario: Scenario) -> float:
    """The period in Tg of the adiabatic quadrupole gate's φ11: 2π over the mean energy of the state followed."""
    controls = swept.swept_pulse(scenario, transitionless=False).controls(np.linspace(0, 1, 101))
    delta_blue = swept.intermediate_detuning(scenario) or math.inf
    blue, red = controls.blue**2 / (4 * delta_blue), np.abs(controls.rabi) ** 2 / (4 * delta_blue)
    energy = (3 * blue + red - np.sqrt((blue - red) ** 2 + 8 * blue * red)) / 2
    return math.tau / float(energy.mean()) if energy.any() else math.inf


def default_gate_times_us(scenario: Scenario, protocol: str) -> Reals:
    """A grid that holds the scenario's own gate time, and resolves the oscillation of the adiabatic gate."""
    own_us = swept.PULSE_COUNT.get(scenario.protocol, 0) * scenario.pulse.duration_us
    longest_us = next(end for end in _RANGES_US[scenario.excitation] if end >= own_us)
    longest_us = min(longest_us, 5.0 * swept.PULSE_COUNT[protocol])  # the longest pulse allowed
    shortest_us, points = longest_us / 30, _POINTS[protocol]
    if protocol == "adiabatic" and scenario.excitation == "quadrupole":
        step_us = oscillation_period_us(scenario) / _POINTS_PER_PERIOD
        if longest_us - shortest_us > _MOST_POINTS * step_us:  # resolve a window, rather than alias the whole range
            span_us = _MOST_POINTS * step_us
            first_us = max(round(own_us / (span_us / 2)) * span_us / 2 - span_us / 2, step_us, 0.004)
            shortest_us = min(first_us, longest_us - span_us)
            longest_us = shortest_us + span_us
        points = max(LANES * math.ceil((longest_us - shortest_us) / step_us / LANES - 1e-9), points)
    return np.linspace(shortest_us, longest_us, points)


@functools.lru_cache(maxsize=128)
def _intrinsic_curve(scenario: Scenario, gate_times_us: tuple[float, ...]) -> Curve:
    count = swept.PULSE_COUNT[scenario.protocol]
    scenarios = [scenario.with_values({"pulse.duration_us": time_us / count}) for time_us in gate_times_us]
    if scenario.protocol == "ctqd":
        landscape = phase_landscape(scenarios)
        phases_pi = landscape.best(scenario.phases.inner_pi, scenario.phases.outer_pi)
        pairs = zip(scenarios, phases_pi.tolist(), strict=True)
        gates = [Gate(swept.ctqd_gate(each, *phases), *phases) for each, phases in pairs]
        amplitudes = landscape.amplitudes(phases_pi[:, None])[:, 0]
    else:
        gates = [Gate(swept.adiabatic_gate(each)) for each in scenarios]
        amplitudes = propagators([gate.on(scenario) for gate in gates]).amplitudes()
    return Curve(scenario.protocol, np.array(gate_times_us), tuple(gates), intrinsic_fidelity(amplitudes))


def intrinsic_curve(scenario: Scenario, protocol: str, gate_times_us: Reals | None = None) -> Curve:
    """F0 of "ctqd" or "adiabatic". Phases that the scenario gives are held; others are calibrated at each point."""
    if gate_times_us is None:
        gate_times_us = default_gate_times_us(scenario, protocol)
    shape = design_part(scenario).without("pulse.duration_us", "hardware").with_values({"protocol": protocol})
    shape = shape.without(*shape.unused_keys())
    return _intrinsic_curve(shape, tuple(gate_times_us.tolist()))


def _coarseness(index: int, count: int) -> int:
    """Higher for the points that sketch a whole curve: its ends, then every 2ⁿ-th."""
    return index & -index if 0 < index < count - 1 else _MOST_POINTS


def realistic_curves(
    scenario: Scenario, curves: Sequence[Curve], *, max_steps: float = MAX_STEPS
) -> Iterator[Realistic]:
    """F with decay and noise, coarse to fine: yields all that is known after each point. Points share their draws."""
    engine = FastEngine()
    systems = {(curve.protocol, index): gate.on(scenario) for curve in curves for index, gate in enumerate(curve.gates)}
    counts = {curve.protocol: len(curve.gates) for curve in curves}
    # The cost grows with Tg, so the middle of a curve stands for its mean.
    check_work(
        sum(count * engine.work(systems[protocol, count // 2]) for protocol, count in counts.items()),
        scenario.noise.shots,
        max_steps,
    )
    order = sorted(systems, key=lambda point: -_coarseness(point[1], counts[point[0]]))
    estimates = parallel.imap(lambda point: Estimate.of(run_shots(scenario, systems[point], engine).bell), order)
    known: dict[tuple[str, int], Estimate] = {}
    for point, estimate in zip(order, estimates, strict=True):
        known = known | {point: estimate}
        yield known
