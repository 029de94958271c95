"""What limits a gate: each source of error alone, on the same shots."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from cztqd_core.base.errors import not_allowed
from cztqd_core.base.numbers import loss_text
from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Complexes
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import Gate, calibrate, gate_of
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.average import Average, bell_difference, noise_average
from cztqd_core.fidelity.averages.converged import FULL, Accuracy
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, Estimate
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.fidelity.measures import MEASURES, error_name
from cztqd_core.fidelity.noise.sources import DECAYS, LEAKAGE, NOISES, PHASE, SECOND_LEVEL, sources_by_name
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import Scenario
from cztqd_core.studies import remedies
from cztqd_core.studies.descriptions import describe_sampling

RUNS = 6  # about as many averages over noise as one budget takes
_SMALL_TERM = 0.1  # of the total: a smaller term is converged only as far as one of this size
REMAINDER = "remainder"


def _intrinsic(amplitudes: Complexes, measure: str, *, with_phase_error: bool = True) -> float:
    """The fidelity without decay or noise; or what it would be if φ11 − 2φ10 were exactly π."""
    entangling_rad = np.pi * measures.entangling_phase_pi(amplitudes)[0] if with_phase_error else np.pi
    corrected = np.minimum(np.abs(amplitudes[:, 1:]), 1.0) * np.array([1, 1, np.exp(1j * entangling_rad)])
    return float(measures.fidelities_without_jumps(corrected).of(measure)[0])


@dataclass(frozen=True, repr=False)
class Budget:
    """The loss of fidelity, by cause.

    Attributes:
        terms: By name, each with `.mean` and `.standard_error`: the largest first, and "remainder" last. The
            remainder is what the causes do together that they do not do alone, so the means sum to the total's.
        total: 1 − F with decay and noise.
        advice: Sentences on the largest cause, a change that would lessen it, and what that would gain.
        warnings: Where a converged average stopped short, or laser noise is too strong for first order.
        measure: Which fidelity, in words.
        labels: The terms' names in words.
    """

    terms: dict[str, Estimate]
    total: Estimate
    advice: str
    labels: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    measure: str = MEASURES["bell"]
    _title: str = "Error budget"

    def _table(self) -> Table:
        losses = [(self.labels[name], name, term) for name, term in self.terms.items()] + [("Total", "", self.total)]
        rows = [
            (label, loss_text(loss.mean), loss_text(loss.standard_error) if loss.standard_error else "", name)
            for label, name, loss in losses
        ]
        return Table(["Cause", f"{self.measure} lost", "±", "Key"], rows)

    def __repr__(self) -> str:
        return self._table().to_text(self._title, [self.advice, *self.warnings])

    def _repr_html_(self) -> str:
        return self._table().to_html(self._title, [self.advice, *self.warnings])


def _without_second_level(scenario: Scenario, gate: Gate, measure: str) -> float:
    """The intrinsic fidelity that the gate would have on an atom with one Rydberg level, calibrated for that atom."""
    plain = scenario.without("atoms.second_level_mhz", "atoms.second_level_coupling")
    system = (calibrate(plain) if gate.is_built_in else gate).on(plain)
    return min(_intrinsic(FastEngine().amplitudes(system, Shots.ideal()), measure), 1.0)


def _lost_from(whole: float, kept: Estimate) -> Estimate:
    return Estimate(whole - kept.mean, kept.standard_error)


def budget_of(
    scenario: Scenario,
    gate: Gate,
    measure: str = "bell",
    *,
    together: Average | None = None,
    accuracy: Accuracy = FULL,
    max_steps: float = MAX_STEPS,
    with_remedy: bool = True,
) -> Budget:
    """`together` is the average with every cause on, if it is known. `accuracy` and `max_steps` apply to each other
    one.

    A remedy takes more solving, so without `with_remedy` the advice only names the largest term.
    """

    def fidelity_of(changed: Scenario) -> float:
        if not changed.noise.shots:
            return noise_free_fidelity(gate.on(changed), measure=measure)
        return noise_average(changed, gate.on(changed), accuracy=accuracy, max_steps=max_steps).of(measure).mean

    system = gate.on(scenario)
    amplitudes = FastEngine().amplitudes(system, Shots.ideal())
    intrinsic = _intrinsic(amplitudes, measure)
    in_phase = _intrinsic(amplitudes, measure, with_phase_error=False)
    exact = {LEAKAGE.name: 1 - in_phase, PHASE.name: in_phase - intrinsic}
    if SECOND_LEVEL.applies_to(scenario):
        added = max(_without_second_level(scenario, gate, measure) - intrinsic, 0.0)
        share_left = 1 - added / (1 - intrinsic) if added else 1.0
        exact = {name: share_left * loss for name, loss in exact.items()} | {SECOND_LEVEL.name: added}
    for decay in DECAYS:
        if decay.applies_to(scenario):
            alone = replace(system, decays=tuple(each for each in system.decays if each.source in decay.levels))
            exact[decay.name] = intrinsic - noise_free_fidelity(alone, measure=measure)

    terms, warnings = {name: Estimate(loss, 0.0) for name, loss in exact.items()}, []
    if scenario.noise.shots:
        lossless, noises = replace(system, decays=()), [each for each in NOISES if each.applies_to(scenario)]
        together = together or noise_average(scenario, system, accuracy=accuracy, max_steps=max_steps)
        for_terms = replace(accuracy, least_loss=max(_SMALL_TERM * (1 - together.bell.mean), FULL.least_loss))
        singly = {
            each.name: noise_average(
                scenario, lossless, sources=[each], lasers=[], accuracy=for_terms, max_steps=max_steps
            )
            for each in noises
        }
        terms |= {name: _lost_from(intrinsic, each.of(measure)) for name, each in singly.items()}
        for name, losses in laser_loss(scenario, system).by_source.items():
            terms[name] = Estimate(float(losses[measures.BELL if measure == "bell" else measures.AVERAGE_GATE]), 0.0)
        total, warnings = _lost_from(1.0, together.of(measure)), together.warnings
        error = math.hypot(*(each.standard_error or 0.0 for each in (total, *terms.values())))
        if together.shots is not None and measure == "bell":  # the same random shots, whose scatter mostly cancels
            error = bell_difference(together, *singly.values()).standard_error or 0.0
        remainder = Estimate(total.mean - sum(each.mean for each in terms.values()), total.standard_error and error)
    else:
        total = Estimate(1 - noise_free_fidelity(system, measure=measure), None)
        remainder = Estimate(total.mean - sum(exact.values()), None)

    terms = dict(sorted(terms.items(), key=lambda term: -term[1].mean)) | {REMAINDER: remainder}
    largest = next(iter(terms))
    labels = {name: each.label for name, each in sources_by_name().items()} | {REMAINDER: "Remainder"}
    advice = (
        f"The largest term is “{labels[largest]}”, at {loss_text(terms[largest].mean)} of a total "
        f"{error_name(measure)} of {loss_text(total.mean)}."
    )
    if with_remedy:
        advice += f" {remedies.remedy_for(largest, scenario, gate, measure, total.mean, fidelity_of)}"
    return Budget(
        terms, total, advice, labels, warnings, MEASURES[measure], f"Error budget ({describe_sampling(scenario)})"
    )


def error_budget(scenario: Scenario, *, waveform: Waveform | None = None, measure: str = "bell") -> Budget:
    """Split the realistic infidelity by cause. A term can be negative, where noise happens to undo another error.

    Args:
        scenario: The gate, its atoms and its noise. With `noise.shots = 0` the noise is left out.
        waveform: From `read_waveform`; takes the place of the pulse.
        measure: "bell" for the paper's Bell fidelity, or "gate" for the average gate fidelity that labs quote.

    Returns:
        A budget with `.terms`, `.total` and `.advice`. It prints as a table.

    Example:
        >>> warm = Scenario({"noise.temperature_uk": 50})
        >>> next(iter(error_budget(warm).terms))
        'doppler'
    """
    if measure not in MEASURES:
        raise not_allowed("measure", measure, f"one of {', '.join(MEASURES)}")
    return budget_of(scenario, gate_of(scenario, waveform), measure)
