"""A lab's published budget beside the model's. Every figure is a loss of average gate fidelity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from cztqd_core.base.text_table import Cell, Table
from cztqd_core.fidelity.averages.monte_carlo import Estimate
from cztqd_core.published.claims import NO_VERDICT, TONES, Claim, Computed, claims_figure, scorecard
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.scenario.labs import ASSUMED, Input, Lab
from cztqd_core.scenario.spec import NEVER_US
from cztqd_core.studies.budget import Budget, error_budget
from cztqd_core.views.figures.style import Figure

NOT_PUBLIC = "input not public"
NO_FIGURE, NOT_ALIKE = "no figure to compare", "not like for like"
MARKS = (
    "Published: read in the lab's paper, unless the grounds say otherwise. Second-hand: from another project's "
    "transcription of it. Table: from the table of atoms. Assumed: chosen on the grounds given. Nothing is fitted. The "
    "hardware is ideal, and the lasers have no noise within a shot."
)


@dataclass(frozen=True)
class Unit:
    symbol: str
    size: float

    def of(self, loss: Estimate) -> dict[str, Any]:
        """A loss in this unit, as the arguments of a `Claim`."""
        return {"recomputed": loss.mean / self.size, "error": (loss.standard_error or 0.0) / self.size}


PERCENT, PER_TEN_THOUSAND = Unit("%", 1e-2), Unit("10⁻⁴", 1e-4)


@scenario_cache(16)
def gate_budget(scenario: Scenario) -> Budget:
    return error_budget(scenario, measure="gate")


def added(*losses: Estimate) -> Estimate:
    return Estimate(sum(each.mean for each in losses), math.hypot(*(each.standard_error or 0.0 for each in losses)))


def total_of(text: str, rows: Sequence[Claim], cause: str | Computed = "") -> Claim:
    """The same rows summed on both sides, to the digits of the coarsest published one."""
    printed = [Decimal(row.printed) for row in rows]
    coarsest = max(printed, key=lambda value: int(value.as_tuple().exponent))
    return Claim(
        text,
        str(sum(printed, Decimal(0)).quantize(coarsest)),
        sum(row.recomputed or 0.0 for row in rows),
        error=math.hypot(*(row.error for row in rows)),
        cause=cause,
    )


@dataclass(frozen=True)
class Scorecard:
    lab: Lab
    unit: Unit
    rows: Sequence[Claim]  # one cause each
    totals: Sequence[Claim]  # like with like
    whole: Sequence[Claim]  # the whole gate, with what was measured
    caveat: str

    @property
    def title(self) -> str:
        return f"{self.lab.label} ({self.lab.reference})"

    @property
    def claims(self) -> list[Claim]:
        return [*self.rows, *self.totals, *self.whole]

    @property
    def finding(self) -> str:
        judged = [row for row in self.rows if row.verdict != NO_VERDICT]
        if not judged:
            return "No single cause has a published figure to compare with."
        counts = {verdict: sum(row.verdict == verdict for row in judged) for verdict in TONES}
        tally = ", ".join(f"{verdict}: {count}" for verdict, count in counts.items() if count)
        misses = [
            f"{row.text} ({(row.recomputed or 0.0) / float(row.printed) - 1:+.0%})".replace("(-", "(−")
            for row in judged
            if row.verdict == "differs"
        ]
        missed = f" The model misses: {'; '.join(misses)}." if misses else ""
        return f"{len(judged)} of {len(self.rows)} single causes can be judged ({tally}).{missed}"

    def table(self) -> Table:
        unit = self.unit.symbol
        return scorecard(self.claims, ("Average gate fidelity lost", f"Theirs ({unit})", f"Ours ({unit})"))

    def figure(self) -> Figure:
        """The single causes, and the whole gate."""
        title = f"{self.lab.label}: their error budget beside the model's"
        x_title = f"Average gate fidelity lost ({self.unit.symbol})"
        return claims_figure(title, [*self.rows, *self.whole], ("Theirs", "The model"), x_title)

    def to_dicts(self) -> list[dict[str, Any]]:
        return [
            {"experiment": self.lab.name, "unit": self.unit.size, **row.to_dict(), "unjudged": row.unjudged or None}
            for row in self.claims
        ]


def _value_text(given: Input) -> str:
    if isinstance(given.value, str):
        return given.value
    return "∞" if given.value == NEVER_US else f"{given.value:g} {SPECS[given.key].unit}".strip()


def input_table(lab: Lab) -> Table:
    rows: list[list[Cell]] = [
        [SPECS[each.key].label, _value_text(each), (each.mark, "bad" * (each.mark == ASSUMED)), each.grounds]
        for each in lab.inputs
    ]
    return Table(["Input", "Value", "Mark", "Grounds"], rows)
