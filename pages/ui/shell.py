"""What every page starts with: the look, the navigation, the solvers, and the scenario from the link or a file."""

import functools
import itertools
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ParamSpec

import streamlit as st

from cztqd_core import InputError, Scenario
from cztqd_core.base.errors import quote
from cztqd_core.engine.fast import loading
from cztqd_core.engine.precompile import Precompiler
from cztqd_core.fidelity.measures import ERROR_NAMES
from cztqd_core.scenario import files
from cztqd_core.studies.descriptions import describe
from cztqd_core.views.figures.style import subscripts
from pages.ui import components, jobs, session, uploads
from pages.ui.field_names import in_page_words

_Arguments = ParamSpec("_Arguments")
_precompiler = Precompiler()

PAGES = {
    "Explorer": "app.py",
    "Learn": "pages/learn.py",
    "Paper": "pages/paper.py",
    "Errors": "pages/errors.py",
    "Compare": "pages/compare.py",
    "Tune": "pages/tune.py",
    "Lab": "pages/lab.py",
}
_ABOUT_MEASURES = (
    "The paper's measure: how far the gate falls short of making one Bell state. Learn and Paper always use it.",
    "The measure that labs quote: the error averaged over all input states, with a lost atom counted as an error.",
)


def literal(text: str) -> str:
    """Text that Markdown will show as it is. Inside a code span it makes no link, image, formula or emoji."""
    return "` " + re.sub(r"[`\s]+", " ", text) + " `"


def fragment(show: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """A part of a page that reruns by itself, one run at a time, and explains input that the model refuses."""

    @st.fragment
    @functools.wraps(show)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> None:
        try:
            show(*arguments, **options)
        except InputError as error:
            st.error(literal(in_page_words(str(error))))

    return guarded


def _load_file() -> None:
    st.session_state["file_error"] = ""
    if upload := st.session_state["scenario_file"]:
        try:
            session.current().adopt(uploads.scenario_in(upload.getvalue()))
        except InputError as error:
            st.session_state["file_error"] = f"Not loaded: {error}. Your settings are unchanged."


def _file_menu() -> None:
    state = session.current()
    with st.popover("Save / load", type="tertiary"):
        st.caption("The address bar holds the whole scenario too: copy it to share.")
        for suffix in (".toml", ".json"):
            st.download_button(
                f"Save as {suffix[1:].upper()}",
                lambda suffix=suffix: files.render(state.scenario.to_dict(), suffix),  # type: ignore[misc]
                f"scenario{suffix}",
                on_click="ignore",
                width="stretch",
            )
        st.file_uploader("Load a scenario", key="scenario_file", on_change=_load_file, max_upload_size=1)
        if error := st.session_state.get("file_error"):
            st.error(literal(error))


def _measure_menu(state: session.Session) -> None:
    def choose() -> None:
        state.measure = st.session_state["measure"]

    st.session_state["measure"] = state.measure
    with st.popover(ERROR_NAMES[state.measure], type="tertiary", key="measure-menu"):
        st.radio(
            "Every page gives the gate's error as",
            list(ERROR_NAMES),
            format_func=ERROR_NAMES.__getitem__,
            captions=_ABOUT_MEASURES,
            key="measure",
            on_change=choose,
        )


def start(page: str) -> session.Session:
    st.set_page_config(f"{page} · cztqd", str(Path(__file__).with_name("icon.svg")), "wide")
    st.html(f"<style>{components.stylesheet()}</style>")
    components.serve_plotly()
    components.set_place(PAGES[page], PAGES.values())
    state = session.current()
    if state.page != page:
        state.page = page
        state.forget_refused_link()
        jobs.cancel_automatic()
    session.read_link()
    state.tuning.collect()
    with st.container(key="header", horizontal=True, vertical_alignment="center", gap="xxsmall"):
        st.html(
            '<div class="cz-brand">cztqd<span>Rydberg CZ gates by transitionless driving</span></div>', width="content"
        )
        for name, path in PAGES.items():
            st.page_link(path, label=name)
        st.space("stretch")
        _measure_menu(state)
        _file_menu()
    if state.link_error:
        st.error(literal(state.link_error))
    session.write_link(even_if_same=True)
    return state


def read_section(key: str, labels: dict[str, str]) -> str:
    """Set the row of tabs under `key` to the one that the link names, or else to the first."""
    linked = st.query_params.get(key)
    if linked is not None and linked not in labels:
        st.error(literal(f"There is no {key} {quote(linked)}: it must be one of {', '.join(labels)}."))
    st.session_state[key] = linked if linked in labels else next(iter(labels))
    return str(st.session_state[key])


def section_picker(key: str, labels: dict[str, str]) -> str:
    """A row of tabs, each with its own link."""
    read_section(key, labels)

    def follow() -> None:
        st.query_params[key] = st.session_state[key]

    options = {"key": key, "on_change": follow, "required": True, "label_visibility": "collapsed"}
    return str(st.segmented_control(key.capitalize(), list(labels), format_func=labels.get, **options))  # type: ignore[call-overload]


def next_step(label: str, page: str, section: str = "") -> None:
    """A link to the next part of the job that leads from a lab's apparatus to its waveform."""
    query = {"section": section} if section else None
    st.page_link(PAGES[page], label=f"Next: {label}", icon=":material/arrow_forward:", query_params=query)


def sections_and_next_step(labels: dict[str, str], steps: Mapping[str, tuple[str, str, str]]) -> str:
    """The row of tabs. `steps` has the arguments of `next_step` for the sections that lead on."""
    with st.container(key="sections", horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        section = section_picker("section", labels)
        if section in steps:
            next_step(*steps[section])
    return section


def prepare_solver(*excitations: str, has_second_level: bool = False) -> None:
    """Load these solvers, and say what the wait is for if they have yet to be compiled. The others follow unseen."""
    needed = (loading.solvers_for(each, has_second_level=has_second_level) for each in excitations)
    with st.empty():
        for solver in dict.fromkeys(itertools.chain(*needed)):
            if loading.is_loaded(solver):
                continue
            if loading.is_cached(solver):
                loading.load(solver)
                continue
            with st.spinner(f"Compiling the {solver} solver for this machine. This takes some seconds, once."):
                _precompiler.finish()
                loading.load(solver)
    _precompiler.start()


def heading(title: str, scenario: Scenario, *, with_hardware: bool = True) -> None:
    """For pages that work on the Explorer's scenario."""
    st.header(title)
    scenario = scenario if with_hardware else scenario.without("hardware")
    st.html(f'<div style="opacity: 0.75">Your gate: {subscripts(describe(scenario))}.</div>')
    prepare_solver(scenario.excitation, has_second_level=scenario.atoms.second_level_mhz is not None)


def download(label: str, text: str, file_name: str, **options: Any) -> None:
    """A button that saves the text, without a rerun."""
    st.download_button(label, text, file_name, on_click="ignore", icon=":material/download:", **options)


def open_in_explorer(scenario: Scenario, label: str = "Open in Explorer") -> None:
    query = session.link_to(scenario)
    st.page_link(PAGES["Explorer"], label=label, icon=":material/open_in_new:", query_params=query)
