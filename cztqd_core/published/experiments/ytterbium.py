"""Liu et al. 2026."""

from cztqd_core.published.claims import Claim
from cztqd_core.published.experiments.scorecard import (
    NOT_ALIKE,
    NOT_PUBLIC,
    PER_TEN_THOUSAND,
    Scorecard,
    added,
    gate_budget,
    total_of,
)
from cztqd_core.scenario.labs import YTTERBIUM
from cztqd_core.studies.simulation import simulate

_CAVEAT = "Their waveform is shown only as a figure, so the gate here is of their kind, but not theirs."
_LEFT_OUT = "Their laser also drives |0⟩ to another Rydberg level, 16.1 MHz away, which the model does not cover."


def scorecard() -> Scorecard:
    scenario, unit = YTTERBIUM.scenario, PER_TEN_THOUSAND
    budget = gate_budget(scenario)
    terms = budget.terms
    decay = Claim("Rydberg decay", "31", **unit.of(terms["rydberg_decay"]), cause=_CAVEAT)
    doppler = Claim("Doppler shift", "3.7", **unit.of(terms["doppler"]), cause=_CAVEAT)
    total = total_of("Sum of decay and Doppler", [decay, doppler], _CAVEAT)

    def not_public(text: str, printed: str, names: tuple[str, ...], cause: str) -> Claim:
        return Claim(text, printed, **unit.of(added(*map(terms.__getitem__, names))), unjudged=NOT_PUBLIC, cause=cause)

    rows = [
        decay,
        doppler,
        not_public("Finite blockade", "1.6", ("leakage", "phase"), "B is assumed, and ours is calibrated at that B."),
        not_public("Spread of distance", "1.5", ("blockade_spread",), "B and the trap are assumed."),
        Claim("Laser phase noise", "1.4", None, unjudged=NOT_PUBLIC, cause="It needs their spectrum."),
        not_public("Laser intensity", "0.1", ("intensity",), "The noise is assumed, and their gate is robust to it."),
    ]

    raw = unit.of(budget.total) | {"unjudged": NOT_ALIKE}
    kept_fidelity = simulate(scenario).gate_fidelity_no_loss_realistic or 0.0
    kept = raw | {"recomputed": (1 - kept_fidelity) / unit.size}
    lacking = "Ours lacks their phase noise, and rests on the assumed inputs."
    whole = [
        Claim("Whole gate, their model", "40", **raw, cause=lacking),
        Claim("Whole gate, measured", "40", **raw, printed_error=5, cause="The same."),
        Claim("With no atom lost, their model", "6.6", **kept, cause="As above."),
        Claim("With no atom lost, measured", "10", **kept, printed_error=2, cause="The same."),
    ]
    return Scorecard(YTTERBIUM, unit, rows, [total], whole, f"{_CAVEAT} {_LEFT_OUT}")
