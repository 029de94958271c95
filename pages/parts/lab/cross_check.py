"""A button that solves the gate again in QuTiP, and the two engines' answers side by side."""

from dataclasses import dataclass

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.studies.cross_check import QUEUE, Solved, cross_check
from cztqd_core.views.findings import differences_table
from pages.ui import display, jobs

MAX_CHECK_STEPS = 4 * jobs.MAX_STEPS  # a check is asked for, queued and run at low priority, so it may take minutes


@dataclass(frozen=True)
class _Check:
    place_in_queue: int = 0
    answers: tuple[Solved, Solved] | None = None


def _doing(place_in_queue: int) -> str:
    if not place_in_queue:
        return "QuTiP is solving…"
    return (
        f"This check is waiting its turn, as number {place_in_queue} in the queue. "
        f"The server runs {QUEUE.most_at_once} checks at a time."
    )


def show(key: str, scenario: Scenario, waveform: Waveform | None = None, *, pending: bool = False) -> None:
    """`pending` keeps the page polling for other work of its own."""

    def check(report: jobs.Report[_Check]) -> None:
        answers = cross_check(scenario, MAX_CHECK_STEPS, lambda place: report(0.0, _Check(place)), waveform)
        report(1.0, _Check(answers=answers))

    what = "waveform" if waveform else "scenario"
    with st.container(horizontal=True, vertical_alignment="center"):
        job = jobs.on_request(key, (scenario, waveform), check, "Cross-check in QuTiP")
        st.caption(f"Solves this {what} again as a plain master equation. It takes from seconds to a few minutes.")
    state = job.value or _Check()
    blocks = [display.table(differences_table(*state.answers))] if state.answers else []
    status = display.notes(_doing(state.place_in_queue) if job.is_running else "", warnings=[job.error])
    display.show(key, *blocks, status, pending=job.is_running or pending)
