"""A waveform or a photodiode's trace that the user brings."""

import functools
from collections.abc import Sequence

import streamlit as st

from cztqd_core import InputError, Scenario, export
from cztqd_core.base.text_table import Table
from cztqd_core.families import CTQD
from cztqd_core.families.calibration.gate import design_part, gate_of
from cztqd_core.readers.waveforms import MAX_BYTES, MAX_ROWS, Waveform
from cztqd_core.studies.traces.trace_noise import photodiode_uncertainty, uncertainty_warning
from cztqd_core.studies.validity import warnings_for
from cztqd_core.views.figures.overview import waveform_figures
from cztqd_core.views.figures.trace import step_figures
from pages.parts.lab import cross_check, waveform_menus, waveform_trace
from pages.parts.lab.waveform_file import Desk, Reading, Upload
from pages.ui import diagnosis, display, headline, jobs, played_gate, session, shell
from pages.ui.field_names import with_labels

_HELP = (
    "A photodiode's trace straight from the oscilloscope, or a table such as `time_ns, omega_mhz, detuning_mhz, "
    f"phase_rad`: text, .xlsx, .npy, .npz or .mat, up to {MAX_ROWS:,} rows and {MAX_BYTES // 10**6} MB. "
    "A Pulser sequence will do too. The atoms and the noise are the Explorer's."
)
_NEEDS_PEAK = "Give the peak Rabi frequency above: a photodiode shows the pulse's shape, but not its size."


@functools.cache
def _example() -> str:
    return export(Scenario(), to="csv").text


def _receive(desk: Desk) -> None:
    desk.upload_error = ""
    if upload := st.session_state["waveform_file"]:
        desk.incoming = Upload(upload.name, upload.getvalue())


def _what_was_read(reading: Reading, more: Sequence[str] = ()) -> None:
    blocks = []
    if reading.recovery:
        steps = step_figures(reading.recovery, is_in_mhz=reading.waveform is not None)
        blocks.append(display.charts(steps, columns=3, height="360px", revision=str(id(reading))))
    lines = [[line] for line in (*reading.description, *more)]
    display.show("waveform-read", *blocks, display.table(Table([f"What was read from {reading.name}"], lines)))


def _show_waveform(scenario: Scenario, reading: Reading, waveform: Waveform) -> None:
    notes = []
    if scenario.excitation != waveform.excitation:
        scenario = played_gate.for_waveform(scenario, waveform)
        lasers = "one laser" if waveform.excitation == "dipole" else "two lasers"
        notes.append(f"The file has {lasers}, so the Explorer's settings were taken with {waveform.excitation} drive.")
    gate, colour = gate_of(scenario, waveform), CTQD.colour
    figures = headline.watch(scenario, gate)
    warnings, is_pending = [*figures.warnings, *warnings_for(scenario, gate)], figures.job.is_running
    if recovery := waveform.photodiode:
        inputs = design_part(scenario), waveform
        doubt = jobs.result_of("trace", inputs, lambda: photodiode_uncertainty(scenario, gate.schedule, recovery))
        warnings.insert(0, doubt.error or ("…" if doubt.value is None else uncertainty_warning(doubt.value)))
        is_pending |= doubt.is_running
    display.show(
        "waveform",
        headline.tiles(scenario, figures),
        display.notes(*notes, warnings=warnings),
        display.charts(
            waveform_figures(gate.on(scenario), colour), columns=3, height="400px", revision=str(id(reading))
        ),
        pending=is_pending,
    )
    _what_was_read(reading)
    diagnosis.show("waveform-diagnosis", scenario, gate, colour)
    st.caption("Tune up, and Benchmarks on the Errors page, can now use this waveform too.")
    cross_check.show("waveform-check", scenario, waveform)


def _show_reading(scenario: Scenario, desk: Desk, reading: Reading) -> None:
    if reading.waveform:
        _show_waveform(scenario, reading, reading.waveform)
        return
    note, warnings = _NEEDS_PEAK, list(reading.warnings)
    if reading.recovery and desk.choices.stands_in:
        try:
            aligned = waveform_trace.aligned_with(scenario, reading.recovery, desk.choices.laser)
        except InputError as error:
            note, warnings = "", [f"Not used: {error}.", *warnings]
        else:
            if aligned.warnings:
                warnings.insert(0, "Set up this trace's gate in the Explorer, or choose “A pulse of its own” above.")
            waveform_trace.show(scenario, aligned, warnings)
            _what_was_read(reading, aligned.description)
            return
    display.show("trace", display.notes(note, tone="finding", warnings=warnings))
    _what_was_read(reading)


def show(state: session.Session) -> None:
    desk: Desk = st.session_state.setdefault(played_gate.DESK, Desk())
    upload, about = st.columns(2, vertical_alignment="center")
    upload.file_uploader("A waveform or a trace", key="waveform_file", on_change=_receive, args=(desk,))
    with about:
        st.markdown(_HELP)
        shell.download("An example file", _example(), "example.csv", type="tertiary")
    menus, status = st.container(), st.container()  # always there, so that what follows keeps its place
    with status:
        desk.look_at_incoming()
    file = desk.file
    if file:
        waveform_menus.receive_columns(file)
        with menus:
            is_moving = waveform_menus.options(desk, file, state.scenario)
    with status:
        if file and not is_moving:
            desk.read_if_stale(file)
        if error := desk.upload_error or desk.reading_error:
            kept = " The results below are from before." if desk.reading else ""
            st.error(shell.literal(with_labels(error) + kept))
    if file:
        with st.container():
            waveform_menus.columns(file)
    if desk.reading:
        _show_reading(state.scenario, desk, desk.reading)
