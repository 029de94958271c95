"""Fixed quasi-random shots of a noise, whatever the gate. They are scrambled Sobol points, with fixed seeds."""

import functools
import math
from collections.abc import Sequence

import numpy as np
import scipy

from cztqd_core.base.units import Reals
from cztqd_core.fidelity.averages.surrogate import polynomial_terms
from cztqd_core.fidelity.noise.effects import NORMALS_PER_SHOT
from cztqd_core.fidelity.noise.sources import NoiseSource, shots_from_normals
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.caching import scenario_cache

MOST_SOLVED = 8192
_WIDENING = 1.25
_SETS, _SET_SIZE = 8, 4096  # the sets are independent, so their scatter is the error of their mean
_LARGEST_KEPT = 512  # shots a set; bounds the cache at a few MB for each noise
_PROBE_SIGMAS = 0.2  # small enough that no phase wraps between the centre and a probe


@functools.lru_cache(maxsize=2 * _SETS)
def sobol_normals(count: int, seed: int) -> Reals:
    return scipy.special.ndtri(scipy.stats.qmc.Sobol(NORMALS_PER_SHOT, rng=seed).random(count).clip(1e-9, 1 - 1e-9))


class Quadrature:
    """The shots of one noise. A shot's errors are counted from their means, in units of their spreads."""

    def __init__(self, scenario: Scenario, sources: Sequence[NoiseSource]) -> None:
        normals = np.vstack([sobol_normals(_SET_SIZE, seed) for seed in range(_SETS)])
        table = shots_from_normals(scenario, normals, sources).table()
        self._centre, spread = table.mean(axis=0), table.std(axis=0)
        self._varies = spread > 1e-12
        self._spread = spread[self._varies]
        self._errors = self.errors_of(table).reshape(_SETS, _SET_SIZE, -1)
        self._moments = np.array([polynomial_terms(each, 2).mean(axis=0) for each in self._errors])
        self._rules: dict[tuple[int, int], tuple[Reals, Reals]] = {}

        # The shots to solve start with probes: the mean shot, then that one with each error stepped. The rest are drawn
        # wide, since rare bad shots carry much of what a fit misses, and `weights` undo that.
        steps = _PROBE_SIGMAS * self._spread[:, None] * np.eye(len(self._centre))[self._varies]
        wide = _WIDENING * sobol_normals(MOST_SOLVED, seed=_SETS)
        self.probe_count = 1 + len(steps)
        self.to_solve = np.vstack(
            [self._centre, self._centre + steps, shots_from_normals(scenario, wide, sources).table()]
        )
        self.weights = _WIDENING**NORMALS_PER_SHOT * np.exp(-(wide**2).sum(axis=1) / 2 * (1 - _WIDENING**-2))

    def errors_of(self, table: Reals) -> Reals:
        return (table - self._centre)[:, self._varies] / self._spread

    def _rule(self, size: int, degree: int) -> tuple[Reals, Reals]:
        """The polynomial terms of the start of each set, and weights that give it the whole set's first two moments."""
        if rule := self._rules.get((size, degree)):
            return rule
        weights = []
        for errors, moments in zip(self._errors, self._moments, strict=True):
            terms = polynomial_terms(errors[:size], 2)
            weights.append(1 / size + np.linalg.lstsq(terms.T, moments - terms.mean(axis=0), rcond=1e-6)[0])
        rule = polynomial_terms(self._errors[:, :size], degree).reshape(_SETS * size, -1), np.array(weights)
        if size <= _LARGEST_KEPT:
            self._rules[size, degree] = rule
        return rule

    def rule(self, degree: int, shots: int) -> tuple[Reals, Reals]:
        """About this many shots: their polynomial terms as (shot, term), and weights as (set, shot in the set)."""
        return self._rule(min(shots // _SETS, _SET_SIZE), degree)


def mean_over_sets(values: Reals, weights: Reals) -> tuple[Reals, Reals]:
    """The mean of each row of `values` over the shots of a rule, and its standard error."""
    by_set = (values.reshape(-1, *weights.shape) * weights).sum(axis=2)
    return by_set.mean(axis=1), by_set.std(axis=1, ddof=3) / math.sqrt(_SETS)  # Student's spread


@scenario_cache(16)
def _quadrature(scenario: Scenario, sources: tuple[NoiseSource, ...]) -> Quadrature:
    return Quadrature(scenario, sources)


@scenario_cache(16)  # the points of a curve ask with one scenario
def quadrature_of(scenario: Scenario, sources: tuple[NoiseSource, ...]) -> Quadrature:
    gate_keys = [key for key in scenario.changes() if SPECS[key].set_by_gate]
    noise = scenario.without(
        "protocol",
        "pulse",
        "hardware",
        "laser",
        "noise.shots",
        "noise.seed",
        "apparatus.qubit_splitting_mhz",
        *gate_keys,
    )
    return _quadrature(Scenario(noise.changes()), sources)
