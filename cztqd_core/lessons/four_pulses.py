"""Why cTQD takes four pulses: what each of its two phase steps repairs.

Both lessons rest on one fact. A lone atom that meets the same pulses twice has two paths back to |1⟩, and a step of the
laser's phase between the repeats turns only the path that leads through |r⟩.
"""

import functools
from dataclasses import replace

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.families import CTQD
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import entangling_phase_pi
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.lessons.two_sweeps import INKS, LONE, excitation_chart, excitation_traces, three_jobs
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import final_amplitudes
from cztqd_core.views.figures import style
from cztqd_core.views.figures.dials import arrow_sum, signed_phase_text
from cztqd_core.views.figures.style import INK, STATE_COLOURS, Figure, axis, line

_STAYING = STATE_COLOURS["s"]
_DETOUR = STATE_COLOURS["+"]
_PHASE = STATE_COLOURS["rr"]
_WELL_RETURNED = 0.998  # at the usual 0.99, the lone atom would pass with no outer step


def phase_slider(label: str, default: float, help: str) -> Spec:
    return Spec(label=label, unit="π", limits=(0, 2), default=default, help=help)


_INNER_STEP = phase_slider("Inner step ξ_in", 0.2, "The laser's phase jumps by this from one pulse to the next.")
_OUTER_STEP = phase_slider("Outer step ξ_out", 1.0, "Added to the laser's phase throughout the second half.")


def pulse_train(count: int, inner_pi: float, outer_pi: float = 0.0) -> System:
    """The first `count` pulses of the default gate."""
    scenario = Scenario({"phases.inner_pi": inner_pi, "phases.outer_pi": outer_pi})
    return system_of(scenario, Schedule(CTQD.schedule(scenario, (inner_pi, outer_pi)).segments[:count]))


def two_paths(count: int, inner_pi: float, outer_pi: float = 0.0) -> tuple[complex, complex]:
    """A lone atom's amplitudes of return after two or four pulses: if it is in |1⟩ at the midpoint, and if in |r⟩."""
    staying = final_amplitudes(pulse_train(count // 2, inner_pi))[0, 2] ** 2
    total = final_amplitudes(pulse_train(count, inner_pi, outer_pi))[0, 2]
    return staying, total - staying


def _paths_chart(count: int, inner_pi: float, outer_pi: float = 0.0) -> Figure:
    staying, detour = two_paths(count, inner_pi, outer_pi)
    return arrow_sum(
        "A lone atom's two paths",
        "The atom returns fully if the sum reaches the circle.",
        [("Through |1⟩", staying, _STAYING), ("Through |r⟩", detour, _DETOUR)],
        LONE,
    )


@functools.cache
def _two_pulses_against_the_step() -> tuple[Reals, Reals, Reals]:
    """The steps, a lone atom's return, and the entangling phase in units of π."""
    steps_pi = np.linspace(0, 2, 61)
    amplitudes = np.concatenate([final_amplitudes(pulse_train(2, step_pi)) for step_pi in steps_pi])
    phase_pi = np.unwrap(entangling_phase_pi(amplitudes), period=2)
    return steps_pi, np.abs(amplitudes[:, 2]) ** 2, phase_pi - 2 * round(phase_pi.mean() / 2)


def _step_chart(inner_pi: float) -> Figure:
    steps_pi, returned, phase_pi = _two_pulses_against_the_step()
    traces = []
    for row, name, values, colour in (("y", "return", returned, LONE), ("y2", "entangling phase", phase_pi, _PHASE)):
        chosen = np.interp(inner_pi, steps_pi, values)
        traces.append(line(steps_pi, values, "", colour, width=3, yaxis=row, meta=name))
        traces.append(style.dots([inner_pi], [chosen], "", INK, symbol="diamond", size=12, yaxis=row, meta="you"))
    layout = style.stacked(
        axis("Inner step ξ_in (π)", (-0.04, 2.04)),
        axis("Lone atom<br>returns", (0.5, 1.05), tickformat=".0%"),
        axis("Entangling<br>phase (π)", (-1.15, 1.15), dtick=0.5),
    )
    return style.figure("Two jobs, one step", traces, note="A CZ needs 100% and ±π at once.", **layout)


def inner_step_picture(inner_pi: float, pulses: str = "two", outer_pi: float = 0.0) -> Picture:
    """A link may ask for one pulse or four, in place of the lesson's two."""
    if pulses == "four":
        return outer_step_picture(inner_pi, outer_pi)
    system = pulse_train(2 if pulses == "two" else 1, inner_pi)
    jobs = three_jobs(final_amplitudes(system), _WELL_RETURNED)
    if pulses == "one":
        return Picture({"excited": excitation_chart("One pulse", system)}, jobs, is_solved=False)
    return Picture({"paths": _paths_chart(2, inner_pi), "step": _step_chart(inner_pi)}, jobs, bool(jobs[1].holds))


_THE_AMPLITUDES = r"""
Δ is negative before mid-pulse and equally positive after it, so its turns about z cancel. One pulse is therefore a turn
about an axis in the equator, like a resonant pulse. It leaves a lone atom in $|1\rangle$ with the real amplitude
$\sqrt p$, and staying twice has the amplitude $p$. For the pair, $p = 0$.

The path through $|r\rangle$ has the size $1 - p$, and the minus sign of a full turn. In the Hamiltonian, going up
carries $e^{-i\xi}$ and coming down $e^{i\xi}$. The atom goes up at $\xi = 0$ and comes down at $\xi = \xi_\text{in}$,
so this path gains $e^{i\xi_\text{in}}$.
"""

INNER_STEP = Lesson(
    slug="four",
    tab="Step",
    title="Two pulses are not enough",
    text="Play the pair's TQD pulse twice, and step the laser's phase by **ξ_in** in between. The pair goes up and "
    "comes down, whatever the step. It absorbs light of one phase and emits light of another, so φ_11 gains the "
    "difference.\n\nOne pulse leaves a lone atom behind with the probability p. So it has two paths home: between the "
    "pulses it passes **through |1⟩** or **through |r⟩**. Their amplitudes add like arrows, and the step turns only "
    "the second arrow.",
    equation=r"\begin{aligned}|11\rangle &\to -e^{i\xi_\text{in}}\,|11\rangle \\"
    r"|10\rangle &\to \left[\,p - (1 - p)\,e^{i\xi_\text{in}}\right]|10\rangle + \dots\end{aligned}",
    sliders={
        "inner_pi": _INNER_STEP,
        "pulses": Spec(label="Pulses", choices=("one", "two", "four"), default="two", help="All of the same shape."),
        "outer_pi": _OUTER_STEP,
    },
    question=Question(
        "Which step brings a lone atom back, and what is the entangling phase then?",
        ("ξ_in = 0, with phase π", "ξ_in = π, with phase π", "ξ_in = π, with phase 0"),
        2,
        "At ξ_in = π the arrows line up, and the pair and a lone atom both return with +1: the second pulse has "
        "undone the first. One step cannot do two jobs. A third pulse would leave the pair in |+⟩, so the next thing "
        "to try is four.",
    ),
    challenge="Line up the two arrows, so that a lone atom returns. What has become of the entangling phase?",
    picture=inner_step_picture,
    inks={"lone atom": LONE, "through |1⟩": _STAYING, "through |r⟩": _DETOUR},
    folded=("Where these amplitudes come from", _THE_AMPLITUDES),
    only_in_links=("pulses", "outer_pi"),
)


@functools.cache
def _levine_pichler() -> System:
    scenario = Scenario({"protocol": "levine-pichler"})
    return calibrate(scenario).on(scenario)


def _two_gates_chart(ctqd: System) -> Figure:
    traces = []
    for row, system in (("y", ctqd), ("y2", _levine_pichler())):
        traces += excitation_traces(system, system.schedule.duration_us, row)
    rows = (axis(name, (-0.03, 1.03), dtick=0.5) for name in ("cTQD", "Levine–Pichler"))
    layout = style.stacked(axis("Time / gate time", (0, 1), dtick=0.25, showgrid=False), *rows)
    return style.figure("Excited populations", traces, note="In both gates the pair is home at the midpoint.", **layout)


def outer_step_picture(inner_pi: float, outer_pi: float) -> Picture:
    system = pulse_train(4, inner_pi, outer_pi)
    jobs = three_jobs(final_amplitudes(system), _WELL_RETURNED)
    half_pi = float(entangling_phase_pi(final_amplitudes(pulse_train(2, inner_pi)))[0])
    figures = {
        "paths": _paths_chart(4, inner_pi, outer_pi),
        "excited": _two_gates_chart(system),
    }
    return Picture(
        figures,
        (Reading("One half's entangling phase", signed_phase_text(half_pi)), *jobs),
        all(job.holds for job in jobs),
        Scenario({"noise.sampling": "converged"}),
        "Open in Explorer, which finds both steps itself",
    )


_THE_HALVES_ADD = r"""
Δ averages to zero, so a half is a pure rotation of the Bloch sphere. Every such rotation has the form
$|1\rangle \to A|1\rangle + C|r\rangle$ and $|r\rangle \to A^*|r\rangle - C^*|1\rangle$. Coming down in the second half
gains $e^{i\xi_\text{out}}$, so the two paths add up to

$$A^2 - |C|^2\,e^{i\xi_\text{out}}$$

Once the arrows line up, the sum has the length $|A|^2 + |C|^2 = 1$, and the phase of $A^2$. That is twice the phase
that one half gives a lone atom. The pair's phase doubles too, so the entangling phase doubles.
"""

OUTER_STEP = Lesson(
    slug="constrained",
    tab="cTQD",
    title="Four pulses make the gate",
    text="Call those two pulses a *half*. Play the half twice, and add **ξ_out** to the laser's phase the second "
    "time. A lone atom again has two paths home, **through |1⟩** or **through |r⟩** at the midpoint, and ξ_out can "
    "always line them up. Once they line up, the gate's entangling phase is twice that of one half.\n\nAlmost all of "
    "the pair is back in |11⟩ at the midpoint, so it hardly notices ξ_out. Each job now has a step: ξ_in sets the "
    "entangling phase, and ξ_out returns the lone atom. [Dalal and Sanders](https://arxiv.org/abs/2206.08915) call "
    "this **constrained TQD** (cTQD), since TQD holds only for the pair.",
    equation=r"\xi = \underbrace{0,\;\; \xi_\text{in}}_\text{first half},\;\;"
    r"\underbrace{\xi_\text{out},\;\; \xi_\text{out} + \xi_\text{in}}_\text{second half}",
    sliders={"inner_pi": replace(_INNER_STEP, help="The step inside each half."), "outer_pi": _OUTER_STEP},
    question=Question(
        "The lower chart shows the **Levine–Pichler** gate. Why does it need only two pulses?",
        ("Its pulses are transitionless", "One pulse is a round trip for the pair"),
        1,
        "Each of its pulses is one detuned Rabi cycle of the pair, so the pair is home at the midpoint. The cycle "
        "multiplies |11⟩ by $-e^{-i\\Delta T/2}$, so Δ does the job of ξ_in. The phase step between the two pulses "
        "returns the lone atom. A sweep goes only one way, so cTQD needs twice as many pulses.",
    ),
    challenge="Get three ticks. Start with the entangling phase that each half must give.",
    picture=outer_step_picture,
    inks=INKS | {"through |1⟩": _STAYING, "through |r⟩": _DETOUR},
    folded=("Why the phases of the halves add", _THE_HALVES_ADD),
)
