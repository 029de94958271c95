"""Testing a gate, and what spoils it."""

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Complexes
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.engine.system import system_of
from cztqd_core.families import ADIABATIC
from cztqd_core.fidelity import measures
from cztqd_core.lessons.four_pulses import phase_slider, pulse_train
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import atom_trace, final_amplitudes, laser_trace
from cztqd_core.studies.simulation import simulate
from cztqd_core.views.figures import dynamics, style
from cztqd_core.views.figures.diagrams import bell_circuit
from cztqd_core.views.figures.dials import dials
from cztqd_core.views.figures.style import axis, line

_RED, _BLUE, _NOISE = style.LASER_COLOURS["red"], style.LASER_COLOURS["blue"], ADIABATIC.colour
_STEPS = ("Both atoms start in |1⟩.", "After H on both.", "After the gate.", "After R on both.", "After the last H.")
_DURATIONS_US = np.array([0.03, 0.05, 0.08, 0.12, 0.18, 0.3])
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
    return Picture(figures, readings, match > 0.999, scenario, "Open this gate in Explorer")


_MEASURING = r"""
Counting atoms gives the chances $P_{01}$ and $P_{10}$, but no sign. Turning both atoms alike does not help, because it
leaves this Bell state, the singlet, unchanged. So the lab first flips the target, which gives
$(|00\rangle - |11\rangle)/\sqrt2$. Then it gives both atoms a π/2 pulse of varying phase, and counts how often they
agree. The result swings with a contrast $C$, which is 1 for a Bell state and 0 for a tossed coin. The Explorer reports
this estimate:

$$F = \tfrac12\left(P_{01} + P_{10} + C\right)$$

It forgives a wrong phase between $|01\rangle$ and $|10\rangle$, so it is never below the match shown here.
"""

BELL = Lesson(
    slug="bell",
    tab="Bell state",
    title="From gate to Bell state",
    text="A lab tests the gate by making the **Bell state** below. It is **entangled**: neither atom has a value of "
    "its own, yet the two always differ.\n\nStep through the circuit; a hand's length is now its amplitude. The "
    "**Hadamard** pulse H splits an atom equally between |0⟩ and |1⟩. The gate marks |11⟩. R turns each atom "
    "back, as you did by hand. A last H on the second atom, the **target**, makes the mark visible, while the "
    "first atom, the **control**, waits. The match with the Bell state measures the fidelity.",
    equation=r"|\text{Bell}\rangle = \frac{|01\rangle - |10\rangle}{\sqrt2}",
    sliders={
        "step": Spec(label="Steps done", integer=True, limits=(0, 4), default=0, help="Walk through the circuit."),
        "inner_pi": phase_slider("Inner step ξ_in", 0.3, "Of the gate's laser. It starts mistuned."),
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


def _two_photon(duration_us: float, delta_blue_mhz: float) -> Scenario:
    values = {"pulse.duration_us": duration_us, "pulse.delta_blue_mhz": delta_blue_mhz, "noise.sampling": "converged"}
    return Scenario({"excitation": "quadrupole", **values})


@scenario_cache(256)
def _losses(scenario: Scenario) -> tuple[float, float, float]:
    """To decay, to noise, and the fidelity that is left."""
    found = simulate(scenario)
    left = found.fidelity_realistic or 0.0
    return found.fidelity_intrinsic - found.fidelity_decay, found.fidelity_decay - left, left


def two_photon_picture(duration_us: float, delta_blue_mhz: float) -> Picture:
    scenario = _two_photon(duration_us, delta_blue_mhz)
    schedule = adiabatic_sweep.single_pulse(scenario, transitionless=True)
    lasers, atoms = laser_trace(schedule), atom_trace(system_of(scenario, schedule))
    traces = [
        line(lasers.times_us, lasers.rabi_mhz, "Red laser", _RED),
        line(lasers.times_us, lasers.blue_mhz, "Blue laser", _BLUE),
        *(
            line(atoms.times_us, values, name, style.STATE_COLOURS[state], yaxis="y2")
            for name, values, state in (
                ("|11⟩", atoms.p11, "11"),
                ("|+⟩", atoms.plus, "+"),
                ("|p⟩", atoms.intermediate, "p"),
            )
        ),
    ]
    rows = axis("Ω (MHz)", (0, style.round_up(lasers.rabi_mhz.max()))), axis("Population", (-0.03, 1.03))
    pulse = style.figure("One of the four pulses", traces, **style.stacked(dynamics.time_axis(duration_us), *rows))

    durations_us = np.union1d(_DURATIONS_US, duration_us)  # the losses ripple between the grid's points
    curve = list(parallel.imap(_losses, [_two_photon(each, delta_blue_mhz) for each in durations_us.tolist()]))
    decay, noise, fidelity = _losses(scenario)
    to_decay, to_noise, _ = np.maximum(np.array(curve).T, 1e-3)
    losses = style.figure(
        "What the whole gate loses",
        [
            line(4 * durations_us, to_noise, "To noise", _NOISE),
            line(4 * durations_us, to_decay, "To decay", style.STATE_COLOURS["p"]),
            style.dots(
                [4 * duration_us] * 2, np.maximum([decay, noise], 1e-3), "You", style.INK, symbol="diamond", size=12
            ),
        ],
        note="Averaged over a lab's noise.",
        xaxis=axis("Gate time 4T (µs)", (0, 1.25)),
        yaxis=style.log_axis("Fidelity lost", 8e-4, 1),
    )
    readings = (
        Reading("Lost to decay", f"{decay:.1%}"),
        Reading("Lost to noise", f"{noise:.1%}"),
        Reading("Fidelity", f"{fidelity:.3f}"),
    )
    return Picture({"stirap": pulse, "losses": losses}, readings, fidelity > 0.9, scenario)


TWO_PHOTONS = Lesson(
    slug="two-photons",
    tab="Noise",
    title="Two photons, and noise",
    text="Reaching |r⟩ in one step takes ultraviolet light, so most labs climb in two: a blue laser, Ω_B, to a "
    "short-lived level **|p⟩**, and a red laser, Ω_R, from there. Tuned **Δ_B** away from |p⟩, they act as one. "
    "Each shifts the levels, so fading from red to blue sweeps the detuning.\n\nThe price is decay from |p⟩, and "
    "more **noise**: errors that differ from run to run. An atom off the beam's centre feels other shifts, and "
    "gathers a wrong phase. Both losses grow with time, so this gate should be short.",
    equation=r"|\Omega| = \frac{\Omega_B\,\Omega_R}{2\Delta_B}",
    sliders={
        "duration_us": Spec(
            label="Duration T", unit="µs", limits=(0.03, 0.3), logarithmic=True, default=0.2, help="Of one pulse."
        ),
        "delta_blue_mhz": Spec(
            label="Detuning Δ_B",
            unit="MHz",
            limits=(1000, 4000),
            default=1760.0,
            help="How far the lasers stay from |p⟩.",
        ),
    },
    question=Question(
        "You halve T, from 0.2 to 0.1 µs. What happens to the loss to noise?",
        ("It grows", "It falls to about a half", "It falls to a quarter, as motion's did"),
        1,
        "Motion shifts |r⟩ by a fixed amount, which gave the square law. Here the shift comes from the light itself, "
        "and a shorter pulse needs more light. That takes back part of the gain.",
    ),
    challenge="Raise the fidelity above 0.9.",
    picture=two_photon_picture,
    inks={"blue laser": _BLUE, "red laser": _RED, "noise": _NOISE}
    | dict.fromkeys(("|p⟩", "decay"), style.STATE_COLOURS["p"]),
    excitation="quadrupole",
)
