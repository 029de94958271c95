"""A Bloch sphere, drawn in projection so that it needs no WebGL and downloads as a vector image.

Each trace keeps its three dimensions as `customdata`, from which the page's player draws any view at any time.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, Trace, line

_AZIMUTH, _ELEVATION = 2.45, 0.33  # rad; +x and +y are both on the near side, well apart
# Takes a vector to the screen.
_VIEW = np.array([
    [np.cos(_AZIMUTH), np.sin(_AZIMUTH), 0],
    [-np.sin(_ELEVATION) * np.sin(_AZIMUTH), np.sin(_ELEVATION) * np.cos(_AZIMUTH), np.cos(_ELEVATION)],
])  # fmt: skip


@dataclass(frozen=True)
class Arrow:
    name: str
    vectors: Reals  # (3, times); a length of 1 reaches the surface
    colour: str
    is_state: bool = False  # drawn heavier than a field
    has_trail: bool = True


def _projected(vectors: Reals, role: str, name: str, colour: str, width: float, dash: str = "solid") -> Trace:
    x, y = _VIEW @ vectors
    hover = "none" if role == "trail" else "skip"  # only trails go into the CSV
    return line(x, y, name, colour, width=width, dash=dash, meta=role, customdata=vectors, hoverinfo=hover)


def bloch_sphere(
    title: str,
    note: str,
    times_us: Reals,
    arrows: Sequence[Arrow],
    *,
    poles: tuple[str, str] = ("|1⟩", "|r⟩"),
    axes: tuple[str, str] = ("x", "y"),
) -> Figure:
    """`poles` label +z and −z, and `axes` +x and +y. The page's player cuts "trail" traces and points "arrow" ones."""
    angle = np.linspace(0, 2 * np.pi, 90)
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
    outline = {"fill": "toself", "fillcolor": "rgba(128, 144, 168, 0.08)", "hoverinfo": "skip"}
    traces = [line(cos, sin, "", style.MUTED, width=1, **outline)]
    for circle in ([cos, sin, zero], [cos, zero, sin]):
        traces.append(_projected(np.array(circle), "wire", "", style.MUTED, 0.8))
    for direction in np.eye(3):
        traces.append(_projected(np.outer(direction, [-1, 0, 1.08]), "wire", "", style.MUTED, 1.2))
    for arrow in arrows:
        width, dash = (4.5, "solid") if arrow.is_state else (2.5, "dot")
        traces.append(_projected(arrow.vectors, "arrow", arrow.name, arrow.colour, width))
        if arrow.has_trail:
            traces.append(_projected(arrow.vectors, "trail", arrow.name, arrow.colour, 1.8, dash))
    ends = np.array([[0, 0, 1.22], [0, 0, -1.2], [1.36, 0, 0], [0, 1.3, 0]])
    labels = [
        style.label(x, y, text, font={"color": style.INK, "size": 16})
        for (x, y), text in zip(ends @ _VIEW.T, poles + axes, strict=True)
    ]
    meta = {"times_us": times_us, "sphere": {"azimuth": _AZIMUTH, "elevation": _ELEVATION, "labels": ends}}
    layout = style.to_scale([-1.25, 1.25], [-1.3, 1.3])
    return style.figure(title, traces, note=note, meta=meta, annotations=labels, **layout)
