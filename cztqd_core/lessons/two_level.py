"""One atom under a chirped pulse, solved by the same engine as the gates."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Complexes, Reals, from_mhz
from cztqd_core.drive.pulses.interface import SMOOTH, Controls, Pulse
from cztqd_core.drive.pulses.sweeps import ChirpedGaussian, Sweep
from cztqd_core.drive.schedule import CONTROL, Schedule, Segment
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import System
from cztqd_core.scenario import Scenario

PAPER_PULSE = Scenario().pulse


@dataclass(frozen=True)
class AtomSweep:
    """The paper's pulse for one atom, with the counterdiabatic term at any strength, or folded into one laser."""

    duration_us: float
    omega0_mhz: float = PAPER_PULSE.omega0_mhz
    strength: float = 0.0
    one_laser: bool = False
    delta0_mhz: float = PAPER_PULSE.delta0_mhz
    width: float = PAPER_PULSE.width

    knots = SMOOTH

    def sweep(self, fraction: Reals) -> Sweep:
        pulse = ChirpedGaussian(
            self.duration_us, from_mhz(self.omega0_mhz), from_mhz(self.delta0_mhz), self.width, False
        )
        return pulse.sweep(fraction, enhancement=1.0)

    def controls(self, fraction: Reals) -> Controls:
        sweep = self.sweep(fraction)
        no_blue = np.zeros_like(fraction)
        if self.one_laser:
            return Controls(*sweep.transitionless(), no_blue)
        return Controls(sweep.rabi - 1j * self.strength * sweep.counterdiabatic(), sweep.detuning, no_blue)


def solve_atom(pulse: Pulse) -> tuple[Reals, Complexes]:
    """Times, and the amplitudes of |1⟩ and |r⟩, from |1⟩."""
    states = FastEngine().trajectory(System(Schedule((Segment(pulse, driven=CONTROL),)), 0.0))
    return states.times_us, states.control


def bloch_vectors(top: Complexes, bottom: Complexes) -> Reals:
    coherence = 2 * top.conj() * bottom
    return np.array([coherence.real, coherence.imag, np.abs(top) ** 2 - np.abs(bottom) ** 2])


@dataclass(frozen=True)
class Passage:
    times_us: Reals
    sweep: Sweep
    state: Reals  # Bloch vectors, (3, times), with |1⟩ at the top
    field: Reals  # the unit axis of the plain sweep; the upper eigenstate points along it

    @classmethod
    def of(cls, pulse: AtomSweep) -> "Passage":
        times_us, amplitudes = solve_atom(pulse)
        sweep = pulse.sweep(times_us / pulse.duration_us)
        state = bloch_vectors(amplitudes[:, 0], amplitudes[:, 1])
        field = np.array([sweep.rabi, np.zeros_like(times_us), -sweep.detuning])
        return cls(times_us, sweep, state, field / np.linalg.norm(field, axis=0))

    @property
    def gap(self) -> Reals:
        return np.hypot(self.sweep.rabi, self.sweep.detuning)

    @property
    def excited(self) -> Reals:
        return (1 - self.state[2]) / 2

    @property
    def overlap(self) -> Reals:
        """With the eigenstate that starts as |1⟩."""
        return (1 + (self.state * self.field).sum(axis=0)) / 2

    @property
    def angle_rad(self) -> Reals:
        """Θ, from the top of the sphere to the field."""
        return np.arctan2(self.field[0], self.field[2])

    def turning_with_the_field(self, vectors: Reals) -> Reals:
        """As seen from a frame that keeps the field at its top."""
        (x, y, z), cos, sin = vectors, np.cos(self.angle_rad), np.sin(self.angle_rad)
        return np.array([x * cos - z * sin, y, x * sin + z * cos])
