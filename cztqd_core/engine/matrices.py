"""The Hamiltonian as plain matrices, for looking at rather than solving."""

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive.schedule import Segment
from cztqd_core.engine.interface import System


def driven_blocks(system: System, segment: Segment, fraction: Reals) -> tuple[Complexes, Complexes, Complexes]:
    """H of the control atom, the target atom and the pair over `Schedule.levels`. The first axis is time."""
    controls, d = segment.controls(fraction), len(system.schedule.levels)
    atoms = np.zeros((2, len(fraction), d, d), dtype=np.complex128)
    for atom, is_driven in zip(atoms, segment.driven, strict=True):
        if is_driven:
            atom[:, -2, -1], atom[:, -1, -2] = controls.rabi / 2, np.conj(controls.rabi) / 2
            atom[:, -1, -1] = controls.detuning
        if system.schedule.intermediate_detuning is not None:
            atom[:, 0, 1] = atom[:, 1, 0] = is_driven * controls.blue / 2
            atom[:, 1, 1] = system.schedule.intermediate_detuning
    pair = np.kron(atoms[0], np.eye(d)) + np.kron(np.eye(d), atoms[1])
    pair[:, -1, -1] += system.blockade
    return atoms[0], atoms[1], pair
