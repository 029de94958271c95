"""The search for the best pulse: L-BFGS-B from many seeded random starts, thinned out by successive halving.

Each start minimises log(loss) + ‖R x‖² over the points x within the bounds. The logarithm keeps the problem's scale as
the loss falls by decades, and R takes second differences of the coefficients, so the smoother pulse wins a tie. After
each round only the best pulses go on, to more training shots and then to a model corrected towards the full engine.
"""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base import blas, parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Reals, from_mhz
from cztqd_core.drive.hardware import longest_to_ask_us
from cztqd_core.families.family import Limits
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, check_work
from cztqd_core.scenario import SPECS, Scenario, keys_in
from cztqd_core.studies.tuning.design.ansatz import HOLDABLE_KEY, MOST_LASER_RATIO, Ansatz, weakest_drive_mhz
from cztqd_core.studies.tuning.design.objective import UNCORRECTED, Correction, Model
from cztqd_core.studies.tuning.design.training import training_for

_SHORTEST_AREA_RAD = 5.0  # ΩTg: far under the 7.61 of the shortest exact gate
_AREAS_RAD = {"dipole": (24.0, 17.0), "quadrupole": (40.0, 28.0)}  # the longest worth trying, and a shorter one
_START_MODES = 4  # a random start's phase is a sum of this many sine waves
_START_SWING_RAD = 1.0  # the standard deviation of each wave's amplitude
_PHASE_BEND, _AMPLITUDE_BEND = 0.03, 0.2  # the weights in R; empirical: a typical pulse pays a few per cent of its loss
_EXACT = 1e-10  # a loss that is not worth lowering
_MOST_GAIN = 1e-3  # a fidelity further than this out of its range shows that the steps have become unstable
_WALL = 1e3  # the cost of an unstable point: far above any log(loss), so that the line search steps back
_MEMORY = 60  # of L-BFGS-B: about as many steps as there are unknowns


@dataclass(frozen=True)
class Candidate:
    scenario: Scenario
    training_fidelity: float  # on the training shots, so usually above the true fidelity


@dataclass(frozen=True)
class Round:
    pulses: int  # how many of the best pulses enter this round
    shots: int
    iterations: int
    is_corrected: bool = True  # towards the full engine
    holds_amplitude: bool = False  # with one photon; an amplitude freed too early gets zeros that trap the search


THOROUGH = (
    Round(24, 16, 150, is_corrected=False, holds_amplitude=True),
    Round(8, 48, 250, is_corrected=False),
    Round(3, 96, 300),
    Round(1, 192, 300),
    *[Round(1, 192, 40)] * 2,
)
QUICK = (Round(4, 16, 150, is_corrected=False, holds_amplitude=True), Round(2, 24, 200), *[Round(1, 48, 50)] * 2)


@dataclass(frozen=True)
class Pulse:
    ansatz: Ansatz
    point: Reals
    loss: float = math.inf  # on the full engine
    expected_loss: float = math.inf  # once the model is corrected; it ranks the pulses for the next round


def _check_limits(scenario: Scenario, limits: Limits) -> None:
    for key in limits.held:
        if key != HOLDABLE_KEY and key in keys_in("pulse", "free_form") and scenario.uses(key):
            raise InputError(f"a free-form design cannot hold {key}: it can hold only {HOLDABLE_KEY}")
    if scenario.excitation == "dipole":
        return
    blue_mhz, red_mhz = limits.lasers_mhz
    if max(blue_mhz / red_mhz, red_mhz / blue_mhz) > MOST_LASER_RATIO:
        raise InputError(f"one laser's limit is over {MOST_LASER_RATIO:g} times the other's: lower the higher one")
    light_shift_mhz = blue_mhz * weakest_drive_mhz(scenario, limits) / (2 * red_mhz)  # Ω_B²/4Δ_B
    if light_shift_mhz >= limits.detuning_mhz:
        raise InputError(
            f"max_detuning_mhz = {limits.detuning_mhz:g} leaves no room for a design: the blue laser's light shift "
            f"alone reaches {light_shift_mhz:.3g} MHz"
        )


def _durations_us(scenario: Scenario, limits: Limits) -> list[float]:
    """The one or two pulse durations to try, shortest first."""
    _check_limits(scenario, limits)
    drive_mhz = weakest_drive_mhz(scenario, limits)
    low_mhz, high_mhz = SPECS["pulse.omega0_mhz"].limits
    if not low_mhz * 1.01 <= drive_mhz <= high_mhz:
        raise InputError(
            f"max_rabi_mhz = {limits.rabi_mhz:g} is not allowed for a free-form gate: it gives one atom "
            f"{drive_mhz:.3g} MHz, which must be over {low_mhz:g} and at most {high_mhz:g} MHz"
        )
    longest_us = longest_to_ask_us(limits.gate_time_us, scenario.hardware)
    durations_us = sorted({min(longest_us, area / from_mhz(drive_mhz)) for area in _AREAS_RAD[scenario.excitation]})
    if longest_us <= 0 or Ansatz(scenario, limits, durations_us[-1]).strongest * longest_us < _SHORTEST_AREA_RAD:
        raise InputError(
            f"no free-form pulse fits max_rabi_mhz = {limits.rabi_mhz:g} and max_gate_time_us = "
            f"{limits.gate_time_us:g}: raise one of these limits, as a CZ gate needs ΩT of about 7.6"
        )
    return durations_us


def random_start(ansatz: Ansatz, generator: np.random.Generator) -> Reals:
    waves = np.sin(np.pi * np.outer(np.linspace(0, 1, ansatz.count), np.arange(1, _START_MODES + 1)))
    phase_rad = _START_SWING_RAD * waves @ generator.standard_normal(_START_MODES)
    lasers = [generator.uniform(0.5, 1.0), 1.0, 1.0] if ansatz.is_two_photon else []
    return np.concatenate([np.diff(phase_rad), np.ones(ansatz.count), lasers]).clip(*ansatz.bounds.T)


def _roughness(ansatz: Ansatz) -> Reals:
    """The matrix R. A point already holds the phase's first differences."""
    steps_rad, amplitude, _ = ansatz.split(np.eye(len(ansatz.bounds)))
    return np.vstack([_PHASE_BEND * np.diff(steps_rad, axis=0), _AMPLITUDE_BEND * np.diff(amplitude, 2, axis=0)])


def _checked_loss(model: Model, point: Reals, correction: Correction = UNCORRECTED) -> tuple[float, Reals]:
    """The loss is infinite where the model's steps are unstable, which could otherwise pass for a perfect gate."""
    with np.errstate(all="ignore"):
        loss, gradient = model.loss(point, correction)
    is_sound = -_MOST_GAIN <= loss <= 1 + _MOST_GAIN and np.isfinite(gradient).all()
    return (loss if is_sound else math.inf), gradient


def _engines_loss(model: Model, point: Reals) -> float:
    with np.errstate(all="ignore"):
        return _checked_loss(model, point, model.correction_at(point))[0]


def descend(
    model: Model, start: Reals, iterations: int, correction: Correction = UNCORRECTED, *, holds_amplitude: bool = False
) -> Reals:
    """One run of L-BFGS-B."""
    roughness = _roughness(model.ansatz)
    bounds = model.ansatz.bounds.copy()
    if holds_amplitude:
        _, amplitude_bounds, _ = model.ansatz.split(bounds)
        amplitude_bounds[:] = 1

    def cost(point: Reals) -> tuple[float, Reals]:
        loss, gradient = _checked_loss(model, point, correction)
        if loss == math.inf:
            return _WALL, np.zeros_like(point)
        floored = max(loss, 0.0) + _EXACT
        bends = roughness @ point
        return math.log(floored) + float(bends @ bends), gradient / floored + 2 * bends @ roughness

    options = {"maxiter": iterations, "maxfun": 2 * iterations, "maxcor": _MEMORY, "ftol": 1e-9}
    found = scipy.optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return np.asarray(found.x)


def _improved(pulse: Pulse, stage: Round, seed: int) -> Pulse:
    """One round of descent, judged on the full engine."""
    model = Model(pulse.ansatz, training_for(pulse.ansatz, stage.shots, seed))
    if not stage.is_corrected:
        holds_amplitude = stage.holds_amplitude and not pulse.ansatz.is_two_photon
        point = descend(model, pulse.point, stage.iterations, holds_amplitude=holds_amplitude)
        return Pulse(pulse.ansatz, point, _engines_loss(model, point), expected_loss=_checked_loss(model, point)[0])
    with np.errstate(all="ignore"):
        correction = model.correction_at(pulse.point)
    point = descend(model, pulse.point, stage.iterations, correction)
    loss = _engines_loss(model, point)
    return Pulse(pulse.ansatz, point, loss, expected_loss=loss)


def design(
    scenario: Scenario,
    limits: Limits,
    seed: int,
    progress: Callable[[float, Candidate | None], object],
    rounds: Sequence[Round] = THOROUGH,
    max_steps: float = MAX_STEPS,
) -> Candidate:
    """The best pulse by the full engine on the training shots. `progress` gets the share done and the best so far."""
    ansatzes = [Ansatz(scenario, limits, each) for each in _durations_us(scenario, limits)]
    generator = np.random.default_rng(seed)
    owners = [ansatzes[index % len(ansatzes)] for index in range(rounds[0].pulses)]
    pulses = [Pulse(ansatz, random_start(ansatz, generator)) for ansatz in owners]
    total_solves = sum(each.pulses * each.shots * each.iterations for each in rounds)
    check_work(len(ansatzes[-1].times_us), total_solves, max_steps, what="the design")
    solves = 0
    best = pulses[0]
    shots_of_best = 0
    found: Candidate | None = None
    with blas.one_thread():
        for stage in rounds:
            chosen = sorted(pulses, key=lambda each: each.expected_loss)[: stage.pulses]
            pulses = []
            if stage.shots != shots_of_best:  # a loss on fewer shots is overfitted, and must not outrank this round's
                best = replace(best, loss=math.inf)
                shots_of_best = stage.shots
            for pulse in parallel.imap(functools.partial(_improved, stage=stage, seed=seed), chosen):
                pulses.append(pulse)
                best = min(best, pulse, key=lambda each: each.loss)
                solves += stage.shots * stage.iterations
                if best.loss < math.inf:
                    found = Candidate(best.ansatz.scenario_at(best.point), 1 - best.loss)
                progress(solves / total_solves, found)
    if found is None:
        raise InputError("the design found no pulse that it can solve: lower the noise, or the spread of the blockade")
    return found
