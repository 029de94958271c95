"""A button that solves the gate again in QuTiP, and the two engines' answers side by side."""

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.studies.cross_check import Solved, cross_check
from cztqd_core.waveforms import Waveform
from cztqd_core.words.cross_check import differences_table
from pages.ui import display, jobs


def show(key: str, scenario: Scenario, waveform: Waveform | None = None, *, pending: bool = False) -> None:
    """`pending` keeps the page polling for other work of its own."""

    def check(report: jobs.Report[tuple[Solved, Solved] | None]) -> None:
        report(1.0, cross_check(scenario, jobs.MAX_STEPS, lambda: report(0.0, None), waveform))

    what = "waveform" if waveform else "scenario"
    with st.container(horizontal=True, vertical_alignment="center"):
        job = jobs.on_request(key, (scenario, waveform), check, "Cross-check in QuTiP")
        st.caption(f"Solves this {what} again as a plain master equation. It takes from seconds to a minute or two.")
    blocks = [display.table(differences_table(*job.value))] if job.value else []
    status = display.notes("QuTiP is solving…" if job.is_running else "", warnings=[job.error])
    display.show(key, *blocks, status, pending=job.is_running or pending)
