"""The shots of the converged average, by randomized quasi-Monte Carlo. They depend on the noise, and not on the gate.

Scrambled Sobol points, with fixed seeds, are mapped to standard normals z. The surrogate is averaged over eight
independently scrambled sets, whose scatter gives the standard error. The solver gets a ninth set, with importance
sampling, since rare bad shots carry much of the fit's residual: the n normals of a shot are widened to x = sz, and the
shot is weighted by the ratio of the two Gaussian densities, w = sⁿ exp(−|x|²(1 − 1/s²)/2).
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
import scipy

from cztqd_core.base.units import Reals
from cztqd_core.fidelity.averages.surrogate import polynomial_terms
from cztqd_core.fidelity.noise.effects import NORMALS_PER_SHOT
from cztqd_core.fidelity.noise.sources import NoiseSource, normal_count, shots_from_normals
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.caching import scenario_cache

MOST_SOLVED = 8192
_WIDENING = 1.25  # s
_SETS = 8
_SET_SIZE = 4096
_LARGEST_KEPT = 512  # shots a set; bounds the cache at a few MB for each noise
_PROBE_SIGMAS = 0.2  # small enough that no phase wraps between the centre and a probe


@functools.lru_cache(maxsize=2 * _SETS)
def sobol_normals(count: int, seed: int, dimensions: int = NORMALS_PER_SHOT) -> Reals:
    """(count, dimensions): scrambled Sobol points, through the inverse of the normal distribution function."""
    uniform = scipy.stats.qmc.Sobol(dimensions, rng=seed).random(count)
    return scipy.special.ndtri(uniform.clip(1e-9, 1 - 1e-9))


class Quadrature:
    """The shots of one noise: `to_solve` for the solver, with importance `weights`, and `rule` for the surrogate."""

    def __init__(self, scenario: Scenario, sources: Sequence[NoiseSource]) -> None:
        dimensions = normal_count(scenario, sources)
        normals = np.vstack([sobol_normals(_SET_SIZE, seed, dimensions) for seed in range(_SETS)])
        table = shots_from_normals(scenario, normals, sources).table()
        self._centre = table.mean(axis=0)
        spread = table.std(axis=0)
        self._varies = spread > 1e-12
        self._spread = spread[self._varies]
        self._offsets = self.offsets_of(table).reshape(_SETS, _SET_SIZE, -1)
        self._moments = np.array([polynomial_terms(each, 2).mean(axis=0) for each in self._offsets])
        self._rules: dict[tuple[int, int], tuple[Reals, Reals]] = {}

        # The probes come first, and serve to unwrap the phases: the mean shot, then one step from it in each offset.
        steps = _PROBE_SIGMAS * self._spread[:, None] * np.eye(len(self._centre))[self._varies]
        probes = np.vstack([self._centre, self._centre + steps])
        self.probe_count = len(probes)
        wide = _WIDENING * sobol_normals(MOST_SOLVED, _SETS, dimensions)
        self.to_solve = np.vstack([probes, shots_from_normals(scenario, wide, sources).table()])
        self.weights = _WIDENING**dimensions * np.exp(-(wide**2).sum(axis=1) / 2 * (1 - _WIDENING**-2))

    def offsets_of(self, table: Reals) -> Reals:
        """The surrogate's variables: the offsets that vary, less their means, over their standard deviations."""
        return (table - self._centre)[:, self._varies] / self._spread

    def rule(self, degree: int, shots: int) -> tuple[Reals, Reals]:
        """About this many shots, from the start of each set: monomials as (shot, term), and weights as (set, shot).

        The weights match moments. They are the nearest to uniform that give the whole set's first and second moments.
        """
        size = min(shots // _SETS, _SET_SIZE)
        if (size, degree) in self._rules:
            return self._rules[size, degree]
        weights = []
        for offsets, moments in zip(self._offsets, self._moments, strict=True):
            terms = polynomial_terms(offsets[:size], 2)
            correction = np.linalg.lstsq(terms.T, moments - terms.mean(axis=0), rcond=1e-6)[0]
            weights.append(1 / size + correction)
        rule = polynomial_terms(self._offsets[:, :size], degree).reshape(_SETS * size, -1), np.array(weights)
        if size <= _LARGEST_KEPT:
            self._rules[size, degree] = rule
        return rule


def mean_over_sets(values: Reals, weights: Reals) -> tuple[Reals, Reals]:
    """The mean of each row of `values` over the shots of a rule, and the standard error from the sets' scatter."""
    by_set = (values.reshape(-1, *weights.shape) * weights).sum(axis=2)
    return by_set.mean(axis=1), by_set.std(axis=1, ddof=3) / math.sqrt(_SETS)  # ddof=3: the variance of Student's t


@scenario_cache(16)
def _quadrature(scenario: Scenario, sources: tuple[NoiseSource, ...]) -> Quadrature:
    return Quadrature(scenario, sources)


@scenario_cache(16)  # the points of a curve ask with one scenario
def quadrature_of(scenario: Scenario, sources: tuple[NoiseSource, ...]) -> Quadrature:
    """Scenarios that differ only in the gate share one cached `Quadrature`."""
    gate_keys = [key for key in scenario.changes() if SPECS[key].set_by_gate]
    noise = scenario.without(
        "protocol",
        "pulse",
        "hardware",
        "laser",
        "lab",
        "noise.shots",
        "noise.seed",
        "apparatus.qubit_splitting_mhz",
        *gate_keys,
    )
    return _quadrature(Scenario(noise.changes()), sources)
