"""The winning gate in each cell of a grid of two noise levels."""

import re
from typing import Any

import numpy as np

from cztqd_core.base.numbers import loss_text
from cztqd_core.fidelity.measures import error_name
from cztqd_core.scenario import SPECS
from cztqd_core.studies.comparing.winner_map import Cell, WinnerMap
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, Trace

_LONGEST_NAME = 6  # that fits a cell on a phone
_HALF_CELL = 0.48


def short_name(label: str) -> str:
    return label if len(label) <= _LONGEST_NAME else "".join(word[0] for word in re.findall(r"\w+", label)).upper()


def _level_axis(found: WinnerMap, key: str) -> dict[str, Any]:
    spec, values = SPECS[key], found.levels[key]
    ticks = {"tickvals": list(range(len(values))), "ticktext": [f"{value:g}" for value in values]}
    return style.axis(
        f"{spec.label} ({spec.unit})", (-0.5, len(values) - 0.5), showgrid=False, fixedrange=True, **ticks
    )


def _patches(found: WinnerMap, cell: Cell) -> list[Trace]:
    """Gates that tie share the cell in stripes."""
    gates = [found.gates[index] for index in found.winners(cell)]
    edges = cell[0] + np.linspace(-_HALF_CELL, _HALF_CELL, len(gates) + 1)
    low, high = np.full(2, cell[1] - _HALF_CELL), np.full(2, cell[1] + _HALF_CELL)
    return [
        style.band(edges[stripe : stripe + 2], low, high, "", gate.colour) | {"opacity": 0.35}
        for stripe, gate in enumerate(gates)
    ]


def _cell_label(found: WinnerMap, cell: Cell) -> dict[str, Any]:
    best, *tied = (short_name(found.gates[index].label) for index in found.winners(cell))
    below = f"≈ {tied[0]}{' …' * (len(tied) > 1)}" if tied else loss_text(min(found.errors(cell)))
    return style.label(*cell, f"<b>{best}</b><br>{below}", font={"color": style.INK, "size": 12})


def _all_errors(found: WinnerMap, cell: Cell) -> str:
    ranked = sorted(zip(found.errors(cell), (gate.label for gate in found.gates), strict=True))
    return "<br>".join(f"{label}: {loss_text(error)}" for error, label in ranked)


def winner_figure(found: WinnerMap, title: str) -> Figure:
    cells = list(found.cells)
    hover: Trace = {"text": [_all_errors(found, cell) for cell in cells], "hovertemplate": "%{text}<extra></extra>"}
    traces = [patch for cell in cells for patch in _patches(found, cell)]
    columns, rows = np.reshape(cells, (-1, 2)).T
    traces.append(style.dots(columns, rows, "", style.INK, size=40, opacity=0, **hover))
    for index in sorted({index for cell in cells for index in found.winners(cell)}):
        label = found.gates[index].label
        name = label if short_name(label) == label else f"{short_name(label)}: {label}"
        traces.append(style.dots([-1], [-1], name, found.gates[index].colour, symbol="square"))  # for the legend alone
    return style.figure(
        title,
        traces,
        note=f"The winner and its {error_name(found.measure)}. Stripes are ties. Noise grows upwards and to the right.",
        annotations=[_cell_label(found, cell) for cell in cells],
        xaxis=_level_axis(found, found.x_key),
        yaxis=_level_axis(found, found.y_key),
        hovermode="closest",
        margin={"l": 62, "r": 6, "t": 6, "b": 46},
    )
