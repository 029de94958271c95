"""What Python hands to the kernels, and how it is laid out. Both sides read this file, so it needs no Numba."""

from typing import NamedTuple

from cztqd_core.base.units import Integers, Reals

PROPAGATOR, DENSITY, KETS = range(3)  # what is carried: a block matrix, ρ, or only the first column of each block
FIRST_PANEL, END_PANEL, DRIVEN, BACKWARDS = range(4)  # the columns of `Program.visits`

# The cells of a node, and of a group of shots.
RABI, BLUE, DETUNING = range(3)
CONTROL_CELLS = 3
RABI_SCALE, BLUE_SCALE, SHIFT = 0, 2, 4  # plus the atom's index
BLOCKADE_SCALE = 6
SHOT_CELLS = 7

# One atom's Hamiltonian is a sum of terms, weight × factor × factor × |row⟩⟨column|. The factors are the three controls
# as that atom feels them in a shot, and these:
RABI_CONJUGATE, OWN_SHIFT, ONE = range(CONTROL_CELLS, CONTROL_CELLS + 3)
FACTOR_CELLS = 6
ROW, COLUMN, FIRST_FACTOR, SECOND_FACTOR = range(4)  # the columns of `Program.terms`


class Program(NamedTuple):
    """A plan in arrays. A visit is one pass over a run of panels; the same run twice in a row is built once."""

    nodes: Reals
    controls: Reals  # cells (panel, node, control)
    durations: Reals  # cells (panel), in µs
    terms: Integers
    term_weights: Reals  # cells (term)
    blockade: Reals  # one cell
    is_rydberg: Integers  # for each level
    counts: Integers  # steps per panel
    doublings: Integers
    step_us: Reals
    visits: Integers
    turns: Reals  # cells (visit): e^{i δφ}, the change of the laser's phase on entering


class Carried(NamedTuple):
    """What is carried through the gate."""

    mode: int
    with_pair: bool
    rydberg_excess: Integers
    initial: Integers
    jump_entries: Integers
    jump_rates: Reals
    keep_every: int = 0  # the steps between the states that are kept; with 0, only the last is
