"""Changing the excitation or the protocol, with each gate as it was left.

A pulse and its phases belong to one gate, the atoms and their noise to one excitation, and the rest to all.
"""

from collections.abc import Sequence

from cztqd_core import Scenario
from cztqd_core.families import family_of
from cztqd_core.scenario import keys_in

_KEPT_ACROSS_EXCITATIONS = (
    "noise.model",
    "noise.sampling",
    "noise.shots",
    "noise.seed",
    "noise.temperature_uk",
    "laser",
    "hardware",
    "lab.atom",
    "apparatus.mass_u",
    "apparatus.beam_profile",
    "apparatus.waist_um",
    "apparatus.waist_blue_um",
    "apparatus.waist_red_um",
    "apparatus.wavelength_nm",
    "apparatus.wavelength_blue_nm",
    "apparatus.wavelength_red_nm",
)


def _is_same_gate(one: Scenario, other: Scenario) -> bool:
    return (one.excitation, one.protocol) == (other.excitation, other.protocol)


def remembering(visited: Sequence[Scenario], scenario: Scenario) -> tuple[Scenario, ...]:
    """The last scenario of each gate, the latest first."""
    return scenario, *(each for each in visited if not _is_same_gate(each, scenario))


def _taking(scenario: Scenario, source: Scenario, *names: str) -> Scenario:
    keys = keys_in(*names)
    return scenario.without(*keys).with_values({key: value for key, value in source.changes().items() if key in keys})


def to_protocol(scenario: Scenario, protocol: str, visited: Sequence[Scenario]) -> Scenario:
    """On a first visit the shape of the pulse comes along, so that like is compared with like."""
    if protocol == scenario.protocol:
        return scenario
    switched = scenario.without("pulse.duration_us", "phases").with_values({"protocol": protocol})
    left = next((each for each in visited if _is_same_gate(each, switched)), None)
    return _taking(switched, left, "pulse", "phases", *family_of(left).own_keys) if left else switched


def to_excitation(scenario: Scenario, excitation: str, visited: Sequence[Scenario]) -> Scenario:
    """Other levels and other lasers: a first visit starts from their defaults."""
    if excitation == scenario.excitation:
        return scenario
    left = next((each for each in visited if each.excitation == excitation), Scenario({"excitation": excitation}))
    return _taking(to_protocol(left, scenario.protocol, visited), scenario, *_KEPT_ACROSS_EXCITATIONS)
