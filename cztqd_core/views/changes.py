"""Two gates side by side: which settings differ, and what that does to the error."""

import math

from cztqd_core.base.numbers import error_text
from cztqd_core.base.text_table import Cell, Table
from cztqd_core.drive.lasers import has_steady_lasers, lasers_mhz
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.common.constant_rabi import ConstantFamily
from cztqd_core.families.free_form import PHASE
from cztqd_core.fidelity.measures import error_name
from cztqd_core.scenario import SPECS, Scenario, keys_in
from cztqd_core.scenario.model import value_text
from cztqd_core.studies.result import Result, errors_of


def _settings(scenario: Scenario) -> dict[str, str]:
    """By label: all that tells one gate from another, with the calibrated settings as they came out."""
    family, gate = family_of(scenario), calibrate(scenario)
    found = {"Protocol": family.label, "Gate time": f"{1000 * gate.schedule.duration_us:.1f} ns"}
    if has_steady_lasers(scenario):
        lasers = lasers_mhz(scenario)
        found |= {"Blue laser Ω_B": f"{lasers['blue']:.4g} MHz", "Red laser Ω_R": f"{lasers['red']:.4g} MHz"}
    calibrated = family.holding(scenario, gate.settings)
    for key in keys_in("excitation", "pulse", "phases", "atoms", "noise", "laser", "apparatus", "hardware"):
        value = calibrated.get(key, scenario[key])
        if scenario.uses(key) and SPECS[key].is_scalar and value is not None:
            found[SPECS[key].label] = value_text(key, float(f"{value:.4g}") if isinstance(value, float) else value)
    if isinstance(family, ConstantFamily):
        for name, setting in zip(family.setting_names, gate.settings, strict=False):
            found[name[0].upper() + name[1:]] = f"{setting:.3f}"
    if scenario.uses(PHASE) and scenario[PHASE]:
        found["Shape"] = f"{len(scenario[PHASE])} designed coefficients"
    return found


def changes_table(before: Scenario, after: Scenario, *, is_upright: bool = False) -> Table:
    """A column for each changed setting, or upright a row. A setting that the new gate does not have is left out."""
    old, new = _settings(before), _settings(after)
    changed = [label for label in new if old.get(label) != new[label]]
    if is_upright:
        return Table(
            ["What changed", "Before", "After"], [[label, old.get(label, "–"), new[label]] for label in changed]
        )
    rows: list[list[Cell]] = [
        ["Before", *(old.get(label, "–") for label in changed)],
        ["After", *(new[label] for label in changed)],
    ]
    return Table(["What changed", *changed], rows)


def is_a_gain(before: Result, after: Result, measure: str) -> bool:
    """A gain counts when it is over two standard errors."""
    old, new = (errors_of(each, measure).whole for each in (before, after))
    return old.mean - new.mean > 2 * math.hypot(old.standard_error or 0.0, new.standard_error or 0.0)


def change_of_error(before: Result, after: Result, measure: str) -> str:
    old, new = (errors_of(each, measure).whole for each in (before, after))
    texts = [error_text(each.mean, each.standard_error) for each in (old, new)]
    sentence = f"The {error_name(measure)} goes from {texts[0]} to {texts[1]}"
    if is_a_gain(before, after, measure):
        rise = after.peak_rabi_mhz / before.peak_rabi_mhz - 1
        stronger = f" The new gate also uses a peak Rabi frequency that is {rise:.0%} higher." * (rise > 0.02)
        return f"{sentence}, which is {1 - new.mean / old.mean:.0%} less.{stronger}"
    return f"{sentence}, so the new gate is no better than the old one."
