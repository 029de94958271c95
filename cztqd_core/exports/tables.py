"""Charts as tables."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from cztqd_core.base.text_table import csv_text
from cztqd_core.views.figures.style import Figure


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
