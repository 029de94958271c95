"""The entangling phase, as one curve that arrives at its target."""

import numpy as np
from numpy.typing import NDArray

from cztqd_core.base.units import Reals, wrap_pi
from cztqd_core.drive.schedule import Schedule
from cztqd_core.studies.dynamics import SMALLEST_AMPLITUDE, AtomTrace
from cztqd_core.views.figures import style
from cztqd_core.views.figures.dynamics import boundaries, time_axis
from cztqd_core.views.figures.style import Figure, axis, line

_JUMP_PI = 0.5  # a step that differs from the last by more cannot be followed
_JUMP_MARGIN = 0.02  # of the gate, on each side of a jump, so that its bridge slopes
_UPWARD_BIAS_PI = 0.1  # a sign flip is bridged as +π every time, whatever the rounding


def _can_be_followed(steps_pi: Reals, amplitude: Reals) -> NDArray[np.bool_]:
    is_jump = np.pad(np.abs(wrap_pi(np.diff(steps_pi))) > _JUMP_PI, 1)
    window = np.ones(2 * int(_JUMP_MARGIN * len(amplitude)) + 1)
    return (amplitude >= SMALLEST_AMPLITUDE) & (np.convolve(is_jump, window, "same") == 0)


def unwrapped(times_us: Reals, phase_pi: Reals, amplitude: Reals) -> tuple[Reals, NDArray[np.bool_]]:
    """The phase as a continuous curve, and where that is the phase itself. The rest is bridged the shortest way."""
    steps_pi = wrap_pi(np.diff(phase_pi))
    is_followed = _can_be_followed(steps_pi, amplitude)
    kept = np.union1d(np.flatnonzero(is_followed), [0, len(phase_pi) - 1])
    rises_pi = wrap_pi(np.diff(phase_pi[kept]) - _UPWARD_BIAS_PI) + _UPWARD_BIAS_PI

    # A slow gate's phase can gain more than π between samples. Its rate is smooth, though, so that is unwrapped too,
    # from where the atoms are nearest the qubit states and the phase is slowest.
    stretches = np.split(np.arange(len(kept)), np.flatnonzero(np.diff(kept) > 1) + 1)
    for inside in (stretch[:-1] for stretch in stretches if len(stretch) > 1):
        rates = np.unwrap(steps_pi[kept[inside]], period=2)
        rises_pi[inside] = rates - 2 * np.round(rates[np.argmax(amplitude[kept[inside]])] / 2)

    curve_pi = phase_pi[0] + np.concatenate([[0], np.cumsum(rises_pi)])
    return np.interp(times_us, times_us[kept], curve_pi), is_followed


def _ticks(reach_pi: float) -> dict[str, object]:
    step = 1 if reach_pi <= 2 else reach_pi / (2 if reach_pi % 2 == 0 else 3)
    values = [step * count for count in range(-int(reach_pi / step), int(reach_pi / step) + 1)]
    names = {0.0: "0", 1.0: "π", -1.0: "−π"}
    return {"tickvals": values, "ticktext": [names.get(value, f"{value:g}π".replace("-", "−")) for value in values]}


def entangling_phase(schedule: Schedule, atoms: AtomTrace, colour: str) -> Figure:
    end_us = schedule.duration_us
    phase_pi, is_followed = unwrapped(atoms.times_us, atoms.phase_pi, atoms.smallest_amplitude)
    target_pi = 2 * np.floor(phase_pi[-1] / 2) + 1
    reach_pi = style.round_up(max(np.abs(phase_pi).max(), abs(target_pi), 1.4))
    alike = all(all(segment.driven) for segment in schedule.segments)
    name = "φ_11 − 2φ_10" if alike else "φ_11 − φ_10 − φ_01"
    traces = [
        boundaries(schedule, -reach_pi, reach_pi),
        line(atoms.times_us, phase_pi, name, colour, opacity=0.4, hoverinfo="skip", showlegend=False, meta="bridged"),
        line(atoms.times_us, np.where(is_followed, phase_pi, np.nan), name, colour),
        style.guide([0, end_us], [target_pi] * 2, "Target: an odd multiple of π"),
        style.dots([end_us], phase_pi[-1:], name, colour, size=11, cliponaxis=False),
    ]
    return style.figure(
        "Entangling phase",
        traces,
        note="Pale where |11⟩ or |10⟩ is almost empty and so has no phase.",
        xaxis=time_axis(end_us),
        yaxis=axis("Phase (in π)", (-reach_pi, reach_pi), hoverformat=".4f", **_ticks(reach_pi)),
    )
