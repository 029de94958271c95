"""Values on a grid."""

import itertools
from collections.abc import Sequence

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, axis


def infidelity_map(
    title: str,
    note: str,
    x: tuple[Reals, str],
    y: tuple[Reals, str],
    fidelity: Reals,
    *,
    decades: tuple[int, int],
) -> Figure:
    """`x` and `y` are values and axis title; `fidelity` is (y, x). A ring marks the origin."""
    ticks = list(range(decades[0], decades[1] + 1))
    heatmap = {
        "type": "heatmap",
        "name": "log10(1 − F)",
        "x": x[0],
        "y": y[0],
        "z": np.log10(style.infidelity(fidelity)),
        "zmin": decades[0],
        "zmax": decades[1],
        "zsmooth": "best",
        "colorscale": "Viridis",
        "reversescale": True,
        "hovertemplate": "%{x:.3g}, %{y:.3g}<br>log₁₀(1 − F) = %{z:.2f}<extra></extra>",
        "colorbar": {
            "title": {"text": "1 − F"},
            "tickvals": ticks,
            "ticktext": [f"10<sup>−{-tick}</sup>" if tick else "1" for tick in ticks],
            "thickness": 12,
            "outlinewidth": 0,
        },
    }
    ring = {"symbol": "circle-open", "size": 15, "color": "#ff3b30", "line": {"width": 3}}
    marker = style.dots([0], [0], "", style.INK, marker=ring, hoverinfo="skip", cliponaxis=False)
    axes = {
        name: axis(label, (values[0], values[-1]), showgrid=False)
        for name, (values, label) in (("xaxis", x), ("yaxis", y))
    }
    return style.figure(title, [heatmap, marker], note=note, margin={"l": 62, "r": 76, "t": 14, "b": 46}, **axes)


def matrix(
    title: str, note: str, states: Sequence[str], values: Reals, *, full_scale: float, blocks: Sequence[int] = ()
) -> Figure:
    """Each entry is shaded by its sign and size, and printed unless it is zero. `blocks` are outlined."""
    positions = np.arange(len(states), dtype=float)
    heatmap = {
        "type": "heatmap",
        "name": title,
        "x": positions,
        "y": positions,
        "z": values,
        "zmin": -full_scale,
        "zmax": full_scale,
        "colorscale": [[0, ADIABATIC.colour], [0.5, style.PAPER], [1, CTQD.colour]],
        "opacity": 0.6,
        "showscale": False,
        "hoverinfo": "z",
    }
    entries = [
        style.label(float(column), float(row), f"{round(value, 2):.4g}".replace("-", "−"), style.INK)
        for (row, column), value in np.ndenumerate(values)
        if abs(value) >= 0.005
    ]
    edges = np.cumsum([0, *(blocks or [len(states)])]) - 0.5
    outlines = [
        style.line(
            [low, high, high, low, low], [low, low, high, high, low], "", style.MUTED, width=1.5, hoverinfo="skip"
        )
        for low, high in itertools.pairwise(edges)
    ]
    ticks = {"tickvals": positions, "showgrid": False, "showline": False, "fixedrange": True, "tickangle": 0}
    end = len(states) - 0.45
    return style.figure(
        title,
        [heatmap, *outlines],
        note=note,
        annotations=entries,
        xaxis=axis("", (-0.55, end), ticktext=[f"|{state}⟩" for state in states], **ticks),
        yaxis=axis("", (end, -0.55), ticktext=[f"⟨{state}|" for state in states], **ticks),
        margin={"l": 44, "r": 10, "t": 8, "b": 30},
    )
