"""Values that are each allowed, and impossible together."""

import math
from typing import Any, Protocol

from cztqd_core.base.errors import InputError
from cztqd_core.scenario.keys import SPECS
from cztqd_core.scenario.sections import BRANCHES

_CLEAR_SIGMAS = 4  # of the distance between the atoms, which then meet in fewer than one shot in 30,000


class Values(Protocol):
    """A scenario that is still being made."""

    def __getitem__(self, key: str) -> Any: ...

    def uses(self, key: str) -> bool: ...


def _check_branching(scenario: Values) -> None:
    for branches in BRANCHES.values():
        used = [key for key in branches.values() if scenario.uses(key)]
        if (total := sum(scenario[key] for key in used)) > 1 + 1e-12:
            raise InputError(f"{' + '.join(used)} = {total:g} is not allowed: the sum must be at most 1")


def _check_line_of_zero(scenario: Values) -> None:
    delta_blue_mhz = scenario["pulse.delta_blue_mhz"]
    splitting_mhz = scenario["apparatus.qubit_splitting_mhz"]
    nearest_mhz = SPECS["pulse.delta_blue_mhz"].limits[0]
    if scenario.uses("apparatus.qubit_splitting_mhz") and abs(delta_blue_mhz + splitting_mhz) < nearest_mhz:
        raise InputError(
            f"pulse.delta_blue_mhz = {delta_blue_mhz:g} is not allowed with apparatus.qubit_splitting_mhz = "
            f"{splitting_mhz:g}: it puts the blue laser on the line from |0⟩ to |p⟩"
        )


def _check_distance(scenario: Values, distance_um: float) -> None:
    sigma_um = scenario["noise.radial_sigma_um"]
    least_um = _CLEAR_SIGMAS * math.sqrt(2) * sigma_um
    if distance_um < least_um:
        raise InputError(
            f"atoms.distance_um = {distance_um:g} is not allowed with noise.radial_sigma_um = "
            f"{sigma_um:g}: the atoms would overlap, and must be at least {least_um:.3g} µm apart"
        )


def check(scenario: Values, *, apparatus_is_given: bool) -> None:
    if apparatus_is_given:
        _check_branching(scenario)
        _check_line_of_zero(scenario)
    if scenario["atoms.distance_um"] is not None:
        _check_distance(scenario, scenario["atoms.distance_um"])
