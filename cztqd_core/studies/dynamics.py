"""Lasers and atoms against time, with no noise and no decay."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import System
from cztqd_core.gates.schedule import Schedule
from cztqd_core.pulses.shape import effective_two_level
from cztqd_core.studies.resources import sample_fractions
from cztqd_core.units import Reals, to_mhz, wrap_pi

_POINTS_PER_GATE = 400
_SMALLEST_AMPLITUDE = 0.1  # near a zero the phase spins, and means nothing


@dataclass(frozen=True)
class LaserTrace:
    times_us: Reals
    rabi_mhz: Reals  # of the laser that reaches |r⟩
    blue_mhz: Reals
    phase_pi: Reals
    effective_rabi_mhz: Reals
    effective_detuning_mhz: Reals


def laser_trace(schedule: Schedule) -> LaserTrace:
    columns = []
    for start_us, segment in zip(schedule.edges_us, schedule.segments, strict=False):
        fraction = sample_fractions(segment.pulse, _POINTS_PER_GATE // len(schedule.segments))
        fraction = 1 - fraction[::-1] if segment.backwards else fraction
        controls = segment.controls(fraction)
        rabi, detuning = effective_two_level(controls, schedule.intermediate_detuning)
        own_phase = np.angle(controls.rabi * np.exp(-1j * segment.phase_rad) + 1e-12)
        columns.append([
            start_us + fraction * segment.pulse.duration_us,
            to_mhz(np.abs(controls.rabi)),
            to_mhz(controls.blue),
            wrap_pi((segment.phase_rad + own_phase) / np.pi),
            to_mhz(rabi),
            to_mhz(detuning),
        ])  # fmt: skip
    return LaserTrace(*np.concatenate(columns, axis=1))


@dataclass(frozen=True)
class AtomTrace:
    """Populations from |11⟩, except `p10`, which is from |10⟩."""

    times_us: Reals
    p11: Reals
    plus: Reals
    rr: Reals
    intermediate: Reals  # at least one atom in |p⟩
    p10: Reals
    phase_pi: Reals  # φ11 − 2φ10; NaN where it has no meaning
    rydberg_time_us: float  # atoms in |r⟩ × time, averaged over the four qubit states


def atom_trace(system: System) -> AtomTrace:
    states = FastEngine().trajectory(system)
    pair = np.abs(states.pair) ** 2
    returned = np.array([states.pair[:, 0, 0], states.control[:, 0], states.target[:, 0]])
    phase_pi = wrap_pi(np.angle(returned[0] * np.conj(returned[1] * returned[2])) / np.pi)
    in_rydberg = (
        pair[:, -1].sum(axis=1) + pair[:, :, -1].sum(axis=1)
        + np.abs(states.control[:, -1]) ** 2 + np.abs(states.target[:, -1]) ** 2
    )  # fmt: skip
    has_p = "p" in system.schedule.levels
    return AtomTrace(
        times_us=states.times_us,
        p11=pair[:, 0, 0],
        plus=np.abs(states.pair[:, 0, -1] + states.pair[:, -1, 0]) ** 2 / 2,
        rr=pair[:, -1, -1],
        intermediate=has_p * (pair[:, 1].sum(axis=1) + pair[:, :, 1].sum(axis=1) - pair[:, 1, 1]),
        p10=np.abs(states.control[:, 0]) ** 2,
        phase_pi=np.where(np.abs(returned).min(axis=0) < _SMALLEST_AMPLITUDE, np.nan, phase_pi),
        rydberg_time_us=float(np.trapezoid(in_rydberg, states.times_us)) / 4,
    )
