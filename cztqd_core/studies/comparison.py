"""All five protocols with the same atoms, noise and peak Rabi frequency."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import argrelmax

from cztqd_core.engine.fast import FastEngine
from cztqd_core.errors import InputError, quote
from cztqd_core.fidelity.calibration import calibrate, phase_landscape
from cztqd_core.fidelity.monte_carlo import Estimate, run_shots
from cztqd_core.gates import swept
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.sections import PROTOCOLS, SWEPT_PROTOCOLS
from cztqd_core.scenario.wording import PROTOCOL_NAMES, loss_text
from cztqd_core.studies import robustness
from cztqd_core.studies.budget import Budget, budget_of
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.resources import resources
from cztqd_core.studies.search import adiabatic_fidelities
from cztqd_core.studies.simulation import Result, simulate
from cztqd_core.units import Reals

MATCHES = {"laser": "peak_rabi_mhz", "effective": "peak_effective_rabi_mhz"}
OFFSETS = np.linspace(-1, 1, 41)  # of the reach of the robustness maps
_TRIAL_SHOTS, _MOST_TRIALS = 48, 8
_ADIABATIC_CYCLES = np.linspace(1.5, 16, 160)  # T × effective peak Rabi frequency


@dataclass(frozen=True)
class Contender:
    scenario: Scenario
    result: Result
    budget: Budget
    rydberg_time_us: float  # atoms in |r⟩ × time, averaged over the four qubit states
    against_rabi_error: Reals  # Bell fidelity with decay, from −10% to 10% (quadrupole: ±4%) in 41 even steps
    against_detuning_error: Reals  # the same from −1.5 to 1.5 MHz


def _scaled_to(scenario: Scenario, peak_mhz: float, match: str) -> Scenario:
    """The same swept pulse played faster or slower, so that it has this peak."""
    pulse = swept.single_pulse(scenario, transitionless=scenario.protocol == "ctqd")
    ratio = peak_mhz / getattr(resources(pulse), MATCHES[match])
    if scenario.excitation == "dipole":
        factors = {"pulse.omega0_mhz": ratio, "pulse.delta0_mhz": ratio, "pulse.duration_us": 1 / ratio}
    else:
        laser = ratio if match == "laser" else math.sqrt(ratio)
        factors = {"pulse.omega_blue_mhz": laser, "pulse.omega_red_mhz": laser, "pulse.duration_us": laser**-2}
    return scenario.with_values({key: float(f"{scenario[key] * factor:.9g}") for key, factor in factors.items()})


def _best_duration(scenario: Scenario) -> Scenario:
    """T is the adiabatic gate's calibration. Of the peaks of F0, take the best under noise, on draws of its own."""

    def timed(duration_us: float) -> Scenario:
        return scenario.with_values({"pulse.duration_us": float(f"{duration_us:.6g}")})

    rabi_mhz = resources(swept.single_pulse(scenario, transitionless=False)).peak_effective_rabi_mhz
    durations_us = np.unique(np.clip(_ADIABATIC_CYCLES / rabi_mhz, 0.004, 5))
    fidelities = adiabatic_fidelities([timed(each) for each in durations_us])
    (peaks,) = argrelmax(fidelities)
    trials = [timed(durations_us[fidelities.argmax()])]
    for index in peaks[fidelities[peaks] > fidelities.max() - 0.05][:_MOST_TRIALS]:
        bounds = durations_us[index - 1], durations_us[index + 1]
        trials.append(timed(minimize_scalar(lambda each: -adiabatic_fidelities([timed(each)])[0], bounds=bounds).x))
    noisy = scenario.with_values({"noise.shots": _TRIAL_SHOTS, "noise.seed": (scenario.noise.seed + 1) % 2**32})
    return max(trials, key=lambda trial: run_shots(noisy, calibrate(trial).on(trial), FastEngine()).bell.mean())


def matched(scenario: Scenario, protocol: str, match: str = "laser") -> Scenario:
    """`protocol` at the scenario's peak Rabi frequency, as well calibrated as it can be."""
    ideal = scenario.without("phases", "hardware")
    peak_mhz = getattr(resources(calibrate(ideal).schedule), MATCHES[match])
    rival = ideal
    if protocol != scenario.protocol:
        rival = ideal.without("pulse.duration_us").with_values({"protocol": protocol})
        if protocol in SWEPT_PROTOCOLS:
            rival = _scaled_to(
                rival if scenario.protocol in SWEPT_PROTOCOLS else rival.without("pulse.omega0_mhz"), peak_mhz, match
            )
        else:
            is_two_photon = scenario.excitation == "quadrupole" and match == "laser"
            rabi_mhz = peak_mhz**2 / (2 * scenario.pulse.delta_blue_mhz) if is_two_photon else peak_mhz
            rival = rival.with_values({"pulse.omega0_mhz": float(f"{rabi_mhz:.7g}")})
    if protocol == "adiabatic":
        rival = _best_duration(rival)
    if protocol == "ctqd":
        inner_pi, outer_pi = phase_landscape([rival]).best(anywhere=True)[0]
        rival = rival.with_values({"phases.inner_pi": inner_pi, "phases.outer_pi": outer_pi})
    return rival.without(*rival.unused_keys())


def contender(scenario: Scenario) -> Contender:
    gate = calibrate(scenario)
    system, none = gate.on(scenario), np.zeros_like(OFFSETS)
    rabi_errors = robustness.RABI_REACH[scenario.excitation] * OFFSETS
    return Contender(
        scenario=scenario,
        result=simulate(scenario),
        budget=budget_of(scenario, gate),
        rydberg_time_us=atom_trace(system).rydberg_time_us,
        against_rabi_error=robustness.offset_fidelities(system, rabi_errors, none)[0],
        against_detuning_error=robustness.offset_fidelities(system, none, robustness.DETUNING_REACH_MHZ * OFFSETS)[0],
    )


def compare(
    scenario: Scenario, *, match: str = "laser", progress: Callable[[float, list[Contender]], object] | None = None
) -> list[Contender]:
    """Every protocol, cTQD first, with ideal hardware.

    For quadrupole drive, `match` says which peak is shared: the stronger "laser"'s, or the "effective" two-photon one.
    """
    if match not in MATCHES:
        raise InputError(f"match = {quote(match)} is not allowed: it must be one of {', '.join(MATCHES)}")
    found: list[Contender] = []
    for protocol in PROTOCOLS:
        try:
            found = [*found, contender(matched(scenario, protocol, match))]
        except InputError as error:
            raise InputError(f"the {protocol} gate cannot be matched to this one: {error}") from None
        if progress:
            progress(len(found) / len(PROTOCOLS), found)
    return found


def verdict(contenders: Sequence[Contender]) -> str:
    """Who beats cTQD, judged shot by shot on the same draws."""
    ours, *others = contenders
    noisy = ours.scenario.noise.shots > 1
    winners, ties = [], []
    for other in sorted(others, key=lambda each: each.budget.total.mean):
        lead = Estimate(ours.budget.total.mean - other.budget.total.mean, 0.0)
        if noisy:
            lead = Estimate.of(other.result.shot_fidelities - ours.result.shot_fidelities)
        name = PROTOCOL_NAMES[other.scenario.protocol]
        if abs(lead.mean) <= 2 * (lead.standard_error or 0.0):
            ties.append(name)
        elif lead.mean > 0:
            winners.append(f"{name} ({loss_text(other.budget.total.mean)})")
    own = f"error {loss_text(ours.budget.total.mean)}"
    text = f"cTQD ({own}) is beaten by {', '.join(winners)}." if winners else f"No rival beats cTQD ({own}) here."
    if ties:
        text += f" Too close to call with these shots: {', '.join(ties)}."
    fastest = min(contenders, key=lambda each: each.result.summary()["gate_time_us"])
    return f"{text} The fastest is {PROTOCOL_NAMES[fastest.scenario.protocol]}."
