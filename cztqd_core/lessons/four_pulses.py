"""Why cTQD takes four pulses, and the map of its two steps."""

import functools
import math

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.families import CTQD
from cztqd_core.fidelity.measures import entangling_phase_pi, intrinsic_fidelity
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.lessons.two_level import bloch_vectors
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import SMALLEST_AMPLITUDE, atom_trace, final_amplitudes, laser_trace, states_of
from cztqd_core.studies.validity import RETURN_THRESHOLD, Conditions
from cztqd_core.views.figures import dynamics, maps, style
from cztqd_core.views.figures.bloch import Arrow, bloch_sphere
from cztqd_core.views.figures.dials import signed_phase_text
from cztqd_core.views.figures.style import STATE_COLOURS, Figure, axis, line

_PAIR, _LONE, _LASER = STATE_COLOURS["11"], STATE_COLOURS["10"], CTQD.colour
_WELL_RETURNED = 0.998  # at the usual 0.99, the lone atom would pass with no outer step
_COUNTS = {"one": 1, "two": 2, "four": 4}


def phase_slider(label: str, default: float, help: str) -> Spec:
    return Spec(label=label, unit="π", limits=(0, 2), default=default, help=help)


def pulse_train(count: int, inner_pi: float, outer_pi: float) -> System:
    """The first `count` pulses of the default gate."""
    scenario = Scenario({"phases.inner_pi": inner_pi, "phases.outer_pi": outer_pi})
    return system_of(scenario, Schedule(CTQD.schedule(scenario, (inner_pi, outer_pi)).segments[:count]))


def _jobs(amplitudes: Complexes, least_return: float = RETURN_THRESHOLD) -> tuple[tuple[Reading, ...], bool]:
    lone, pair = np.abs(amplitudes[0, 2:]) ** 2
    phase_pi = float(entangling_phase_pi(amplitudes)[0])
    met, has_phase = Conditions.of(pair, lone, phase_pi), min(pair, lone) > SMALLEST_AMPLITUDE**2
    readings = (
        Reading("|11⟩ returns", f"{pair:.2%}", bool(met.c1)),
        Reading("|10⟩ returns", f"{lone:.2%}", bool(lone >= least_return)),
        Reading(
            "Entangling phase", signed_phase_text(phase_pi) if has_phase else "none yet", bool(met.c3 and has_phase)
        ),
    )
    return readings, all(each.holds for each in readings)


def _laser_chart(schedule: Schedule, times_us: Reals) -> Figure:
    lasers = laser_trace(schedule)
    phases_pi = [segment.phase_rad / np.pi % 2 for segment in schedule.segments]
    traces = [
        line(lasers.times_us, lasers.rabi_mhz, "", _LASER, meta="Ω"),
        line(np.repeat(schedule.edges_us, 2)[1:-1], np.repeat(phases_pi, 2), "", _LASER, yaxis="y2", meta="ξ"),
    ]
    rows = axis("Ω (MHz)", (0, 30)), axis("Phase ξ (π)", (-0.1, 2.1))
    layout = style.stacked(dynamics.time_axis(schedule.duration_us), *rows)
    return style.figure("The laser", traces, meta={"times_us": times_us}, **layout)


def four_picture(pulses: str, inner_pi: float, outer_pi: float) -> Picture:
    system = pulse_train(_COUNTS[pulses], inner_pi, outer_pi)
    states = states_of(system)
    pair = bloch_vectors(states.pair[:, 0, 0], math.sqrt(2) * states.pair[:, 0, 1])
    lone = bloch_vectors(states.control[:, 0], states.control[:, 1])
    figures = {
        name: bloch_sphere(title, note, states.times_us, [Arrow("", vectors, colour, is_state=True)], poles=poles)
        for name, title, note, vectors, colour, poles in (
            ("pair", "The pair", "It feels √2 Ω.", pair, _PAIR, ("|11⟩", "|+⟩")),
            ("lone", "A lone atom", "It feels only Ω.", lone, _LONE, ("|10⟩", "|r0⟩")),
        )
    }
    amplitudes = final_amplitudes(system)
    readings, is_solved = _jobs(amplitudes, _WELL_RETURNED)
    if pulses == "two" and abs(abs(entangling_phase_pi(amplitudes)[0]) - 0.5) < 0.015:
        readings = (*readings[:2], Reading("Halfway: now take four", readings[2].value, True))
    return Picture(figures | {"laser": _laser_chart(system.schedule, states.times_us)}, readings, is_solved)


_THE_TWO_STEPS = """
**The inner step.** An atom that takes light of one phase and gives it back at another keeps the difference. So ξ_in
adds to φ_11, and about as much to φ_10. Since φ_10 counts twice, the entangling phase falls.

**The outer step** spins the last two pulses' path about z. For any turn of the sphere there is one such spin with which
a repeat leads back to the top. The pair is at the top between the halves, so it never notices this step.
"""

FOUR = Lesson(
    slug="four",
    tab="Four pulses",
    title="Why four pulses",
    text="No pulse is transitionless for both √2 Ω and Ω, so **constrained TQD** (cTQD) confines itself to the pair. "
    "One pulse takes the pair to |+⟩ and a second brings it back: the count must be even.\n\nTwo jobs remain: "
    "bring the lone atom back, and make the entangling phase ±π. Two pulses offer one knob, a step **ξ_in** in "
    "the laser's phase between them, and the two jobs want different steps.\n\nFour offer two knobs. Set ξ_in so "
    "that two pulses give π/2. Play both again after a step **ξ_out** that brings the lone atom back. Once it is "
    "back, the halves add to π.",
    equation=r"\xi = 0,\;\; \xi_\text{in},\;\; \xi_\text{out},\;\; \xi_\text{out} + \xi_\text{in}",
    sliders={
        "pulses": Spec(label="Pulses", choices=tuple(_COUNTS), default="two", help="All of the same shape."),
        "inner_pi": phase_slider("Inner step ξ_in", 0.2, "Before pulses 2 and 4."),
        "outer_pi": phase_slider("Outer step ξ_out", 1.0, "Only with four pulses."),
    },
    question=Question(
        "With two pulses, ξ_in = π makes the second undo the first, so the lone atom returns. The entangling phase?",
        ("It is still π", "It is π/2", "It is 0"),
        2,
        "The pair's phase is undone too. At ξ_in = 0 the phase is π, but the lone atom is stranded. No step between "
        "does both jobs: drag it and see.",
    ),
    challenge="Set ξ_in for +0.5π with two pulses. Then take four, and turn ξ_out until |10⟩ returns.",
    picture=four_picture,
    inks={"pair": _PAIR, "lone atom": _LONE, "ξ_in": _LASER, "ξ_out": _LASER},
    folded=("What each step does", _THE_TWO_STEPS),
    is_playable=True,
)


@functools.cache
def _phase_map() -> tuple[Reals, Reals, float, float]:
    """The grid, F0 on it, and how much one pulse transfers from |11⟩ and from |10⟩."""
    grid_pi, scenario = np.linspace(0, 2, 101), Scenario()
    points = np.stack(np.meshgrid(grid_pi, grid_pi), axis=-1).reshape(1, -1, 2)
    fidelity = intrinsic_fidelity(CTQD.landscape([scenario]).amplitudes(points)).reshape(101, 101)
    first = atom_trace(system_of(scenario, adiabatic_sweep.single_pulse(scenario, transitionless=True)))
    return grid_pi, fidelity, float(first.plus[-1]), float(1 - first.p10[-1])


def constrained_picture(inner_pi: float, outer_pi: float) -> Picture:
    system = pulse_train(4, inner_pi, outer_pi)
    grid_pi, fidelity, pair, single = _phase_map()
    landscape = maps.infidelity_map(
        "Gate error over the two steps",
        "Click to set the steps. Bright is good.",
        (grid_pi, "Inner step ξ_in (π)"),
        (grid_pi, "Outer step ξ_out (π)"),
        fidelity,
        marked=(inner_pi, outer_pi),
        decades=(-3, 0),
    )
    populations = dynamics.populations(system.schedule, atom_trace(system))
    populations["layout"]["title"]["subtitle"]["text"] = (
        f"The first pulse lifts {pair:.2%} of |11⟩, but only {single:.0%} of |10⟩."
    )
    amplitudes = final_amplitudes(system)
    readings, all_hold = _jobs(amplitudes)
    return Picture(
        {"phases": landscape, "populations": populations},
        (*readings, Reading("Fidelity F", f"{intrinsic_fidelity(amplitudes)[0]:.4f}")),
        all_hold and inner_pi > 1,
        Scenario({"phases.inner_pi": inner_pi, "phases.outer_pi": outer_pi}),
        "Open in Explorer, holding these steps",
    )


CONSTRAINED = Lesson(
    slug="constrained",
    tab="Map",
    title="The map of the two steps",
    text="Here is the error of the four-pulse gate for any two steps, with nothing else going wrong. Two jobs and two "
    "knobs leave single points, where a lab must **calibrate** its laser.\n\nThe Explorer finds such a point by "
    "itself, unless you hold the steps. It checks three **conditions**: |11⟩ returns (C1), |10⟩ and |01⟩ return "
    "(C2), and the entangling phase is ±π (C3). Like [Dalal and Sanders](https://arxiv.org/abs/2206.08915), who "
    "proposed the gate, it writes ξ_in and ξ_out as φ_r and φ_R.",
    equation=r"\text{C3:}\quad \phi_{11} - 2\phi_{10} = \pm\pi",
    sliders={
        "inner_pi": phase_slider("Inner step ξ_in", 0.2, "Before pulses 2 and 4."),
        "outer_pi": phase_slider("Outer step ξ_out", 1.0, "Between the first two pulses and the last two."),
    },
    question=Question(
        "Which condition holds whatever the steps are?",
        ("C1: |11⟩ returns", "C2: |10⟩ returns", "C3: the phase is ±π"),
        0,
        "The pulse was shaped for |11⟩, which goes all the way from pole to pole each time. At a pole the direction "
        "of the next field makes no difference to where it goes.",
    ),
    challenge="Find the other gate, in which each half gives −0.5π: three ticks, with ξ_in above π.",
    picture=constrained_picture,
    inks={"|11⟩": _PAIR, "|10⟩": _LONE},
    clickable=("phases", "inner_pi", "outer_pi"),
)
