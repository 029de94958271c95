"""The exhibits of the Paper page."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from cztqd_core.published.claims import RULE, TONES, Exhibit, scorecard
from cztqd_core.published.paper.report import SECTIONS, Maker, all_exhibits
from pages.ui import display, jobs, shell


def _computed(name: str, makers: Sequence[Maker]) -> jobs.Progress[list[Exhibit]]:
    def work(report: jobs.Report[list[Exhibit]]) -> None:
        done: list[Exhibit] = []
        for make in makers:
            done = [*done, make()]
            report(len(done) / len(makers), done)

    return jobs.watch("paper", name, work)


def _show_exhibit(exhibit: Exhibit) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(exhibit.title, width="content")
        for name, text in exhibit.csv_files().items():
            shell.download(name, text, name, mime="text/csv", type="tertiary")
        if exhibit.scenario:
            shell.open_in_explorer(exhibit.scenario)
    blocks = []
    if exhibit.figures:
        blocks.append(display.charts(exhibit.figures, columns=len(exhibit.figures), height="420px"))
    blocks.append(display.notes(exhibit.caption))
    if exhibit.table and (exhibit.is_drawing or not exhibit.figures):
        blocks.append(display.table(exhibit.table))
    display.show(exhibit.name, *blocks, display.table(scorecard(exhibit.claims)))


@st.fragment
def show(section: str) -> None:
    job = _computed(section, SECTIONS[section])
    for exhibit in job.value or []:
        _show_exhibit(exhibit)
    display.show("paper-progress", display.progress(job, "Recomputing", RULE))


@st.fragment
def show_scorecard() -> None:
    job = _computed("scorecard", all_exhibits())
    claims = [claim for exhibit in job.value or [] for claim in exhibit.claims]
    counts, card = Counter(claim.verdict for claim in claims), scorecard(claims)
    display.show(
        "scorecard",
        display.tiles(
            *(display.Tile(name, name.capitalize(), str(counts[name]), "claims", tone) for name, tone in TONES.items())
        ),
        display.notes(f"One rule judges every row. {RULE}"),
        display.progress(job, "Recomputing the whole paper"),
        display.table(card),
    )
    shell.download("scorecard.csv", card.to_csv(), "scorecard.csv", disabled=job.is_running)
