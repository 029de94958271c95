"""The paper's search for a feasible adiabatic pulse, by differential evolution."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.engine.system import system_of
from cztqd_core.families import ADIABATIC
from cztqd_core.published.paper.criteria import ADIABATIC_FROM, FEASIBLE_ABOVE, lowest_overlap
from cztqd_core.scenario import SPECS, Scenario

DOMAINS = {
    "dipole": {
        "pulse.duration_us": (0.1, 0.25),
        "pulse.omega0_mhz": (10, 25),
        "pulse.delta0_mhz": (20, 50),
        "pulse.width": (0.2, 0.3),
    },
    "quadrupole": {
        "pulse.duration_us": (0.1, 5),
        "pulse.omega_blue_mhz": (50, 300),
        "pulse.omega_red_mhz": (50, 300),
        "pulse.delta_blue_mhz": (100, 3000),
        "pulse.width_blue": (0.25, 0.35),
        "pulse.width_red": (0.25, 0.35),
    },
}
GENERATIONS = 30
_CANDIDATES_PER_KEY = 8


@dataclass(frozen=True)
class SearchResult:
    scenario: Scenario
    fidelity_intrinsic: float
    eigenstate_overlap: float
    history: tuple[float, ...]  # F0 of the best candidate after each generation


def adiabatic_overlap(scenario: Scenario) -> float:
    return lowest_overlap(system_of(scenario, ADIABATIC.schedule(scenario)))


def search_pulse(
    scenario: Scenario, *, seed: int = 0, progress: Callable[[float, SearchResult], object] | None = None
) -> SearchResult:
    """Search the paper's LCG or ZCHG domain with the scenario's atoms.

    A feasible gate beats any other, a feasible and adiabatic one beats that, and then the higher F0 wins.

    Args:
        scenario: Gives the excitation and the blockade; its pulse is ignored.
        seed: The same seed finds the same pulse.
        progress: Called after each generation with the fraction done and the best so far. To stop, raise from it.

    Returns:
        The best adiabatic gate, with `.scenario`, `.fidelity_intrinsic` and `.eigenstate_overlap`.

    Example:
        >>> search_pulse(Scenario()).fidelity_intrinsic > 0.9989
        True
    """
    SPECS["noise.seed"].check("seed", seed)
    domain = DOMAINS[scenario.excitation]
    base = scenario.without("pulse", "phases", "hardware").with_values({"protocol": "adiabatic"})
    results: list[SearchResult] = []

    def candidate(point: Reals) -> Scenario:
        return base.with_values({key: float(f"{value:.6g}") for key, value in zip(domain, point, strict=True)})

    def costs(population: Reals) -> Reals:
        candidates = [candidate(point) for point in population.T]
        fidelities = ADIABATIC.fidelities(candidates)
        feasible = np.flatnonzero(fidelities > FEASIBLE_ABOVE[scenario.excitation])
        shortfall = np.ones(len(candidates))
        overlaps = np.array(list(parallel.imap(adiabatic_overlap, [candidates[index] for index in feasible])))
        shortfall[feasible] = np.where(overlaps >= ADIABATIC_FROM, 0.0, 1 - overlaps)
        return 1 - fidelities + shortfall

    def record(intermediate_result: Any) -> None:
        best = candidate(intermediate_result.x)
        fidelity = float(ADIABATIC.fidelities([best])[0])
        history = (*(results[-1].history if results else ()), fidelity)
        results.append(SearchResult(best, fidelity, adiabatic_overlap(best), history))
        if progress:
            progress(len(results) / GENERATIONS, results[-1])

    scipy.optimize.differential_evolution(
        costs, list(domain.values()), maxiter=GENERATIONS, popsize=_CANDIDATES_PER_KEY, tol=0, rng=seed,
        polish=False, vectorized=True, updating="deferred", callback=record,
    )  # fmt: skip
    return results[-1]
