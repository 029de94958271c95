"""The Explorer's side panel: what it offers, and what each edit does to the session."""

from typing import Any

from cztqd_core import InputError
from cztqd_core.base.errors import quote
from pages.parts.explorer.introduction import EXPERIMENTS
from pages.ui import controls, scenario_controls
from pages.ui.session import Session, Trial

_ACTIONS_HELP = (
    "Undo: Ctrl+Z or ⌘Z. Redo: add Shift, or Ctrl+Y.\n"
    "Reset goes back to the opening gate.\n"
    "Pin keeps this gate behind the charts, to compare with what you try next."
)
_VIEW_HELP = "Most gates are several pulses in a row. One pulse shows the first alone, in more detail."


def _try(state: Session, name: str) -> None:
    """Each button changes the user's own gate, and a second press takes its change back."""
    if name not in EXPERIMENTS:
        raise InputError(f"there is no experiment {quote(name)}")
    trial = state.present_trial()
    own = trial.before if trial else state.scenario
    if trial and trial.name == name:
        state.adopt(own)
        state.trial = None
        return
    state.adopt(EXPERIMENTS[name].change(own))
    state.trial = Trial(name, own, state.scenario)
    state.shows_one_pulse = False  # what to look at is at the end of the gate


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
        _try(state, text)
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
    gate = [*actions, controls.message("experiment"), *scenario_controls.gate_choices(state.scenario), switch]
    return [controls.group("", gate), *scenario_controls.groups(state.scenario)]
