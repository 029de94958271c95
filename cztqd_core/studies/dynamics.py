"""Lasers and atoms against time, with no noise and no decay."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cztqd_core.base.units import Complexes, Reals, to_mhz, wrap_pi
from cztqd_core.drive.pulses.interface import effective_two_level
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.atom import INTERMEDIATE, RYDBERG, TWIN
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import System, Trajectory
from cztqd_core.fidelity.resources import sample_fractions

_POINTS_PER_GATE = 400
SMALLEST_AMPLITUDE = 0.1  # near a zero the phase spins, and means nothing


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
    intermediate: Reals  # at least one atom in |p⟩ or p′
    second_level: Reals | None  # at least one atom in r′; None without that level
    p10: Reals
    phase_pi: Reals  # φ11 − 2φ10, in (−1, 1]
    smallest_amplitude: Reals  # of the three whose phases those are
    rydberg_time_us: float  # atoms in |r⟩ × time, averaged over the four qubit states


@functools.lru_cache(maxsize=8)
def _states(system: System) -> Trajectory:
    return FastEngine().trajectory(system)


def states_of(system: System) -> Trajectory:
    """Solved once for all that is drawn of a gate. Decay is left out."""
    return _states(replace(system, decays=(), zero_detuning=None))


def final_amplitudes(system: System) -> Complexes:
    """The return amplitudes as (1, 4), at no cost once the gate has been drawn. |0⟩ is taken as left alone."""
    states = states_of(system)
    return np.array([[1, states.target[-1, 0], states.control[-1, 0], states.pair[-1, 0, 0]]])


def atom_trace(system: System) -> AtomTrace:
    states = states_of(system)
    pair = np.abs(states.pair) ** 2
    returned = np.array([states.pair[:, 0, 0], states.control[:, 0], states.target[:, 0]])
    phase_pi = wrap_pi(np.angle(returned[0] * np.conj(returned[1] * returned[2])) / np.pi)
    levels = system.levels

    def at_least_one_in(names: str) -> Reals:
        is_in = np.array([level in names for level in levels])
        return pair[:, np.logical_or.outer(is_in, is_in)].sum(axis=1)

    is_rydberg = np.array([level in RYDBERG for level in levels])
    by_level = pair.sum(axis=1) + pair.sum(axis=2) + np.abs(states.control) ** 2 + np.abs(states.target) ** 2
    in_rydberg = by_level[:, is_rydberg].sum(axis=1)
    return AtomTrace(
        times_us=states.times_us,
        p11=pair[:, 0, 0],
        plus=np.abs(states.pair[:, 0, -1] + states.pair[:, -1, 0]) ** 2 / 2,
        rr=pair[:, -1, -1],
        intermediate=at_least_one_in(INTERMEDIATE),
        second_level=at_least_one_in(TWIN["r"]) if system.second_level else None,
        p10=np.abs(states.control[:, 0]) ** 2,
        phase_pi=phase_pi,
        smallest_amplitude=np.abs(returned).min(axis=0),
        rydberg_time_us=float(np.trapezoid(in_rydberg, states.times_us)) / 4,
    )


@dataclass(frozen=True)
class Dynamics:
    """A gate against time, without noise or decay. Every attribute is an array over `times_us`.

    Attributes:
        p11, p_plus, p_rr: Populations of |11⟩, |+⟩ = (|1r⟩ + |r1⟩)/√2 and |rr⟩, starting from |11⟩.
        p_second_level: The probability that an atom is in the second Rydberg level, starting from |11⟩.
        p10: Population of |10⟩, starting from |10⟩.
        entangling_phase_pi: φ11 − φ10 − φ01 in units of π, in (−1, 1].
        phase_is_defined: False where one of those amplitudes is under 0.1, so that its phase means little.
        rabi_mhz, phase_pi: Of the laser that reaches |r⟩: with two photons, the red one. MHz means Ω/2π.
        detuning_mhz: The energy of |r⟩, without light shifts.
        blue_mhz: Rabi frequency of the blue laser; zero for one photon.
    """

    times_us: Reals
    p11: Reals
    p_plus: Reals
    p_rr: Reals
    p_second_level: Reals
    p10: Reals
    entangling_phase_pi: Reals
    phase_is_defined: NDArray[np.bool_]
    rabi_mhz: Reals
    phase_pi: Reals
    detuning_mhz: Reals
    blue_mhz: Reals

    def __repr__(self) -> str:
        return f"Dynamics({len(self.times_us)} points of {', '.join(vars(self))})"


def dynamics_of(system: System) -> Dynamics:
    atoms = atom_trace(system)
    controls = system.schedule.controls_at(atoms.times_us)
    return Dynamics(
        times_us=atoms.times_us,
        p11=atoms.p11,
        p_plus=atoms.plus,
        p_rr=atoms.rr,
        p_second_level=np.zeros_like(atoms.rr) if atoms.second_level is None else atoms.second_level,
        p10=atoms.p10,
        entangling_phase_pi=atoms.phase_pi,
        phase_is_defined=atoms.smallest_amplitude >= SMALLEST_AMPLITUDE,
        rabi_mhz=to_mhz(np.abs(controls.rabi)),
        phase_pi=np.angle(controls.rabi) / np.pi,
        detuning_mhz=to_mhz(controls.detuning),
        blue_mhz=to_mhz(controls.blue),
    )
