"""Tsai et al. 2025. Only the measured fidelity is to hand, so the model's budget stands alone beside it."""

from cztqd_core.published.claims import Claim, Computed
from cztqd_core.published.experiments.scorecard import (
    NO_FIGURE,
    NOT_ALIKE,
    NOT_PUBLIC,
    PER_TEN_THOUSAND,
    Scorecard,
    gate_budget,
)
from cztqd_core.scenario.labs import STRONTIUM

_MEASURED, _MEASURED_ERROR = 29, 5  # F = 0.9971(5)
_RESTS_ON = {
    "rydberg_decay": "From their two decay channels, with every decay taken as loss.",
    "intensity": "From their shot-to-shot spread.",
    "doppler": "The temperature is assumed.",
    "blockade_spread": "B and the trap are assumed.",
}


def scorecard() -> Scorecard:
    budget, unit = gate_budget(STRONTIUM.scenario), PER_TEN_THOUSAND
    rows = [
        Claim(budget.labels[name], "", **unit.of(budget.terms[name]), unjudged=NO_FIGURE, cause=cause)
        for name, cause in _RESTS_ON.items()
    ]
    rows.append(Claim("Laser noise within a shot", "", None, unjudged=NOT_PUBLIC, cause="It needs their spectra."))
    measured = Claim(
        "Measured: F = 0.9971(5)",
        str(_MEASURED),
        **unit.of(budget.total),
        printed_error=_MEASURED_ERROR,
        unjudged=NOT_ALIKE,
        cause=Computed(
            f"the model holds {budget.total.mean / unit.size / _MEASURED:.0%} of the measured error. It lacks their "
            "laser noise, and they average over symmetric input states only."
        ),
    )
    caveat = "Their budget was not to hand and their spectra are not public, so this lab does not test the model."
    return Scorecard(STRONTIUM, unit, rows, [], [measured], caveat)
