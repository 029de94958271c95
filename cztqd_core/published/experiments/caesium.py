"""Radnaev et al. 2024. Their budget, traps and pulse were not found, so most of the model's rests on assumptions."""

from cztqd_core.base.units import NS_PER_US
from cztqd_core.published.claims import Claim, Computed
from cztqd_core.published.experiments.scorecard import NO_FIGURE, NOT_ALIKE, PERCENT, Scorecard, gate_budget
from cztqd_core.scenario.labs import CAESIUM
from cztqd_core.studies.result import no_loss_error
from cztqd_core.studies.simulation import simulate

_RESTS_ON = {
    "blockade_spread": "The traps and the temperature are assumed. At so weak a blockade they matter most.",
    "rydberg_decay": "The lifetime is the table's.",
    "scattering": "The ratio of the lasers and the sense of the pulse are assumed.",
    "doppler": "The temperature is assumed.",
}


def scorecard() -> Scorecard:
    budget, result = gate_budget(CAESIUM.scenario), simulate(CAESIUM.scenario)
    rows = [
        Claim(budget.labels[name], "", **PERCENT.of(budget.terms[name]), unjudged=NO_FIGURE, cause=cause)
        for name, cause in _RESTS_ON.items()
    ]
    share = budget.terms["blockade_spread"].mean / budget.total.mean
    assumed = Computed(
        f"{share:.0%} of ours is the spread of B, which rests on assumed traps. The assumed gate takes "
        f"{result.gate_time_us * NS_PER_US:.0f} ns, and theirs 416 ns."
    )
    raw = PERCENT.of(budget.total) | {"unjudged": NOT_ALIKE}
    kept = PERCENT.of(no_loss_error(result)) | {"unjudged": NOT_ALIKE}
    whole = [
        Claim("Measured: F = 99.35(4)%", "0.65", **raw, printed_error=0.04, cause=assumed),
        Claim("With no atom lost: 99.73(3)%", "0.27", **kept, printed_error=0.03, cause="Ours has no laser noise."),
    ]
    caveat = "Their budget, traps and pulse were not found, so this lab does not test the model."
    return Scorecard(CAESIUM, PERCENT, rows, [], whole, caveat)
