"""A lesson's sliders, and their place in its link: `?lesson=too-fast&experiment=duration_us-0.1`."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from cztqd_core import InputError
from cztqd_core.base.errors import quote
from cztqd_core.lessons.lesson import Lesson
from cztqd_core.scenario.spec import Spec, as_text
from cztqd_core.views.figures.style import subscripts
from pages.ui import controls, shell

_LINK_KEY = "experiment"
_BETWEEN_SLIDERS, _BEFORE_VALUE = "~", "-"  # a link carries both unescaped


def _moved(slug: str) -> dict[str, Any]:
    """The sliders that are not at their defaults."""
    moved: dict[str, Any] = st.session_state.setdefault("learn-sliders", {}).setdefault(slug, {})
    return moved


def _parse(text: str, specs: Mapping[str, Spec]) -> dict[str, Any]:
    values = {}
    for setting in filter(None, text.split(_BETWEEN_SLIDERS)):
        name, _, value = setting.partition(_BEFORE_VALUE)
        if name not in specs:
            raise InputError(f"this lesson has no slider {quote(name)}, only {', '.join(specs)}")
        values[name] = specs[name].parse(name, value)
    return values


def read_link(lesson: Lesson) -> None:
    moved = _moved(lesson.slug)
    moved.clear()
    try:
        moved.update(_parse(st.query_params.get(_LINK_KEY, ""), lesson.sliders))
    except InputError as error:
        st.error(shell.literal(f"The sliders of this link were not set: {error}. They are at their defaults."))


def write_link(slug: str) -> None:
    """Go to a lesson, with its sliders as they were left. One write makes one step for Back."""
    text = _BETWEEN_SLIDERS.join(f"{name}{_BEFORE_VALUE}{as_text(value)}" for name, value in _moved(slug).items())
    others = {key: value for key, value in st.query_params.to_dict().items() if key not in ("lesson", _LINK_KEY)}
    st.query_params.from_dict({"lesson": slug} | ({_LINK_KEY: text} if text else {}) | others)


def forget() -> None:
    st.session_state.pop("learn-sliders", None)


def _control(name: str, spec: Spec, value: Any) -> controls.Item:
    item = controls.control(name, spec, value) | {"label": subscripts(spec.label), "help": subscripts(spec.help)}
    return item | {"kind": "choice"} if spec.choices else item


def show(lesson: Lesson) -> tuple[dict[str, Any], bool]:
    """The values, and whether a drag is going on."""
    moved, specs = _moved(lesson.slug), lesson.sliders
    panel = controls.Panel.named(f"lesson-{lesson.slug}")
    before = dict(moved), panel.is_held

    def apply(name: str, text: str) -> None:
        if name in specs:
            moved[name] = specs[name].parse(specs[name].label, text)
            if moved[name] == specs[name].default:
                del moved[name]

    panel.receive(apply)
    if not panel.is_held and before != (moved, False):
        write_link(lesson.slug)
    values = {name: moved.get(name, spec.default) for name, spec in specs.items()}
    hidden = () if moved.keys() & lesson.only_in_links else lesson.only_in_links
    shown = [_control(name, spec, values[name]) for name, spec in specs.items() if name not in hidden]
    panel.show(controls.group("", shown))
    return values, panel.is_held
