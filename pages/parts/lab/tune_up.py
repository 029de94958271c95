"""Which knobs to scan in the lab, in which order, and how precisely each must be set."""

import re
from dataclasses import replace

import streamlit as st

from cztqd_core.exports.scan_files import scan_archive
from cztqd_core.families import family_of
from cztqd_core.scenario import SPECS
from cztqd_core.studies.measuring import tuning_up
from cztqd_core.studies.measuring.knobs import ABOUT_TOLERANCES
from cztqd_core.studies.measuring.scans import POINTS, Scan
from cztqd_core.studies.measuring.tuning_up import TuneUp
from cztqd_core.views import measuring
from pages.ui import controls, display, jobs, played_gate, session

_SETTINGS = {
    "shots": tuning_up.SHOTS,
    "seed": replace(SPECS["noise.seed"], help="Another seed gives another miscalibration, and other counts."),
}
_ORDER = (
    f"Run these scans in this order, {POINTS} points each. Fit a Gaussian to each, and move to its centre before the "
    "next. A direction turns several knobs together, along an eigenvector of the error's Hessian, so that one scan "
    "does not spoil another. A direction that hardly changes the error is left out, and the first one is the flattest, "
    "so it need not be found precisely. The echo cannot see the one-qubit phase, so that comes last, without the echo."
)


def _chosen_scan(found: TuneUp) -> Scan:
    scans = {scan.label: scan for scan in (*found.order, *(knob.scan for knob in found.knobs.values()))}
    return scans[st.selectbox("Scan to show", list(scans), format_func=lambda label: label.replace("_", ""), width=280)]


def show(state: session.Session) -> None:
    scenario, gate = played_gate.chosen(state.scenario)
    row, answer = st.container(horizontal=True, vertical_alignment="bottom"), st.container()
    chosen = controls.settings("rehearsal", _SETTINGS)

    def work(report: jobs.Report[TuneUp | None]) -> None:
        shots, seed = chosen["shots"], chosen["seed"]
        report(1.0, tuning_up.tune_up_of(scenario, gate, shots, seed, lambda done: report(done, None), jobs.MAX_STEPS))

    job = jobs.watch("tune-up", (scenario, gate, *chosen.values()), work)
    blocks = []
    if found := job.value:
        bench, colour = tuning_up.bench_of(found), family_of(scenario).colour
        with row:
            scan = _chosen_scan(found)
            st.download_button(
                "The waveforms of this scan",
                lambda: scan_archive(bench, scan, scenario.hardware),
                f"cztqd-scan-{re.sub('[^a-z0-9]+', '-', scan.label.lower()).strip('-')}.zip",
                on_click="ignore",
                icon=":material/download:",
            )
        figures = {
            "scan": measuring.scan_figure(bench, scan, colour),
            "rehearsal": measuring.rehearsal_figure(found, colour),
        }
        finding = tuning_up.rehearsal_finding(found)
        blocks = [
            display.notes(finding, tone="finding") if found.converges else display.notes(warnings=[finding]),
            display.charts(figures, height="clamp(320px, 100vh - 400px, 600px)", revision=scan.label),
            display.notes(_ORDER),
            display.table(measuring.order_table(found)),
            display.notes(f"For reference, each knob can also be scanned alone. {ABOUT_TOLERANCES}"),
            display.table(tuning_up.knob_table(found)),
        ]
    with answer:
        display.show("tune-up", *blocks, display.progress(job, "Finding the tolerances, and rehearsing"))
