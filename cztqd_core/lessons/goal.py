"""The opening lesson: what the gate must do, and why it must be quick."""

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.fidelity.noise.effects import doppler_sigma
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.views.figures import maps, style
from cztqd_core.views.figures.diagrams import two_atoms_diagram
from cztqd_core.views.figures.style import INK, STATE_COLOURS, line

_DECAY, _MOTION = STATE_COLOURS["p"], STATE_COLOURS["+"]
_TIMES_US = (0.02, 3.0)


def waiting_errors(times_us: Reals) -> tuple[Reals, Reals]:
    """For an atom in (|1⟩ + |r⟩)/√2: the chance that it decays, and its error from a Gaussian Doppler shift."""
    atoms = Scenario()
    decayed = -np.expm1(-times_us / atoms.atoms.rydberg_lifetime_us) / 2
    return decayed, -np.expm1(-((doppler_sigma(atoms) * times_us) ** 2) / 2) / 2


def goal_picture(time_us: float) -> Picture:
    times_us = np.geomspace(*_TIMES_US, 80)
    atoms = Scenario()
    (decay,), (motion,) = waiting_errors(np.array([time_us]))
    by_decay, by_motion = waiting_errors(times_us)
    waiting = style.figure(
        "The cost of time in |r⟩",
        [
            line(times_us, by_decay, "Decay", _DECAY),
            line(times_us, by_motion, "Motion", _MOTION),
            style.dots([time_us] * 2, [decay, motion], "You", INK, symbol="diamond", size=12),
        ],
        note=f"Caesium at {atoms.noise.temperature_uk:g} µK; |r⟩ lives {atoms.atoms.rydberg_lifetime_us:g} µs.",
        xaxis=style.log_axis("Time in |r⟩ (µs)", *_TIMES_US, tickvals=[0.03, 0.1, 0.3, 1, 3], tickformat="~g"),
        yaxis=style.log_axis("Error", 1e-5, 0.5),
    )
    gate = maps.matrix(
        "The CZ gate", "Only |11⟩ changes sign.", ("00", "01", "10", "11"), np.diag([1.0, 1, 1, -1]), full_scale=1.4
    )
    is_solved = bool(decay + motion < 1e-3)
    readings = (
        Reading("Error from decay", f"{decay:.3%}"),
        Reading("Error from motion", f"{motion:.3%}"),
        Reading("Together", f"{decay + motion:.3%}", is_solved),
    )
    return Picture({"atoms": two_atoms_diagram(), "gate": gate, "waiting": waiting}, readings, is_solved)


GOAL = Lesson(
    slug="goal",
    tab="Goal",
    title="Two atoms, one gate",
    text="Each of two atoms stores a **qubit**: any superposition of two stable levels, |0⟩ and |1⟩. A **CZ gate** "
    "changes the sign of |11⟩, where both atoms are in |1⟩, and of nothing else. So the atoms must interact.\n\n"
    "They interact only in the huge **Rydberg state** |r⟩. A laser lifts |1⟩ there and back, and leaves |0⟩ alone. "
    "But |r⟩ suffers decay, and the atom's motion blurs its phase, so a gate should be quick. The **fidelity** F is "
    "the chance that the gate does its job, and 1 − F is the **error**.",
    equation=r"|11\rangle \;\to\; -|11\rangle",
    sliders={
        "time_us": Spec(
            label="Time in |r⟩",
            unit="µs",
            limits=_TIMES_US,
            logarithmic=True,
            default=1.0,
            help="How long an atom waits in an equal superposition of |1⟩ and |r⟩.",
        )
    },
    question=Question(
        "Halving the time in |r⟩ halves the error from decay. What happens to the error from motion?",
        ("It stays the same", "It halves too", "It falls to a quarter"),
        2,
        "A moving atom sees a Doppler shift of the laser, and gathers a wrong phase δ in proportion to the time. In "
        "an equal superposition that phase costs sin²(δ/2), which is about δ²/4.",
    ),
    challenge="Bring the sum of the two errors under 0.1%.",
    picture=goal_picture,
    inks={"decay": _DECAY, "motion": _MOTION},
)
