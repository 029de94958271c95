"""A gate as the engines see it: segments of laser drive, one after another."""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Integers, Reals
from cztqd_core.drive.pulses.interface import Controls, Pulse

BOTH, CONTROL, TARGET = (True, True), (True, False), (False, True)


@dataclass(frozen=True)
class Segment:
    pulse: Pulse
    phase_rad: float = 0.0  # added to the phase of the laser that reaches |r⟩
    driven: tuple[bool, bool] = BOTH  # control atom, target atom
    backwards: bool = False  # time-reversed: mirrored, with the pulse's own phase conjugated

    def controls(self, fraction: Reals) -> Controls:
        own = self.pulse.controls(1 - fraction if self.backwards else fraction)
        rabi = np.conj(own.rabi) if self.backwards else own.rabi
        return Controls(rabi * np.exp(1j * self.phase_rad), own.detuning, own.blue)


@dataclass(frozen=True)
class Schedule:
    segments: tuple[Segment, ...]
    intermediate_detuning: float | None = None  # Δ_B in rad/µs; None for one-photon drive

    @property
    def duration_us(self) -> float:
        return math.fsum(segment.pulse.duration_us for segment in self.segments)

    @property
    def edges_us(self) -> Reals:
        """When each segment starts, and when the last ends."""
        return np.cumsum([0.0, *(segment.pulse.duration_us for segment in self.segments)])

    def segment_at(self, times_us: Reals) -> Integers:
        return np.searchsorted(self.edges_us[1:-1], times_us)

    def controls_at(self, times_us: Reals) -> Controls:
        """Times outside the gate get the controls at its nearer end."""
        owner, columns = self.segment_at(times_us), np.zeros((3, *times_us.shape), dtype=np.complex128)
        for index, (start_us, segment) in enumerate(zip(self.edges_us, self.segments, strict=False)):
            if (inside := owner == index).any():
                part = segment.controls(np.clip((times_us[inside] - start_us) / segment.pulse.duration_us, 0, 1))
                columns[:, inside] = part.rabi, part.detuning, part.blue
        return Controls(columns[0], columns[1].real, columns[2].real)

    @property
    def drives_atoms_alike(self) -> bool:
        return all(all(segment.driven) for segment in self.segments)
