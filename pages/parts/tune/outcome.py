"""What a search found, beside the gate that it began from."""

from cztqd_core import Result, Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.converged import FULL
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.studies.tuning import tuner
from cztqd_core.views import changes
from cztqd_core.views.figures.comparison import summary_table
from pages.ui import display, jobs

_FRESH = "Both errors are converged averages over noise, on shots that the search never used."
_TRY_AGAIN = "Wider limits, or fewer held settings, may help."


def check_size(*scenarios: Scenario) -> None:
    steps = sum(FastEngine().work(calibrate(each).on(each)) for each in scenarios)
    check_work(steps, FULL.first_shots, jobs.MAX_STEPS, what="the check on fresh shots")


def checked(before: Scenario, after: Scenario, measure: str) -> tuple[list[display.Block], list[display.Block]]:
    """The verdict with what has changed, which come first; and the figures of both gates."""

    def check() -> tuple[Result, Result]:
        check_size(before, after)
        fresh = tuner.on_fresh_shots(before, after)
        return fresh.before, fresh.after

    job = jobs.result_of("fresh-shots", (before, after), check)
    what_changed = [display.table(changes.changes_table(before, after))] * (before != after)
    if job.value is None:
        return [display.progress(job, "Checking on fresh shots"), *what_changed], []
    verdict = changes.change_of_error(*job.value, measure)
    if not changes.is_a_gain(*job.value, measure):
        verdict += f" {_TRY_AGAIN}"
    figures = summary_table({"Before": job.value[0], "After": job.value[1]}, measure)
    return [display.notes(verdict, tone="finding"), *what_changed], [display.table(figures), display.notes(_FRESH)]
