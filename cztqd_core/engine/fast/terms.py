"""One atom's Hamiltonian as the kernel takes it: terms that are each a weight times two time-dependent factors."""

from cztqd_core.engine.atom import RYDBERG
from cztqd_core.engine.fast.program import BLUE, DETUNING, ONE, OWN_SHIFT, RABI, RABI_CONJUGATE
from cztqd_core.engine.interface import System

Term = tuple[str, str, int, int]  # the level of its row, that of its column, and its two factors
_UP_AND_DOWN = {"rabi": (RABI, RABI_CONJUGATE), "blue": (BLUE, BLUE)}  # by laser


def _whole(system: System) -> dict[Term, complex]:
    """Decay drains each level, as the imaginary part of its energy."""
    terms: dict[Term, complex] = {}
    for level, energy in zip(system.atom.levels[1:], system.atom.energies[1:], strict=True):
        terms[level, level, ONE, ONE] = energy - 0.5j * sum(each.rate for each in system.decays if each.source == level)
        if level in RYDBERG:
            terms[level, level, DETUNING, ONE] = terms[level, level, OWN_SHIFT, ONE] = 1
    for each in system.atom.couplings:
        up, down = _UP_AND_DOWN[each.laser]
        terms[each.lower, each.upper, up, ONE] = terms[each.upper, each.lower, down, ONE] = each.strength / 2
    return terms


def _without(terms: dict[Term, complex], level: str) -> dict[Term, complex]:
    """Adiabatic elimination of a far level m, to second order: H_ab gains −H_am H_mb / E_m."""
    energy = terms[level, level, ONE, ONE]
    kept = {term: weight for term, weight in terms.items() if level not in term[:2]}
    into = [(row, factor, weight) for (row, to, factor, _), weight in terms.items() if to == level != row]
    out_of = [
        (column, factor, weight) for (start, column, factor, _), weight in terms.items() if start == level != column
    ]
    for row, first, first_weight in into:
        for column, second, second_weight in out_of:
            term = row, column, first, second
            kept[term] = kept.get(term, 0) - first_weight * second_weight / energy
    return kept


def terms_of(system: System) -> dict[Term, complex]:
    """Over `system.levels`. Systems with the same levels have the same terms, in the same order."""
    terms = _whole(system)
    for level in system.atom.levels:
        if level not in system.levels:
            terms = _without(terms, level)
    return terms
