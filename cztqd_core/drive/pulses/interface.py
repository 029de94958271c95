"""What every pulse offers."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cztqd_core.base.units import Complexes, Reals

SMOOTH = np.array([0.0, 1.0])


@dataclass(frozen=True)
class Controls:
    """The lasers at some times, in rad/µs. All arrays have the shape of the times."""

    rabi: Reals | Complexes  # Ω·e^{iφ} into |r⟩: from |1⟩ (dipole) or from |p⟩ (quadrupole, the red laser)
    detuning: Reals  # of |r⟩
    blue: Reals  # Ω_B on |1⟩ ↔ |p⟩; zero for dipole drive


class Pulse(Protocol):
    """A hashable pulse. Equal pulses are solved once, however often a gate repeats them."""

    def __hash__(self) -> int: ...

    @property
    def duration_us(self) -> float: ...

    @property
    def knots(self) -> Reals:
        """Fractions of the duration, from 0 to 1, between which the controls are smooth."""

    def controls(self, fraction: Reals) -> Controls:
        """The controls at t = fraction × duration."""


def effective_two_level(controls: Controls, intermediate_detuning: float | None) -> tuple[Reals, Reals]:
    """One atom's |Ω| and Δ between |1⟩ and |r⟩, with |p⟩ eliminated where there is one."""
    rabi = np.abs(controls.rabi)
    if intermediate_detuning is None:
        return rabi, controls.detuning
    light_shift = (controls.blue**2 - rabi**2) / (4 * intermediate_detuning)
    return controls.blue * rabi / abs(2 * intermediate_detuning), controls.detuning + light_shift
