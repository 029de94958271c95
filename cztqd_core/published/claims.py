"""The claims of the paper and of experiments, the one rule that judges them, and the exhibits that hold them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from cztqd_core.base.text_table import Cell, Table, csv_text
from cztqd_core.scenario import Scenario
from cztqd_core.views.figures import style
from cztqd_core.views.figures.errors import bar_layout
from cztqd_core.views.figures.style import Figure

_CLOSE_SHARE = 0.15
_CLOSE_INFIDELITY_FACTOR = 1.5
_INCONCLUSIVE_SHARE = 0.5
RULE = (
    "Agrees: the recomputed value rounds or truncates to the printed one, give or take twice the combined standard "
    "error where there is one; a printed bound or range must hold. Inconclusive: it would agree, but twice the "
    f"recomputed value's own error is over {_INCONCLUSIVE_SHARE:.0%} of the printed value (of 1 − F, for a fidelity), "
    f"so that a wrong value would pass too. Close: within {_CLOSE_SHARE:.0%}, or for a fidelity, 1 − F within a factor "
    f"of {_CLOSE_INFIDELITY_FACTOR}. Differs: anything else. A cause marked Computed rests on a calculation made in "
    "this run; one marked Note is a written explanation that the run does not check."
)
TONES = {"agrees": "good", "close": "", "inconclusive": "", "differs": "bad"}
NO_VERDICT = "none"
_OURS = style.LASER_COLOURS["blue"]


@dataclass(frozen=True)
class Computed:
    """A cause whose figures come from this run. Plain text is a written note."""

    text: str


@dataclass(frozen=True)
class Claim:
    text: str
    printed: str  # as printed, since the number of digits is the precision; empty if nothing is
    recomputed: float | None  # None if the model has no such figure
    is_fidelity: bool = False
    is_lower_bound: bool = False
    error: float = 0.0  # standard error of the recomputed value
    printed_error: float = 0.0
    sampling_error: float = 0.0  # of a printed mean, where the paper does not state it
    cause: str | Computed = ""  # shown unless the claim agrees
    printed_up_to: str = ""  # the upper end, where a range is printed
    unjudged: str = ""  # why the two cannot be held against each other, in a few words

    @property
    def verdict(self) -> str:
        if self.unjudged or self.recomputed is None:
            return NO_VERDICT
        low, high = float(self.printed), float(self.printed_up_to or self.printed)
        printed = min(max(self.recomputed, low), high)  # the nearest value of a range
        last_digit = 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        slack = 2 * math.hypot(self.error, self.printed_error, self.sampling_error)
        excess = self.recomputed - printed
        if excess > -slack if self.is_lower_bound else -last_digit / 2 - slack <= excess < last_digit + slack:
            scale = 1 - printed if self.is_fidelity else abs(printed)
            return "inconclusive" if 2 * self.error > _INCONCLUSIVE_SHARE * scale else "agrees"
        if self.is_fidelity:
            is_close = 1 / _CLOSE_INFIDELITY_FACTOR <= (1 - self.recomputed) / (1 - printed) <= _CLOSE_INFIDELITY_FACTOR
        else:
            is_close = abs(excess) <= _CLOSE_SHARE * abs(printed)
        return "close" if is_close else "differs"

    @property
    def verdict_cell(self) -> Cell:
        return f"({self.unjudged})" if self.unjudged else (self.verdict, TONES.get(self.verdict, ""))

    @property
    def printed_text(self) -> str:
        value = f"{self.printed}–{self.printed_up_to}" if self.printed_up_to else self.printed or "–"
        return "> " * self.is_lower_bound + value + (f" ± {self.printed_error:g}" if self.printed_error else "")

    @property
    def recomputed_text(self) -> str:
        if self.recomputed is None:
            return "–"
        decimals = max(len(self.printed.partition(".")[2]), 1) + 1
        error = f" ± {self.error:.{decimals}f}" if round(self.error, decimals) else ""
        return f"{self.recomputed:.{decimals}f}{error}"

    @property
    def remark(self) -> str:
        if self.verdict == "agrees":
            return ""
        if self.verdict == "inconclusive":
            return "Computed: the recomputed value is too uncertain to test the printed one."
        if isinstance(self.cause, Computed):
            return f"Computed: {self.cause.text}"
        return f"Note: {self.cause}" if self.cause else "Cause not known."

    def to_dict(self) -> dict[str, Any]:
        return {
            "claim": self.text,
            "printed": float(self.printed) if self.printed else None,
            "printed_text": self.printed_text,
            "recomputed": None if self.recomputed is None else float(self.recomputed),
            "standard_error": float(self.error) or None,
            "verdict": self.verdict,
            "cause": self.remark,
        }


def scorecard(claims: Sequence[Claim], headings: Sequence[str] = ("Claim", "Printed", "Recomputed")) -> Table:
    rows = [[each.text, each.printed_text, each.recomputed_text, each.verdict_cell, each.remark] for each in claims]
    return Table([*headings, "Verdict", "Cause"], rows)


def claims_figure(title: str, claims: Sequence[Claim], names: tuple[str, str], x_title: str) -> Figure:
    """For each claim, a bar for the printed value and one for the recomputed. A printed range is its error bar."""
    rows = [each.text for each in claims]
    lows = np.array([float(each.printed or "nan") for each in claims])
    highs = np.array([float(each.printed_up_to or each.printed or "nan") for each in claims])
    printed = (lows + highs) / 2, (highs - lows) / 2 + [each.printed_error for each in claims]
    recomputed = (
        [np.nan if each.recomputed is None else each.recomputed for each in claims],
        [each.error for each in claims],
    )
    traces = [
        style.bars(values, rows, name, colour)
        | {"error_x": {"array": np.asarray(errors), "color": style.INK, "thickness": 1, "width": 0}}
        | {"hovertemplate": "%{y}: %{x:.3g}"}
        for (values, errors), name, colour in zip((printed, recomputed), names, (style.MUTED, _OURS), strict=True)
    ]
    layout = bar_layout(style.axis(x_title, rangemode="tozero"))
    layout["yaxis"]["automargin"] = True
    note = "A missing bar means that there is no such figure."
    return style.figure(title, traces, note=note, barmode="group", **layout)


def _plain(text: str) -> str:
    return re.sub(r"</?\w+>", "", text.replace("<sub>", "_"))


def _figures_to_csv(figures: Mapping[str, Figure]) -> str:
    """One row per drawn point."""
    rows: list[Sequence[object]] = [("panel", "series", "x_quantity", "x", "y_quantity", "y")]
    for panel, figure in figures.items():
        for trace in figure["data"]:
            if trace.get("hoverinfo") == "skip":
                continue
            series = _plain(f"{trace['name']} {trace.get('meta', '')}".strip())
            x_title, y_title = (
                _plain(figure["layout"][f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}"]["title"]["text"])
                for letter in "xy"
            )
            points = zip(trace["x"], trace["y"], strict=True)
            rows += [(panel, series, x_title, f"{x:.9g}", y_title, f"{y:.9g}") for x, y in points if np.isfinite(y)]
    return csv_text(rows)


@dataclass(frozen=True)
class Exhibit:
    """One figure or table of the paper."""

    name: str
    title: str
    caption: str
    claims: Sequence[Claim]
    figures: Mapping[str, Figure] = field(default_factory=dict)
    table: Table | None = None
    scenario: Scenario | None = None  # where it shows just one
    is_drawing: bool = False  # its figures have no points to save that its table lacks
    excitation: str = ""  # where the paper has one such exhibit for each

    def csv_files(self) -> dict[str, str]:
        files = {}
        if self.figures and not self.is_drawing:
            files[f"{self.name}.csv"] = _figures_to_csv(self.figures)
        if self.table:
            files[f"{self.name}{'_fit' if files else ''}.csv"] = self.table.to_csv()
        return files
