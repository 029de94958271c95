"""What speed costs in Rabi frequency, for dipole drive."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.families.ctqd import minimum_duration_us
from cztqd_core.fidelity.resources import resources
from cztqd_core.published.paper.criteria import ADIABATIC_FROM
from cztqd_core.published.paper.feasible_pulse import adiabatic_overlap
from cztqd_core.scenario import Scenario

_SCAN_BLOCK = 16
RABI_SCAN_MHZ = np.arange(6, 60.01, 0.25)
_DURATION_SCAN_US = np.geomspace(0.04, 2, 393)  # steps of 1%


def first_adiabatic_gate(
    scenario: Scenario, key: str, values: Reals, threshold: float, *, must_follow: bool = True
) -> float:
    """The first value whose adiabatic gate has F0 over the threshold and, if it must, follows an eigenstate.

    F0 oscillates along every key, so this scans; bisection would land on a later crossing. NaN if there is none.
    """
    for start in range(0, len(values), _SCAN_BLOCK):
        parallel.checkpoint()
        block = [scenario.with_values({key: value}) for value in values[start : start + _SCAN_BLOCK]]
        for candidate, fidelity in zip(block, ADIABATIC.fidelities(block), strict=True):
            if fidelity > threshold and (not must_follow or adiabatic_overlap(candidate) >= ADIABATIC_FROM):
                return float(candidate[key])
    return np.nan


def _ctqd_fidelity(scenario: Scenario) -> float:
    return float(CTQD.fidelities([scenario.without("phases")])[0])


def least_adiabatic_rabi_mhz(scenario: Scenario, gate_time_us: float, threshold: float, *, must_follow: bool) -> float:
    timed = scenario.with_values({"pulse.duration_us": gate_time_us / 2})
    return first_adiabatic_gate(timed, "pulse.omega0_mhz", RABI_SCAN_MHZ, threshold, must_follow=must_follow)


def least_ctqd_rabi_mhz(scenario: Scenario, gate_time_us: float, threshold: float) -> float:
    """The lowest peak of Ω̃ over Ω₀; NaN if that gate misses the threshold."""

    def candidate(omega0_mhz: float) -> Scenario:
        return scenario.with_values({"pulse.duration_us": gate_time_us / 4, "pulse.omega0_mhz": omega0_mhz})

    lowest = scipy.optimize.minimize_scalar(
        lambda omega0_mhz: resources(CTQD.one_pulse(candidate(omega0_mhz))).peak_rabi_mhz,
        bounds=(1, 60),
        options={"xatol": 1e-3},
    )
    return float(lowest.fun) if _ctqd_fidelity(candidate(lowest.x)) > threshold else np.nan


def shortest_gate_times_us(scenario: Scenario, rabi_mhz: float, threshold: float) -> tuple[float, float]:
    """Of the adiabatic gate at Ω₀, and of the cTQD gate that peaks within 10% of it, which is 4 T_min."""
    driven = scenario.with_values({"pulse.omega0_mhz": rabi_mhz})
    adiabatic_us = 2 * first_adiabatic_gate(driven, "pulse.duration_us", _DURATION_SCAN_US, threshold)
    fastest = driven.with_values({"pulse.duration_us": minimum_duration_us(driven)})
    return adiabatic_us, 4 * fastest.pulse.duration_us if _ctqd_fidelity(fastest) > threshold else np.nan


def power_law(gate_time_us: Reals, nu_1: float, nu_2: float, power: float) -> Reals:
    return nu_1 * gate_time_us**-power + nu_2


def logistic(rabi_mhz: Reals, a: float, b: float, c: float, d: float) -> Reals:
    return a * scipy.special.expit(b * rabi_mhz - c) + d


@dataclass(frozen=True)
class Fit:
    model: Callable[..., Reals]
    values: Reals
    errors: Reals  # one standard deviation
    r_squared: float

    def __call__(self, x: Reals) -> Reals:
        return self.model(x, *self.values)


def fit(model: Callable[..., Reals], x: Reals, y: Reals, start: Sequence[float]) -> Fit:
    """Unweighted least squares over the points that exist."""
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    values, covariance = scipy.optimize.curve_fit(model, x, y, start, maxfev=20_000)
    r_squared = 1 - ((y - model(x, *values)) ** 2).sum() / ((y - y.mean()) ** 2).sum()
    return Fit(model, values, np.sqrt(np.diag(covariance)), float(r_squared))
