"""Values that are each allowed, and impossible together."""

import math

from cztqd_core.base.errors import InputError
from cztqd_core.scenario import traps
from cztqd_core.scenario.keys import SPECS, Values
from cztqd_core.scenario.sections import BRANCHES

_CLEAR_SIGMAS = 4  # of the distance between the atoms, which then meet in fewer than one shot in 30,000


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
    sigma_um, _ = traps.spreads_um(scenario)
    radial_key, _ = traps.acting_keys(scenario)
    least_um = _CLEAR_SIGMAS * math.sqrt(2) * sigma_um
    if distance_um < least_um:
        raise InputError(
            f"atoms.distance_um = {distance_um:g} is not allowed with {radial_key} = "
            f"{scenario[radial_key]:g}: the atoms would overlap, and must be at least {least_um:.3g} µm apart"
        )


def _check_traps(scenario: Values) -> None:
    for key, trap in traps.TRAP_KEYS.items():
        sigma_um, most_um = traps.spread_um(scenario, key), SPECS[key].limits[1]
        if sigma_um > most_um:
            raise InputError(
                f"{trap} = {scenario[trap]:g} is not allowed with noise.temperature_uk = "
                f"{scenario['noise.temperature_uk']:g}: the atoms would spread by {sigma_um:.3g} µm, and the model "
                f"takes at most {most_um:g} µm"
            )


def check(scenario: Values, *, apparatus_is_given: bool) -> None:
    if apparatus_is_given:
        _check_branching(scenario)
        _check_line_of_zero(scenario)
    _check_traps(scenario)
    if scenario["atoms.distance_um"] is not None:
        _check_distance(scenario, scenario["atoms.distance_um"])
