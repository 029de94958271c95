"""Published experiments: their budget beside the model's, and cTQD on their apparatus."""

import streamlit as st

from cztqd_core.published.claims import RULE
from cztqd_core.published.experiments.contest import contest, rival_of
from cztqd_core.published.experiments.report import SCORECARDS
from cztqd_core.published.experiments.scorecard import MARKS, input_table
from cztqd_core.scenario.labs import LABS, Lab
from pages.ui import display, jobs, shell
from pages.ui.session import Session


def heading(title: str) -> None:
    st.header(title)
    st.html('<div style="opacity: 0.75">Does the model recover what real labs report? Nothing here is fitted.</div>')
    shell.prepare_solver("dipole", "quadrupole", has_second_level=True)


def _budget(lab: Lab) -> None:
    job = jobs.result_of("experiment", lab.name, SCORECARDS[lab.name], at_once=True)
    blocks = []
    if card := job.value:
        blocks = [
            display.charts({"their-budget": card.figure()}, columns=1, height="clamp(400px, 100vh - 340px, 680px)"),
            display.notes(f"{card.finding} {card.caveat}", tone="finding"),
            display.table(card.table()),
            display.notes(f"Their figures are from {card.title}. One rule judges them, as on the Paper page. {RULE}"),
        ]
    display.show("their-budget", *blocks, display.progress(job, "Solving their gate"))


def _against_ctqd(lab: Lab) -> None:
    job = jobs.result_of("experiment-ctqd", lab.name, lambda: contest(lab), at_once=True)
    blocks = []
    if found := job.value:
        blocks = [
            display.notes(found.finding, tone="finding", warnings=found.warnings),
            display.table(found.table()),
            display.notes(found.terms),
        ]
    display.show("experiment-ctqd", *blocks, display.progress(job, "Solving both gates"))


def show(state: Session) -> None:
    labels = {name: f"{each.atom}, {each.authors.split()[0]}" for name, each in LABS.items()}  # short, for a phone
    with st.container(horizontal=True, vertical_alignment="center"):
        lab = LABS[shell.section_picker("experiment", labels)]
        with_ctqd = st.toggle("Show cTQD on this apparatus", key="with_ctqd")
        shell.open_in_explorer(lab.scenario, "This lab in the Explorer")
        if with_ctqd:
            shell.open_in_explorer(rival_of(lab), "Its cTQD in the Explorer")
    with st.container():  # always there, so that the tables below keep their place in the page
        if with_ctqd:
            _against_ctqd(lab)
    _budget(lab)
    st.subheader("Inputs")
    display.show("experiment-inputs", display.notes(MARKS), display.table(input_table(lab)))
