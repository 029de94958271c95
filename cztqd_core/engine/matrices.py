"""The Hamiltonian as plain matrices, for looking at rather than solving."""

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive.schedule import Segment
from cztqd_core.engine.atom import RYDBERG
from cztqd_core.engine.interface import System


def driven_blocks(system: System, segment: Segment, fraction: Reals) -> tuple[Complexes, Complexes, Complexes]:
    """H of the control atom, the target atom and the pair over the atom's levels. The first axis is time."""
    controls, levels = segment.controls(fraction), system.atom.levels
    is_rydberg = np.array([level in RYDBERG for level in levels], dtype=float)
    drive = np.zeros((len(fraction), len(levels), len(levels)), dtype=np.complex128)
    for each in system.atom.couplings:
        drive[:, levels.index(each.lower), levels.index(each.upper)] = each.strength * getattr(controls, each.laser) / 2
    drive += drive.conj().swapaxes(1, 2) + controls.detuning[:, None, None] * np.diag(is_rydberg)
    control, target = (np.diag(system.atom.energies) + is_driven * drive for is_driven in segment.driven)
    identity = np.eye(len(levels), dtype=np.complex128)
    blockade = system.blockade * np.diag(np.kron(is_rydberg, is_rydberg)).astype(np.complex128)
    return control, target, np.kron(control, identity) + np.kron(identity, target) + blockade
