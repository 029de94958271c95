"""Search for a better pulse under the user's limits."""

import math
from dataclasses import replace

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.base.numbers import loss_text
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import LEAST_DETUNING_LIMIT_MHZ
from cztqd_core.families.free_form import FREE_FORM
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import files
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.tuning import progress, tuner
from cztqd_core.views.figures.overview import gate_figures, two_gates
from cztqd_core.views.figures.style import Figure
from cztqd_core.views.figures.tuning import course_figure
from pages.parts.tune import outcome
from pages.ui import controls, display, jobs, shell

METHODS = {"design": "Design a free-form pulse", "keys": "Tune this gate's settings"}
ABOUT_DESIGN = (
    "This shapes one pulse for your atoms, noise, laser spectra and hardware. The first design takes longer, as it "
    "compiles a small kernel."
)
ABOUT_KEYS = (
    "This keeps the protocol, and searches its pulse and phases for your atoms, noise, laser spectra and hardware."
)


def limits_of(scenario: Scenario, *, designs: bool) -> dict[str, Spec]:
    gate = calibrate(scenario)
    needs = resources(gate.asked)
    present = (
        math.ceil(needs.peak_rabi_mhz * 100) / 100,
        math.ceil(round(gate.schedule.duration_us * 1e5, 6)) / 1e5,
        max(math.ceil(needs.peak_detuning_mhz), LEAST_DETUNING_LIMIT_MHZ),
    )
    specs = {
        name: replace(spec, default=min(max(value, spec.limits[0]), spec.limits[1]))
        for (name, spec), value in zip(tuner.LIMIT_SPECS.items(), present, strict=False)
    }
    return tuner.LIMIT_SPECS | specs if designs else specs


def figures_of(scenario: Scenario, course: progress.Course | None, *, designs: bool) -> dict[str, Figure]:
    if course is None:
        return gate_figures(scenario, calibrate(scenario))
    gate = two_gates(course.best, scenario, "Before") if course.best else gate_figures(scenario, calibrate(scenario))
    colour = (FREE_FORM if designs else family_of(scenario)).colour
    return {"pulses": gate["pulses"], "populations": gate["populations"], "search": course_figure(course, colour)}


@shell.fragment
def search(scenario: Scenario, *, designs: bool) -> None:
    limits = controls.settings("design-limits" if designs else "limits", limits_of(scenario, designs=designs))

    def work(report: jobs.Report[progress.Course]) -> None:
        outcome.check_size(scenario)
        progress.follow(scenario, tuner.limits_from(limits), report, jobs.MAX_SEARCH_STEPS, designs=designs)

    with st.container(horizontal=True, vertical_alignment="center"):
        # Each method has its slot, so that a look at the other loses nothing.
        slot, label = ("design", "Design the pulse") if designs else ("tune", "Tune the gate")
        job = jobs.on_request(slot, (scenario, *limits.values()), work, label)
        course = job.value
        best = course.best if course and not job.is_running else None
        if best:
            name = "designed.toml" if designs else "tuned.toml"
            st.download_button("Save as TOML", files.render(best.to_dict()), name, on_click="ignore")
            shell.open_in_explorer(best, "Apply in the Explorer")
    headline = display.notes(ABOUT_DESIGN if designs else ABOUT_KEYS, tone="finding")
    tables: list[display.Block] = []
    if best:
        headline, tables = outcome.checked(scenario, best)
    elif course and course.errors:
        so_far, present = loss_text(course.errors[-1]), loss_text(course.present_error)
        text = f"Best so far, on the search's own shots: 1 − F ≈ {so_far}. The present gate has {present}."
        headline = display.notes(text, tone="finding")
    charts = display.charts(
        figures_of(scenario, course, designs=designs), columns=3, height="max(340px, min(100vh - 400px, 480px))"
    )
    display.show("tune", headline, display.progress(job, "Searching"), charts, *tables)


state = shell.start("Tune")
shell.heading("Can it be improved?", state.scenario)
is_free = family_of(state.scenario).has_free_shape  # then its settings are its shape
search(state.scenario, designs=is_free or shell.section_picker("section", METHODS) == "design")
