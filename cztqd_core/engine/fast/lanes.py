"""Shots are solved `LANES` at a time, one in each lane of a SIMD instruction.

A *cell* is one complex value per lane in memory: the real parts, then the imaginary parts.
"""

import numpy as np

from cztqd_core.base.units import Complexes, Reals

LANES = 4  # doubles in a 256-bit register
CELL_FLOATS = 2 * LANES


def to_cells(values: Complexes | Reals) -> Reals:
    """The last axis, of at most `LANES` values, becomes a cell. Spare lanes repeat the last value."""
    cells = np.empty((*values.shape[:-1], CELL_FLOATS))
    full = values[..., np.minimum(np.arange(LANES), values.shape[-1] - 1)]
    cells[..., :LANES], cells[..., LANES:] = full.real, full.imag
    return cells


def from_cells(cells: Reals) -> Complexes:
    return cells[..., :LANES] + 1j * cells[..., LANES:]
