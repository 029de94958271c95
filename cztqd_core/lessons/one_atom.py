"""A sweep that one atom follows, and one that is too fast for it."""

import math

import numpy as np

from cztqd_core.base.units import to_mhz
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.lessons.two_level import AtomSweep, Passage
from cztqd_core.scenario.spec import Spec
from cztqd_core.views.figures import style
from cztqd_core.views.figures.bloch import Arrow, bloch_sphere
from cztqd_core.views.figures.dynamics import time_axis
from cztqd_core.views.figures.style import INK, Figure, axis, guide, line

_SLOW = ADIABATIC.colour
_RABI = CTQD.colour
_DETUNING = style.LASER_COLOURS["detuning"]
_ANGLE = style.STATE_COLOURS["p"]
_SLOW_US = 0.24


def duration_slider(default: float, low: float, high: float) -> Spec:
    return Spec(
        label="Duration T",
        unit="µs",
        limits=(low, high),
        logarithmic=True,
        default=default,
        help="How long the sweep takes.",
    )


def rabi_slider(default: float, low: float) -> Spec:
    return Spec(
        label="Rabi frequency Ω₀",
        unit="MHz",
        limits=(low, 50),
        default=default,
        help="The laser's strength at mid-pulse.",
    )


def _populations(passage: Passage) -> Figure:
    times_us = passage.times_us
    traces = [
        line(times_us, passage.excited, "The atom", _SLOW, width=3),
        line(times_us, (1 - passage.field[2]) / 2, "Upper eigenstate", INK, dash="dot", width=1.5),
    ]
    y_axis = axis("Population of |r⟩", (-0.03, 1.03))
    return style.figure("From |1⟩ to |r⟩", traces, xaxis=time_axis(times_us[-1]), yaxis=y_axis)


def passage_picture(omega0_mhz: float) -> Picture:
    passage = Passage.of(AtomSweep(_SLOW_US, omega0_mhz))
    times_us = passage.times_us
    detuning = to_mhz(passage.sweep.detuning)
    gap = to_mhz(passage.gap)
    shown = np.searchsorted(times_us, np.linspace(0.02, 0.98, 13) * _SLOW_US)
    traces = [guide(times_us, 0 * times_us, "Laser off"), guide(times_us, detuning, "Laser off")]
    for energy, share in (((detuning + gap) / 2, passage.overlap), ((detuning - gap) / 2, 1 - passage.overlap)):
        traces.append(line(times_us, energy, "Eigenstates", INK, width=1.5))
        marker = {"color": _SLOW, "size": (15 * np.sqrt(np.abs(share[shown]))).round(1).tolist(), "opacity": 0.9}
        traces.append(
            style.dots(times_us[shown], energy[shown], "The atom", _SLOW, marker=marker | {"symbol": "circle"})
        )
    ends = ((0.012, 8, "|1⟩"), (0.012, -34, "|r⟩"), (0.228, 28, "|r⟩"), (0.228, -8, "|1⟩"))
    levels = style.figure(
        "The energies", traces, note="A dot's area is the population.",
        annotations=[style.label(*end, INK) for end in ends],
        xaxis=time_axis(_SLOW_US), yaxis=axis("Energy / h (MHz)", (-55, 55)),
    )  # fmt: skip
    pulse = style.figure(
        "The pulse",
        [line(times_us, to_mhz(passage.sweep.rabi), "Ω", _RABI), line(times_us, detuning, "Δ", _DETUNING)],
        xaxis=time_axis(_SLOW_US),
        yaxis=axis("Frequency (MHz)", (-55, 55)),
    )
    area = np.trapezoid(passage.sweep.rabi, times_us)
    readings = (
        Reading("Ends in |r⟩", f"{passage.excited[-1]:.2%}"),
        Reading("Same pulse, no sweep (Rabi)", f"{math.sin(area / 2) ** 2:.2%}"),
    )
    figures = {"pulse": pulse, "levels": levels, "transfer": _populations(passage)}
    return Picture(figures, readings, bool(passage.excited[-1] > 0.999))


PASSAGE = Lesson(
    slug="passage",
    tab="Sweep",
    title="Adiabatic passage",
    text="Start with one atom. A laser of **Rabi frequency** Ω swings it between |1⟩ and |r⟩. A π pulse stops at "
    "|r⟩, but only if Ω is exact.\n\nA sweep needs no exact Ω. The **detuning** Δ, the laser's distance from "
    "resonance, passes through zero while Ω rises to Ω₀ and fades. At each moment the Hamiltonian below has two "
    "**eigenstates**, with a **gap** between their energies. The upper eigenstate starts as |1⟩ and ends as |r⟩. In a "
    "slow, or **adiabatic**, sweep the atom stays in that eigenstate.",
    equation=r"\hat H = \hbar\begin{pmatrix} 0 & \Omega/2 \\ \Omega/2 & \Delta \end{pmatrix}"
    r"\begin{matrix} |1\rangle \\ |r\rangle \end{matrix}",
    sliders={"omega0_mhz": rabi_slider(12, 1)},
    question=Question(
        "You double the laser's Rabi frequency. Where does the atom end?",
        ("Back in |1⟩, as after a 2π pulse", "In |r⟩, even more surely", "Half in each"),
        1,
        "The gap is √(Ω² + Δ²). A stronger laser widens it, so the atom follows better. Drag Ω₀ and compare the two "
        "readings: without the sweep the result swings between 0 and 100%.",
    ),
    challenge="Bring more than 99.9% of the population to |r⟩.",
    picture=passage_picture,
    inks={"Ω": _RABI, "Δ": _DETUNING, "the atom": _SLOW},
)


def too_fast_picture(duration_us: float) -> Picture:
    passage = Passage.of(AtomSweep(duration_us))
    times_us = passage.times_us
    hurry = np.abs(passage.sweep.counterdiabatic()) / passage.gap
    arrows = [Arrow("Field", passage.field, INK), Arrow("State", passage.state, _SLOW, is_state=True)]
    sphere = bloch_sphere("The Bloch sphere", "Θ runs from the top to the field.", times_us, arrows)
    traces = [
        line(times_us, passage.angle_rad / np.pi, "", _ANGLE, meta="Θ"),
        line(times_us, passage.overlap, "", _SLOW, yaxis="y2", meta="overlap"),
    ]
    layout = style.stacked(time_axis(duration_us), axis("Θ (π)", (-0.05, 1.05)), axis("Overlap", (0, 1.05)))
    following = style.figure("Does the state follow?", traces, meta={"times_us": times_us}, **layout)
    lowest = float(passage.overlap.min())
    readings = (
        Reading("Ends in |r⟩", f"{passage.excited[-1]:.2%}"),
        Reading("Lowest overlap", f"{lowest:.4f}", lowest >= 0.99),
        Reading("Largest turning rate / gap", f"{hurry.max():.2f}"),
    )
    return Picture({"sphere": sphere, "following": following}, readings, lowest >= 0.99 and duration_us < 0.25)


TOO_FAST = Lesson(
    slug="too-fast",
    tab="Too fast",
    title="Too fast",
    text="On the **Bloch sphere** the **state** is an arrow: up (z) is |1⟩, and down is |r⟩. The laser is a second "
    "arrow, the **field**, with Ω along x and −Δ along z. The state circles the field, as a spin circles a magnetic "
    "field, at the frequency of the gap. The upper eigenstate points along the field.\n\nA sweep of duration T turns "
    "the field from top to bottom, so its angle **Θ** goes from 0 to π. The **overlap** is the chance that the atom "
    "is still in its eigenstate. The overlap stays near 1 only if the field turns much more slowly than the state "
    "circles. Press Play.",
    equation=r"\dot\Theta = \frac{d\Theta}{dt} \;\ll\; \sqrt{\Omega^2 + \Delta^2}",
    sliders={"duration_us": duration_slider(0.03, 0.01, 0.6)},
    question=Question(
        "The sweep becomes almost instantaneous. Where does the atom end?",
        ("Almost all in |1⟩", "Half in each", "Almost all in |r⟩"),
        0,
        "The state has no time to move, so it stays at the top while the field swings away. An adiabatic sweep must be "
        "slow, and a slow gate loses fidelity in |r⟩.",
    ),
    challenge="Keep the overlap above 0.99 all the way, with T under 0.25 µs.",
    picture=too_fast_picture,
    inks={"state": _SLOW, "overlap": _SLOW, "Θ": _ANGLE},
    is_playable=True,
)
