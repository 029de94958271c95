"""Blocks of results, drawn by display.js. Their text is never read as HTML or Markdown."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cztqd_core.base.numbers import error_text, fidelity_of_error_text
from cztqd_core.base.text_table import Table, toned
from cztqd_core.fidelity.averages.monte_carlo import Estimate
from cztqd_core.views.figures import wire
from cztqd_core.views.figures.style import Figure
from pages.ui import components
from pages.ui.field_names import in_page_words, with_labels
from pages.ui.jobs import Progress

Block = dict[str, Any]
WAITING = "computing…"
_FIDELITY_NAMES = {"bell": "Bell F", "gate": "Gate F"}


@dataclass(frozen=True)
class Tile:
    name: str
    label: str
    value: str
    detail: str = ""
    tone: str = ""  # "good", "bad", or "waiting" for a value that is no answer yet
    help: str = ""
    width: float = 1  # its share of the row
    pinned: str = ""  # the pinned gate's value, shown in place of the detail


def error_tile(name: str, label: str, error: Estimate | None, measure: str, **look: Any) -> Tile:
    """It leads with the error 1 − F, and has the fidelity and the name of its measure below."""
    if error is None:
        return Tile(name, label, error_text(None), **look)
    detail = f"{_FIDELITY_NAMES[measure]} = {fidelity_of_error_text(error.mean)}"
    return Tile(name, label, error_text(error.mean, error.standard_error), detail, **look)


def waiting(tile: Tile) -> Tile:
    return replace(tile, value=WAITING, tone="waiting")


def tiles(*items: Tile) -> Block:
    """The page asks again for as long as a tile is waiting."""
    pending = any(item.tone == "waiting" or item.pinned == WAITING for item in items)
    return {"kind": "tiles", "tiles": [dict(vars(item)) for item in items], "pending": pending}


def notes(*texts: str, tone: str = "muted", warnings: Sequence[str] = ()) -> Block:
    """Tones: "muted", "finding" and "solved"."""
    toned = [(with_labels(text), "warning") for text in warnings] + [(text, tone) for text in texts]
    return {"kind": "notes", "notes": [{"text": text, "tone": tone} for text, tone in toned if text]}


def progress(job: Progress[Any], doing: str, finished: str = "") -> Block:
    """The page asks again for as long as the job runs."""
    if job.error:
        return notes(warnings=[in_page_words(job.error)])
    if job.is_running:
        return {"kind": "progress", "fraction": job.fraction, "text": f"{doing}… {job.fraction:.0%}", "pending": True}
    return {"kind": "progress", "fraction": None, "text": finished}


def table(content: Table) -> Block:
    return {"kind": "table", "columns": list(content.columns), "rows": [list(map(toned, row)) for row in content.rows]}


def charts(
    figures: Mapping[str, Figure],
    *,
    columns: int = 2,
    height: str = "370px",
    revision: str = "",
    extras: Mapping[str, Mapping[str, Any]] | None = None,
) -> Block:
    """Zoom survives until `revision` changes. `extras` mark a chart as "playable", "moving" or "stale"."""
    specs = [
        {"name": name, "json": wire.to_json(figure), "revision": revision, **(extras or {}).get(name, {})}
        for name, figure in figures.items()
    ]
    return {"kind": "charts", "charts": specs, "columns": columns, "height": height}


def show(key: str, *blocks: Block, pending: bool = False, shows: str = "") -> None:
    """While `pending`, the browser reruns the enclosing fragment. `shows` names the input, for tests and benchmarks."""
    pending = pending or any(block.get("pending") for block in blocks)
    stamp = time.monotonic() if pending else 0  # an answer with no news must still reach the browser
    components.mount_display(key, {"blocks": blocks, "pending": pending, "shows": shows, "stamp": stamp})
