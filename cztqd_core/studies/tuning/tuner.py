"""Search a gate's pulse and phases for the best fidelity under noise."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Complexes, Reals, wrap_pi
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.engine.fast import FastEngine, reduction
from cztqd_core.engine.interface import Outcome, Shots, System
from cztqd_core.engine.system import system_of
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.families.family import Limits, Settings
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.fidelity.averages.quadrature import sobol_normals
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.scenario import SPECS, Scenario, keys_in
from cztqd_core.scenario.inputs import as_new_gate
from cztqd_core.scenario.spec import Value
from cztqd_core.studies.result import Result
from cztqd_core.studies.simulation import simulate
from cztqd_core.studies.tuning.design.multistart import Candidate, design
from cztqd_core.studies.tuning.limits import LIMIT_SPECS, in_words, limits_from, overruns, search_ranges

FRESH_SHOTS = 2000  # the size of a result's `shot_fidelities`
MAX_STEPS = 3e10  # some ten minutes of one core: a step without decay is several times cheaper than one with
_GLOBAL_SHOTS, _LOCAL_SHOTS = 32, 256
_CANDIDATES_PER_KEY, _GENERATIONS_PER_KEY = 10, 10
_LOCAL_EVALUATIONS_PER_KEY, _EVALUATIONS_PER_KEY_IF_FEW = 50, 20
_SEED_OFFSET = 1000  # keeps the search's shots apart from those of the converged average
_FEW_KEYS = 2  # a gate with no more keys than this needs only a short search
_UNPLAYABLE = 1e6  # a cost, as for edges longer than the pulse, or a blue laser on the line of |0⟩
_GLOBAL_SHARE = 0.6  # of the progress bar
_ENGINE = FastEngine()


@dataclass(frozen=True)
class Tuned:
    """`before` and `after` are converged averages, over shots that the search never saw."""

    scenario: Scenario
    before: Result
    after: Result


def _amplitudes(system: System, shots: Shots) -> Complexes:
    """The return amplitudes without decay; for a five-level gate, from its reduced model."""
    stand_in = reduction.reduced(replace(system, decays=()))
    if not stand_in.is_reduced:
        return _ENGINE.amplitudes(system, shots)
    kets = reduction.anchored_kets(stand_in, shots)
    return np.column_stack([np.ones(len(shots)), kets.target[:, 0], kets.control[:, 0], kets.pair[:, 0]])


class _Search:
    """Points are in the unit cube: one coordinate per pulse key, then perhaps one that nudges each calibrated setting.

    The settings are cTQD's two phases, or the phase profile of a constant-Ω gate.
    """

    def __init__(self, scenario: Scenario, limits: Limits, seed: int) -> None:
        self.limits = limits
        self.family = family_of(scenario)
        held: dict[str, Value] = {}
        if set(keys_in("phases")).intersection(limits.held):
            present = self.family.holding(scenario, calibrate(scenario).settings)
            held = {key: value for key, value in present.items() if key in limits.held}
        self.reach = np.array(() if held else self.family.tuning_reach(scenario))  # one free phase is only calibrated
        self.centre: Settings | None = None  # of the nudges; None for the calibrated settings of each pulse
        self.base = scenario.without("phases", "hardware").with_values(held)
        self.hardware = {key: value for key, value in scenario.changes().items() if key in keys_in("hardware")}
        self.ranges = search_ranges(scenario, limits)
        if not self.ranges and not self.reach.size:
            raise InputError("every setting of this gate's pulse is held, so nothing is left to tune")
        # Quasi-random and in mirrored pairs, so that few shots stand for many.
        half = sobol_normals(_LOCAL_SHOTS // 2, seed + _SEED_OFFSET, normal_count(scenario))
        self.shots = shots_from_normals(scenario, np.stack([half, -half], axis=1).reshape(_LOCAL_SHOTS, -1))

    def scenario_at(self, point: Reals) -> Scenario:
        values = {}
        for share, (key, span) in zip(np.clip(point, 0, 1), self.ranges.items(), strict=False):
            low, high = span.low, span.high
            value = low * (high / low) ** share if span.is_logarithmic else low + share * (high - low)
            values[key] = math.copysign(min(max(float(f"{value:.6g}"), low), high), self.base[key])
        scenario = self.base.with_values(values)
        if len(point) == len(self.ranges):
            return scenario
        nudges = self.reach * (2 * point[len(self.ranges) :] - 1)
        settings = np.round((self.centre or calibrate(scenario).settings) + nudges, 5)
        return scenario.with_values(self.family.holding(scenario, tuple(settings.tolist())))

    def present_point(self) -> Reals:
        """The pulse that came in, or the nearest to it in the ranges."""
        shares = []
        for key, span in self.ranges.items():
            warp = math.log if span.is_logarithmic else float
            shares.append(np.interp(warp(abs(self.base[key])), [warp(span.low), warp(span.high)], [0, 1]))
        return np.array(shares)

    def through_hardware(self, scenario: Scenario) -> Scenario:
        return scenario.with_values(self.hardware)

    def with_nudges(self, pulse_point: Reals) -> Reals:
        """The point whose settings are those that this pulse needs on the hardware, as far as a nudge reaches."""
        if not self.reach.size:
            return pulse_point
        scenario = self.scenario_at(pulse_point)
        real = calibrate(self.through_hardware(scenario))
        if self.family.calibration_changes_pulse:  # a profile is dear to calibrate, and hardly moves with the pulse
            self.centre = real.settings
            return np.append(pulse_point, np.full(self.reach.size, 0.5))
        shifts_pi = np.subtract(real.laser_phases_pi, calibrate(scenario).laser_phases_pi)
        return np.append(pulse_point, np.clip(0.5 + wrap_pi(shifts_pi) / (2 * self.reach), 0, 1))

    def excess(self, scenario: Scenario) -> Reals:
        """The overruns, without calibrating where that would not change them."""
        if self.family.calibration_changes_pulse or not is_ideal(scenario.hardware):
            gate = calibrate(scenario)
        else:
            gate = Gate.of(scenario, self.family.first_guess(scenario))
        return overruns(gate, self.limits)

    def infidelity(self, scenario: Scenario, shots: int) -> float:
        """Decay is taken once, without noise: the two hardly interact, and it is the dearer part."""
        system = calibrate(scenario).on(scenario)
        held = _ENGINE.qubit_phases(system, Shots.ideal())
        kept = noise_free_fidelity(system, held) / noise_free_fidelity(replace(system, decays=()), held)
        batches = [self.shots[start : start + _GLOBAL_SHOTS] for start in range(0, shots, _GLOBAL_SHOTS)]
        amplitudes = np.concatenate(list(parallel.imap(functools.partial(_amplitudes, system), batches)))
        outcome = Outcome.from_amplitudes(amplitudes)
        if scenario.noise.model == "lab":
            noisy = measures.fidelities(outcome, held).averaged_first().bell.mean()
        else:
            noisy = measures.fidelities(outcome, measures.qubit_phases(amplitudes)).bell.mean()
        laser = laser_loss(scenario, system, may_be_rough=shots == _GLOBAL_SHOTS)
        realistic = laser.taken_from_bell(noisy * min(kept, 1.0))
        return max(float(1 - realistic), 1e-9)

    def typical_steps(self) -> float:
        """The work of one shot in the middle of the ranges."""
        scenario = self.scenario_at(np.full(len(self.ranges), 0.5)).without("pulse.edge_ns")  # which may not fit there
        asked = self.family.schedule(scenario, self.family.first_guess(scenario))
        return _ENGINE.work(reduction.reduced(replace(system_of(scenario, asked), decays=())))

    def global_cost(self, point: Reals) -> float:
        """Over 1 where a limit is broken, and higher still where the lab cannot play the pulse at all."""
        try:
            scenario = self.scenario_at(point)
            overrun = float(self.excess(scenario).max())
            return 1 + overrun if overrun > 0 else self.infidelity(scenario, _GLOBAL_SHOTS)
        except InputError:
            return _UNPLAYABLE


def _keeps(scenario: Scenario, limits: Limits) -> bool:
    """The bandwidth of a pulse that was not designed for one is not known."""
    return not limits.bandwidth_mhz and bool(overruns(calibrate(scenario), limits).max() <= 0)


def _converged_fidelity(scenario: Scenario) -> float:
    """Without noise if the scenario has none, as in the search."""
    result = simulate(scenario.with_values({"noise.sampling": "converged"}))
    return result.fidelity_decay if result.fidelity_realistic is None else result.fidelity_realistic


def find_best(
    scenario: Scenario,
    limits: Limits,
    seed: int,
    progress: Callable[[float, Candidate | None], object],
    max_steps: float = MAX_STEPS,
) -> Candidate:
    """A search can overfit its few shots, or miss a good gate. So the gate that came in stays, if it is the better."""
    SPECS["noise.seed"].check("seed", seed)
    if scenario.excitation == "dipole" and (limits.blue_mhz or limits.red_mhz):
        raise InputError("max_blue_mhz and max_red_mhz are not allowed with one photon: give max_rabi_mhz")
    if family_of(scenario).has_free_shape:
        found = design(scenario, limits, seed, progress, max_steps=max_steps)
    else:
        found = _search_keys(scenario, limits, seed, progress, max_steps)
    if found.scenario != scenario and _keeps(scenario, limits):
        present = Candidate(scenario, _converged_fidelity(scenario))
        if present.training_fidelity > _converged_fidelity(found.scenario):
            progress(1.0, present)
            return present
    return found


def _search_keys(
    scenario: Scenario,
    limits: Limits,
    seed: int,
    progress: Callable[[float, Candidate | None], object],
    max_steps: float,
) -> Candidate:
    """Differential evolution over the pulse's keys, then a local polish through the hardware."""
    if limits.bandwidth_mhz:
        raise InputError(
            f"max_bandwidth_mhz is not allowed with protocol = {scenario.protocol}, whose shape is fixed: tune a "
            "free-form gate, or set hardware.rise_time_ns"
        )
    search = _Search(scenario, limits, seed)
    size = len(search.ranges)
    none_found = InputError(
        f"no {scenario.protocol} pulse was found within {in_words(limits)}: raise one of these limits"
    )
    generations = _GENERATIONS_PER_KEY * size if size > _FEW_KEYS else 5
    per_key = _LOCAL_EVALUATIONS_PER_KEY if size > _FEW_KEYS else _EVALUATIONS_PER_KEY_IF_FEW
    evaluations = per_key * (size + search.reach.size)
    shots = (generations + 1) * _CANDIDATES_PER_KEY * size * _GLOBAL_SHOTS + evaluations * _LOCAL_SHOTS
    check_work(search.typical_steps(), shots, max_steps, what="the search")

    def candidate(found: Scenario, infidelity: float) -> Candidate:
        return Candidate(search.through_hardware(found), 1 - infidelity)

    def played(point: Reals) -> Scenario:
        return search.through_hardware(search.scenario_at(point))

    def overruns_at(point: Reals) -> Reals:
        try:
            return search.excess(played(point))
        except InputError:
            return np.ones(3)

    def after_generation(intermediate_result: Any) -> None:
        state = intermediate_result
        best = candidate(search.scenario_at(state.x), state.fun) if state.fun <= 1 else None
        keeps_limits = best is not None and overruns_at(state.x).max() <= 0
        progress(_GLOBAL_SHARE * state.nit / generations, best if keeps_limits else None)

    def best_pulse() -> Reals:
        """Limits that the present gate only just keeps leave too little room for a random search to find."""
        if size:
            rough = scipy.optimize.differential_evolution(
                search.global_cost,
                [(0, 1)] * size,
                maxiter=generations,
                popsize=_CANDIDATES_PER_KEY,
                tol=0.002,
                rng=seed,
                polish=False,
                updating="deferred",
                callback=after_generation,
                workers=lambda cost, points: list(parallel.imap(cost, points)),
            )
            if rough.fun <= 1:
                return rough.x
        if not _keeps(scenario, limits):
            raise none_found
        return search.present_point()

    start = search.with_nudges(best_pulse())
    tried: list[Candidate] = []

    def consider(point: Reals | None) -> float:
        """The logarithm of the error at a point, or of the gate that came in."""
        try:
            found = scenario if point is None else played(point)
            infidelity = search.infidelity(found, _LOCAL_SHOTS)
        except InputError:
            return 0.0
        if search.excess(found).max() <= 0:
            tried.append(candidate(found, infidelity))
            share = _GLOBAL_SHARE + (1 - _GLOBAL_SHARE) * len(tried) / evaluations
            progress(min(share, 1.0), max(tried, key=lambda each: each.training_fidelity))
        return math.log(infidelity)

    watched = [0, 2] if "pulse.duration_us" in search.ranges else [0, 1, 2]  # the range of T keeps the gate time
    watched = watched if size else [1, 2]  # and a pulse that is held keeps its peak
    consider(start)
    consider(None)
    import cobyqa  # noqa: PLC0415 - SciPy's copy holds a process-wide lock, on which a second search would stall

    cobyqa.minimize(
        consider,
        start,
        bounds=[(0, 1)] * len(start),
        constraints=scipy.optimize.NonlinearConstraint(lambda point: overruns_at(point)[watched], -np.inf, -1e-4),
        options={"maxfev": evaluations, "radius_init": 0.02, "radius_final": 1e-4},
    )
    if not tried:
        raise none_found
    return max(tried, key=lambda each: each.training_fidelity)


def on_fresh_shots(before: Scenario, after: Scenario) -> Tuned:
    fresh = {"noise.sampling": "converged", "noise.shots": FRESH_SHOTS}
    after = as_new_gate(after, before)
    return Tuned(after, *(simulate(each.with_values(fresh)) for each in (before, after)))


def tune(
    scenario: Scenario,
    *,
    max_rabi_mhz: float | None = None,
    max_gate_time_us: float,
    max_detuning_mhz: float = 200.0,
    max_bandwidth_mhz: float | None = None,
    max_blue_mhz: float | None = None,
    max_red_mhz: float | None = None,
    hold: Sequence[str] = (),
    seed: int = 0,
    progress: Callable[[float, Candidate | None], object] | None = None,
) -> Tuned:
    """The best realistic fidelity within the limits. docs/dashboard.md gives the method.

    Args:
        scenario: Gives the protocol, the atoms, the noise and the hardware.
        max_rabi_mhz: The most that any one laser may give, as Ω/2π. It is needed unless each laser has a limit.
        max_gate_time_us: The longest gate allowed, with the hardware's tails.
        max_detuning_mhz: The largest |Δ|/2π; the effective one for two photons.
        max_bandwidth_mhz: For `protocol = "free-form"`: no detail of the pulse is faster than this.
        max_blue_mhz: With two photons, the most that the blue laser may give.
        max_red_mhz: The same for the red laser.
        hold: Keys that keep their present values, such as `["pulse.delta_blue_mhz"]`. That is the only key of its
            pulse that a free-form design can hold.
        seed: Of the search.
        progress: Called with the fraction done and the best so far. To stop, raise from it.

    Returns:
        The tuned `.scenario`, and the results `.before` and `.after` on shots that the search never saw.

    Example:
        >>> slow = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 5})
        >>> tuned = tune(slow, max_rabi_mhz=20, max_gate_time_us=0.3)
        >>> tuned.after.fidelity_realistic > tuned.before.fidelity_realistic
        True
    """
    values = max_rabi_mhz, max_gate_time_us, max_detuning_mhz, max_bandwidth_mhz, max_blue_mhz, max_red_mhz
    limits = limits_from(dict(zip(LIMIT_SPECS, values, strict=True)), hold)
    return on_fresh_shots(scenario, find_best(scenario, limits, seed, progress or (lambda *_: None)).scenario)
