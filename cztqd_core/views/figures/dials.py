"""The four amplitudes of two qubits, each as the hand of a dial."""

import numpy as np

from cztqd_core.base.units import Complexes, wrap_pi
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import INK, MUTED, STATE_COLOURS, Figure, line

_CENTRES = {"00": -1.35 + 1.6j, "01": 1.35 + 1.6j, "10": -1.35 - 1.3j, "11": 1.35 - 1.3j}
_COLOURS = {"00": INK, "01": STATE_COLOURS["10"], "10": STATE_COLOURS["10"], "11": STATE_COLOURS["11"]}
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 60))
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
        traces.append(line(hand.real, hand.imag, "Twice one atom's", STATE_COLOURS["10"], dash="dot", hoverinfo="skip"))
        traces.append(line(arc.real, arc.imag, "Excess", STATE_COLOURS["rr"], width=4, hoverinfo="skip"))
    return style.figure(title, traces, note=note, annotations=labels, **style.to_scale([-2.6, 2.6], [-3.0, 2.75]))
