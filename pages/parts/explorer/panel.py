"""The Explorer's side panel: what it offers, and what each edit does to the session."""

from typing import Any

from cztqd_core import InputError
from cztqd_core.base.errors import quote
from pages.parts.explorer.introduction import EXPERIMENTS
from pages.ui import controls, scenario_controls
from pages.ui.session import Session, opening_scenario

_ACTIONS_HELP = (
    "Undo: Ctrl+Z or ⌘Z. Redo: add Shift, or Ctrl+Y.\n"
    "Reset goes back to the opening gate.\n"
    "Pin keeps this gate behind the charts, to compare with what you try next."
)
_VIEW_HELP = "Most gates are several pulses in a row. One pulse shows the first alone, in more detail."


def apply(state: Session, key: str, text: str) -> None:
    if key == "view":
        state.shows_one_pulse = text == "pulse"
    elif key in ("pin", "unpin"):
        state.pin(state.scenario if key == "pin" else None)
    elif key == "undo":
        state.undo()
    elif key == "redo":
        state.redo()
    elif key == "reset":
        state.reset()
    elif key == "experiment":
        if text not in EXPERIMENTS:
            raise InputError(f"there is no experiment {quote(text)}")
        scenario = EXPERIMENTS[text].scenario
        state.adopt(opening_scenario() if scenario == state.scenario else scenario)
        state.shows_one_pulse = False  # what to look at is at the end of the gate
    else:
        state.adopt(scenario_controls.edited(state.scenario, key, text, state.visited))


def groups(state: Session) -> list[dict[str, Any]]:
    actions = [
        controls.button("undo", "Undo", is_enabled=state.history.can_undo),
        controls.button("redo", "Redo", is_enabled=state.history.can_redo),
        controls.button("reset", "Reset"),
        controls.button(*(("unpin", "Unpin") if state.pinned else ("pin", "Pin"))),
        controls.explanation("actions", "these buttons", _ACTIONS_HELP),
    ]
    views, view = {"gate": "Whole gate", "pulse": "One pulse"}, "pulse" if state.shows_one_pulse else "gate"
    switch = controls.choice("view", "Time charts show", views, view, more=_VIEW_HELP)
    gate = [*actions, *scenario_controls.gate_choices(state.scenario), switch]
    return [controls.group("", gate), *scenario_controls.groups(state.scenario)]
