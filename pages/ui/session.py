"""The user's scenario and pin, the measure, their history, and their mirror in the address bar."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import streamlit as st

from cztqd_core import InputError, Scenario
from cztqd_core.base.errors import not_allowed, quote
from cztqd_core.drive.hardware import deliver, is_ideal
from cztqd_core.exports.aom_drive import AOM_SPECS
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import MEASURES
from cztqd_core.scenario import links
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.scenario.spec import Value, as_text
from pages.ui import switching
from pages.ui.controls import Panel
from pages.ui.tuning import PREFIXES, Tuning

_PAGE_KEYS = ("lesson", "section", "experiment")  # in a link, but no part of the scenario
_MEASURE, _USUAL_MEASURE = "measure", "bell"
_AOM, _TRIED, _BUTTON = "aom.", "tried.", "button"
MOST_STEPS = 200  # of Undo

_State = TypeVar("_State")


def opening_scenario() -> Scenario:
    return PRESETS["headline"].scenario


def _check_playable(scenario: Scenario) -> None:
    if not is_ideal(scenario.hardware):
        deliver(calibrate(scenario.without("hardware")).schedule, scenario.hardware)


class History(Generic[_State]):
    def __init__(self) -> None:
        self._past: deque[_State] = deque(maxlen=MOST_STEPS + 1)  # ends with the present state
        self._future: list[_State] = []

    @property
    def can_undo(self) -> bool:
        return len(self._past) > 1

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def record(self, state: _State) -> None:
        """End a step. One that changed nothing does not count."""
        if self._past and state == self._past[-1]:
            self._past.pop()
        else:
            self._future.clear()
        self._past.append(state)

    def undo(self) -> _State:
        if self.can_undo:
            self._future.append(self._past.pop())
        return self._past[-1]

    def redo(self) -> _State:
        if self.can_redo:
            self._past.append(self._future.pop())
        return self._past[-1]


@dataclass(frozen=True)
class _Step:
    scenario: Scenario
    pinned: Scenario | None
    visited: tuple[Scenario, ...] = field(compare=False)


@dataclass(frozen=True)
class Trial:
    """A Try button's change to the user's gate."""

    name: str
    before: Scenario
    after: Scenario


@dataclass
class Session:
    scenario: Scenario = field(default_factory=opening_scenario)
    pinned: Scenario | None = None
    visited: tuple[Scenario, ...] = ()  # each gate as it was left
    history: History[_Step] = field(default_factory=History)
    measure: str = _USUAL_MEASURE  # in which every page gives the gate's error
    tuning: Tuning = field(default_factory=Tuning)
    trial: Trial | None = None
    aom: dict[str, Value] = field(default_factory=dict)  # the settings of that export which the user has chosen
    shows_one_pulse: bool = False
    page: str = ""
    query: dict[str, str] = field(default_factory=dict)  # as last read or written
    link_error: str = ""  # while it is set, the refused link stays in the address bar, to be mended or copied

    def adopt(self, scenario: Scenario) -> None:
        """Raises, and changes nothing, if the hardware cannot play this gate."""
        _check_playable(scenario)
        self.visited = switching.remembering(self.visited, self.scenario)
        self.scenario, self.link_error = scenario, ""

    def pin(self, scenario: Scenario | None) -> None:
        self.pinned, self.link_error = scenario, ""

    def present_trial(self) -> Trial | None:
        """The Try button that is pressed: the last one, until the gate is changed in any other way."""
        return self.trial if self.trial and self.trial.after == self.scenario else None

    def waiting_design(self) -> Scenario | None:
        """The gate that Tune has found for the present one, unless that is the same gate."""
        found = self.tuning.found_for(self.scenario)
        return None if found == self.scenario else found

    def take_design(self) -> None:
        """The gate that it replaces is pinned, so the Explorer and the report show both."""
        if design := self.waiting_design():
            before = self.scenario
            self.adopt(design)
            self.pin(before)
            self.tuning.taken = design

    def reset(self) -> None:
        self.adopt(opening_scenario())
        self.visited = ()

    def end_step(self) -> None:
        self.history.record(_Step(self.scenario, self.pinned, self.visited))

    def undo(self) -> None:
        self._travel(self.history.undo)

    def redo(self) -> None:
        self._travel(self.history.redo)

    def _travel(self, move: Callable[[], _Step]) -> None:
        self.end_step()
        step = move()
        self.scenario, self.pinned, self.visited, self.link_error = step.scenario, step.pinned, step.visited, ""

    def forget_refused_link(self) -> None:
        if self.link_error:
            self.query, self.link_error = {}, ""


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    session: Session = st.session_state["session"]
    return session


def _scenario_query() -> dict[str, str]:
    given = st.query_params.to_dict()
    query = links.without_foreign(given) | {key: given[key] for key in given.keys() & {_MEASURE}}
    return {key: value for key, value in query.items() if key not in _PAGE_KEYS}


def _read_pin(session: Session, query: Mapping[str, str]) -> None:
    if pinned := links.pinned_from_query(query):
        _check_playable(pinned)
    session.pinned = pinned


def _read_tuning(session: Session, query: Mapping[str, str]) -> None:
    session.tuning.read(query, session.scenario)


def _read_trial(session: Session, query: Mapping[str, str]) -> None:
    if tried := links.under(_TRIED, query):
        session.trial = Trial(tried.pop(_BUTTON, ""), links.from_query(tried), session.scenario)


def _read_aom(session: Session, query: Mapping[str, str]) -> None:
    typed = links.under(_AOM, query)
    if unknown := [name for name in typed if name not in AOM_SPECS]:
        raise InputError(f"there is no setting {quote(unknown[0])}")
    session.aom = {name: AOM_SPECS[name].parse(name, text) for name, text in typed.items()}


def _read_measure(session: Session, query: Mapping[str, str]) -> None:
    measure = query.get(_MEASURE, _USUAL_MEASURE)
    if measure not in MEASURES:
        raise not_allowed(_MEASURE, measure, f"one of {', '.join(MEASURES)}")
    session.measure = measure


_PARTS_OF_A_LINK = {
    "pinned gate": _read_pin,
    "limits and design": _read_tuning,
    "gate from before the Try button": _read_trial,
    "modulator settings": _read_aom,
    "measure": _read_measure,
}


def read_link() -> None:
    """Adopt a link that the user has opened. A bad scenario changes nothing; another bad part is only left out."""
    session, query = current(), _scenario_query()
    if not query:
        session.forget_refused_link()
    if not query or query == session.query:
        return
    session.query = query
    own = {
        key: text for key, text in query.items() if key != _MEASURE and not key.startswith((*PREFIXES, _AOM, _TRIED))
    }
    try:
        session.adopt(links.from_query(own))
    except InputError as error:
        session.link_error = f"This link was not opened: {error}. Your settings are unchanged."
        return
    for part, read in _PARTS_OF_A_LINK.items():
        try:
            read(session, query)
        except InputError as error:
            session.link_error = f"This link was opened without its {part}: {error}."


def link_to(scenario: Scenario) -> dict[str, str]:
    """The query that opens this scenario with all else as the session has it."""
    session = current()
    query = links.to_query(scenario, session.pinned) | session.tuning.to_query(scenario)
    query |= {_AOM + name: as_text(value) for name, value in session.aom.items()}
    if session.trial and session.trial.after == scenario:
        tried = {_BUTTON: session.trial.name} | links.to_query(session.trial.before)
        query |= {_TRIED + name: text for name, text in tried.items()}
    return query if session.measure == _USUAL_MEASURE else query | {_MEASURE: session.measure}


def write_link(*, even_if_same: bool = False) -> None:
    """End a step, for Undo and in the browser's history.

    After Back the address can differ from what the browser reported: an earlier write may have crossed with it.
    """
    session = current()
    session.end_step()
    if session.link_error:
        return
    session.query = link_to(session.scenario)
    if even_if_same or session.query != _scenario_query():
        own = {key: st.query_params[key] for key in _PAGE_KEYS if key in st.query_params}
        st.query_params.from_dict(own | session.query)


def receive_edits(panel: Panel, apply: Callable[[str, str], None]) -> None:
    """For a panel that edits the scenario. A drag is one step, however long it pauses."""
    panel.receive(apply, current().end_step)
    if not panel.is_held:
        write_link()
