"""The paper's two tests of a gate."""

import numpy as np

from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots, System
from cztqd_core.engine.matrices import driven_blocks
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.scenario import Scenario

FEASIBLE_ABOVE = {"dipole": 0.9989, "quadrupole": 0.989}
ADIABATIC_FROM = 0.99
_DEGENERATE = 1e-3  # rad/µs; levels this close count as one, since their eigenvectors are arbitrary


def is_feasible(scenario: Scenario) -> bool:
    """Whether F0 exceeds the paper's threshold: 0.9989 for dipole drive, 0.989 for quadrupole.

    Args:
        scenario: Its gate is calibrated, and solved without noise or decay.

    Returns:
        True if it passes.

    Example:
        >>> is_feasible(Scenario()), is_feasible(Scenario({"atoms.blockade_mhz": 0}))
        (True, False)
    """
    amplitudes = FastEngine().amplitudes(calibrate(scenario).on(scenario), Shots.ideal())
    return bool(intrinsic_fidelity(amplitudes)[0] > FEASIBLE_ABOVE[scenario.excitation])


def lowest_overlap(system: System) -> float:
    states, schedule = FastEngine().trajectory(system), system.schedule
    owner = schedule.segment_at(states.times_us)
    lowest = 1.0
    for index, segment in enumerate(schedule.segments):
        inside = owner == index
        fraction = np.clip((states.times_us[inside] - schedule.edges_us[index]) / segment.pulse.duration_us, 0, 1)
        vectors = states.control[inside], states.target[inside], states.pair[inside].reshape(len(fraction), -1)
        for hamiltonian, vector in zip(driven_blocks(system, segment, fraction), vectors, strict=True):
            energies, eigenstates = np.linalg.eigh(hamiltonian)
            weights = np.abs(np.einsum("tik,ti->tk", eigenstates.conj(), vector)) ** 2
            same_level = np.abs(energies[:, :, None] - energies[:, None, :]) < _DEGENERATE
            lowest = min(lowest, float(np.einsum("tjk,tk->tj", same_level, weights).max(axis=1).min()))
    return lowest


def eigenstate_overlap(scenario: Scenario) -> float:
    """The lowest |⟨E(t)|ψ(t)⟩|² during the gate, from |01⟩, |10⟩ and |11⟩, with the nearest eigenstate of H(t).

    Args:
        scenario: Its gate is calibrated, and solved without noise or decay.

    Returns:
        A probability; 1 is perfect following.

    Example:
        >>> round(eigenstate_overlap(Scenario({"protocol": "adiabatic"})), 2)
        0.99
    """
    return lowest_overlap(calibrate(scenario).on(scenario))


def is_adiabatic(scenario: Scenario) -> bool:
    """Whether `eigenstate_overlap` stays at 0.99 or more.

    Args:
        scenario: Its gate is calibrated, and solved without noise or decay.

    Returns:
        True if it does.

    Example:
        >>> is_adiabatic(Scenario({"protocol": "adiabatic"})), is_adiabatic(Scenario())
        (True, False)
    """
    return eigenstate_overlap(scenario) >= ADIABATIC_FROM
