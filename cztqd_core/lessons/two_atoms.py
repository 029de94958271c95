"""Blockade, and the phase that it leaves on |11⟩."""

import functools
import math

import numpy as np
import scipy

from cztqd_core.base.units import NS_PER_US, Complexes, Reals, from_mhz, to_mhz
from cztqd_core.drive.pulses.flat import FlatPulse
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.interface import System
from cztqd_core.engine.matrices import driven_blocks
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import entangling_phase_pi
from cztqd_core.lessons.lesson import Estimate, Lesson, Picture, Reading
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.atoms import blockade
from cztqd_core.scenario.atoms.table import Level
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import atom_trace, final_amplitudes
from cztqd_core.views.figures import dynamics, maps, style
from cztqd_core.views.figures.dials import dials, phase_text, signed_phase_text
from cztqd_core.views.figures.style import STATE_COLOURS, axis, line

_RABI_MHZ, _DRIVE_US = 10.0, 0.15
_LEAST_SHIFT_MHZ = 0.01
_PAIR_NS = 0.5 / (math.sqrt(2) * _RABI_MHZ) * NS_PER_US
_STATES = ("00", "01", "0r", "10", "r0", "11", "+", "rr")
_HALF = np.sqrt(0.5)
_TO_SYMMETRIC = np.array([[1, 0, 0, 0], [0, _HALF, _HALF, 0], [0, 0, 0, 1]])  # no laser reaches the rest


def _half_time_us(times_us: Reals, population: Reals) -> float:
    """When a population that starts empty first peaks."""
    index = int(np.argmax(np.diff(population) < 0))
    before, at, after = population[index - 1 : index + 2]
    return float(times_us[index] + (times_us[1] - times_us[0]) * (before - after) / (2 * (before - 2 * at + after)))


def distance_text(blockade_mhz: float) -> str:
    if blockade_mhz < _LEAST_SHIFT_MHZ:
        return "far apart"
    return f"{blockade.distance_um(Level('Cs133', 70, 'S1/2'), blockade_mhz):.1f} µm"


def blockade_picture(blockade_mhz: float) -> Picture:
    segment = Segment(FlatPulse(_DRIVE_US, from_mhz(_RABI_MHZ)))
    system = System(Schedule((segment,)), from_mhz(blockade_mhz))
    trace = atom_trace(system)
    series = (("|11⟩", trace.p11, "11"), ("|+⟩", trace.plus, "+"), ("|rr⟩", trace.rr, "rr"))
    traces = [line(trace.times_us, values, name, style.STATE_COLOURS[state]) for name, values, state in series]
    traces.append(line(trace.times_us, trace.p10, "A lone atom, |10⟩", style.STATE_COLOURS["10"], dash="dot", width=2))
    populations = style.figure(
        f"Two atoms, driven on resonance at {_RABI_MHZ:g} MHz", traces,
        xaxis=dynamics.time_axis(_DRIVE_US), yaxis=axis("Population", (-0.03, 1.03)),
    )  # fmt: skip

    control, target, pair = (block[0].real for block in driven_blocks(system, segment, np.zeros(1)))
    matrix_mhz = to_mhz(scipy.linalg.block_diag(0, target, control, _TO_SYMMETRIC @ pair @ _TO_SYMMETRIC.T))
    note = "In MHz. Off the diagonal: Ω/2 for a lone atom, √2 Ω/2 for the pair."
    blocks = maps.matrix("The Hamiltonian", note, _STATES, matrix_mhz, full_scale=14, blocks=(1, 2, 2, 3))
    speed = _half_time_us(trace.times_us, 1 - trace.p10) / _half_time_us(trace.times_us, 1 - trace.p11)
    readings = (
        Reading("Most in |rr⟩", f"{trace.rr.max():.2%}"),
        Reading("Pair's speed over one atom's", f"{speed:.2f}"),
        Reading("Distance for this B (caesium 70S)", distance_text(blockade_mhz)),
    )
    is_solved = bool(trace.rr.max() < 0.01) and blockade_mhz <= 120
    return Picture({"pair": populations, "blocks": blocks}, readings, is_solved)


_BLOCKADE_SLIDER = Spec(
    label="Blockade B", unit="MHz", limits=(0, 3000), logarithmic=True, default=0.0, help="The shift of |rr⟩."
)


BLOCKADE = Lesson(
    slug="blockade",
    tab="Blockade",
    title="Blockade",
    text="Now one laser shines on two atoms. In |10⟩ and |01⟩ only one of them responds, as a **lone atom**. In |11⟩, "
    "called the **pair**, both respond.\n\nTwo Rydberg atoms polarise each other. This van der Waals interaction "
    "shifts the energy of **|rr⟩** by **B**, which falls as the sixth power of their distance. When B is well above Ω, "
    "|rr⟩ is off resonance and stays empty: this is the **blockade**. The pair then shares one excitation, in the "
    "state **|+⟩**. Either atom can take it, so the pair's Rabi frequency is √2 Ω.",
    equation=r"|11\rangle \xleftrightarrow{\;\sqrt2\,\Omega\;} |+\rangle = \frac{|1r\rangle + |r1\rangle}{\sqrt2}",
    sliders={"blockade_mhz": _BLOCKADE_SLIDER},
    question=Estimate(
        f"A lone atom reaches |r⟩ in {0.5 / _RABI_MHZ * NS_PER_US:g} ns. When does a blockaded pair reach |+⟩?",
        "ns",
        _PAIR_NS,
        1.0,
        "The pair swings √2 times faster, so it arrives sooner.",
        "The couplings to |1r⟩ and |r1⟩ add up to 2Ω, and normalising |+⟩ divides by √2. "
        "The pair and a lone atom thus move differently under one laser, and a gate is built on that difference.",
    ),
    challenge="Keep |rr⟩ under 1% with B no more than 120 MHz.",
    picture=blockade_picture,
    inks={f"|{state}⟩": STATE_COLOURS[state] for state in ("11", "+", "rr", "10")} | {"lone atom": STATE_COLOURS["10"]},
)


@functools.cache
def _round_trip() -> Schedule:
    """The time-optimal gate's pulse: it brings every state back at any blockade, so that only the phases change."""
    return calibrate(Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": _RABI_MHZ})).schedule


def round_trip_amplitudes(blockade_mhz: float) -> Complexes:
    return np.asarray(final_amplitudes(System(_round_trip(), from_mhz(blockade_mhz)))[0])


def phase_picture(blockade_mhz: float, turn_back_pi: float) -> Picture:
    gained = round_trip_amplitudes(blockade_mhz)
    left = gained * np.exp(-1j * np.pi * turn_back_pi * np.array([0, 1, 1, 2]))  # once for each atom in |1⟩
    figures = {
        "gained": dials(
            "1. After the pulse",
            "A hand's angle is the phase. After 2π it starts again.",
            gained,
            unentangled=gained[1] * gained[2],
        ),
        "left": dials("2. Each atom turned back", "A CZ reads 0, 0, 0 and π.", left, unentangled=left[1] * left[2]),
    }
    _, single_pi, _, pair_pi = np.angle(left) / np.pi
    excess_pi = float(entangling_phase_pi(left[None])[0])
    is_single_gone, is_entangling = bool(abs(single_pi) < 0.02), abs(excess_pi) > 0.98
    readings = (
        Reading("Left on |10⟩", phase_text(single_pi), is_single_gone),
        Reading("Left on |11⟩", phase_text(pair_pi)),
        Reading("Excess φ_11 − 2φ_10", signed_phase_text(excess_pi), is_entangling),
    )
    return Picture(figures, readings, is_single_gone and is_entangling)


PHASE = Lesson(
    slug="phase",
    tab="Phase",
    title="The entangling phase",
    text="A ready-made pulse takes the atoms to |r⟩ and back, and each dial shows the phase of one state. A lone atom "
    "returns with the phase **φ_10**, and |11⟩ with **φ_11**.\n\nWithout blockade, each atom of |11⟩ gains φ_10 by "
    "itself, so φ_11 = 2φ_10. That is no two-atom gate. A lab turns such phases back, one atom at a time, by briefly "
    "shifting the energy of |1⟩.\n\nTurning back moves |11⟩ twice as far as |10⟩, so it never changes the excess, "
    "φ_11 − 2φ_10. Only the blockade makes this **entangling phase**. A CZ needs ±π, which is a minus sign.",
    equation=r"\phi_{11} - 2\phi_{10} = \pm\pi",
    sliders={
        "blockade_mhz": _BLOCKADE_SLIDER,
        "turn_back_pi": Spec(
            label="Turn each atom back by", unit="π", limits=(0, 2), default=0.0, help="Acts on one atom at a time."
        ),
    },
    question=Estimate(
        "Another pulse gives φ_10 = 0.3π. Which φ_11, between 0 and 2π, makes it a CZ?",
        "π",
        2 * 0.3 + 1,
        0.02,
        "Two atoms gain 0.3π each by themselves. The excess comes on top.",
        "The two atoms gain 0.6π by themselves, and the entangling phase adds π, which makes 1.6π. The pulse here "
        "needs an exact Ω. The next lessons build a CZ from sweeps, which tolerate an error in Ω.",
    ),
    challenge="Make the second set of dials read as a CZ.",
    picture=phase_picture,
    inks={"φ_10": STATE_COLOURS["10"], "φ_11": STATE_COLOURS["11"], "excess": STATE_COLOURS["rr"]},
)
