"""The mean fidelity over shot-to-shot noise, to a stated accuracy and with no dependence on the seed.

The method is quasi-Monte Carlo (quadrature.py) with a polynomial control variate (surrogate.py). For one shot, let F be
the fidelity from the master equation, F′ the cheaper one without quantum jumps, and G the polynomial surrogate of F′:

    ⟨F⟩ = β⟨G⟩ + ⟨F′ − βG⟩ + ⟨F − F′⟩.

The first mean takes thousands of shots and no solver. The second takes the few shots that G was fitted to, so G is
there the leave-one-out prediction: a poor surrogate widens the error bar and hardly shifts the sum. The third mean is
small, and takes a few shots, or only a bound. Their standard errors add in quadrature, with one for the unseen tails.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cztqd_core.base import blas, parallel
from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast import FastEngine, reduction
from cztqd_core.engine.interface import Engine, Shots, System
from cztqd_core.engine.system import returning_share
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages import surrogate
from cztqd_core.fidelity.averages.monte_carlo import Estimate, batch_size
from cztqd_core.fidelity.averages.quadrature import MOST_SOLVED, mean_over_sets, quadrature_of
from cztqd_core.fidelity.measures import BELL, Fidelities
from cztqd_core.fidelity.noise.sources import NoiseSource
from cztqd_core.scenario import Scenario

_SURROGATE_SHOTS_PER_SOLVED = 32
_CHEAPER_WITHOUT_JUMPS = 4  # roughly; it only sets the size of a batch
_CHEAPER_WHEN_REDUCED = 12
_ACCEPTED_BELOW = 0.8  # of the allowed error; from there to 1 the next round is blended in
_UNSEEN_SHARE = 0.05  # empirical: an error of this × tolerance × the shots' spread stands for the unsampled tails
_ROUGH_ERROR = 2e-4  # in a fidelity, of the fast engine's rough solutions
_FIRST_JUMP_SHOTS = 4  # the fewest that give an error bar, and one SIMD batch
_FAST = FastEngine()
_Solved = TypeVar("_Solved")


@dataclass(frozen=True)
class Accuracy:
    tolerance: float  # on 1 − F, relative
    sigmas: float  # how many standard errors must fit into the tolerance
    first_shots: int
    may_be_rough: bool = False  # allows short cuts that are small beside the tolerance
    least_loss: float = 1e-6  # a floor on 1 − F in the allowed error; by default, the solver's accuracy

    def allowed_error(self, fidelity: float) -> float:
        return self.tolerance * max(1 - fidelity, self.least_loss) / self.sigmas

    def is_met(self, fidelity: Estimate) -> bool:
        return (fidelity.standard_error or 0.0) <= self.allowed_error(fidelity.mean)


FULL = Accuracy(0.02, sigmas=3, first_shots=128)
FOR_CURVES = Accuracy(0.05, sigmas=2.5, first_shots=16, may_be_rough=True)


@dataclass(frozen=True)
class Known:
    """What a caller with many gates may have already. Finding these again would cost a quarter of a small average."""

    steps_per_shot: float | None = None  # roughly; it sets only the batches and the limit on work
    qubit_phases: Reals | None = None  # φ01 and φ10 without noise or decay, as (1, 2)


@dataclass(frozen=True)
class Converged:
    """Arrays over the measures of `Fidelities`."""

    means: Reals
    errors: Reals
    error_over_allowed: float


@dataclass(frozen=True)
class WeightedShots:
    """Σ weight × f(amplitudes) is the mean of any smooth f over the noise, without jumps. Some weights are negative."""

    amplitudes: Complexes  # (shots, 3): those of 01, 10 and 11, with the one-qubit phases undone
    weights: Reals
    solved: Shots  # the errors of the first shots, which the engine solved
    solved_weights: Reals


def _weighted_mean(values: Reals, weights: Reals) -> tuple[Reals, Reals]:
    """The self-normalized importance-sampling mean of each row, and its standard error.

    The error treats the quasi-random shots as independent, and so is cautious. The factor n/(n − 3) is Bessel's
    correction times the variance of Student's t with n − 1 degrees of freedom.
    """
    count = len(weights)
    means = values @ weights / weights.sum()
    variance = (values - means[:, None]) ** 2 @ weights**2 / weights.sum() ** 2
    return means, np.sqrt(variance * count / (count - 3))


class _Run:
    """One average in progress. The solved shots are kept, so that each round solves only the new ones."""

    def __init__(
        self,
        scenario: Scenario,
        system: System,
        engine: Engine,
        sources: Sequence[NoiseSource],
        accuracy: Accuracy,
        known: Known,
    ) -> None:
        self.system = system
        self.engine = engine
        self.accuracy = accuracy
        self.steps_per_shot = known.steps_per_shot or _FAST.work(system)
        self.is_rough = accuracy.may_be_rough and bool(system.schedule.intermediate_detuning and system.decays)
        self.stand_in = reduction.reduced(system)  # gives F′
        if self.stand_in.is_reduced:
            self.steps_per_shot /= _CHEAPER_WHEN_REDUCED
        self.noise = quadrature_of(scenario, tuple(sources))
        self.is_lab = scenario.noise.model == "lab"
        # A lab calibrates the one-qubit phases once. The paper's model undoes each shot's phases, and holds none.
        self.calibrated_phases = known.qubit_phases if self.is_lab else None
        if self.is_lab and self.calibrated_phases is None:
            self.calibrated_phases = _FAST.qubit_phases(system, Shots.ideal())
        self.solved: list[Reals] = []  # the surrogate's quantities for the probes, then for the quasi-random shots
        self.with_jumps: list[Fidelities] = []  # the first few quasi-random shots, from the master equation

    def _in_batches(self, solve: Callable[[Shots], _Solved], table: Reals) -> list[_Solved]:
        size = batch_size(self.steps_per_shot / _CHEAPER_WITHOUT_JUMPS)
        batches = [Shots.from_table(table[start : start + size]) for start in range(0, len(table), size)]
        return list(map(solve, batches) if len(batches) == 1 else parallel.imap(solve, batches))

    def _without_jumps(self, shots: Shots) -> Reals:
        return surrogate.quantities_of(reduction.anchored_kets(self.stand_in, shots, is_rough=self.is_rough))

    def _with_jumps(self, shots: Shots) -> Fidelities:
        phases = _FAST.qubit_phases(self.system, shots) if self.calibrated_phases is None else self.calibrated_phases
        return measures.fidelities(self.engine.outcome(self.system, shots), phases)

    def _fit(self, count: int) -> tuple[Reals, surrogate.Fit, int]:
        """Solves the probes and `count` shots without jumps. Returns the shots' quantities, the fit and its degree."""
        probes = self.noise.probe_count
        table = self.noise.to_solve[: probes + count]
        done = sum(map(len, self.solved))
        self.solved += self._in_batches(self._without_jumps, table[done:])
        offsets = self.noise.offsets_of(table)
        quantities = surrogate.unwrapped(np.vstack(self.solved), offsets, probes)

        offset_copies = [offsets]
        quantity_copies = [quantities]
        if self.system.schedule.drives_atoms_alike:  # exchanging the atoms then gives a second solved shot for free
            offset_copies.append(self.noise.offsets_of(Shots.from_table(table).swapped().table()))
            quantity_copies.append(quantities[:, surrogate.swapped_columns(quantities.shape[1])])
        distinct_shots = count * len(offset_copies) if self.is_lab else count  # the paper's atoms share their offsets
        degree = surrogate.degree_for(distinct_shots, offsets.shape[1])
        terms = surrogate.polynomial_terms(np.array(offset_copies), degree)
        weights = np.append(np.ones(probes), self.noise.weights[:count])
        return quantities[probes:], surrogate.Fit.of(terms, np.array(quantity_copies), weights), degree

    def _jump_gain(
        self, no_jump: Reals, bell_phase_rad: float | None, decayed: float, allowed_error: float
    ) -> tuple[Reals, Reals]:
        """⟨F − F′⟩ and its standard error. The shots double until that error is negligible."""
        is_whole = not self.stand_in.is_reduced  # or else F − F′ also holds what the reduced model misses
        if not self.system.decays and is_whole:
            return np.zeros(len(no_jump)), np.zeros(len(no_jump))
        # Jumps add at most the population that decays back into the qubit states. Half that bound may be close enough.
        most_returning = max(returning_share(self.system.decays, level) for level in "pr")
        half_range = (decayed * most_returning + _ROUGH_ERROR * self.is_rough) / 2
        may_be_bounded = self.accuracy.may_be_rough and is_whole and self.system.zero_detuning is None
        if may_be_bounded and half_range < allowed_error / 3:
            return np.full(len(no_jump), half_range), np.full(len(no_jump), half_range)
        table = self.noise.to_solve[self.noise.probe_count :]
        is_slow_engine = not isinstance(self.engine, FastEngine)
        while True:
            done = sum(len(each.retained) for each in self.with_jumps)
            if done:
                gains = Fidelities.joined(self.with_jumps).read_at(bell_phase_rad).table() - no_jump[:, :done]
                means, errors = _weighted_mean(gains, self.noise.weights[:done])
                if errors[BELL] < allowed_error / 3 or done == no_jump.shape[1] or is_slow_engine:
                    return means, errors
            self.with_jumps += self._in_batches(self._with_jumps, table[done : max(2 * done, _FIRST_JUMP_SHOTS)])

    def estimate(self, count: int) -> Converged:
        """The sum at the top of this module, from `count` solved shots."""
        quantities, fit, degree = self._fit(count)
        weights = self.noise.weights[:count]
        terms, rule_weights = self.noise.rule(degree, _SURROGATE_SHOTS_PER_SOLVED * count)
        # F′ on the solved shots; G on the same shots, each left out of the fit; and G on the many shots of the rule.
        three = quantities, fit.left_out[-count:], terms @ fit.coefficients
        shots = [surrogate.fidelities_of(each, self.calibrated_phases) for each in three]
        bell_phase_rad = _bell_phase_rad(shots, weights, rule_weights) if self.is_lab else None
        no_jump, guessed, many = (each.read_at(bell_phase_rad).table() for each in shots)

        beta = _trust(no_jump[BELL], guessed[BELL], weights)
        control, control_error = mean_over_sets(many, rule_weights)
        residual, residual_error = _weighted_mean(no_jump - beta * guessed, weights)
        without_jumps = beta * control + residual
        allowed_error = self.accuracy.allowed_error(without_jumps[BELL])
        gain, gain_error = self._jump_gain(no_jump, bell_phase_rad, surrogate.decayed_share(quantities), allowed_error)
        means = without_jumps + gain

        tail_error = _UNSEEN_SHARE * self.accuracy.tolerance * no_jump.std(axis=1)
        errors = np.sqrt((beta * control_error) ** 2 + residual_error**2 + gain_error**2 + tail_error**2)
        return Converged(means, errors, errors[BELL] / self.accuracy.allowed_error(means[BELL]))

    def weighted_shots(self, count: int) -> "WeightedShots":
        """The first two terms of that sum as one set of shots, for averaging something other than a fidelity."""
        quantities, fit, degree = self._fit(count)
        weights = self.noise.weights[:count] / self.noise.weights[:count].sum()
        terms, rule_weights = self.noise.rule(degree, _SURROGATE_SHOTS_PER_SOLVED * count)
        three = quantities, fit.left_out[-count:], terms @ fit.coefficients
        solved, guessed, many = (surrogate.amplitudes_of(each, self.calibrated_phases) for each in three)
        found, predicted = (measures.fidelities_without_jumps(each).average_gate for each in (solved, guessed))
        beta = _trust(found, predicted, weights)
        return WeightedShots(
            amplitudes=np.vstack([solved, guessed, many]),
            weights=np.concatenate([weights, -beta * weights, beta * rule_weights.ravel() / len(rule_weights)]),
            solved=Shots.from_table(self.noise.to_solve[self.noise.probe_count :][:count]),
            solved_weights=weights,
        )


def _trust(no_jump: Reals, guessed: Reals, weights: Reals) -> float:
    """β, the control variate's coefficient: twice the regression slope of F′ on G, clipped to [0, 1].

    The slope itself would give the least variance. Doubling makes β exactly 1 for any fair fit, free of sampling noise.
    """
    no_jump, guessed = (weights * (each - np.average(each, weights=weights)) for each in (no_jump, guessed))
    slope = float(no_jump @ guessed / (guessed @ guessed + 1e-300))
    return min(max(2 * slope, 0.0), 1.0)


def _bell_phase_rad(shots: Sequence[Fidelities], weights: Reals, rule_weights: Reals) -> float:
    """The phase of the mean coherence, by the same sum. The Bell fidelity is flat in it, so its error hardly counts.

    `shots` are the solved ones, the surrogate's guesses for those, and the surrogate's many.
    """
    no_jump, guessed, many = (each.coherence for each in shots)
    trust = _trust(np.angle(no_jump * no_jump.sum().conj()), np.angle(guessed * no_jump.sum().conj()), weights)
    modelled = many @ rule_weights.ravel() / len(rule_weights)
    return float(np.angle(trust * modelled + np.average(no_jump - trust * guessed, weights=weights)))


@blas.one_thread()
def converge(
    scenario: Scenario,
    system: System,
    engine: Engine,
    sources: Sequence[NoiseSource],
    accuracy: Accuracy,
    max_steps: float,
    progress: Callable[[float], object] | None,
    known: Known,
) -> Converged:
    """Doubles the solved shots until the error is small enough, or `max_steps` would be passed.

    A round that barely meets the accuracy is blended with the next, so the result is continuous in the parameters.
    """
    parallel.checkpoint()  # the first run imports SciPy's statistics, which must not hold up the first page
    run = _Run(scenario, system, engine, sources, accuracy, known)
    most_shots = min(max_steps / run.steps_per_shot, MOST_SOLVED)
    count = accuracy.first_shots
    rounds: list[Converged] = []
    shares: list[float] = []  # of each round in the result; they sum to 1
    while True:
        parallel.checkpoint()
        rounds.append(run.estimate(count))
        excess = rounds[-1].error_over_allowed
        is_last = 2 * count > most_shots
        accepted = 1.0 if is_last else float(np.clip((1 - excess) / (1 - _ACCEPTED_BELOW), 0, 1))
        shares.append(accepted * (1 - sum(shares)))
        if accepted == 1:
            break
        count *= 2
        if progress:
            progress(1 / max(excess, 1.0) ** 2)  # the error falls at least as the root of the work
    means, errors = np.average([(each.means, each.errors) for each in rounds], axis=0, weights=shares)
    return Converged(means, errors, float(np.dot(shares, [each.error_over_allowed for each in rounds])))


@blas.one_thread()
def weighted_shots(
    scenario: Scenario, system: System, sources: Sequence[NoiseSource], max_steps: float
) -> WeightedShots:
    """From as many solved shots as the converged average takes."""
    run = _Run(scenario, system, _FAST, sources, FULL, Known())
    count, most_shots = FULL.first_shots, min(max_steps / run.steps_per_shot, MOST_SOLVED)
    while 2 * count <= most_shots and run.estimate(count).error_over_allowed > 1:
        parallel.checkpoint()
        count *= 2
    return run.weighted_shots(count)
