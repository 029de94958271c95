"""The Explorer: sliders drive the gate. Start it with `cztqd`, or `streamlit run app.py`."""

import functools

import streamlit as st

from cztqd_core.base import parallel
from pages.parts.explorer import introduction, view
from pages.parts.explorer import panel as explorer_panel
from pages.ui import controls, session, shell

state = shell.start("Explorer")
introduction.show()


@shell.fragment
def workbench() -> None:
    panel = controls.Panel.named("scenario")
    session.receive_edits(panel, functools.partial(explorer_panel.apply, state))
    with st.container(key="workbench", horizontal=True):
        left, right = st.container(), st.container()
    with right:
        has_second_level = state.scenario.atoms.second_level_mhz is not None
        shell.prepare_solver(state.scenario.excitation, has_second_level=has_second_level)
    with parallel.foreground():
        with left:
            if panel.is_moving:
                panel.acknowledge()
            else:
                trial = state.present_trial()
                marks = {"experiment": trial.name if trial else ""}
                panel.show(*explorer_panel.groups(state), docked=True, marks=marks)
        with right:
            view.show(
                state.scenario,
                one_pulse=state.shows_one_pulse,
                pinned=state.pinned,
                measure=state.measure,
                is_moving=panel.is_moving,
                is_held=panel.is_held,
            )


workbench()
