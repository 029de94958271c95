"""Mounting the browser components."""

import atexit
import contextlib
import functools
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components import v1, v2

from cztqd_core.views.figures import wire
from pages.ui import shared_jobs

_HERE = Path(__file__).parent
_STYLES = ("display.css", "style.css")
_SHARED = ("theme.js", "navigation.js")
_PLOTLY_SCRIPT = "plotly.min.js"
_SHORTEST_POLL_MS, _LONGEST_POLL_MS, _POLL_MS_PER_JOB = 350, 1200, 60


@functools.cache
def _script(*names: str, with_charts: bool = False) -> str:
    """A component's script travels with every answer, so each gets only what it needs."""
    own = ((_HERE / name).read_text(encoding="utf-8") for name in (*_SHARED, *names))
    return "\n".join([wire.chart_script() if with_charts else wire.asset("text.js"), *own])


@functools.cache
def stylesheet() -> str:
    return wire.asset("chart.css") + "".join((_HERE / name).read_text(encoding="utf-8") for name in _STYLES)


@functools.cache
def _servable(folder: Path) -> Path:
    """Streamlit serves no link that leads out of a folder, and some installers link every file. Those get a copy.

    Serving the folder that the link leads to would publish whatever else is in it.
    """
    script = folder / _PLOTLY_SCRIPT
    if script.is_symlink() and script.exists():
        with contextlib.suppress(OSError):  # then the page says that the script did not load
            copies = tempfile.mkdtemp(prefix="cztqd-")
            atexit.register(shutil.rmtree, copies, ignore_errors=True)
            return Path(shutil.copyfile(script, Path(copies) / _PLOTLY_SCRIPT)).parent
    return folder


def serve_plotly() -> None:
    """Streamlit serves the folder of a declared component, which puts Plotly's own script on this server."""
    if not (_servable(wire.plotly_folder()) / _PLOTLY_SCRIPT).exists():
        _servable.cache_clear()  # the system may clear out temporary files under a server that runs for weeks
    name = v1.declare_component("plotly", path=str(_servable(wire.plotly_folder()))).name
    base = st.get_option("server.baseUrlPath").strip("/")
    st.session_state["plotly_url"] = f"/{base}".rstrip("/") + f"/component/{name}/{_PLOTLY_SCRIPT}"


def set_place(path: str, all_paths: Iterable[str]) -> None:
    """Tell navigation.js which page the components are on, by the last part of its address."""
    names = {each: Path(each).stem if each.startswith("pages/") else "" for each in all_paths}
    st.session_state["place"] = {"page": names[path], "pages": list(names.values())}


def _poll_ms() -> int:
    """Every poll is a rerun. The more jobs share the cores, the less news there is of each, and the rarer the polls."""
    return min(max(_POLL_MS_PER_JOB * shared_jobs.running_count(), _SHORTEST_POLL_MS), _LONGEST_POLL_MS)


def _mount(name: str, script: str, key: str, data: dict[str, Any], **callbacks: Callable[[], None]) -> None:
    """The data goes in a list: Streamlit would import pandas to search a dict for tables, which slows the start."""
    mount: Callable[..., object] = v2.component(f"cztqd_{name}", js=script, isolate_styles=False)
    mount(key=key, data=[data | {"place": st.session_state["place"]}], **callbacks)


def mount_display(key: str, data: dict[str, Any]) -> None:
    script = _script("../parts/learn/player.js", "tiles.js", "display.js", with_charts=True)
    context = {"plotly": st.session_state["plotly_url"], "poll_ms": _poll_ms()}
    _mount("display", script, key, data | context, on_poll_change=lambda: None)


def mount_part(name: str, script: str, key: str, data: dict[str, Any], **callbacks: Callable[[], None]) -> None:
    """A component of one page, whose `script` is a path in `pages/parts`."""
    _mount(name, _script(f"../parts/{script}"), key, data, **callbacks)


def mount_controls(key: str, data: dict[str, Any]) -> None:
    _mount("controls", _script("outbox.js", "controls.js"), key, data, on_edit_change=lambda: None)
