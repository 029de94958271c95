"""The one look of every chart. Colours come from Okabe and Ito's and Paul Tol's colour-blind-safe sets."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, GRID, PAPER = "#1c2430", "#667085", "#e3e7ed", "#fffffe"
STATE_COLOURS = {"11": "#332288", "+": "#2a9d8f", "10": "#b8860b", "rr": "#cc3355", "p": "#8f6bb8", "s": "#3366cc"}
LASER_COLOURS = {"blue": "#3366cc", "red": "#cc3355", "detuning": "#2a9d8f"}

# The dashboard swaps each colour for its partner on a dark page. Each gate family brings its own pair.
ON_DARK = {
    INK: "#e8ecf2", MUTED: "#98a2b3", GRID: "#2a323e", PAPER: "#11161d",
    "#332288": "#9c92f5", "#2a9d8f": "#4fd1c0", "#b8860b": "#e6c65c", "#cc3355": "#f27b93", "#8f6bb8": "#d9c2f2",
    "#3366cc": "#7fa8ff",
}  # fmt: skip

INFIDELITY_FLOOR = 1e-6  # the accuracy of the engine; lower values are drawn here
_SUBSCRIPT = re.compile(r"(?<![A-Za-z_.])([A-ZΩΔφτγθξ]\u0303?)_([A-Za-z0-9+]+)")


def subscripts(text: str) -> str:
    """T_min as T<sub>min</sub>. Plotly renders no LaTeX."""
    return _SUBSCRIPT.sub(r"\1<sub>\2</sub>", text)


def axis(title: str = "", limits: Sequence[float] | None = None, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": subscripts(title), "standoff": 6, "font": {"size": 14}},
        "gridcolor": GRID,
        "linecolor": MUTED,
        "showline": True,
        "zeroline": False,
        **({} if limits is None else {"range": [float(limit) for limit in limits]}),
        **options,
    }


def log_axis(title: str, low: float, high: float, **options: Any) -> dict[str, Any]:
    limits = (math.log10(low), math.log10(high))
    return axis(title, limits, **{"type": "log", "exponentformat": "power", "dtick": 1, **options})


def infidelity(fidelity: Any) -> Any:
    return np.maximum(1 - np.asarray(fidelity, dtype=float), INFIDELITY_FLOOR)


def infidelity_axis(title: str = "Bell error 1 − F", low: float = INFIDELITY_FLOOR) -> dict[str, Any]:
    return log_axis(title, low / 1.5, 1.2)


def round_up(value: float) -> float:
    """The next of a few round numbers, so that an axis stays still while a slider moves."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (1, 1.5, 2, 3, 4, 6, 8, 10, 15) if step * decade >= value * 1.03)


def line(x: Any, y: Any, name: str, colour: str, *, dash: str = "solid", width: float = 2.5, **options: Any) -> Trace:
    """Traces with the same name show and hide together."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x, dtype=float),
        "y": np.asarray(y, dtype=float),
        "name": subscripts(name),
        "legendgroup": name,
        "showlegend": bool(name),
        "line": {"color": colour, "dash": dash, "width": width, "simplify": False},
        **options,
    }


def dots(x: Any, y: Any, name: str, colour: str, *, symbol: str = "circle", size: int = 8, **options: Any) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size, "line": {"color": PAPER, "width": 1}}
    return line(x, y, name, colour) | {"mode": "markers", "marker": marker, **options}


def bars(lengths: Any, rows: Sequence[str], name: str, colour: str | Sequence[str], **marker: Any) -> Trace:
    """Horizontal, one for each named row."""
    return {
        "type": "bar",
        "orientation": "h",
        "x": np.asarray(lengths, dtype=float),
        "y": [subscripts(row) for row in rows],
        "name": subscripts(name),
        "legendgroup": name,
        "showlegend": bool(name),
        "marker": {"color": colour, **marker},
        "hovertemplate": "%{y}: %{x:.2e}" + "<extra></extra>" * (not name),
    }


def band(x: Any, low: Any, high: Any, name: str, colour: str) -> Trace:
    outline = np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]])
    options: Trace = {"fill": "toself", "fillcolor": colour, "opacity": 0.25, "hoverinfo": "skip", "showlegend": False}
    return line(*outline, name, colour, width=0, **options)


def guide(x: Any, y: Any, name: str = "", **options: Any) -> Trace:
    return line(x, y, name, MUTED, dash="dot", width=1.5, hoverinfo="skip", **options)


def label(x: float, y: float, text: str, colour: str = MUTED, **options: Any) -> dict[str, Any]:
    return {
        "x": x,
        "y": y,
        "text": subscripts(text),
        "showarrow": False,
        "font": {"color": colour, "size": 13},
        **options,
    }


def figure(title: str, traces: Sequence[Trace], *, note: str = "", **layout: Any) -> Figure:
    named: set[str] = set()
    for trace in traces:
        if trace.get("showlegend"):
            trace["showlegend"] = trace["name"] not in named
            named.add(trace["name"])
    return {
        "data": list(traces),
        "layout": {
            "title": {"text": subscripts(title), "subtitle": {"text": subscripts(note)}},
            "font": {"family": '"Source Sans", "Segoe UI", Helvetica, Arial, sans-serif', "size": 14, "color": INK},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "hoverlabel": {"bgcolor": PAPER, "font": {"color": INK}, "namelength": -1},
            **layout,
        },
    }


def to_scale(x_range: list[float], y_range: list[float]) -> dict[str, Any]:
    """Layout for a drawing with no axes, in which a circle stays round."""
    blank = {"visible": False, "fixedrange": True}
    return {
        "xaxis": blank | {"range": x_range},
        "yaxis": blank | {"range": y_range, "scaleanchor": "x"},
        "margin": {"l": 4, "r": 4, "t": 4, "b": 4},
    }


def stacked(x_axis: dict[str, Any], *y_axes: dict[str, Any]) -> dict[str, Any]:
    """Layout for rows that share an x axis. Traces name their row from the top: "y", "y2", "y3"."""
    gap, rows = 0.12, len(y_axes)
    height = (1 - gap * (rows - 1)) / rows
    layout = {"xaxis": {**x_axis, "anchor": "y" if rows == 1 else f"y{rows}"}}
    for row, y_axis in enumerate(y_axes):
        top = 1 - row * (height + gap)
        layout["yaxis" if row == 0 else f"yaxis{row + 1}"] = {**y_axis, "domain": [max(top - height, 0.0), top]}
    return layout
