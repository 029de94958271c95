"""Every gate with the same atoms, noise, hardware and peak Rabi frequency, and which of them wins."""

import functools
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.errors import InputError, TooMuchWorkError, not_allowed
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.ctqd import Ctqd
from cztqd_core.fidelity.averages.average import lead_of, least_shots
from cztqd_core.fidelity.averages.converged import FOR_CURVES, FULL
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, Estimate, check_work
from cztqd_core.scenario import Scenario
from cztqd_core.studies import robustness
from cztqd_core.studies.budget import REMAINDER, RUNS, Budget, budget_of
from cztqd_core.studies.comparing.entrants import DESIGNED_HERE, YOUR_GATE, Entrant, Look, designed_for, entrants
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.result import Result, average_of
from cztqd_core.studies.simulation import simulate_gate

MATCHES = ("laser", "effective")
OFFSETS = np.linspace(-1, 1, 41)  # of the reach of the robustness maps
_SHARE_BEFORE_DESIGN = 0.2  # of the time, roughly
_SOLVER_ACCURACY = 1e-6
# A converged average stops short at this much work, or after its first round. Close atoms at a weak blockade would
# otherwise take thousands of shots.
_OWN_STEPS, _RIVAL_STEPS, _TERM_STEPS = 1.6e7, 4e6, 1e6


@dataclass(frozen=True)
class Contender:
    scenario: Scenario
    result: Result
    budget: Budget
    rydberg_time_us: float  # atoms in |r⟩ × time, averaged over the four qubit states
    against_rabi_error: Reals  # Bell fidelity with decay, from −10% to 10% (quadrupole: ±4%) in 41 even steps
    against_detuning_error: Reals  # the same from −1.5 to 1.5 MHz
    label: str
    colour: str
    is_designed: bool  # for one noise, where a standard gate is only calibrated
    is_yours: bool = False  # the gate of the scenario that was compared

    @property
    def is_ctqd(self) -> bool:
        """Whether it is cTQD, plain or chirped, and not the preset that was tuned for a noise."""
        return not self.is_designed and isinstance(family_of(self.scenario), Ctqd)


@dataclass(frozen=True)
class Field:
    """The gates of a comparison so far, by their labels."""

    labels: tuple[str, ...]  # of all that were entered, the user's own first
    solved: Mapping[str, Contender]
    left_out: Mapping[str, str]  # a sentence that says why

    @property
    def contenders(self) -> list[Contender]:
        return [self.solved[label] for label in self.labels if label in self.solved]

    @property
    def missing(self) -> list[str]:
        return [self.left_out[label] for label in self.labels if label in self.left_out]


def why_left_out(label: str, error: InputError) -> str:
    if isinstance(error, TooMuchWorkError):
        return f"{label} is left out, because in this lab it would take too long to solve."
    return f"{label} is left out, because it cannot be played in this lab: {error}."


def contender(
    scenario: Scenario, look: Look, *, is_yours: bool = False, measure: str = "bell", max_steps: float = MAX_STEPS
) -> Contender:
    """A rival that is dear to solve gets the accuracy of a curve, so that one long gate does not hold up the rest.

    The user's gate as it is gets the whole of `max_steps`, so that its figures are exactly those of the Explorer.
    """
    gate = calibrate(scenario)
    system = gate.on(scenario)
    steps = FastEngine().work(system)
    is_dear = FULL.first_shots * steps > _RIVAL_STEPS
    accuracy = FOR_CURVES if is_dear and not is_yours else FULL
    for_terms = scenario
    if is_dear and scenario.noise.shots > FOR_CURVES.first_shots:
        for_terms = scenario.with_values({"noise.sampling": "converged"})
    shots = least_shots(scenario, accuracy) + RUNS * least_shots(for_terms, FOR_CURVES) + 2 * len(OFFSETS)
    check_work(steps, shots, max_steps, what=f"the {look.label} gate with noise.shots = {scenario.noise.shots}")

    most_steps = _RIVAL_STEPS
    if is_yours:
        most_steps = max_steps if look.label == YOUR_GATE else _OWN_STEPS
    result = simulate_gate(scenario, gate, accuracy=accuracy, max_steps=most_steps)
    budget = budget_of(
        for_terms,
        gate,
        measure,
        together=average_of(result),
        accuracy=FOR_CURVES,
        max_steps=_TERM_STEPS,
        with_remedy=False,
    )
    none = np.zeros_like(OFFSETS)
    rabi_errors = robustness.RABI_REACH[scenario.excitation] * OFFSETS
    return Contender(
        scenario=scenario,
        result=result,
        budget=budget,
        rydberg_time_us=atom_trace(system).rydberg_time_us,
        against_rabi_error=robustness.offset_fidelities(system, rabi_errors, none)[0],
        against_detuning_error=robustness.offset_fidelities(system, none, robustness.DETUNING_REACH_MHZ * OFFSETS)[0],
        is_yours=is_yours,
        **vars(look),
    )


def field_of(
    scenario: Scenario,
    entered: Sequence[Entrant],
    progress: Callable[[float, Field], object],
    measure: str = "bell",
    max_steps: float = MAX_STEPS,
) -> Field:
    """The user's gate is solved first, and the slow ones last. `max_steps` is the limit for each gate."""
    yours, *rivals = sorted(entered, key=lambda each: not each.is_yours)
    solve = functools.partial(contender, measure=measure, max_steps=max_steps)
    try:
        own = solve(yours.prepare(), yours.look, is_yours=True)
    except InputError:  # it cannot be set at its best, and enters as it is
        own = solve(scenario, yours.look, is_yours=True)
    field = Field(tuple(each.look.label for each in (yours, *rivals)), {own.label: own}, {})
    progress(1 / len(entered), field)
    for done, rival in enumerate(sorted(rivals, key=lambda each: each.is_slow), start=2):
        label = rival.look.label
        try:
            prepared = rival.prepare()
            if prepared == own.scenario:  # recalibrating the user's gate changed nothing
                field = replace(field, labels=tuple(each for each in field.labels if each != label))
            else:
                field = replace(field, solved={**field.solved, label: solve(prepared, rival.look)})
        except InputError as error:
            field = replace(field, left_out={**field.left_out, label: why_left_out(label, error)})
        progress(done / len(entered), field)
    return field


def compare(
    scenario: Scenario,
    *,
    match: str = "laser",
    progress: Callable[[float, list[Contender]], object] | None = None,
    design: bool = False,
) -> list[Contender]:
    """Every gate with the scenario's atoms, noise, hardware and peak Rabi frequency, calibrated on the noisy signal.

    Args:
        scenario: Its own gate sets the peak.
        match: Which peak is shared with two photons: the stronger "laser"'s, or the "effective" two-photon one.
        progress: Called with the fraction done and the entries so far. To stop, raise from it.
        design: Also design a free-form gate for this scenario, within cTQD's gate time. It is the last entry.

    Returns:
        The gates in a fixed order: the standard ones, cTQD first; those designed for a noise; and with two photons
        chirped cTQD. Each has `.label`, `.scenario`, `.result`, `.budget`, `.rydberg_time_us` and the Bell fidelities
        `.against_rabi_error` and `.against_detuning_error`. The scenario's own gate is always there, and has
        `.is_yours`. Another that cannot be played is left out, with a warning, so find a gate by its `.label`.

    Example:
        >>> [each.scenario.protocol for each in compare(Scenario({"noise.shots": 0}))][:3]
        ['ctqd', 'adiabatic', 'pi-2pi-pi']
    """
    if match not in MATCHES:
        raise not_allowed("match", match, f"one of {', '.join(MATCHES)}")
    report = progress or (lambda *_: None)
    share = _SHARE_BEFORE_DESIGN if design else 1.0
    entered = entrants(scenario, match)
    order = [each.look.label for each in entered]

    def in_order(so_far: Field) -> list[Contender]:
        return [so_far.solved[label] for label in order if label in so_far.solved]

    field = field_of(scenario, entered, lambda done, so_far: report(share * done, in_order(so_far)))
    found, missing = in_order(field), field.missing
    if design:
        try:
            best = designed_for(scenario, match, lambda done, _: report(share + (1 - share) * done, in_order(field)))
            found.append(contender(best, DESIGNED_HERE))
        except InputError as error:
            missing.append(why_left_out(DESIGNED_HERE.label, error))
        report(1.0, found)
    for sentence in missing:
        warnings.warn(sentence, stacklevel=2)
    return found


@dataclass(frozen=True)
class Ranking:
    ours: Contender | None  # the better form of cTQD, unless both were left out
    ordered: list[Contender]  # the least error first
    winners: list[Contender]  # the first, and those too close to it to call
    better: list[Contender]  # clearly better than ours

    @property
    def loser(self) -> Contender | None:
        """The gate whose defeat is to be explained: ours, or the best that is clearly behind if ours is a winner."""
        behind = [each for each in self.ordered if not any(each is winner for winner in self.winners)]
        return next((each for each in behind if each is self.ours), behind[0] if behind else None)

    def deciding_term(self, loser: Contender) -> str:
        """The cause from which that gate loses most beyond what the winner does."""
        won, lost = self.ordered[0].budget.terms, loser.budget.terms
        causes = [name for name in lost if name != REMAINDER]
        return max(causes, key=lambda name: lost[name].mean - won[name].mean)


def is_clear(lead: Estimate) -> bool:
    return lead.mean > max(2 * (lead.standard_error or 0.0), _SOLVER_ACCURACY)


def _beats(first: Contender, second: Contender, measure: str) -> bool:
    averages = [average for each in (first, second) if (average := average_of(each.result))]
    if len(averages) == 2:
        return is_clear(lead_of(averages[0], averages[1], measure))
    return is_clear(Estimate(second.budget.total.mean - first.budget.total.mean, 0.0))


def rank(contenders: Sequence[Contender], measure: str = "bell") -> Ranking:
    """One gate beats another if it leads by over two standard errors. `measure` is that of their budgets."""
    ordered = sorted(contenders, key=lambda each: each.budget.total.mean)
    ours = next((each for each in ordered if each.is_ctqd), None)
    winners = [each for each in ordered if not _beats(ordered[0], each, measure)]
    return Ranking(ours, ordered, winners, [each for each in ordered if ours and _beats(each, ours, measure)])
