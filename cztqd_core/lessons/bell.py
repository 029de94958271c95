"""The circuit with which a lab tests a gate."""

import numpy as np

from cztqd_core.base.units import Complexes
from cztqd_core.fidelity import measures
from cztqd_core.lessons.four_pulses import phase_slider, pulse_train
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import final_amplitudes
from cztqd_core.views.figures.diagrams import bell_circuit
from cztqd_core.views.figures.dials import dials

_STEPS = ("Both atoms start in |1⟩.", "After H on both.", "After the gate.", "After R on both.", "After the last H.")
_BELL_STATE = np.array([0, 1, -1, 0]) / np.sqrt(2)
_OUTER_PI = 1.92  # as found in the lesson on four pulses


def circuit_states(amplitudes: Complexes) -> list[Complexes]:
    """At the start and after each of the circuit's four steps. `amplitudes` are the gate's, as (1, 4)."""
    start = np.array([0, 0, 0, 1 + 0j])
    prepared = np.kron(measures.HADAMARD, measures.HADAMARD) @ start
    gated = prepared * amplitudes[0]
    corrected = gated * measures.phase_correction(measures.qubit_phases(amplitudes))[0]
    return [start, prepared, gated, corrected, np.kron(np.eye(2), measures.HADAMARD) @ corrected]


def bell_picture(step: int, inner_pi: float) -> Picture:
    state = circuit_states(final_amplitudes(pulse_train(4, inner_pi, _OUTER_PI)))[step]
    match = float(abs(_BELL_STATE @ state) ** 2)
    readings = (
        Reading("Chance that the atoms differ", f"{(np.abs(state[1:3]) ** 2).sum():.2%}"),
        Reading("Match with the Bell state", f"{match:.4f}", match > 0.999),
    )
    figures = {"circuit": bell_circuit(step), "state": dials("The four amplitudes", _STEPS[step], state)}
    scenario = Scenario({"phases.inner_pi": inner_pi, "phases.outer_pi": _OUTER_PI})
    return Picture(figures, readings, match > 0.999, scenario)


_MEASURING = r"""
Counting atoms gives the chances $P_{01}$ and $P_{10}$, but no sign. Turning both atoms alike does not help, because it
leaves this Bell state, the singlet, unchanged. So the lab first flips the target, which gives
$(|00\rangle - |11\rangle)/\sqrt2$. Then it gives both atoms a π/2 pulse of varying phase, and counts how often they
agree. The result swings with a contrast $C$, which is 1 for a Bell state and 0 for a tossed coin. The Explorer reports
this estimate:

$$F = \tfrac12\left(P_{01} + P_{10} + C\right)$$

This estimate ignores a wrong phase between $|01\rangle$ and $|10\rangle$, so it is never below the match shown here.
"""

BELL = Lesson(
    slug="bell",
    tab="Bell",
    title="From gate to Bell state",
    text="A lab tests the gate by making the **Bell state** below. The state is **entangled**: it cannot be written "
    "as one state for each atom.\n\nStep through the circuit. The length of a hand now shows the size of an "
    "amplitude. The **Hadamard** pulse H splits an atom equally between |0⟩ and |1⟩. The gate adds its phases, and R "
    "turns each atom back by φ_10. If the first atom, the **control**, is in |0⟩, the **target** is now in |0⟩ − |1⟩, "
    "which the last H turns into |1⟩. If the control is in |1⟩, the gate has changed that sign, and the target ends "
    "in |0⟩.",
    equation=r"|\text{Bell}\rangle = \frac{|01\rangle - |10\rangle}{\sqrt2}",
    sliders={
        "step": Spec(label="Steps done", integer=True, limits=(0, 4), default=0, help="Walk through the circuit."),
        "inner_pi": phase_slider("Inner step ξ_in", 0.3, f"It starts at a wrong value. ξ_out is {_OUTER_PI}π."),
    },
    question=Question(
        "You find |01⟩ half the time and |10⟩ the other half. Are the atoms entangled?",
        ("Yes, certainly", "No", "That alone cannot tell"),
        2,
        "Tossing a coin to prepare |01⟩ or |10⟩ gives the same counts. Only a Bell state has a fixed angle between "
        "the two hands, and the lab must measure that too.",
    ),
    challenge="Finish the circuit, and tune the gate until the match is above 0.999.",
    picture=bell_picture,
    folded=("How a lab measures it", _MEASURING),
)
