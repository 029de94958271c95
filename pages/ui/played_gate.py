"""Which gate a section works on: the scenario's own, or the waveform that was uploaded on the Lab page."""

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.families.calibration.gate import Gate, gate_of
from cztqd_core.readers.waveforms import Waveform

DESK = "waveform_desk"  # where the Lab page keeps its upload in the session


def for_waveform(scenario: Scenario, waveform: Waveform) -> Scenario:
    """A waveform has its own number of lasers."""
    is_same = scenario.excitation == waveform.excitation
    return scenario if is_same else scenario.with_values({"excitation": waveform.excitation})


def chosen(scenario: Scenario) -> tuple[Scenario, Gate]:
    """Offers the choice only once there is a waveform."""
    desk = st.session_state.get(DESK)
    waveform = desk.reading.waveform if desk and desk.reading else None
    if waveform and st.toggle("Use the uploaded waveform in place of your gate", key="uses-waveform"):
        return for_waveform(scenario, waveform), gate_of(for_waveform(scenario, waveform), waveform)
    return scenario, gate_of(scenario, None)
