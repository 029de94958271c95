"""The layout of the density matrix, and where each quantum jump moves its entries.

|0⟩ is never driven and |g⟩ never returns, so the two atoms are in one of four sectors: both driven, the control
alone, the target alone, or neither. Only the blocks on and above the diagonal are kept. Decay into |0⟩ feeds the
one-atom blocks from the two-atom ones; a second, unfed copy of those gives the process fidelity. What decays into |0⟩
from an unfed copy is counted in two more entries at the end, which complete the channel.
"""

import functools
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.units import Complexes, Integers, Reals
from cztqd_core.engine.atom import INTERMEDIATE, rydberg_count
from cztqd_core.engine.interface import Decay, Outcome

_QUBIT_STATES = ("00", "01", "10", "11")
Entry = tuple[str, str, bool]  # ket, bra, and whether decay into |0⟩ feeds it


@dataclass(frozen=True)
class Layout:
    rydberg_excess: Integers  # per entry: Rydberg atoms in the ket, less those in the bra
    initial: Integers  # the entries that start at 1, and are read out. The last two are the counters.
    jump_entries: Integers  # (jumps, 3): destination, source, and whether to conjugate
    jump_rates: Reals
    readout: Integers  # (2, 4, 4): the response and the survival, among the entries in `initial`
    conjugate: Integers  # (4, 4): 1 where the entry held is that of the transposed position


def _entries(levels: str) -> list[Entry]:
    """In the order that `kernels._conjugate_by` walks them."""
    both = [first + second for first in levels for second in levels]
    control, target, neither = [level + "0" for level in levels], ["0" + level for level in levels], ["00"]
    blocks = [(both, both, True), (both, control, True), (both, target, True), (neither, both, True)]
    blocks += [(control, target, True)]
    for alone in (control, target):
        blocks += [(rows, alone, fed) for fed in (True, False) for rows in (alone, neither)]
    blocks += [(neither, neither, True), (neither, neither, False)]
    return [(ket, bra, fed) for kets, bras, fed in blocks for ket in kets for bra in bras]


def _after_jump(state: str, atom: int, level: str) -> str:
    return state[:atom] + level + state[atom + 1 :]


@functools.lru_cache(maxsize=64)
def layout(levels: str, decays: tuple[Decay, ...]) -> Layout:
    entries = _entries(levels)
    counters = len(entries) + np.arange(2)  # for the control atom alone, and for the target alone
    index = {entry: position for position, entry in enumerate(entries)}

    # Each jump squares to zero, so applying it in place is exact. Only r → p fails to commute with the others;
    # half of it before and half after keeps the splitting symmetric.
    cascade = [replace(decay, rate=decay.rate / 2) for decay in decays if decay.destination in INTERMEDIATE]
    direct = [decay for decay in decays if decay.destination in "01"]
    moves: list[tuple[int, int, bool]] = []
    rates = []
    for decay in (*cascade, *direct, *cascade):
        for atom in (0, 1):
            for source, (ket, bra, fed) in enumerate(entries):
                if ket[atom] == bra[atom] == decay.source and (fed or decay.destination != "0"):
                    to_ket, to_bra = (_after_jump(state, atom, decay.destination) for state in (ket, bra))
                    mirrored = (to_ket, to_bra, fed) not in index
                    held = (to_bra, to_ket, fed) if mirrored else (to_ket, to_bra, fed)
                    moves.append((index[held], source, mirrored))
                    rates.append(decay.rate)
                elif ket == bra and ket[atom] == decay.source:  # from an unfed copy into |00⟩
                    moves.append((int(counters[atom]), source, False))
                    rates.append(decay.rate)

    initial = [entry for entry in entries if entry[0] in _QUBIT_STATES and entry[1] in _QUBIT_STATES]
    readout, conjugate = np.zeros((2, 4, 4), dtype=np.int64), np.zeros((4, 4), dtype=np.int64)
    response, survival = readout
    for position, (ket, bra, fed) in enumerate(initial):
        row, column = _QUBIT_STATES.index(ket), _QUBIT_STATES.index(bra)
        if fed:
            response[row, column] = response[column, row] = position
        survival[row, column] = survival[column, row] = position  # an unfed copy comes later, and replaces the fed one
        conjugate[column, row] = row != column
    return Layout(
        rydberg_excess=np.array(
            [rydberg_count(ket) - rydberg_count(bra) for ket, bra, _ in entries] + [0, 0], dtype=np.int64
        ),
        initial=np.array([*(index[entry] for entry in initial), *counters], dtype=np.int64),
        jump_entries=np.array(moves, dtype=np.int64).reshape(-1, 3),
        jump_rates=np.array(rates, dtype=np.float64),
        readout=readout,
        conjugate=conjugate,
    )


def channel_of(outcome: Outcome, decayed_alone: Complexes) -> Complexes:
    """The whole channel, as (shots, k, l, i, j). `decayed_alone` is what |10⟩ and |01⟩ each leave in |00⟩.

    The drive never mixes qubit states, and a jump into |0⟩ takes the same |1⟩ from the ket and the bra. So each entry
    of the response is what survives there plus what one input fed into it. Only |00⟩⟨00| is fed by three.
    """
    survival, fed = outcome.survival, outcome.response - outcome.survival
    channel = np.zeros((len(survival), 4, 4, 4, 4), dtype=np.complex128)
    rows, columns = np.indices((4, 4))
    channel[:, rows, columns, rows, columns] = survival
    for bit, other in ((2, 1), (1, 2)):  # the atom that decays, and the one that looks on
        for row, column in ((0, other), (other, 0), (other, other)):
            channel[:, row, column, row + bit, column + bit] = fed[:, row, column]
    channel[:, 0, 0, 2, 2], channel[:, 0, 0, 1, 1] = decayed_alone.T
    channel[:, 0, 0, 3, 3] = fed[:, 0, 0] - decayed_alone.sum(axis=1)
    return channel
