"""The average over noise, to a stated accuracy, with no random luck in it. docs/model.md gives the method.

    F = the surrogate's mean, over many quasi-random shots
      + the mean of what it misses, over the few that are solved
      + what quantum jumps bring back, over fewer still.

The second term keeps the sum unbiased however poor the surrogate is, and gives it an error bar.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cztqd_core.base import blas, parallel
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.interface import Engine, Shots, System
from cztqd_core.engine.system import returning_share
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages import surrogate
from cztqd_core.fidelity.averages.monte_carlo import Estimate, batch_size
from cztqd_core.fidelity.averages.quadrature import MOST_SOLVED, mean_over_sets, quadrature_of
from cztqd_core.fidelity.measures import Fidelities
from cztqd_core.fidelity.noise.sources import NoiseSource
from cztqd_core.scenario import Scenario

_SURROGATE_SHOTS_PER_SOLVED = 32
_CHEAPER_WITHOUT_JUMPS = 4  # roughly; it only sets the size of a batch
_ACCEPTED_BELOW = 0.8  # of the allowed error; from there to 1 the next round is blended in, so that nothing jumps
_UNSEEN_SHARE = 0.05  # empirical, of tolerance × the shots' spread: for tails that few shots do not reach
_ROUGH_ERROR = 2e-4  # in a fidelity, of the fast engine's rough solutions
_FAST = FastEngine()
_Solved = TypeVar("_Solved")


@dataclass(frozen=True)
class Accuracy:
    tolerance: float  # on 1 − F, relative
    sigmas: float  # standard errors that must fit into it
    first_shots: int
    may_be_rough: bool = False  # allows short cuts that are small beside the tolerance
    least_loss: float = 1e-6  # a smaller loss gets this one's allowance; by default, the solver's accuracy

    def allowed_error(self, fidelity: float) -> float:
        return self.tolerance * max(1 - fidelity, self.least_loss) / self.sigmas

    def is_met(self, fidelity: Estimate) -> bool:
        return (fidelity.standard_error or 0.0) <= self.allowed_error(fidelity.mean)


FULL = Accuracy(0.02, sigmas=3, first_shots=128)
FOR_CURVES = Accuracy(0.05, sigmas=2.5, first_shots=16, may_be_rough=True)


@dataclass(frozen=True)
class Known:
    """What a caller with many gates may have already. Finding it again would cost a quarter of a small average."""

    steps_per_shot: float | None = None  # roughly; it sets only the batches and the limit on work
    qubit_phases: Reals | None = None  # φ01 and φ10 without noise or decay, as (1, 2)


@dataclass(frozen=True)
class Converged:
    """Arrays over the measures of `Fidelities`."""

    means: Reals
    errors: Reals
    error_over_allowed: float


def _weighted_mean(values: Reals, weights: Reals) -> tuple[Reals, Reals]:
    """Along the last axis, with its standard error. It takes the shots as independent, and so errs high."""
    means, count = values @ weights / weights.sum(), len(weights)
    variance = (
        ((values - means[:, None]) ** 2 @ weights**2) / weights.sum() ** 2 * count / (count - 3)
    )  # Student's spread
    return means, np.sqrt(variance)


class _Run:
    """Holds the shots solved so far, so that each round adds only the new ones."""

    def __init__(
        self,
        scenario: Scenario,
        system: System,
        engine: Engine,
        sources: Sequence[NoiseSource],
        accuracy: Accuracy,
        known: Known,
    ) -> None:
        self.system, self.engine, self.accuracy = system, engine, accuracy
        self.steps_per_shot = known.steps_per_shot or _FAST.work(system)
        self.is_rough = accuracy.may_be_rough and bool(system.schedule.intermediate_detuning and system.decays)
        self.noise = quadrature_of(scenario, tuple(sources))
        self.is_lab = scenario.noise.model == "lab"
        self.held = known.qubit_phases if self.is_lab else None
        if self.is_lab and self.held is None:
            self.held = _FAST.qubit_phases(system, Shots.ideal())
        self.solved: list[Reals] = []  # the quantities of the probes, then of the quasi-random shots
        self.with_jumps: list[Fidelities] = []  # the first few of those shots, solved in full

    def _in_batches(self, solve: Callable[[Shots], _Solved], table: Reals) -> list[_Solved]:
        size = batch_size(self.steps_per_shot / _CHEAPER_WITHOUT_JUMPS)
        batches = [Shots.from_table(table[start : start + size]) for start in range(0, len(table), size)]
        return list(map(solve, batches) if len(batches) == 1 else parallel.imap(solve, batches))

    def _without_jumps(self, shots: Shots) -> Reals:
        return surrogate.quantities_of(_FAST.without_jumps(self.system, shots, is_rough=self.is_rough))

    def _with_jumps(self, shots: Shots) -> Fidelities:
        phases = _FAST.qubit_phases(self.system, shots) if self.held is None else self.held
        return measures.fidelities(self.engine.outcome(self.system, shots), phases)

    def _fit(self, count: int) -> tuple[Reals, surrogate.Fit, int]:
        """The quantities of the first `count` shots, the fit to them and the probes, and its degree."""
        probes = self.noise.probe_count
        table = self.noise.to_solve[: probes + count]
        self.solved += self._in_batches(self._without_jumps, table[sum(map(len, self.solved)) :])
        quantities, errors = np.vstack(self.solved), self.noise.errors_of(table)
        quantities = surrogate.unwrapped(quantities, errors, quantities[0], quantities[1:probes], errors[1:probes])
        copies = [(errors, quantities)]
        if self.system.schedule.drives_atoms_alike:  # then each shot also tells of the one with its atoms exchanged
            swapped = self.noise.errors_of(Shots.from_table(table).swapped().table())
            copies.append((swapped, quantities[:, surrogate.swapped_columns(quantities.shape[1])]))
        degree = surrogate.degree_for(count * (len(copies) if self.is_lab else 1), errors.shape[1])
        all_errors, all_quantities = map(np.array, zip(*copies, strict=True))
        weights = np.append(np.ones(probes), self.noise.weights[:count])
        fit = surrogate.Fit.of(surrogate.polynomial_terms(all_errors, degree), all_quantities, weights)
        return quantities[probes:], fit, degree

    def _jump_gain(
        self, exact: Reals, bell_phase_rad: float | None, decayed: float, allowed_error: float
    ) -> tuple[Reals, Reals]:
        """Solves more shots with jumps until this term's error is well under the allowed one."""
        if not self.system.decays:
            return np.zeros(len(exact)), np.zeros(len(exact))
        most_returning = max(returning_share(self.system.decays, level) for level in "pr")
        half_range = (decayed * most_returning + _ROUGH_ERROR * self.is_rough) / 2
        if self.accuracy.may_be_rough and half_range < allowed_error / 3 and self.system.zero_detuning is None:
            return np.full(len(exact), half_range), np.full(len(exact), half_range)  # too small to be worth solving
        while True:
            done = sum(len(each.retained) for each in self.with_jumps)
            if done:
                gains = Fidelities.joined(self.with_jumps).read_at(bell_phase_rad).table() - exact[:, :done]
                means, errors = _weighted_mean(gains, self.noise.weights[:done])
                is_dear = not isinstance(self.engine, FastEngine)
                if errors[0] < allowed_error / 3 or done == exact.shape[1] or is_dear:
                    return means, errors
            more = slice(done, max(2 * done, LANES))
            self.with_jumps += self._in_batches(self._with_jumps, self.noise.to_solve[self.noise.probe_count :][more])

    def estimate(self, count: int) -> Converged:
        quantities, fit, degree = self._fit(count)
        weights = self.noise.weights[:count]
        terms, rule_weights = self.noise.rule(degree, _SURROGATE_SHOTS_PER_SOLVED * count)
        shots = [
            surrogate.fidelities_of(each, self.held)
            for each in (quantities, fit.left_out[-count:], terms @ fit.coefficients)
        ]
        bell_phase_rad = _bell_phase_rad(shots, weights, rule_weights) if self.is_lab else None
        exact, guessed, many = (each.read_at(bell_phase_rad).table() for each in shots)

        trust = _trust(exact[0], guessed[0], weights)
        missed, miss_error = _weighted_mean(exact - trust * guessed, weights)
        modelled, model_error = mean_over_sets(many, rule_weights)
        means = trust * modelled + missed
        gain, gain_error = self._jump_gain(
            exact, bell_phase_rad, surrogate.decayed_share(quantities), self.accuracy.allowed_error(means[0])
        )
        unseen = _UNSEEN_SHARE * self.accuracy.tolerance * exact.std(axis=1)
        errors = np.sqrt((trust * model_error) ** 2 + miss_error**2 + gain_error**2 + unseen**2)
        return Converged(means + gain, errors, errors[0] / self.accuracy.allowed_error(means[0] + gain[0]))


def _trust(exact: Reals, guessed: Reals, weights: Reals) -> float:
    """How far to lean on the surrogate: fully where it follows the solver, and not at all where it has lost track."""
    exact, guessed = (weights * (each - np.average(each, weights=weights)) for each in (exact, guessed))
    slope = float(exact @ guessed / (guessed @ guessed + 1e-300))
    return min(max(2 * slope, 0.0), 1.0)


def _bell_phase_rad(shots: Sequence[Fidelities], weights: Reals, rule_weights: Reals) -> float:
    """The phase of the mean coherence, by the same sum. The Bell fidelity is flat in it, so its error hardly counts.

    `shots` are the solved ones, the surrogate's guesses for those, and the surrogate's many.
    """
    exact, guessed, many = (each.coherence for each in shots)
    trust = _trust(np.angle(exact * exact.sum().conj()), np.angle(guessed * exact.sum().conj()), weights)
    modelled = many @ rule_weights.ravel() / len(rule_weights)
    return float(np.angle(trust * modelled + np.average(exact - trust * guessed, weights=weights)))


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
    """Doubles the solved shots until the error is small enough, or `max_steps` would be passed."""
    parallel.checkpoint()  # the first run imports SciPy's statistics, which must not hold up the first page
    run = _Run(scenario, system, engine, sources, accuracy, known)
    count, most_shots = accuracy.first_shots, min(max_steps / run.steps_per_shot, MOST_SOLVED)
    rounds: list[Converged] = []
    shares: list[float] = []
    while True:
        parallel.checkpoint()
        rounds.append(run.estimate(count))
        excess = rounds[-1].error_over_allowed
        accepted = 1.0 if 2 * count > most_shots else float(np.clip((1 - excess) / (1 - _ACCEPTED_BELOW), 0, 1))
        shares.append(accepted * (1 - sum(shares)))
        if accepted == 1:
            break
        count *= 2
        if progress:
            progress(1 / max(excess, 1.0) ** 2)  # the error falls at least as the root of the work
    means, errors = np.average([(each.means, each.errors) for each in rounds], axis=0, weights=shares)
    return Converged(means, errors, float(np.dot(shares, [each.error_over_allowed for each in rounds])))
