"""The realistic fidelities: the average over noise, by whichever sampling the scenario asks for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Engine, System
from cztqd_core.fidelity.averages.converged import FULL, Accuracy, Known, converge
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, Estimate, check_work, run_shots
from cztqd_core.fidelity.laser.loss import LaserLoss, laser_loss
from cztqd_core.fidelity.noise.sources import LASER_NOISES, NOISES, LaserSource, NoiseSource
from cztqd_core.scenario import Scenario

_FAST = FastEngine()
_NOTHING_KNOWN = Known()


@dataclass(frozen=True)
class Average:
    bell: Estimate
    overlap: Estimate
    average_gate: Estimate
    retained: Estimate
    shots: Reals | None = None  # the Bell fidelity of each, if they are random
    warnings: list[str] = field(default_factory=list)
    is_stopped_short: bool = False
    no_loss_error: float | None = None  # the standard error of average_gate / retained
    gate_shots: Reals | None = None  # the average gate fidelity of each random shot, without laser noise

    def of(self, measure: str) -> Estimate:
        return self.bell if measure == "bell" else self.average_gate

    def less(self, laser: LaserLoss) -> "Average":
        """With the lasers' loss taken from each measure. It has no scatter, so the standard errors stay."""
        if not laser.by_source:
            return self
        before = self.bell, self.overlap, self.average_gate, self.retained
        means = laser.taken_from(np.array([each.mean for each in before])).tolist()
        bell, overlap, average_gate, retained = map(Estimate, means, (each.standard_error for each in before))
        shots = None if self.shots is None else laser.taken_from_bell(self.shots)
        warnings = self.warnings + laser.warnings
        return replace(
            self,
            bell=bell,
            overlap=overlap,
            average_gate=average_gate,
            retained=retained,
            shots=shots,
            warnings=warnings,
        )


def _ratio_error(above: Reals, below: Reals) -> float | None:
    """The standard error of mean(above) / mean(below), to first order."""
    if len(above) < 2:
        return None
    residuals = below * (-above.mean() / below.mean())
    residuals += above
    return math.sqrt(residuals @ residuals / (len(above) * (len(above) - 1))) / float(below.mean())


def least_shots(scenario: Scenario, accuracy: Accuracy = FULL) -> int:
    """How many shots an average is sure to take."""
    return scenario.noise.shots and (accuracy.first_shots if is_converged(scenario) else scenario.noise.shots)


def is_converged(scenario: Scenario) -> bool:
    return scenario.noise.sampling == "converged"


def check_average(
    scenario: Scenario, steps_per_shot: float, limit: float = MAX_STEPS, accuracy: Accuracy = FULL
) -> None:
    what = "the converged average" if is_converged(scenario) else ""
    check_work(steps_per_shot, least_shots(scenario, accuracy), limit, what=what)


def noise_average(
    scenario: Scenario,
    system: System,
    engine: Engine = _FAST,
    *,
    sources: Sequence[NoiseSource] = NOISES,
    lasers: Sequence[LaserSource] = LASER_NOISES,
    accuracy: Accuracy = FULL,
    max_steps: float = MAX_STEPS,
    progress: Callable[[float], object] | None = None,
    known: Known = _NOTHING_KNOWN,
) -> Average:
    """A converged average stops short, and says so, where it would pass `max_steps`. `progress` gets the share done."""
    laser = laser_loss(scenario, system, lasers, may_be_rough=accuracy.may_be_rough)
    if not is_converged(scenario):
        shots = run_shots(scenario, system, engine, progress, sources=sources)
        overlap, average_gate, retained = map(Estimate.of, (shots.overlap, shots.average_gate, shots.retained))
        each_bell = shots.bell
        error = _ratio_error(shots.average_gate, shots.retained)
        average = Average(Estimate.of(each_bell), overlap, average_gate, retained, each_bell, no_loss_error=error)
        return replace(average, gate_shots=shots.average_gate).less(laser)
    found = converge(scenario, system, engine, sources, accuracy, max_steps, progress, known)
    bell, overlap, average_gate, retained = map(Estimate, found.means.tolist(), found.errors.tolist())
    is_short = found.error_over_allowed > 1
    warning = (
        f"The average over noise stopped short of {accuracy.tolerance:.0%}: 1 − F has a standard error of "
        f"{found.errors[0] / max(1 - bell.mean, 1e-6):.1%} of itself."
    )
    error = average_gate.standard_error  # cautious: the two measures' errors partly cancel, by a share not known here
    warnings = [warning] if is_short else []
    return Average(bell, overlap, average_gate, retained, None, warnings, is_short, error).less(laser)


def bell_difference(first: Average, *others: Average) -> Estimate:
    """The first's Bell fidelity, less the others'. Random shots are shared, so they are compared one by one."""
    other_shots = [each.shots for each in others if each.shots is not None]
    if first.shots is not None and len(other_shots) == len(others):
        return Estimate.of(first.shots - sum(other_shots))
    error = math.hypot(*(each.bell.standard_error or 0.0 for each in (first, *others)))
    return Estimate(first.bell.mean - sum(each.bell.mean for each in others), error)


def lead_of(first: Average, second: Average, measure: str) -> Estimate:
    """By how much the first's fidelity is the higher, with the scatter that shared random shots leave of that."""
    if measure == "bell":
        return bell_difference(first, second)
    error: float | None = math.hypot(*(each.average_gate.standard_error or 0.0 for each in (first, second)))
    if first.gate_shots is not None and second.gate_shots is not None:
        error = Estimate.of(first.gate_shots - second.gate_shots).standard_error
    return Estimate(first.average_gate.mean - second.average_gate.mean, error)
