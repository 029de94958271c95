"""The least error found against gate time, at one peak Rabi frequency. docs/dashboard.md gives the method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US, from_mhz
from cztqd_core.drive.hardware import response_us
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.system import decays_of, returning_share
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import LEAST_DETUNING_LIMIT_MHZ, Limits
from cztqd_core.fidelity.averages.converged import FULL
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, check_work
from cztqd_core.fidelity.resources import Resources, resources
from cztqd_core.scenario import Scenario
from cztqd_core.studies.comparing.comparison import why_left_out
from cztqd_core.studies.comparing.entrants import on_noisy_signal
from cztqd_core.studies.result import Result, errors_of
from cztqd_core.studies.simulation import simulate_gate
from cztqd_core.studies.tuning.design.ansatz import Ansatz, weakest_drive_mhz
from cztqd_core.studies.tuning.design.multistart import QUICK, Round, design
from cztqd_core.studies.tuning.progress import as_free_form

LEAST_RYDBERG_AREA = 2.936  # Ω × the mean Rydberg time of a blockade CZ; from RydOpt, PRX Quantum 7, 020354 (2026)
GATE_TIMES = 7
_SHORTEST_AREA_RAD = 7.7  # ΩT: just over that of the shortest exact gate
_LONGEST_AREA_RAD = {"dipole": 22.0, "quadrupole": 36.0}  # beyond it, time buys little
_SAME_PEAK = 1.001
_CHECK_STEPS = 4e6  # the converged average of a design stops short here


@dataclass(frozen=True)
class Point:
    """A gate and its error: with decay, and with noise unless that is off."""

    scenario: Scenario
    gate_time_us: float
    error: float
    standard_error: float
    label: str = ""
    colour: str = ""

    @classmethod
    def of(
        cls, scenario: Scenario, result: Result, label: str = "", colour: str = "", measure: str = "bell"
    ) -> "Point":
        error = errors_of(result, measure).whole
        return cls(scenario, result.gate_time_us, error.mean, error.standard_error or 0.0, label, colour)


@dataclass(frozen=True)
class Frontier:
    limits: Limits
    protocols: tuple[Point, ...]
    floor: float
    slots_us: tuple[float, ...] = ()  # the time allowed
    best: tuple[Point, ...] = ()  # for each slot; it may be shorter than its slot
    missing: tuple[str, ...] = ()  # a sentence for each gate time that has no design

    def extended(self, slot_us: float, gate: Point) -> "Frontier":
        """By a longer slot, which takes this gate unless the last one is better."""
        best = min([*self.best[-1:], gate], key=lambda each: each.error)
        return replace(self, slots_us=(*self.slots_us, slot_us), best=(*self.best, best))


def decay_floor(scenario: Scenario, effective_rabi_mhz: float) -> float:
    """The least cost of Rydberg decay. A decay into the qubit, at once or by way of |p⟩, counts as harmless."""
    lost_share = max(1 - returning_share(decays_of(scenario), "r"), 0.0)
    rydberg_time_us = LEAST_RYDBERG_AREA / from_mhz(effective_rabi_mhz)
    return lost_share * rydberg_time_us / scenario.atoms.rydberg_lifetime_us


def gate_times_us(scenario: Scenario, limits: Limits, count: int) -> list[float]:
    """From the shortest exact gate that the lasers allow, to where the weakest sensible drive has time to spare."""
    weakest_mhz = weakest_drive_mhz(scenario, limits)
    pulse = Ansatz(scenario, limits, _SHORTEST_AREA_RAD / from_mhz(weakest_mhz))
    spans_us = _SHORTEST_AREA_RAD / pulse.strongest, _LONGEST_AREA_RAD[scenario.excitation] / from_mhz(weakest_mhz)
    return list(map(float, np.geomspace(*spans_us, count) + pulse.edge_us + 2 * response_us(scenario.hardware)[1]))


def frontier(
    scenario: Scenario,
    protocols: Sequence[Point],
    progress: Callable[[float, Frontier], object],
    *,
    measure: str = "bell",
    count: int = GATE_TIMES,
    rounds: Sequence[Round] = QUICK,
    max_steps: float = MAX_STEPS,
) -> Frontier:
    """A short design for each gate time. A protocol that keeps the peak and beats all shorter gates joins the line."""

    def needs(each: Scenario) -> Resources:
        return resources(calibrate(each).asked)

    def floor_under(points: Sequence[Point]) -> float:
        scenarios = [scenario, *(point.scenario for point in points)]
        return decay_floor(scenario, max(needs(each).peak_effective_rabi_mhz for each in scenarios))

    own = needs(scenario.without("hardware"))
    detuning_mhz = max(own.peak_detuning_mhz, 2 * own.peak_effective_rabi_mhz, LEAST_DETUNING_LIMIT_MHZ)
    limits = Limits(own.peak_rabi_mhz, np.inf, detuning_mhz)
    blank = on_noisy_signal(as_free_form(scenario)).with_values({"noise.sampling": "converged"})
    gates = [each for each in protocols if needs(each.scenario).peak_rabi_mhz <= _SAME_PEAK * limits.rabi_mhz]
    waiting = sorted(gates, key=lambda each: each.gate_time_us)
    found = Frontier(limits, tuple(protocols), floor_under(protocols))
    progress(0.0, found)

    def designed_within(slot_us: float) -> Point:
        gate = design(blank, replace(limits, gate_time_us=slot_us), 0, lambda *_: None, rounds, max_steps / count)
        played = calibrate(gate.scenario)
        steps = FastEngine().work(played.on(gate.scenario))
        check_work(steps, FULL.first_shots, max_steps / count, what="the check of a design")
        return Point.of(gate.scenario, simulate_gate(gate.scenario, played, max_steps=_CHECK_STEPS), measure=measure)

    def with_protocols_up_to(so_far: Frontier, time_us: float) -> Frontier:
        while waiting and waiting[0].gate_time_us <= time_us:
            gate = waiting.pop(0)
            if not so_far.best or gate.error < so_far.best[-1].error:
                so_far = so_far.extended(gate.gate_time_us, gate)
        return so_far

    for done, slot_us in enumerate(gate_times_us(blank, limits, count), start=1):
        found = with_protocols_up_to(found, slot_us)
        try:
            point = designed_within(slot_us)
            found = replace(found.extended(slot_us, point), floor=min(found.floor, floor_under([point])))
        except InputError as error:
            sentence = why_left_out(f"The design for {slot_us * NS_PER_US:.0f} ns", error)
            found = replace(found, missing=(*found.missing, sentence))
        if done == count:
            found = with_protocols_up_to(found, np.inf)
        progress(done / count, found)
    return found
