"""Which gate wins, over two noise levels of the user's choice."""

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.scenario import SPECS
from cztqd_core.studies.comparing.entrants import entrants
from cztqd_core.studies.comparing.winner_map import WinnerMap, level_keys, winner_map
from cztqd_core.views.figures.winner_map import winner_figure
from cztqd_core.views.findings import map_finding
from pages.parts.compare import gates as compare_gates
from pages.ui import display, jobs, session, shell

_ABOUT = (
    "The pulses are the recalibrated ones of All gates, and are not chosen or designed again. Where a gate's laser "
    "power is set on the moving atoms, it is set again in each cell. All other noise stays as you set it, so the "
    "temperature changes the position spread only if you gave trap frequencies. Each error is averaged to about "
    f"{FOR_CURVES.tolerance:.0%}, and a lead of under two standard errors is a tie. Point at a cell for every gate's "
    "error."
)


def _choices(scenario: Scenario, match: str) -> tuple[str, str, list[str]]:
    """The keys across and up, and the gates to leave out of the first map."""
    by_label = {SPECS[key].label: key for key in level_keys(scenario)}
    rivals = [each.look for each in entrants(scenario, match) if not each.is_yours]
    with st.container(horizontal=True):
        across = st.selectbox("Across", list(by_label), width=180)
        up = st.selectbox("Up", [label for label in by_label if label != across], width=180)
        designed = [each.label for each in rivals if each.is_designed]
        labels = [each.label for each in rivals]
        left_out = st.pills("Leave out of the first map", labels, selection_mode="multi", default=designed)
    return by_label[across], by_label[up], left_out


def _blocks(found: WinnerMap, left_out: list[str], is_finished: bool) -> list[display.Block]:
    kept = found.without(left_out)
    is_standard = all((gate.label in left_out) == gate.is_designed for gate in found.gates)
    among = "the standard gates" if is_standard else "the gates kept"
    findings = f"{map_finding(kept, among)} {map_finding(found, 'all gates')}"
    figures = {
        "kept-winners": winner_figure(kept, f"Among {among}"),
        "all-winners": winner_figure(found, "Among all gates"),
    }
    short = sum(any(each.is_stopped_short for each in averages) for averages in found.cells.values())
    rough = f"In {short} of the cells an average stopped short at the work limit, which makes ties wider." * bool(short)
    return [
        display.notes(findings if is_finished else "The count of wins follows when the map is full.", tone="finding"),
        display.charts(figures, height="390px"),
        display.notes(_ABOUT, rough, warnings=found.missing),
    ]


@shell.fragment
def show(scenario: Scenario) -> None:
    match = compare_gates.chosen_match(scenario)
    x_key, y_key, left_out = _choices(scenario, match)
    field = compare_gates.solved_field("winners", scenario, match)
    if field is None:
        return
    measure = session.current().measure
    job: jobs.Progress[WinnerMap] = jobs.watch(
        "winners",
        (scenario, match, x_key, y_key, measure),
        lambda report: winner_map(
            compare_gates.each_protocol_once(field), x_key, y_key, report, jobs.MAX_STEPS, measure
        ),
    )
    blocks = _blocks(job.value, left_out, not job.is_running) if job.value else []
    missing = display.notes(warnings=field.missing)
    display.show("winners", *blocks, missing, display.progress(job, "Filling in the map"))
