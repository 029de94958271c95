"""Search for a better pulse under the user's limits."""

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.base.numbers import loss_text
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.free_form import FREE_FORM
from cztqd_core.studies.tuning import progress
from cztqd_core.studies.tuning.limits import limits_from
from cztqd_core.views.figures.overview import gate_figures, two_gates
from cztqd_core.views.figures.style import Figure
from cztqd_core.views.figures.tuning import course_figure
from pages.parts.tune import limits, outcome
from pages.ui import display, jobs, session, shell

METHODS = {"design": "Design a free-form pulse", "keys": "Tune this gate's settings"}
ABOUT_DESIGN = (
    "The designer shapes one pulse for your atoms, noise, laser spectra and hardware, within the limits above. The "
    "first design takes longer, because the solver is prepared once."
)
ABOUT_KEYS = (
    "The search keeps your protocol, and varies its pulse and its phases for your atoms, noise, laser spectra and "
    "hardware, within the limits above."
)
TAKEN = "This is now your gate, on every page and in the exports. The gate from before is pinned beside it."


def figures_of(
    before: Scenario, after: Scenario | None, course: progress.Course | None, *, designs: bool
) -> dict[str, Figure]:
    gate = two_gates(after, before, "Before") if after else gate_figures(before, calibrate(before))
    if course is None:
        return gate
    colour = (FREE_FORM if designs else family_of(before)).colour
    return {"pulses": gate["pulses"], "populations": gate["populations"], "search": course_figure(course, colour)}


def while_searching(course: progress.Course | None, *, designs: bool) -> str:
    if not (course and course.errors):
        return ABOUT_DESIGN if designs else ABOUT_KEYS
    return (
        f"The best gate so far has a Bell error of about {loss_text(course.errors[-1])} on the training shots. Your "
        f"present gate has {loss_text(course.present_error)}."
    )


@shell.fragment
def search(state: session.Session, *, designs: bool) -> None:
    scenario, allowed = state.scenario, limits.chosen_limits(state, designs=designs)

    def work(report: jobs.Report[progress.Course]) -> None:
        outcome.check_size(scenario)
        within = limits_from({"max_rabi_mhz": None} | allowed, held)
        progress.follow(scenario, within, report, jobs.MAX_SEARCH_STEPS, designs=designs)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        held = limits.held_keys(state, designs=designs)
        slot, label = ("design", "Design the pulse") if designs else ("tune", "Tune the gate")
        job = jobs.on_request(slot, (scenario, *allowed.values(), *sorted(held)), work, label)
        if not job.is_running:
            state.tuning.collect()
            session.write_link()
        before, after = scenario, None if job.is_running else state.tuning.found_for(scenario)
        is_taken = not (job.is_running or after) and state.tuning.taken == scenario and state.pinned is not None
        if after and after != scenario and st.button("Use this gate", type="primary", icon=":material/check:"):
            state.take_design()
            st.rerun()
        if is_taken and state.pinned:
            before, after = state.pinned, scenario
            shell.next_step("export it", "Lab", "export")

    first = [display.notes(while_searching(job.value, designs=designs), tone="finding")]
    last: list[display.Block] = []
    if after:
        first, last = outcome.checked(before, after, state.measure)
    shown = after or (job.value.best if job.value else None)
    figures = figures_of(before, shown, job.value, designs=designs)
    display.show(
        "tune",
        display.notes(TAKEN * is_taken, tone="solved"),
        *first,
        display.progress(job, "Searching"),
        display.charts(figures, columns=3, height="max(340px, min(100vh - 400px, 480px))"),
        *last,
    )


state = shell.start("Tune")
shell.heading("Can it be improved?", state.scenario)
is_free = family_of(state.scenario).has_free_shape  # then its settings are its shape
search(state, designs=is_free or shell.section_picker("section", METHODS) == "design")
