"""A student's answers and ticks. The browser keeps a copy, through page.js."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

import streamlit as st

from pages.ui import components

_KEY = "learn-page"
_LONGEST_COPY, _LONGEST_ENTRY = 50_000, 300  # characters


@dataclass
class Progress:
    """Entries are text, and are judged afresh wherever they are shown, so a stale or forged one does no harm."""

    entries: dict[str, str] = field(default_factory=dict)
    is_restored: bool = False
    fresh_starts: int = 0

    def restore(self, copy: object) -> None:
        """Take what is usable of the browser's copy. What was done in this session wins."""
        self.is_restored = True
        try:
            entries = json.loads(copy) if isinstance(copy, str) and len(copy) <= _LONGEST_COPY else None
        except (ValueError, RecursionError):
            return
        for name, text in entries.items() if isinstance(entries, dict) else ():
            if isinstance(text, str) and len(text) <= _LONGEST_ENTRY and (name + text).isprintable():
                self.entries.setdefault(name, text)

    def start_over(self) -> None:
        self.entries, self.is_restored = {}, True
        self.fresh_starts += 1

    def is_ticked(self, slug: str) -> bool:
        return self.entries.get(f"{slug}/solved") == "yes"

    def tick(self, slug: str) -> None:
        self.entries[f"{slug}/solved"] = "yes"


def current() -> Progress:
    progress: Progress = st.session_state.setdefault("learn-progress", Progress())
    return progress


def keep(slugs: Sequence[str], shown: str) -> None:
    """Save the progress in the browser, and tick the tabs, which are in the order of `slugs`."""
    progress = current()
    data = vars(progress) | {"ticks": list(map(progress.is_ticked, slugs)), "tab": slugs.index(shown)}
    components.mount_part("learn", "learn/page.js", _KEY, data, on_copy_change=_receive)


def _receive() -> None:
    if not current().is_restored:
        current().restore(st.session_state[_KEY].get("copy"))
