"""A measured spectrum of laser noise that the user brings, and the questions that it raises."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from cztqd_core import InputError, Scenario
from cztqd_core.base.text_table import Table
from cztqd_core.readers.spectra import MAX_BYTES, MAX_ROWS, MeasuredSpectrum, parse_spectrum
from cztqd_core.readers.spectra.analyser import RANGES, USUAL_IMPEDANCE_OHM, Setup
from cztqd_core.readers.spectra.columns import Preview, preview
from cztqd_core.readers.spectra.reading import beat_trace_of
from cztqd_core.readers.spectra.units import FREQUENCY_KEY, FREQUENCY_UNITS_HZ, INTENSITY_KEY, UNITS
from cztqd_core.views.figures.laser_noise import beat_figure
from pages.ui import display, jobs, session, shell, uploads

_HELP = (
    "A column of frequencies and one of frequency, phase or intensity noise, with or without a header; or a spectrum "
    f"analyser's trace of a photodiode or a beat note. Up to {MAX_ROWS:,} rows."
)
_SIDES = {True: "One-sided: f > 0 holds all the power", False: "Two-sided: it holds half"}
_SOURCES = {False: "A photodiode: intensity noise", True: "A beat note: frequency noise"}
_SHARES = {1.0: "All: the other laser is much quieter", 0.5: "Half: the two lasers are alike"}
_REPLACED = {  # their sliders go, so they must not linger unseen
    FREQUENCY_KEY: ("laser.frequency_noise_hz2_per_hz", "laser.servo_bump_hz2_per_hz"),
    INTENSITY_KEY: ("laser.intensity_noise_db_per_hz",),
}
_SINGLE_SIDEBAND = "L(f) is half of the one-sided phase spectrum by definition. For RIN labelled dBc/Hz, choose dB/Hz."
_SLOT = "spectrum-file"


@dataclass(eq=False)
class _File:
    raw: bytes
    file_id: str  # in the questions' keys, so that no answer carries over to another file
    preview: Preview | None = None  # once it has been looked at
    reader: Callable[[bytes], MeasuredSpectrum] | None = None  # with the user's answers, while it is being read


@dataclass
class _Upload:
    serial: int = 0  # in the widgets' keys: a new one empties the uploader
    file: _File | None = None
    error: str = ""
    read: dict[str, MeasuredSpectrum] = field(default_factory=dict)


def _upload() -> _Upload:
    upload: _Upload = st.session_state.setdefault("spectrum-upload", _Upload())
    return upload


def _open(upload: _Upload, key: str) -> None:
    file = st.session_state[key]
    upload.file = _File(file.getvalue(), file.file_id) if file else None
    upload.error = ""


def _ask_columns(found: Preview, file_id: str) -> tuple[int | None, int | None]:
    """Counted from 0."""
    if found.evident_columns and len(found.names) == 2:
        return found.evident_columns
    names = [f"{column}: {name}" for column, name in enumerate(found.names, 1)]
    labels = "Column of frequencies", "Column of noise"
    across, up = (
        st.selectbox(label, range(len(names)), index, names.__getitem__, key=f"{label}-{file_id}")
        for label, index in zip(labels, found.evident_columns or (None, None), strict=True)
    )
    return across, up


def _ask_unit(
    label: str, units: list[str], named: str | None, key: str, describe: Callable[[str], str] = str, *, in_a_row: bool
) -> str | None:
    index = units.index(named) if named else None
    return st.radio(label + ", from the header" * bool(named), units, index, describe, horizontal=in_a_row, key=key)


def _ask_number(label: str, name: str, known: float | None, file_id: str) -> float | None:
    low, high = RANGES[name]
    value = known if known is None else min(max(known, low), high)
    return st.number_input(label, low, high, value, format="%g", key=f"{name}-{file_id}")


def _ask_setup(found: Preview, unit: str, file_id: str) -> Setup | None:
    """For an analyser's trace. None while a question is open."""
    is_beat = st.radio("The trace shows", list(_SOURCES), None, _SOURCES.__getitem__, key=f"source-{file_id}")
    if is_beat is None:
        return None
    needs_rbw = is_beat or unit == "dBm"
    label = "Resolution bandwidth (Hz)" + ", from the header" * bool(found.header.rbw_hz)
    rbw_hz = _ask_number(label, "rbw_hz", found.header.rbw_hz, file_id) if needs_rbw else None
    is_answered = rbw_hz is not None or not needs_rbw
    rbw_hz = None if rbw_hz == found.header.rbw_hz else rbw_hz
    if is_beat:
        question = "Your laser's share of the beat's noise"
        share = st.radio(question, list(_SHARES), None, _SHARES.__getitem__, key=f"share-{file_id}")
        return Setup(rbw_hz, beat_note=True, beat_share=share) if is_answered and share else None
    dc_volts = _ask_number("The photodiode's DC level (V)", "dc_volts", None, file_id)
    impedance_ohm = _ask_number("On a load of (Ω)", "impedance_ohm", USUAL_IMPEDANCE_OHM, file_id)
    return Setup(rbw_hz, dc_volts, impedance_ohm) if is_answered and dc_volts else None


def _ask(found: Preview, file_id: str) -> Callable[[bytes], MeasuredSpectrum] | None:
    """How to read the file, once every question is answered."""
    across, up = _ask_columns(found, file_id)
    named = None if across is None else found.frequency_units[across] or found.header.frequency_unit
    frequency_unit = _ask_unit(
        "Unit of the frequencies", list(FREQUENCY_UNITS_HZ), named, f"frequency-unit-{across}-{file_id}", in_a_row=True
    )
    # Instruments label RIN and phase noise loosely, so only an analyser's unit is taken from the header.
    named = found.header.unit if found.header.unit in UNITS and UNITS[found.header.unit].is_power else None
    unit = _ask_unit(
        "Unit of the noise",
        list(UNITS),
        named,
        f"unit-{file_id}",
        lambda name: f"{name}: {UNITS[name].quantity}",
        in_a_row=False,
    )
    setup: Setup | None = Setup()
    one_sided: bool | None = True
    if unit and UNITS[unit].is_power:
        setup = _ask_setup(found, unit, file_id)
    elif unit and UNITS[unit].fixes_sides:
        st.caption(_SINGLE_SIDEBAND)
    else:
        one_sided = st.radio("Sides", list(_SIDES), None, _SIDES.__getitem__, key=f"sides-{file_id}")
    if across is None or up is None or one_sided is None or not (frequency_unit and unit and setup):
        return None
    return functools.partial(
        parse_spectrum,
        unit=unit,
        one_sided=one_sided,
        frequency_unit=frequency_unit,
        columns=(across + 1, up + 1),
        setup=setup,
    )


def _use(state: session.Session, upload: _Upload, outcome: uploads.Outcome[MeasuredSpectrum]) -> None:
    try:
        if outcome.value is None:
            raise InputError(outcome.error)
        (key,) = outcome.value.values
        state.adopt(state.scenario.without(*_REPLACED[key]).with_values(outcome.value.values))
    except InputError as error:
        upload.error = f"Not used: {error}. Your settings are unchanged."
        return
    upload.read[key] = outcome.value
    upload.serial += 1
    upload.file = None
    st.rerun()


def _show_file(state: session.Session, upload: _Upload, file: _File) -> None:
    if file.preview is None:
        looked = uploads.outcome_of(_SLOT, file, preview, file.raw)
        if looked and looked.error:
            upload.file, upload.error = None, f"Not read: {looked.error}."
        file.preview = looked.value if looked else None
    if file.preview is None:
        return
    reader = _ask(file.preview, file.file_id)
    # Not a callback, which would miss an answer that arrives together with the click.
    if st.button("Use this spectrum", type="primary", disabled=reader is None, width="stretch"):
        file.reader, upload.error = reader, ""
    outcome = file.reader and uploads.outcome_of(_SLOT, (file, file.reader), file.reader, file.raw)
    if outcome:
        file.reader = None
        _use(state, upload, outcome)


def show(state: session.Session) -> None:
    upload = _upload()
    key = f"spectrum_file_{upload.serial}"
    with st.container(key="spectrum_file"):
        options = {"help": _HELP, "on_change": _open, "args": (upload, key), "max_upload_size": MAX_BYTES // 10**6}
        file = st.file_uploader("A measured spectrum", key=key, **options)  # type: ignore[call-overload]
    if not file:  # as after a visit to another page
        upload.file, upload.error = None, ""
        jobs.cancel(_SLOT)
    with st.container():  # always there, so that what follows keeps its place
        if upload.file:
            _show_file(state, upload, upload.file)
        if upload.error:
            st.error(shell.literal(upload.error))


def _read_for(scenario: Scenario) -> dict[str, MeasuredSpectrum]:
    return {key: each for key, each in _upload().read.items() if each.values[key] == scenario[key]}


def warnings(scenario: Scenario) -> list[str]:
    return [warning for each in _read_for(scenario).values() for warning in each.warnings]


def beat_note(scenario: Scenario) -> list[display.Block]:
    """The trace with the carrier that was found, if the frequency noise came from one."""
    measured = _read_for(scenario).get(FREQUENCY_KEY)
    trace = beat_trace_of(measured) if measured else None
    if trace is None:
        return []
    return [display.charts({"beat-note": beat_figure(trace)}, columns=1, height="280px")]


def what_was_read(scenario: Scenario) -> list[display.Block]:
    blocks, read = [], _read_for(scenario)
    for key, kind in ((FREQUENCY_KEY, "frequency"), (INTENSITY_KEY, "intensity")):
        if spectrum := scenario[key]:
            lines = read[key].description if key in read else [f"From the scenario: {spectrum}."]
            blocks.append(display.table(Table([f"What was read: {kind} noise"], [[line] for line in lines])))
    return blocks
