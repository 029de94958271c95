"""What limits the Explorer's gate."""

import streamlit as st

from cztqd_core.fidelity.calibration import calibrate
from cztqd_core.figures.style import PROTOCOL_COLOURS
from pages.ui import diagnosis, shell

scenario = shell.start("Errors").scenario
shell.heading("What limits this gate?", scenario)
st.fragment(diagnosis.show)("errors", scenario, calibrate(scenario), PROTOCOL_COLOURS[scenario.protocol])
