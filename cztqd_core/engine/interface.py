"""What an engine is asked, and what it answers. Units are rad/µs and µs."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.atom import INTERMEDIATE, Atom, SecondLevel, atom_for


@dataclass(frozen=True)
class Decay:
    source: str  # an excited level; or "0", whose rate is then multiplied by its share of |p⟩, (Ω_B/2Δ₀)²
    destination: str  # "0", "1", an intermediate level, or "g" for every level outside the model
    rate: float


@dataclass(frozen=True)
class System:
    """Two atoms under a schedule."""

    schedule: Schedule
    blockade: float
    decays: tuple[Decay, ...] = ()
    zero_detuning: float | None = None  # Δ₀, of |p⟩ for the blue laser on |0⟩; None if |0⟩ is left alone
    second_level: SecondLevel | None = None
    is_reduced: bool = False  # asks the fast engine to eliminate the intermediate levels, which is only approximate

    @property
    def atom(self) -> Atom:
        return atom_for(self.schedule.intermediate_detuning, self.second_level)

    @property
    def levels(self) -> str:
        """The levels of one atom that a solution holds."""
        return "".join(level for level in self.atom.levels if not (self.is_reduced and level in INTERMEDIATE))


@dataclass(frozen=True)
class Shots:
    """Errors that stay constant during a gate. The first three arrays have the shape (shots, 2 atoms)."""

    rabi_scale: Reals
    blue_scale: Reals
    shift: Reals  # of the Rydberg levels
    blockade_divisor: Reals | float = 1.0  # (shots, 1). B is divided by it, since B's effect goes as 1/B.

    @classmethod
    def ideal(cls, count: int = 1) -> "Shots":
        return cls(np.ones((count, 2)), np.ones((count, 2)), np.zeros((count, 2)))

    @classmethod
    def from_table(cls, table: Reals) -> "Shots":
        return cls(table[:, 0:2], table[:, 2:4], table[:, 4:6], table[:, 6:])

    def table(self) -> Reals:
        """One row per shot, and one column per error."""
        return np.hstack(
            [self.rabi_scale, self.blue_scale, self.shift, self.blockade_divisor * np.ones((len(self), 1))]
        )

    def __len__(self) -> int:
        return len(self.shift)

    def __getitem__(self, part: slice) -> "Shots":
        return Shots.from_table(self.table()[part])

    def swapped(self) -> "Shots":
        """With the two atoms' errors exchanged."""
        return Shots(self.rabi_scale[:, ::-1], self.blue_scale[:, ::-1], self.shift[:, ::-1], self.blockade_divisor)

    def together_with(self, other: "Shots") -> "Shots":
        return Shots(
            self.rabi_scale * other.rabi_scale,
            self.blue_scale * other.blue_scale,
            self.shift + other.shift,
            self.blockade_divisor * other.blockade_divisor,
        )


@dataclass(frozen=True)
class Outcome:
    """What the fidelities need of the gate's channel E on 00, 01, 10, 11 (control first), as (shots, 4, 4)."""

    response: Complexes  # ⟨i|E(Σ_kl |k⟩⟨l|)|j⟩: four times the final state of |++⟩
    survival: Complexes  # ⟨i|E(|i⟩⟨j|)|j⟩

    @classmethod
    def from_amplitudes(cls, amplitudes: Complexes) -> "Outcome":
        """With no decay the return amplitudes say everything."""
        outer = amplitudes[:, :, None] * amplitudes[:, None, :].conj()
        return cls(outer, outer)


@dataclass(frozen=True)
class Trajectory:
    """States with no noise and no decay, over the driven levels (`System.levels`), first axis time."""

    times_us: Reals
    control: Complexes  # (times, levels), from |10⟩
    target: Complexes  # (times, levels), from |01⟩
    pair: Complexes  # (times, levels, levels), from |11⟩


class Engine(Protocol):
    def amplitudes(self, system: System, shots: Shots) -> Complexes:
        """⟨i|U|i⟩ for the four qubit states with decay left out, as (shots, 4). Phases count from that of |00⟩."""

    def qubit_phases(self, system: System, shots: Shots) -> Reals:
        """φ01 and φ10 with decay left out, as (shots, 2)."""

    def outcome(self, system: System, shots: Shots) -> Outcome:
        """The solution of the master equation."""

    def channel(self, system: System, shots: Shots) -> Complexes:
        """⟨k|E(|i⟩⟨j|)|l⟩ on the qubit states, as (shots, k, l, i, j). What has left those states is missing."""

    def trajectory(self, system: System) -> Trajectory: ...

    def work(self, system: System) -> float:
        """The cost of `outcome` for one shot, in solver steps."""
