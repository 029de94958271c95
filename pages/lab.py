"""Take a pulse to the lab, and bring a measured one back."""

import streamlit as st

from pages.parts.lab import apparatus, experiments, export, hardware, tune_up, waveform
from pages.ui import shell

TITLE = "To the lab, and back"
SECTIONS = {
    "apparatus": ("Your apparatus", apparatus.show),
    "hardware": ("Hardware", hardware.show),
    "export": ("Export and check", export.show),
    "tuneup": ("Tune up", tune_up.show),
    "waveform": ("Your waveform", waveform.show),
    "experiments": ("Published experiments", experiments.show),
}
NEXT_STEPS = {
    "apparatus": ("your modulator and generator", "Lab", "hardware"),
    "hardware": ("compare the gates on this lab", "Compare", ""),
    "export": ("tune the gate up in the lab", "Lab", "tuneup"),
    "tuneup": ("check a measured waveform", "Lab", "waveform"),
}

state = shell.start("Lab")
if st.query_params.get("section") == "experiments":  # the one section that does not work on the Explorer's scenario
    experiments.heading(TITLE)
else:
    shell.heading(TITLE, state.scenario, with_hardware=False)
section = shell.sections_and_next_step({name: label for name, (label, _) in SECTIONS.items()}, NEXT_STEPS)
shell.fragment(SECTIONS[section][1])(state)
