"""The menus that say how to read a file."""

from dataclasses import replace

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.readers.waveforms import LABELS, SIGNS, SPELLING, VOCABULARY
from cztqd_core.readers.waveforms.looking import SHOWN_COLUMNS
from cztqd_core.readers.waveforms.names import Role
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.traces.measured_trace import LASERS
from cztqd_core.views.figures.trace import columns_figure
from pages.parts.lab.waveform_file import Desk, File
from pages.ui import controls, display

_MENU_WIDTH = 380
_OPEN = {"?": "Choose…"}
_USES = {"gate": "The Explorer's gate", "own": "A pulse of its own"}
_SIGNS = {"cztqd": "cztqd's", "pulser": "Pulser's and RydOpt's"}
_JOINS = {"lines": "Straight lines", "held": "Held, as by a generator"}
_USE_HELP = (
    "A photodiode sees no phase. As the amplitude of the Explorer's gate, the trace gets that gate's phase and "
    "detuning. As a pulse of its own it is on resonance, unless the file has a column that says otherwise."
)
_PEAK = Spec(
    label="Peak Rabi frequency",
    unit="MHz",
    limits=(0.001, 5000),
    slider=(1, 500),
    logarithmic=True,
    default=None,
    help="Ω/2π at the top of the trace.",
)
_INTERVAL = Spec(
    label="Sample interval",
    unit="ns",
    limits=(1e-4, 1e4),
    slider=(0.01, 10),
    logarithmic=True,
    default=None,
    help="The time from one row to the next, since the file has no times.",
)


def _number(spec: Spec, text: str) -> float | None:
    value = spec.parse(spec.label, text)
    return value if isinstance(value, float | int) else None


def options(desk: Desk, file: File, scenario: Scenario) -> bool:
    """Whether a slider is in mid-drag."""

    def apply(key: str, text: str) -> None:
        if key == "use" and text in _USES:
            desk.choices = replace(desk.choices, stands_in=text == "gate")
        elif key == "laser" and text in LASERS:
            desk.choices = replace(desk.choices, laser=text)
        elif key == "signs" and text in SIGNS:
            desk.choices = replace(desk.choices, signs=text)
        elif key == "joins" and text in _JOINS:
            desk.choices = replace(desk.choices, hold=text == "held")
        elif key == "peak":
            desk.choices = replace(desk.choices, peak_mhz=_number(_PEAK, text))
        elif key == "interval":
            desk.choices = replace(desk.choices, sample_interval_ns=_number(_INTERVAL, text))

    if file.preview.is_sequence:
        return False
    panel = controls.Panel.named("waveform-options")
    panel.receive(apply)
    chosen = desk.choices
    signs = controls.choice("signs", "Signs of Δ and φ", _SIGNS, chosen.signs, kind="menu")
    if not file.is_trace:
        items = [
            signs,
            controls.choice("joins", "Between rows", _JOINS, "held" if chosen.hold else "lines", kind="menu"),
        ]
    else:
        use = "gate" if chosen.stands_in else "own"
        items = [controls.choice("use", "This trace is the amplitude of", _USES, use, more=_USE_HELP, kind="menu")]
        if not chosen.stands_in:
            items.append(controls.slider("peak", _PEAK, chosen.peak_mhz))
            items += [signs] * any(role.quantity in ("detuning", "phase") for role in file.roles)
        elif scenario.excitation != "dipole":
            items.append(controls.choice("laser", "Laser", {name: name.capitalize() for name in LASERS}, chosen.laser))
    if file.needs_interval:
        items.append(controls.slider("interval", _INTERVAL, chosen.sample_interval_ns))
    with st.container(width=_MENU_WIDTH * len(items)):
        panel.show(controls.group("", items))
    return panel.is_moving


def receive_columns(file: File) -> None:
    def apply(key: str, text: str) -> None:
        roles = list(file.roles)
        for column, role in enumerate(file.roles):
            if key == f"quantity-{column}" and text in VOCABULARY:
                keeps_unit = VOCABULARY[text] and role.unit in VOCABULARY[text]
                roles[column] = Role(text, role.unit if keeps_unit else None)
            elif key == f"unit-{column}" and text in VOCABULARY.get(role.quantity or "", ()):
                roles[column] = Role(role.quantity, text)
        file.roles = tuple(roles)

    controls.Panel.named("waveform-columns").receive(apply)


def _column_menus(column: int, role: Role, heading: str) -> list[controls.Item]:
    quantities = ({} if role.quantity else _OPEN) | dict(LABELS)
    menus = [controls.choice(f"quantity-{column}", f"Column {heading}", quantities, role.quantity or "?", kind="menu")]
    if offered := VOCABULARY.get(role.quantity or ""):
        known = dict.fromkeys([*offered, *filter(None, [role.unit])])
        units = ({} if role.unit else _OPEN) | {unit: SPELLING.get(unit, unit) for unit in known}
        menus.append(
            controls.choice(f"unit-{column}", f"Unit of column {column + 1}", units, role.unit or "?", kind="menu")
        )
    return menus


def columns(file: File) -> None:
    def follow() -> None:
        file.shows_columns = st.session_state["waveform_shows_columns"]

    st.session_state["waveform_shows_columns"] = file.shows_columns
    if not st.toggle("Show the table, and say what its columns are", key="waveform_shows_columns", on_change=follow):
        return
    left, right = st.columns(2)
    with left:
        more = f"The first {SHOWN_COLUMNS} columns of {len(file.roles)}." * (len(file.roles) > SHOWN_COLUMNS)
        pairs = enumerate(zip(file.roles, file.first_rows.columns, strict=False))
        groups = (controls.group("", _column_menus(column, role, heading)) for column, (role, heading) in pairs)
        controls.Panel.named("waveform-columns").show(*groups)
        display.show("waveform-table", display.table(file.first_rows), display.notes(more))
    with right:
        plot = display.charts(
            {"columns": columns_figure(file.preview.curves)}, columns=1, height="440px", revision=str(id(file))
        )
        display.show("waveform-plot", plot)
