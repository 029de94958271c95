"""A programmed gate, with one laser's amplitude replaced by a measured one."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.interface import Controls
from cztqd_core.drive.schedule import Schedule, Segment

_INSET = 1e-7  # of a pulse: at its very end the field may jump, or be zero and have no phase
_KNOT_DECIMALS = 9
_LEAST_JUMP, _JUMP_MATCH = 0.01, 0.25  # of the peak; of the jump


@dataclass(frozen=True, eq=False)
class Amplitude:
    """|Ω| of one laser in rad/µs, on the gate's clock. Samples are joined by lines, and it is zero beyond them."""

    times_us: Reals
    rabi: Reals
    is_blue: bool = False  # else it is the laser that reaches |r⟩

    def at(self, times_us: Reals) -> Reals:
        return np.interp(times_us, self.times_us, self.rabi, left=0.0, right=0.0)


def unresolved_jumps_us(programmed: Schedule, amplitude: Amplitude) -> Reals:
    """The programmed jumps of this laser that the trace makes too, from one sample to the next."""
    edges_us, inset_us = programmed.edges_us, _INSET * programmed.duration_us
    sides = programmed.controls_at(np.add.outer([-inset_us, inset_us], edges_us))
    before, after = np.abs(sides.blue if amplitude.is_blue else sides.rabi)
    before[0] = after[-1] = 0.0
    next_sample = np.searchsorted(amplitude.times_us, edges_us)
    asked, seen = after - before, np.diff(amplitude.rabi, prepend=0.0, append=0.0)[next_sample]
    is_jump = np.abs(asked) > _LEAST_JUMP * amplitude.rabi.max()
    is_inside = (next_sample > 0) & (next_sample < len(amplitude.rabi))
    return np.asarray(edges_us[is_jump & is_inside & (np.abs(seen - asked) < _JUMP_MATCH * np.abs(asked))])


def with_jumps(amplitude: Amplitude, jumps_us: Reals) -> Amplitude:
    """Sharp at these times, where a line between samples would invent a ramp. With two photons that changes |p⟩."""
    next_sample = np.searchsorted(amplitude.times_us, jumps_us)
    places, sides = np.repeat(next_sample, 2), np.add.outer(next_sample, [-1, 0]).ravel()
    return replace(
        amplitude,
        times_us=np.insert(amplitude.times_us, places, np.repeat(jumps_us, 2)),
        rabi=np.insert(amplitude.rabi, places, amplitude.rabi[sides]),
    )


@dataclass(frozen=True, eq=False)
class MeasuredPulse:
    programmed: Segment
    amplitude: Amplitude
    start_us: float
    duration_us: float
    extra_detuning: float
    held_at: float | None = None  # for light before or after the gate: the end of `programmed` whose values are held

    @functools.cached_property
    def knots(self) -> Reals:
        own = self.programmed.pulse.knots if self.held_at is None else np.array([0.0, 1.0])
        samples = np.clip((self.amplitude.times_us - self.start_us) / self.duration_us, 0, 1)
        return np.unique(np.round(np.append(samples, 1 - own if self.programmed.backwards else own), _KNOT_DECIMALS))

    def controls(self, fraction: Reals) -> Controls:
        place = fraction if self.held_at is None else np.full_like(fraction, self.held_at)
        own = self.programmed.controls(np.clip(place, _INSET, 1 - _INSET))
        measured = self.amplitude.at(self.start_us + np.clip(fraction, _INSET, 1 - _INSET) * self.duration_us)
        detuning = own.detuning + self.extra_detuning
        if self.amplitude.is_blue:
            return Controls(own.rabi, detuning, measured)
        return Controls(measured * np.exp(1j * np.angle(own.rabi)), detuning, own.blue * (self.held_at is None))


def with_amplitude(programmed: Schedule, amplitude: Amplitude, extra_detuning: float = 0.0) -> Schedule:
    """Light may come before the gate and after it. There the phase, Δ and the red laser keep their nearest values."""

    def piece(segment: Segment, start_us: float, duration_us: float, held_at: float | None = None) -> Segment:
        unturned = replace(segment, phase_rad=0.0)
        pulse = MeasuredPulse(unturned, amplitude, float(start_us), float(duration_us), extra_detuning, held_at)
        return Segment(pulse, segment.phase_rad, segment.driven)

    pieces = [
        piece(segment, start_us, segment.pulse.duration_us)
        for start_us, segment in zip(programmed.edges_us, programmed.segments, strict=False)
    ]
    end_us = programmed.duration_us
    early_us, late_us = -amplitude.times_us[0], amplitude.times_us[-1] - end_us
    if early_us > _INSET * end_us:
        pieces.insert(0, piece(programmed.segments[0], -early_us, early_us, held_at=0.0))
    if late_us > _INSET * end_us:
        pieces.append(piece(programmed.segments[-1], end_us, late_us, held_at=1.0))
    return replace(programmed, segments=tuple(pieces))
