"""Sliders, choices and buttons, drawn by controls.js."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from cztqd_core.errors import InputError
from cztqd_core.scenario.spec import Spec
from pages.ui import components

Item = dict[str, Any]


def slider(key: str, spec: Spec, value: float) -> Item:
    low, high = spec.slider or spec.limits
    shape = {"low": low, "high": high, "logarithmic": spec.logarithmic, "integer": spec.integer}
    return {
        "kind": "slider",
        "key": key,
        "label": spec.label,
        "unit": spec.unit,
        "help": spec.help,
        "value": value,
    } | shape


def choice(
    key: str, label: str, options: Mapping[str, str], value: str, *, help: str = "", kind: str = "choice"
) -> Item:
    """`kind` is "choice" for a row of buttons, or "menu"."""
    return {"kind": kind, "key": key, "label": label, "options": list(options.items()), "value": value, "help": help}


def button(key: str, label: str) -> Item:
    return {"kind": "button", "key": key, "label": label}


def group(title: str, items: Sequence[Item], *, is_open: bool = True) -> dict[str, Any]:
    return {"title": title, "items": items, "open": is_open}


@dataclass
class Panel:
    """One set of controls. Call `receive` before reading the values, and `show` after."""

    key: str
    is_moving: bool = False  # a slider is in mid-drag
    _acknowledged: str = ""
    _errors: dict[str, str] = field(default_factory=dict)

    @classmethod
    def named(cls, key: str) -> "Panel":
        panel: Panel = st.session_state.setdefault(f"{key}-panel", cls(key))
        return panel

    def receive(self, apply: Callable[[str, str], None]) -> None:
        """Pass each new edit, as text, to `apply`. If that refuses it, the reason appears under the control."""
        message = (st.session_state.get(self.key) or {}).get("edit")
        if not isinstance(message, Mapping) or str(message.get("id")) == self._acknowledged:
            return
        self._acknowledged, self.is_moving = str(message.get("id")), bool(message.get("moving"))
        values = message.get("values")
        if not isinstance(values, Mapping) or not values:
            return
        self._errors = {}
        for key, value in values.items():
            try:
                apply(key, str(value))
            except InputError as error:
                self._errors[key] = str(error)

    def show(self, *groups: dict[str, Any], docked: bool = False) -> None:
        data = {"groups": groups, "acknowledged": self._acknowledged, "errors": self._errors, "panel": docked}
        components.mount_controls(self.key, data)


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
    items = [
        choice(
            name,
            spec.label,
            {option: option[0].upper() + option[1:] for option in spec.choices},
            values[name],
            help=spec.help,
        )
        if spec.choices
        else slider(name, spec, values[name])
        for name, spec in specs.items()
    ]
    panel.show(group("", items))
    return dict(values)
