"""The paper's tests applied to the user's gate, and its search run on request."""

import numpy as np
import streamlit as st

from cztqd_core import Scenario
from cztqd_core.base.numbers import error_text
from cztqd_core.base.text_table import Table
from cztqd_core.families import ADIABATIC
from cztqd_core.families.ctqd import minimum_duration_us
from cztqd_core.published.paper import criteria, feasible_pulse
from cztqd_core.scenario import SPECS
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.scenario.sections import EXCITATIONS
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.descriptions import describe
from cztqd_core.views.figures import style
from pages.ui import controls, display, jobs, shell
from pages.ui.display import Tile

_SETTINGS = {
    "excitation": Spec(label="Domain", choices=EXCITATIONS, default="dipole", help="LCG pulses, or ZCHG pairs."),
    "seed": Spec(label="Seed", integer=True, limits=(0, 100), default=0, help="The same seed finds the same pulse."),
}


@scenario_cache(32)
def _verdicts(scenario: Scenario) -> tuple[Tile, ...]:
    feasible, overlap = criteria.is_feasible(scenario), criteria.eigenstate_overlap(scenario)
    follows = overlap >= criteria.ADIABATIC_FROM
    threshold = criteria.FEASIBLE_ABOVE[scenario.excitation]
    return (
        Tile("feasible", "Feasible", "Yes" if feasible else "No", f"F₀ > {threshold}", "good" if feasible else "bad"),
        Tile(
            "wide-adiabatic",
            "Adiabatic",
            "Yes" if follows else "No",
            f"lowest overlap {overlap:.4f}; needs 0.99",
            "good" if follows else "",
            width=1.8,
        ),
        Tile("t-min", "T_min (µs)", f"{minimum_duration_us(scenario):.3g}", "TQD peak 10% up"),
    )


def _history(found: feasible_pulse.SearchResult | None, excitation: str) -> style.Figure:
    history, limit = found.history if found else (), 1 - criteria.FEASIBLE_ABOVE[excitation]
    traces = [
        style.line(
            np.arange(len(history)) + 1,
            style.infidelity(history),
            "Best candidate",
            ADIABATIC.colour,
        ),
        style.guide([0, feasible_pulse.GENERATIONS], [limit, limit], "Feasible below"),
    ]
    note = "Being adiabatic ranks before F₀, so the line can rise."
    x_axis = style.axis("Generation", (0, feasible_pulse.GENERATIONS))
    return style.figure(
        "The search", traces, note=note, xaxis=x_axis, yaxis=style.infidelity_axis("Intrinsic Bell error 1 − F₀")
    )


@shell.fragment
def show(scenario: Scenario) -> None:
    st.subheader("The paper's tests, on the Explorer's gate")
    display.show("verdicts", display.notes(describe(scenario)), display.tiles(*_verdicts(scenario)))
    st.subheader("Search for a feasible adiabatic pulse")
    chosen = controls.settings("search-settings", _SETTINGS)
    start, seed = Scenario({"excitation": chosen["excitation"], "protocol": "adiabatic"}), chosen["seed"]
    with st.container(horizontal=True, vertical_alignment="center"):
        job: jobs.Progress[feasible_pulse.SearchResult] = jobs.on_request(
            "search",
            (start, seed),
            lambda report: feasible_pulse.search_pulse(start, seed=seed, progress=report),
            "Run the search",
        )
        if found := job.value:
            shell.open_in_explorer(found.scenario)
    rows = [
        [
            f"{SPECS[key].label} ({SPECS[key].unit})",
            f"{low:g} to {high:g}",
            f"{start[key]:g}",
            f"{found.scenario[key]:.4g}" if found else "–",
        ]
        for key, (low, high) in feasible_pulse.DOMAINS[start.excitation].items()
    ]
    outcome = "Differential evolution over the paper's domain, with the paper's atoms. It ignores decay and noise."
    if found:
        outcome = (
            f"The best pulse so far has an intrinsic Bell error of {error_text(1 - found.fidelity_intrinsic)}, and its "
            f"lowest eigenstate overlap is {found.eigenstate_overlap:.4f}."
        )
    display.show(
        "search",
        display.progress(job, "Searching"),
        display.notes(outcome, tone="finding"),
        display.table(Table(["Parameter", "Domain", "Published", "Found"], rows)),
        display.charts({"search": _history(found, start.excitation)}, columns=1, height="300px"),
    )
