"""The adiabatic gate, and why TQD alone cannot speed it up."""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Complexes, Reals, to_mhz
from cztqd_core.drive.pulses.interface import SMOOTH, Controls
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.families import ADIABATIC
from cztqd_core.fidelity.measures import entangling_phase_pi
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.lessons.one_atom import duration_slider
from cztqd_core.lessons.two_level import PAPER_PULSE, AtomSweep
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import SMALLEST_AMPLITUDE, atom_trace, final_amplitudes
from cztqd_core.studies.validity import RETURN_THRESHOLD, Conditions
from cztqd_core.views.figures import style
from cztqd_core.views.figures.dials import signed_phase_text
from cztqd_core.views.figures.dynamics import boundaries, time_axis
from cztqd_core.views.figures.style import INK, STATE_COLOURS, Figure, Trace, axis, line

PAIR = STATE_COLOURS["11"]
LONE = STATE_COLOURS["10"]
INKS = {"pair": PAIR, "lone atom": LONE}
_ROOT_TWO = math.sqrt(2)


def three_jobs(amplitudes: Complexes, least_return: float = RETURN_THRESHOLD) -> tuple[Reading, Reading, Reading]:
    """Whether the pair returns, whether a lone atom does, and whether the entangling phase is ±π."""
    lone, pair = np.abs(amplitudes[0, 2:]) ** 2
    phase_pi = float(entangling_phase_pi(amplitudes)[0])
    met = Conditions.of(pair, lone, phase_pi)
    has_phase = min(pair, lone) > SMALLEST_AMPLITUDE**2
    return (
        Reading("The pair returns", f"{pair:.2%}", bool(met.c1)),
        Reading("A lone atom returns", f"{lone:.2%}", bool(lone >= least_return)),
        Reading("Entangling phase", signed_phase_text(phase_pi) if has_phase else "none", bool(met.c3 and has_phase)),
    )


def excitation_traces(system: System, time_unit_us: float = 1.0, row: str = "y") -> list[Trace]:
    atoms = atom_trace(system)
    edges = boundaries(system.schedule, -0.03, 1.03, row)
    times = atoms.times_us / time_unit_us
    return [
        edges | {"x": edges["x"] / time_unit_us},
        line(times, 1 - atoms.p11, "The pair, in |+⟩", PAIR, width=3, yaxis=row),
        line(times, 1 - atoms.p10, "A lone atom, in |r⟩", LONE, width=3, yaxis=row),
    ]


def excitation_chart(title: str, system: System) -> Figure:
    y_axis = axis("Excited population", (-0.03, 1.03))
    return style.figure(title, excitation_traces(system), xaxis=time_axis(system.schedule.duration_us), yaxis=y_axis)


def _energies_chart(duration_us: float) -> Figure:
    fraction = np.linspace(0, 1, 101)
    sweep = AtomSweep(duration_us).sweep(fraction)
    times_us = np.concatenate([fraction, 1 + fraction]) * duration_us
    traces = []
    for name, coupling, colour in (("The pair", _ROOT_TWO, PAIR), ("A lone atom", 1.0, LONE)):
        gap = np.hypot(coupling * sweep.rabi, sweep.detuning)
        upper = (sweep.detuning + gap) / 2
        lower = (sweep.detuning - gap) / 2
        energy_mhz = to_mhz(np.concatenate([upper, lower]))
        traces.append(line(times_us, energy_mhz, name, colour))
        if colour == PAIR:
            traces.append(style.band(times_us, 0 * energy_mhz, energy_mhz, name, colour))
    labels = [
        style.label(0.42 * duration_us, 46, "Upper<br>eigenstate", INK),
        style.label(1.58 * duration_us, -46, "Lower<br>eigenstate", INK),
    ]
    return style.figure(
        "The energy along the way",
        traces,
        note="A shaded area is a phase. The two areas cancel.",
        annotations=labels,
        xaxis=time_axis(2 * duration_us),
        yaxis=axis("Energy / h (MHz)", (-55, 55)),
    )


def adiabatic_gate_picture(duration_us: float) -> Picture:
    scenario = Scenario({"protocol": ADIABATIC.name, "pulse.duration_us": duration_us})
    system = system_of(scenario, ADIABATIC.schedule(scenario))
    jobs = three_jobs(final_amplitudes(system))
    figures = {"excited": excitation_chart("Up, and down again", system), "energies": _energies_chart(duration_us)}
    is_solved = all(job.holds for job in jobs) and 2 * duration_us < 0.4
    readings = (Reading("Gate time 2T", f"{2 * duration_us:.3g} µs"), *jobs)
    return Picture(figures, readings, is_solved, scenario)


_THE_MINUS_SIGN = r"""
The eigenstates turn by half the angle of the field:

$$\text{upper} = \cos\tfrac\Theta2\,|1\rangle + \sin\tfrac\Theta2\,|r\rangle$$

$$\text{lower} = \cos\tfrac\Theta2\,|r\rangle - \sin\tfrac\Theta2\,|1\rangle$$

In each sweep $\Theta$ goes from 0 to π. The first sweep takes $|1\rangle$ to $|r\rangle$ along the upper eigenstate.
The second takes $|r\rangle$ to $-|1\rangle$ along the lower one. The pair does the same with $|11\rangle$ and
$|+\rangle$.
"""

ADIABATIC_GATE = Lesson(
    slug="adiabatic-gate",
    tab="Gate",
    title="A gate from two sweeps",
    text="A CZ has three jobs: return the pair, return a lone atom, and make the entangling phase ±π. The **adiabatic "
    "gate** does them with the same sweep, played twice.\n\nThe first sweep lifts the atoms along the upper "
    "eigenstate. Then Δ jumps back, which makes |r⟩ the lower eigenstate, and the second sweep returns them along "
    "that. A state gathers phase as energy × time, and the two sweeps' totals cancel. What remains is the minus sign "
    "of one full turn of the Bloch sphere, as after a 2π pulse. None of this depends on Ω, so it holds for the pair "
    "and a lone atom alike.",
    equation=r"|10\rangle \to -|10\rangle, \quad |11\rangle \to -|11\rangle",
    sliders={"duration_us": duration_slider(0.24, 0.03, 0.4)},
    question=Question(
        "So φ_10 = π and φ_11 = π. What is the entangling phase?",
        ("0", "−π", "2π"),
        1,
        "It is π − 2π. Without blockade each atom of |11⟩ would bring a minus sign, and the two would cancel. The "
        "blockaded pair makes a single turn, as one system, and gets only one minus sign.",
    ),
    challenge="See what fails in a quick gate. Then find three ticks at a gate time under 0.4 µs.",
    picture=adiabatic_gate_picture,
    inks=INKS,
    folded=("Where the minus sign comes from", _THE_MINUS_SIGN),
)


@dataclass(frozen=True)
class _TqdPulse:
    """The paper's sweep, made transitionless for a system whose Rabi frequency is `coupling` times one atom's."""

    duration_us: float
    coupling: float

    knots = SMOOTH

    def controls(self, fraction: Reals) -> Controls:
        rabi, detuning = _sweep_felt(self.duration_us, self.coupling).sweep(fraction).transitionless()
        return Controls(rabi / self.coupling, detuning, np.zeros_like(rabi))


def _sweep_felt(duration_us: float, coupling: float) -> AtomSweep:
    return AtomSweep(duration_us, coupling * PAPER_PULSE.omega0_mhz)


def _extra_fields_chart(duration_us: float, coupling: float) -> Figure:
    fraction = np.linspace(0, 1, 201)
    times_us = fraction * duration_us

    def needed_mhz(by_coupling: float) -> Reals:
        return to_mhz(_sweep_felt(duration_us, by_coupling).sweep(fraction).counterdiabatic())

    played_mhz = needed_mhz(coupling) / coupling
    traces = []
    for row, name, felt_coupling, colour in (("y", "pair", _ROOT_TWO, PAIR), ("y2", "lone atom", 1.0, LONE)):
        traces += [
            line(times_us, felt_coupling * played_mhz, "", colour, width=3, yaxis=row, meta=f"felt by the {name}"),
            line(times_us, needed_mhz(felt_coupling), "", INK, dash="dot", yaxis=row, meta=f"needed by the {name}"),
        ]
    limits_mhz = (0, style.round_up(_ROOT_TWO * needed_mhz(1.0).max()))
    layout = style.stacked(time_axis(duration_us), axis("Pair (MHz)", limits_mhz), axis("Lone atom (MHz)", limits_mhz))
    return style.figure("The extra field Ω_c", traces, note="Solid: what is felt. Dotted: what is needed.", **layout)


def mismatch_picture(coupling: float, duration_us: float) -> Picture:
    system = system_of(Scenario(), Schedule((Segment(_TqdPulse(duration_us, coupling)),)))
    lone, pair = 1 - np.abs(final_amplitudes(system)[0, 2:]) ** 2
    figures = {
        "extra": _extra_fields_chart(duration_us, coupling),
        "excited": excitation_chart("One TQD pulse", system),
    }
    readings = (
        Reading("The pair is lifted", f"{pair:.2%}", bool(pair > 0.999)),
        Reading("A lone atom is lifted", f"{lone:.2%}", bool(lone > 0.999)),
    )
    return Picture(figures, readings, bool(pair > 0.999) and duration_us <= 0.03)


MISMATCH = Lesson(
    slug="mismatch",
    tab="Mismatch",
    title="TQD cannot serve both",
    text="The adiabatic gate is slow, so we would like to speed up its sweeps with TQD. The extra field must match "
    "the turning of Θ, so its area must be π, both for the pair and for a lone atom.\n\nBut one laser shines on both, "
    "and the pair feels the extra field more strongly, by the factor √2. If a lone atom gets the area π, the pair "
    "gets √2 π. If the pair gets π, a lone atom gets only π/√2. A quick TQD pulse therefore suits only one of them. "
    "The first slider chooses which.",
    equation=r"\int \Omega_c\,dt = \int \dot\Theta\,dt = \pi",
    sliders={
        "coupling": Spec(
            label="Pulse made for",
            unit="× Ω",
            limits=(1, 1.5),
            default=1.0,
            help="1 suits a lone atom, and √2 = 1.414 suits the pair.",
        ),
        "duration_us": duration_slider(0.03, 0.01, 0.3),
    },
    question=Question(
        "You make the pulse ten times longer. What happens to the mismatch?",
        ("It gets worse", "It matters just as much", "It stops mattering"),
        2,
        "A slow sweep is adiabatic, so the atoms follow it even with the wrong extra field. But then the speed is "
        "lost. To stay quick we must make the pulse for one of the two, and repair the other. The pair's pulse needs "
        "the weaker extra field, and the next lessons take that one.",
    ),
    challenge="Lift over 99.9% of the pair in 0.03 µs or less. How much of a lone atom is left behind?",
    picture=mismatch_picture,
    inks=INKS,
)
