"""One atom's driven levels and the lasers between them, as data. Every solver builds its Hamiltonian from this.

A level is one letter. A *ladder* leads from |1⟩ to a Rydberg level, at once or by way of an intermediate level:

    one photon:   1 → r          and, with a second Rydberg level,   1 → s
    two photons:  1 → p → r                                          1 → q → s

The docs write r′ for s, and p′ for q. |0⟩ and |g⟩ are not driven, and so are not listed.
"""

import functools
import math
from dataclasses import dataclass

RYDBERG, INTERMEDIATE = "rs", "pq"
TWIN = {"r": "s", "p": "q"}  # the second ladder's level for each of the first's
RABI, BLUE = "rabi", "blue"  # the lasers, by their names in `Controls`


@dataclass(frozen=True)
class SecondLevel:
    offset: float  # the energy of r′ less that of r, in rad/µs
    coupling: float  # the Rabi frequency to r′, as a share of that to r


@dataclass(frozen=True)
class Coupling:
    """⟨lower|H|upper⟩ = strength × the laser's Ω e^{iφ}/2."""

    lower: str
    upper: str
    laser: str
    strength: float = 1.0


@dataclass(frozen=True)
class Atom:
    """The detuning Δ and each shot's shift act on every Rydberg level, and any two Rydberg atoms have the shift B."""

    levels: str  # |1⟩ is the first, and |r⟩ the last
    energies: tuple[float, ...]  # of each level with the lasers off, in rad/µs
    couplings: tuple[Coupling, ...]

    def power_of(self, laser: str) -> float:
        """Σ strength² over a laser's couplings. The blue laser's multiplies the light shifts of the qubit."""
        return sum(each.strength**2 for each in self.couplings if each.laser == laser)


def rydberg_count(state: str) -> int:
    """How many of the atoms in a state, such as "1r", are in a Rydberg level."""
    return sum(level in RYDBERG for level in state)


@functools.lru_cache(maxsize=256)
def atom_for(intermediate_detuning: float | None, second: SecondLevel | None) -> Atom:
    """With two photons, each step of the second ladder has the root of its coupling."""
    if intermediate_detuning is None:
        direct = Coupling("1", "r", RABI)
        if second is None:
            return Atom("1r", (0.0, 0.0), (direct,))
        return Atom("1sr", (0.0, second.offset, 0.0), (direct, Coupling("1", "s", RABI, second.coupling)))
    first_ladder = Coupling("1", "p", BLUE), Coupling("p", "r", RABI)
    if second is None:
        return Atom("1pr", (0.0, intermediate_detuning, 0.0), first_ladder)
    strength = math.sqrt(second.coupling)
    second_ladder = Coupling("1", "q", BLUE, strength), Coupling("q", "s", RABI, strength)
    energies = 0.0, intermediate_detuning, intermediate_detuning, second.offset, 0.0
    return Atom("1pqsr", energies, (*first_ladder, *second_ladder))
