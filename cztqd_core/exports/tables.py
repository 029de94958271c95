"""Tables, and charts as tables."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.figures.style import Figure

Cell = str | tuple[str, str]  # text, or text and its tone: "good" or "bad"


def toned(cell: Cell) -> tuple[str, str]:
    return (cell, "") if isinstance(cell, str) else cell


def csv_text(rows: Sequence[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def to_csv(self) -> str:
        return csv_text([self.columns, *([toned(cell)[0] for cell in row] for row in self.rows)])


def _plain(text: str) -> str:
    return re.sub(r"</?\w+>", "", text.replace("<sub>", "_"))


def figures_to_csv(figures: Mapping[str, Figure]) -> str:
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
