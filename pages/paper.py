"""The paper, recomputed beside what it printed."""

import streamlit as st

from cztqd_core.scenario.presets import PAPER
from pages.parts.paper import search, sections
from pages.ui import shell

SECTIONS = {
    "table": "The four gates",
    "model": "Model",
    "dipole": "One photon (dipole)",
    "quadrupole": "Two photons (quadrupole)",
    "cost": "Cost of speed",
    "scorecard": "Scorecard",
    "search": "Tests and search",
}

state = shell.start("Paper")
st.header("The paper, recomputed")
st.markdown(
    f"*Two-qubit gate in neutral atoms using transitionless quantum driving* ({PAPER}). "
    "Nothing here is stored: a section is computed from the model when it is opened."
)
section = shell.section_picker("section", SECTIONS)
shell.prepare_solver("dipole", "quadrupole")
if section == "search":
    search.show(state.scenario)
elif section == "scorecard":
    sections.show_scorecard()
else:
    sections.show(section)
