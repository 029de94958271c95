"""Mounting the two browser components."""

import functools
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components import v1, v2

from cztqd_core.figures import wire

_HERE = Path(__file__).parent


@functools.cache
def _script(*names: str) -> str:
    return "\n".join([wire.chart_script(), *((_HERE / name).read_text(encoding="utf-8") for name in names)])


@functools.cache
def stylesheet() -> str:
    return wire.asset("chart.css") + (_HERE / "style.css").read_text(encoding="utf-8")


def serve_plotly() -> None:
    """Streamlit serves the folder of a declared component, which puts Plotly's own script on this server."""
    name = v1.declare_component("plotly", path=str(wire.plotly_folder())).name
    base = st.get_option("server.baseUrlPath").strip("/")
    st.session_state["plotly_url"] = f"/{base}".rstrip("/") + f"/component/{name}/plotly.min.js"


def mount_display(key: str, data: dict[str, Any]) -> None:
    mount = v2.component("cztqd_display", js=_script("theme.js", "player.js", "display.js"), isolate_styles=False)
    mount(key=key, data=data | {"plotly": st.session_state["plotly_url"]}, on_poll_change=lambda: None)


def mount_controls(key: str, data: dict[str, Any]) -> None:
    mount = v2.component("cztqd_controls", js=_script("theme.js", "controls.js"), isolate_styles=False)
    mount(key=key, data=data, on_edit_change=lambda: None)
