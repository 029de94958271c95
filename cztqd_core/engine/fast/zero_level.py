"""What the blue laser does to |0⟩: a light shift of −Ω_B²/4Δ₀, and scattering. Nothing else drives |0⟩, so both commute
with the rest of the gate, and are applied to the kernel's result in closed form."""

import functools
from dataclasses import replace

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.atom import BLUE
from cztqd_core.engine.fast.panels import cut, node_count_for
from cztqd_core.engine.interface import Outcome, Shots, System

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)  # exact for the square of a panel's polynomial
_IN_ZERO = np.array([[1, 1, 0, 0], [1, 0, 1, 0]])  # (atom, qubit state)


@functools.lru_cache(maxsize=32)
def _blue_energy(schedule: Schedule) -> Reals:
    """∫Ω_B² dt for each atom."""
    total = np.zeros(2)
    for segment in schedule.segments:
        panels = cut((segment.pulse,), node_count_for((segment.pulse,)))
        blue = segment.pulse.controls(panels.starts[:, None] + panels.widths[:, None] * (_NODES + 1) / 2).blue
        total += np.array(segment.driven) * (panels.durations_us[0] @ blue**2 @ _WEIGHTS / 2)
    return total


def _shift_rad(system: System, shots: Shots) -> Reals:
    """The phase that |0⟩ gains, as (shots, atom)."""
    return (
        system.atom.power_of(BLUE)
        * shots.blue_scale**2
        * _blue_energy(system.schedule)
        / (4 * (system.zero_detuning or np.inf))
    )


def left_alone(system: System) -> System:
    """The part that the kernel solves."""
    if system.zero_detuning is None:
        return system
    return replace(system, decays=tuple(each for each in system.decays if each.source != "0"), zero_detuning=None)


def turns(system: System, shots: Shots) -> Complexes:
    """The factor on each qubit state's amplitude, relative to |00⟩, as (shots, 4)."""
    if system.zero_detuning is None:
        return np.ones((len(shots), 4), dtype=np.complex128)
    return np.exp(-1j * _shift_rad(system, shots) @ (1 - _IN_ZERO))


def applied_to(outcome: Outcome, system: System, shots: Shots) -> Outcome:
    if system.zero_detuning is None:
        return outcome
    factor = factors(system, shots)
    return Outcome(outcome.response * factor, outcome.survival * factor)


def factors(system: System, shots: Shots) -> Complexes:
    """The factor on each entry of the final ρ, as (shots, 4, 4).

    An atom that decays into |0⟩ during the gate is exposed for all of it: an error of second order in the losses.
    """
    if system.zero_detuning is None:
        return np.ones((len(shots), 4, 4), dtype=np.complex128)
    time_in_p_us = _shift_rad(system, shots) / system.zero_detuning
    scattered = sum(each.rate for each in system.decays if each.source == "0")
    returned = sum(each.rate for each in system.decays if each.source == each.destination == "0")
    ket, bra = _IN_ZERO[:, :, None], _IN_ZERO[:, None, :]
    rates = scattered * (ket + bra) / 2 - returned * ket * bra
    turn = turns(system, shots)
    return np.exp(-np.tensordot(time_in_p_us, rates, 1)) * turn[:, :, None] * turn[:, None, :].conj()
