"""Sliders, choices and buttons, drawn by controls.js."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from cztqd_core.base.errors import InputError
from cztqd_core.scenario.spec import Spec
from pages.ui import components
from pages.ui.field_names import in_page_words

Item = dict[str, Any]


def slider(key: str, spec: Spec, value: float | None) -> Item:
    """A value that may be left out shows as "none". One of either sign keeps the sign that was typed."""
    low, high = spec.slider or spec.limits
    shape = {"low": low, "high": high, "logarithmic": spec.logarithmic, "integer": spec.integer}
    if spec.either_sign and value and value < 0:
        shape["sign"] = -1
    words = {"label": spec.label, "unit": spec.unit, "help": spec.help}
    return {"kind": "slider", "key": key, "value": value} | words | shape


def choice(
    key: str,
    label: str,
    options: Mapping[str, str],
    value: str,
    *,
    help: str = "",
    more: str = "",
    kind: str = "choice",
) -> Item:
    """`kind` is "choice" for a row of buttons, or "menu". `help` is always shown, and `more` is behind a "?"."""
    words = {"label": label, "help": help, "more": more}
    return {"kind": kind, "key": key, "options": list(options.items()), "value": value} | words


def control(key: str, spec: Spec, value: Any) -> Item:
    if not spec.choices:
        return slider(key, spec, value)
    options = {option: option[0].upper() + option[1:] for option in spec.choices} | dict(spec.captions)
    return choice(key, spec.label, options, value, help=spec.help, kind="menu" if spec.captions else "choice")


def button(key: str, label: str, *, is_enabled: bool = True) -> Item:
    return {"kind": "button", "key": key, "label": label, "value": is_enabled}


def explanation(key: str, subject: str, text: str) -> Item:
    """A "?" by itself."""
    return {"kind": "explanation", "key": key, "label": subject, "more": text}


def message(key: str) -> Item:
    """The place for the refusal of an edit that comes from outside the panel."""
    return {"kind": "message", "key": key}


def group(title: str, items: Sequence[Item], *, is_open: bool = True) -> dict[str, Any]:
    return {"title": title, "items": items, "open": is_open}


@dataclass
class Panel:
    """One set of controls. Call `receive` before reading the values, and `show` after."""

    key: str
    is_moving: bool = False  # a slider is in mid-drag
    is_held: bool = False  # the drag has not ended, though the hand may be resting
    _acknowledged: str = ""
    _errors: dict[str, str] = field(default_factory=dict)

    @classmethod
    def named(cls, key: str) -> "Panel":
        panel: Panel = st.session_state.setdefault(f"{key}-panel", cls(key))
        return panel

    def receive(self, apply: Callable[[str, str], None], end_step: Callable[[], None] = lambda: None) -> None:
        """Pass each new edit, as text, to `apply`. If that refuses it, the reason appears under the control.

        A message may hold several steps, with `end_step` called between them. One that is sent again is ignored.
        """
        message = (st.session_state.get(self.key) or {}).get("edit")
        if not isinstance(message, Mapping) or str(message.get("id")) == self._acknowledged:
            return
        self._acknowledged, self.is_moving = str(message.get("id")), bool(message.get("moving"))
        self.is_held = self.is_moving or bool(message.get("held"))
        ended = message.get("ended")
        steps = ended if isinstance(ended, list) else []
        if any(steps) or message.get("values"):
            self._errors = {}
        for values in steps:
            self._apply_step(values, apply)
            end_step()
        self._apply_step(message.get("values"), apply)

    def _apply_step(self, values: object, apply: Callable[[str, str], None]) -> None:
        for key, value in values.items() if isinstance(values, Mapping) else ():
            try:
                self._errors.pop(key, None)
                apply(key, str(value))
            except InputError as error:
                self._errors[key] = in_page_words(str(error))

    def show(self, *groups: dict[str, Any], docked: bool = False, marks: Mapping[str, str] | None = None) -> None:
        """`marks` are for other components of the page to read."""
        data = {"groups": groups, "errors": self._errors, "panel": docked, "marks": marks}
        components.mount_controls(self.key, data | {"acknowledged": self._acknowledged})

    def acknowledge(self) -> None:
        """Instead of `show` in mid-drag: ask for the next value, and leave the controls as they are."""
        components.mount_controls(self.key, {"acknowledged": self._acknowledged})


def settings(key: str, specs: Mapping[str, Spec]) -> dict[str, Any]:
    """Show a row of controls for values that belong to one page, and return those values."""
    defaults = {name: spec.default for name, spec in specs.items()}
    if st.session_state.get(f"{key}-defaults") != defaults:
        st.session_state[f"{key}-defaults"], st.session_state[f"{key}-values"] = defaults, dict(defaults)
    values: dict[str, Any] = st.session_state[f"{key}-values"]

    def apply(name: str, text: str) -> None:
        if name in specs:
            values[name] = specs[name].parse(specs[name].label, text)

    panel = Panel.named(key)
    panel.receive(apply)
    panel.show(group("", [control(name, spec, values[name]) for name, spec in specs.items()]))
    return dict(values)
