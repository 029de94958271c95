"""Search for a better pulse under the user's limits."""

import math
import re
from dataclasses import replace

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.base.numbers import loss_text
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import LEAST_DETUNING_LIMIT_MHZ
from cztqd_core.families.free_form import FREE_FORM
from cztqd_core.fidelity.resources import laser_peaks_mhz, resources
from cztqd_core.scenario import SPECS, files, keys_in
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.tuning import progress
from cztqd_core.studies.tuning.design.ansatz import HOLDABLE_KEY
from cztqd_core.studies.tuning.limits import LIMIT_SPECS, limits_from
from cztqd_core.views.figures.overview import gate_figures, two_gates
from cztqd_core.views.figures.style import Figure
from cztqd_core.views.figures.tuning import course_figure
from pages.parts.tune import outcome
from pages.ui import controls, display, jobs, shell

_NEVER_TUNED = ("pulse.edge_ns", "pulse.sense")
METHODS = {"design": "Design a free-form pulse", "keys": "Tune this gate's settings"}
ABOUT_DESIGN = (
    "This shapes one pulse for your atoms, noise, laser spectra and hardware. The first design takes longer, as it "
    "compiles a small kernel."
)
ABOUT_KEYS = (
    "This keeps the protocol, and searches its pulse and phases for your atoms, noise, laser spectra and hardware."
)


def limits_of(scenario: Scenario, *, designs: bool) -> dict[str, Spec]:
    """The sliders, which start at what the present gate uses."""
    gate = calibrate(scenario)
    needs = resources(gate.asked)
    peaks_mhz = {"max_rabi_mhz": needs.peak_rabi_mhz}
    if scenario.excitation == "quadrupole":
        peaks_mhz = dict(zip(("max_blue_mhz", "max_red_mhz"), laser_peaks_mhz(gate.asked), strict=True))
    present = {name: math.ceil(peak_mhz * 100) / 100 for name, peak_mhz in peaks_mhz.items()}
    present["max_gate_time_us"] = math.ceil(round(gate.schedule.duration_us * 1e5, 6)) / 1e5
    present["max_detuning_mhz"] = max(math.ceil(needs.peak_detuning_mhz), LEAST_DETUNING_LIMIT_MHZ)
    specs = {}
    for name, value in present.items():
        low, high = LIMIT_SPECS[name].limits
        specs[name] = replace(LIMIT_SPECS[name], default=min(max(value, low), high))
    return specs | {"max_bandwidth_mhz": LIMIT_SPECS["max_bandwidth_mhz"]} if designs else specs


def held_keys(scenario: Scenario, *, designs: bool) -> list[str]:
    """A lab cannot easily move Δ_B, so that starts out held."""
    keys = [HOLDABLE_KEY] if designs else keys_in("pulse", "phases")
    keys = [key for key in keys if scenario.uses(key) and key not in _NEVER_TUNED]
    if not keys:
        return []
    return st.pills(
        "Hold at the present value",
        keys,
        selection_mode="multi",
        default=[key for key in keys if key == HOLDABLE_KEY],
        format_func=lambda key: re.sub(r"(\S)_(\w+)", r"\1$_{\\mathrm{\2}}$", SPECS[key].label),
        key=f"hold-{designs}-{scenario.excitation}-{scenario.protocol}",
    )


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
        allowed = limits_from({"max_rabi_mhz": None} | limits, held)
        progress.follow(scenario, allowed, report, jobs.MAX_SEARCH_STEPS, designs=designs)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        held = held_keys(scenario, designs=designs)
        # Each method has its slot, so that a look at the other loses nothing.
        slot, label = ("design", "Design the pulse") if designs else ("tune", "Tune the gate")
        job = jobs.on_request(slot, (scenario, *limits.values(), *sorted(held)), work, label)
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
    display.show("tune", headline, display.progress(job, "Searching"), *tables[:1], charts, *tables[1:])


state = shell.start("Tune")
shell.heading("Can it be improved?", state.scenario)
is_free = family_of(state.scenario).has_free_shape  # then its settings are its shape
search(state.scenario, designs=is_free or shell.section_picker("section", METHODS) == "design")
