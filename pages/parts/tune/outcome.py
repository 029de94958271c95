"""What a search found, beside the present gate, on shots that it never saw."""

import math

from cztqd_core import Scenario
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.text_table import Table
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.converged import FULL
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.scenario import SPECS, keys_in
from cztqd_core.studies.tuning import tuner
from cztqd_core.views.figures.comparison import summary_table
from pages.ui import display, jobs, scenario_controls


def check_size(*scenarios: Scenario) -> None:
    steps = sum(FastEngine().work(calibrate(each).on(each)) for each in scenarios)
    check_work(steps, FULL.first_shots, jobs.MAX_STEPS, what="the check on fresh shots")


def settings_table(before: Scenario, after: Scenario) -> Table:
    keys = [key for key in keys_in("pulse", "phases") if after.uses(key)]

    def row(name: str, scenario: Scenario) -> list[str]:
        phases_pi = scenario_controls.present_phases(scenario)
        values = (phases_pi.get(key, scenario[key]) if scenario.uses(key) else None for key in keys)
        cells = ("–" if value is None else value if isinstance(value, str) else f"{value:.5g}" for value in values)
        return [f"{name}: {family_of(scenario).label}", *cells]

    headings = (f"{SPECS[key].symbol or SPECS[key].label} ({SPECS[key].unit})".removesuffix(" ()") for key in keys)
    return Table(["Pulse", *headings], [row("Before", before), row("After", after)])


def verdict(tuned: tuner.Tuned) -> str:
    """A gain counts when it is over two standard errors."""
    before, after = tuned.before, tuned.after
    old, new = (fidelity_text(each.fidelity_realistic, each.standard_error) for each in (before, after))
    change = f"On a converged average that the search never used, F goes from {old} to {new}."
    gain = (after.fidelity_realistic or 0.0) - (before.fidelity_realistic or 0.0)
    if gain > 2 * math.hypot(before.standard_error or 0.0, after.standard_error or 0.0):
        return change
    return f"This is no better than the present gate. {change} Wider limits or a longer search may help."


def checked(scenario: Scenario, best: Scenario) -> tuple[display.Block, list[display.Block]]:
    """The headline, and the tables of what changed and of the figures."""

    def check() -> tuner.Tuned:
        check_size(scenario, best)
        return tuner.on_fresh_shots(scenario, best)

    job = jobs.result_of("fresh-shots", (scenario, best), check)
    if job.value is None:
        return display.progress(job, "Checking on fresh shots"), []
    tables = settings_table(scenario, best), summary_table({"Before": job.value.before, "After": job.value.after})
    return display.notes(verdict(job.value), tone="finding"), list(map(display.table, tables))
