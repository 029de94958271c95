"""Warnings about keys that have no effect, or that hold another gate's default."""

from cztqd_core.scenario.keys import SPECS
from cztqd_core.scenario.model import Scenario, carried_defaults
from cztqd_core.scenario.traps import TRAP_KEYS


def about_laser_keys(scenario: Scenario) -> list[str]:
    replaced = {
        "laser.frequency_noise_hz2_per_hz": "laser.frequency_spectrum",
        "laser.servo_bump_hz2_per_hz": "laser.frequency_spectrum",
        "laser.intensity_noise_db_per_hz": "laser.intensity_spectrum",
    }
    laser = scenario.laser
    found = [
        f"{key} has no effect: {by} replaces it." for key, by in replaced.items() if scenario[key] and scenario[by]
    ]
    if laser.servo_bump_hz2_per_hz and not laser.frequency_spectrum and laser.servo_bump_centre_mhz > laser.band_mhz:
        found.append(f"The servo bump's centre lies past the noise band, which ends at {laser.band_mhz:g} MHz.")
    return found


def about_carried_defaults(scenario: Scenario) -> list[str]:
    return [
        f"{key} = {scenario[key]:g} is the default of the {gate} gate, carried along when the gate changed. The "
        f"{scenario.excitation} {scenario.protocol} gate's own is {f'{own:g} {SPECS[key].unit}'.strip()}: set the key, "
        "or leave it out of the scenario."
        for key, (gate, own) in carried_defaults(scenario).items()
    ]


def about_keys(scenario: Scenario) -> list[str]:
    unused = [f"{key} has no effect on this excitation and protocol." for key in scenario.unused_keys()]
    unused += [
        f"{spread} has no effect: {trap} replaces it."
        for spread, trap in TRAP_KEYS.items()
        if scenario[trap] and spread in scenario.changes()
    ]
    if scenario.atoms.second_level_mhz is None and scenario.atoms.second_level_coupling is not None:
        unused.append("atoms.second_level_coupling has no effect without atoms.second_level_mhz.")
    return about_carried_defaults(scenario) + unused + about_laser_keys(scenario)
