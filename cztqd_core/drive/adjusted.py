"""A gate whose knobs are a little off: its power, detuning, duration or the shape of its phase."""

from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.interface import Controls
from cztqd_core.drive.schedule import Schedule, Segment


@dataclass(frozen=True)
class Adjustment:
    rabi_scale: float = 1.0  # of every laser
    detuning: float = 0.0  # of |r⟩, in rad/µs
    stretch: float = 1.0  # of the time, with all frequencies as they were
    waves_rad: tuple[float, ...] = ()  # wave k adds cos(kπt/Tg) of this size to the phase, from k = 1


@dataclass(frozen=True)
class _AdjustedPulse:
    """One segment as it is played. A detuning is a ramp of the phase, so it also acts while an atom waits in |r⟩."""

    segment: Segment
    start_us: float  # these two are as they were before the stretch
    gate_time_us: float
    adjustment: Adjustment

    @property
    def duration_us(self) -> float:
        return self.adjustment.stretch * self.segment.pulse.duration_us

    @property
    def knots(self) -> Reals:
        knots = self.segment.pulse.knots
        return 1 - knots[::-1] if self.segment.backwards else knots

    def controls(self, fraction: Reals) -> Controls:
        plain, change = self.segment.controls(fraction), self.adjustment
        times_us = self.start_us + fraction * self.segment.pulse.duration_us
        phase_rad = -change.detuning * change.stretch * times_us
        for order, size_rad in enumerate(change.waves_rad, start=1):
            phase_rad = phase_rad + size_rad * np.cos(order * np.pi * times_us / self.gate_time_us)
        rabi = change.rabi_scale * plain.rabi * np.exp(1j * phase_rad)
        return Controls(rabi, plain.detuning, change.rabi_scale * plain.blue)


def adjusted(schedule: Schedule, adjustment: Adjustment) -> Schedule:
    segments = (
        Segment(_AdjustedPulse(segment, float(start_us), schedule.duration_us, adjustment), driven=segment.driven)
        for start_us, segment in zip(schedule.edges_us, schedule.segments, strict=False)
    )
    return replace(schedule, segments=tuple(segments))
