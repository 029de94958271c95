"""From a scenario's atoms to the solver's."""

from collections.abc import Sequence

from cztqd_core.base.units import from_mhz
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.atom import TWIN, SecondLevel
from cztqd_core.engine.interface import Decay, System
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.atoms.zeeman import second_coupling
from cztqd_core.scenario.sections import BRANCHES


def _decays_of(scenario: Scenario, source: str, lifetime_us: float) -> list[Decay]:
    shares = {destination: scenario[key] for destination, key in BRANCHES[source].items() if scenario.uses(key)}
    shares["g"] = 1 - sum(shares.values())
    return [Decay(source, destination, share / lifetime_us) for destination, share in shares.items() if share > 0]


def decays_of(scenario: Scenario) -> list[Decay]:
    """The decays of |r⟩, and with two photons those of |p⟩. The levels of a second ladder decay in the same way."""
    decays = _decays_of(scenario, "r", scenario.atoms.rydberg_lifetime_us)
    if scenario.excitation == "quadrupole":
        decays += _decays_of(scenario, "p", scenario.atoms.intermediate_lifetime_us)
    if scenario.atoms.second_level_mhz is not None:
        decays += [Decay(TWIN[each.source], TWIN.get(each.destination, each.destination), each.rate) for each in decays]
    return decays


def second_level_of(scenario: Scenario) -> SecondLevel | None:
    offset_mhz = scenario.atoms.second_level_mhz
    return None if offset_mhz is None else SecondLevel(from_mhz(offset_mhz), second_coupling(scenario))


def returning_share(decays: Sequence[Decay], level: str) -> float:
    """The probability that an atom in `level` decays into the qubit states, at once or by way of |p⟩."""
    if level in ("0", "1"):
        return 1.0
    channels = [each for each in decays if each.source == level]
    returning_rate = sum(each.rate * returning_share(decays, each.destination) for each in channels)
    return returning_rate / sum(each.rate for each in channels) if channels else 0.0


def system_of(scenario: Scenario, schedule: Schedule) -> System:
    decays = decays_of(scenario)
    zero_detuning = None
    if scenario.excitation == "quadrupole":
        lifetime_us = scenario.atoms.intermediate_lifetime_us
        if splitting_mhz := scenario.apparatus.qubit_splitting_mhz:
            # A photon scattered from |0⟩ returns the atom there or spoils the qubit, which is counted as loss.
            zero_detuning, back = (
                from_mhz(scenario.pulse.delta_blue_mhz + splitting_mhz),
                scenario.apparatus.branch_p_to_0,
            )
            decays += [Decay("0", "0", back / lifetime_us), Decay("0", "g", (1 - back) / lifetime_us)]
    return System(
        schedule, from_mhz(scenario.atoms.blockade_mhz), tuple(decays), zero_detuning, second_level_of(scenario)
    )
