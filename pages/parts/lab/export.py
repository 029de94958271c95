"""Files to take away, and the check in QuTiP."""

from dataclasses import replace
from typing import Any

import streamlit as st

from cztqd_core import InputError, Scenario
from cztqd_core.exports.export import FORMATS, Export, export
from cztqd_core.exports.pulser_device import devices
from cztqd_core.exports.waveform_csv import SAMPLE_RATE
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies import budget
from pages.parts.lab import cross_check
from pages.ui import controls, jobs, session, shell
from pages.ui.field_names import with_labels


def _make_all(scenario: Scenario, rate_gsps: float, device: str, report: jobs.Report[dict[str, Export | str]]) -> None:
    """Each format is a file, or the reason why there is none."""
    made: dict[str, Export | str] = {}
    options: dict[str, dict[str, Any]] = {"csv": {"sample_rate_gsps": rate_gsps}, "pulser": {"device": device}}
    for name in FORMATS:
        try:
            jobs.check_size(scenario, budget.RUNS + 1 if name == "html" else 0)
            made = made | {name: export(scenario, to=name, **options.get(name, {}))}
        except InputError as error:
            made = made | {name: str(error)}
        report(len(made) / len(FORMATS), made)


def _device_setting() -> dict[str, Spec]:
    try:
        names = {name.lower(): name for name in devices()}
    except InputError:  # Pulser is not installed, as its column will say
        return {}
    about = "Its clock, spacing and limits are kept."
    return {
        "device": Spec(label="Pulser device", choices=tuple(names), captions=names, default="mockdevice", help=about)
    }


def _downloads(scenario: Scenario) -> bool:
    rate = replace(SAMPLE_RATE, default=scenario.hardware.sample_rate_gsps or SAMPLE_RATE.default, limits=(0.001, 100))
    chosen = controls.settings("export-settings", {"rate": rate} | _device_setting())
    rate_gsps, device = chosen["rate"], chosen.get("device", "MockDevice")
    job: jobs.Progress[dict[str, Export | str]] = jobs.watch(
        "exports",
        (scenario, rate_gsps, device),
        lambda report: _make_all(scenario, rate_gsps, device, report),
        share=False,
    )
    first = "iq" if scenario.hardware.sample_rate_gsps else "csv"
    for column, name in zip(st.columns(len(FORMATS), border=True), dict.fromkeys([first, *FORMATS]), strict=True):
        kind = FORMATS[name]
        made = (job.value or {}).get(name)
        text = made.text if isinstance(made, Export) else ""
        with column:
            shell.download(kind.title, text, kind.file_name, disabled=not text, type="primary", width="stretch")
        column.markdown(kind.about)
        if isinstance(made, Export):
            for note in made.notes:
                column.text(note)
        else:
            column.text(with_labels(f"Not available: {made}." if made else job.error or "Preparing…"))
    st.caption("Every chart on every page downloads as SVG, PNG and CSV from its top right corner.")
    return job.is_running


def show(state: session.Session) -> None:
    is_preparing = _downloads(state.scenario)
    st.subheader("Do you doubt the numbers?")
    cross_check.show("cross-check", state.scenario, pending=is_preparing)
