"""Files to take away, and the check in QuTiP."""

from dataclasses import replace
from typing import Any

import streamlit as st

from cztqd_core import InputError, Scenario
from cztqd_core.exports.aom_drive import AOM_SPECS
from cztqd_core.exports.export import FORMATS, Export, export
from cztqd_core.exports.pulser_device import devices
from cztqd_core.exports.waveform_csv import SAMPLE_RATE
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies import budget
from pages.parts.lab import cross_check
from pages.ui import controls, jobs, session, shell
from pages.ui.field_names import in_page_words, with_labels

_Options = dict[str, dict[str, Any]]  # by format, the arguments of `export`
_BUTTON_WIDTH = 220
_ARRANGEMENTS = {
    "single-up": ("Single pass, order +1", 1, 1),
    "single-down": ("Single pass, order −1", 1, -1),
    "double-up": ("Double pass, order +1", 2, 1),
    "double-down": ("Double pass, order −1", 2, -1),
}


def _make_all(scenario: Scenario, options: _Options, report: jobs.Report[dict[str, Export | str]]) -> None:
    """Each format is a file, or the reason why there is none."""
    made: dict[str, Export | str] = {}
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


def _aom_options(state: session.Session) -> dict[str, Any]:
    """These describe the lab's modulator, so the link keeps them."""
    captions = {key: caption for key, (caption, _, _) in _ARRANGEMENTS.items()}
    arrangement = Spec(
        label="Arrangement",
        choices=tuple(captions),
        captions=captions,
        default="single-up",
        help=AOM_SPECS["order"].help,
    )

    def apply(name: str, text: str) -> None:
        if name == "arrangement":
            _, state.aom["passes"], state.aom["order"] = _ARRANGEMENTS[str(arrangement.parse(arrangement.label, text))]
        elif name in AOM_SPECS:
            state.aom[name] = AOM_SPECS[name].parse(AOM_SPECS[name].label, text)

    panel = controls.Panel.named("aom-settings")
    session.receive_edits(panel, apply)
    chosen = {name: spec.default for name, spec in AOM_SPECS.items()} | state.aom
    name = next(key for key, each in _ARRANGEMENTS.items() if each[1:] == (chosen["passes"], chosen["order"]))
    sliders = [controls.control(key, AOM_SPECS[key], chosen[key]) for key in ("carrier_mhz", "peak_efficiency")]
    panel.show(controls.group("", [controls.control("arrangement", arrangement, name), *sliders]))
    return chosen


def _options(scenario: Scenario, name: str) -> dict[str, Any]:
    """Shows the settings of one format, and returns them as arguments of `export`."""
    if name == "csv":
        rate_gsps = scenario.hardware.sample_rate_gsps or SAMPLE_RATE.default
        rate = replace(SAMPLE_RATE, default=rate_gsps, limits=(0.001, 100))
        return {"sample_rate_gsps": controls.settings("export-settings", {"rate": rate})["rate"]}
    if name == "pulser" and (setting := _device_setting()):
        return dict(controls.settings("pulser-settings", setting))
    if name == "html":
        state = session.current()
        return {"measure": state.measure, "before": state.pinned}
    return _aom_options(session.current()) if name == "aom" else {}


def _downloads(scenario: Scenario) -> bool:
    first = "iq" if scenario.hardware.sample_rate_gsps else "csv"
    places = {}
    options: _Options = {}
    for name in dict.fromkeys([first, *FORMATS]):
        with st.container(border=True, horizontal=True):
            button = st.container(width=_BUTTON_WIDTH)
            with st.container(gap="xsmall", key=f"export-{name}"):
                st.markdown(FORMATS[name].about)
                options[name] = _options(scenario, name)
                places[name] = button, st.container()
    inputs = scenario, tuple(tuple(each.items()) for each in options.values())
    job: jobs.Progress[dict[str, Export | str]] = jobs.watch(
        "exports", inputs, lambda report: _make_all(scenario, options, report), share=False
    )
    for name, (button, notes) in places.items():
        kind = FORMATS[name]
        made = (job.value or {}).get(name)
        text = made.text if isinstance(made, Export) else ""
        with button:
            shell.download(kind.title, text, kind.file_name, disabled=not text, type="primary", width="stretch")
        if not isinstance(made, Export):
            notes.text(f"Not available. {in_page_words(made)}" if made else in_page_words(job.error) or "Preparing…")
        else:
            notes.text(with_labels(" ".join(made.notes + made.instructions)))
    st.caption("Every chart on every page downloads as SVG, PNG and CSV from its top right corner.")
    return job.is_running


def show(state: session.Session) -> None:
    if state.waiting_design():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("Tune has found another gate, which you have not taken. These files hold the gate from before.")
            if st.button("Use the gate from Tune", type="primary"):
                state.take_design()
                st.rerun()
    elif state.pinned:
        st.caption(
            "The files hold your present gate. The report also sets it beside the pinned one, as before and after."
        )
    is_preparing = _downloads(state.scenario)
    st.subheader("Do you doubt the numbers?")
    cross_check.show("cross-check", state.scenario, pending=is_preparing)
