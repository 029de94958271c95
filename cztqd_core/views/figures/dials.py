"""Complex amplitudes, as the hands of dials and as arrows that add."""

from collections.abc import Sequence

import numpy as np

from cztqd_core.base.units import Complexes, wrap_pi
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import INK, MUTED, STATE_COLOURS, Figure, Trace, line

_CENTRES = {"00": -1.35 + 1.6j, "01": 1.35 + 1.6j, "10": -1.35 - 1.3j, "11": 1.35 - 1.3j}
_COLOURS = {"00": INK, "01": STATE_COLOURS["10"], "10": STATE_COLOURS["10"], "11": STATE_COLOURS["11"]}
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 60))
_HEAD_LENGTH = 0.1
_SHORTEST_HAND = 0.02  # a shorter one has no phase worth printing


def phase_text(phase_pi: float) -> str:
    """From 0 up to 2π, the way a dial is read."""
    return f"{round(float(phase_pi) % 2, 2) % 2:.2f}π"


def signed_phase_text(phase_pi: float) -> str:
    return f"{phase_pi:+z.2f}π".replace("-", "−")


def dials(title: str, note: str, amplitudes: Complexes, *, unentangled: complex | None = None) -> Figure:
    """A hand's length is the amplitude's size, and its angle the phase. `unentangled` is a second hand for |11⟩."""
    traces, labels = [], []
    for (state, centre), amplitude in zip(_CENTRES.items(), amplitudes, strict=True):
        rim, zero, hand = centre + _CIRCLE, centre + np.array([0.85, 1.1]), centre + np.array([0, amplitude])
        traces += [line(each.real, each.imag, "", MUTED, width=1, hoverinfo="skip") for each in (rim, zero)]
        tip = {"mode": "lines+markers", "marker": {"size": [0, 12], "color": _COLOURS[state], "opacity": 1}}
        traces.append(line(hand.real, hand.imag, "", _COLOURS[state], width=4, hoverinfo="skip") | tip)
        phase = f": {phase_text(np.angle(amplitude) / np.pi)}" if abs(amplitude) > _SHORTEST_HAND else ": empty"
        labels.append(style.label(centre.real, centre.imag - 1.35, f"|{state}⟩{phase}", _COLOURS[state]))
    if unentangled is not None:
        centre = _CENTRES["11"]
        excess_pi = wrap_pi(np.angle(amplitudes[3] / unentangled) / np.pi)
        arc = centre + 0.55 * unentangled * np.exp(1j * np.pi * np.linspace(0, excess_pi, 30))
        hand = centre + np.array([0, unentangled])
        traces.append(line(hand.real, hand.imag, "2φ_10", STATE_COLOURS["10"], dash="dot", hoverinfo="skip"))
        traces.append(line(arc.real, arc.imag, "Excess", STATE_COLOURS["rr"], width=4, hoverinfo="skip"))
    return style.figure(title, traces, note=note, annotations=labels, **style.to_scale([-2.6, 2.6], [-3.0, 2.75]))


def _arrow(tail: complex, length: complex, name: str, colour: str) -> list[Trace]:
    """Traces, because a changed annotation would cost a redraw of the whole chart."""
    tip = tail + length
    head = length * min(_HEAD_LENGTH / max(abs(length), 1e-9), 0.7)
    shaft = np.array([tail, tip - head])
    corners = tip - head * np.array([0, 1 + 0.4j, 1 - 0.4j, 0])
    filled: Trace = {"fill": "toself", "fillcolor": colour, "hoverinfo": "skip", "showlegend": False}
    return [
        line(shaft.real, shaft.imag, name, colour, width=4, hoverinfo="skip"),
        line(corners.real, corners.imag, name, colour, width=0, **filled),
    ]


def arrow_sum(title: str, note: str, arrows: Sequence[tuple[str, complex, str]], sum_colour: str) -> Figure:
    """Amplitudes laid tip to tail inside the unit circle. Each of `arrows` is a name, an amplitude and a colour."""
    traces = [
        line(_CIRCLE.real, _CIRCLE.imag, "", MUTED, width=1.5, hoverinfo="skip"),
        line([-1, 1, np.nan, 0, 0], [0, 0, np.nan, -1, 1], "", style.GRID, width=1.5, hoverinfo="skip"),
    ]
    total = 0j
    for name, amplitude, colour in arrows:
        traces += _arrow(total, amplitude, name, colour)
        total += amplitude
    tip = {"mode": "lines+markers", "marker": {"size": [0, 11], "color": sum_colour, "opacity": 1}}
    traces.append(line([0, total.real], [0, total.imag], "Sum", sum_colour, dash="dot") | tip)
    labels = [
        style.label(x, y, text) for x, y, text in ((1.12, 0, "+1"), (-1.12, 0, "−1"), (0, 1.1, "i"), (0, -1.1, "−i"))
    ]
    return style.figure(title, traces, note=note, annotations=labels, **style.to_scale([-1.22, 1.22], [-1.18, 1.18]))
