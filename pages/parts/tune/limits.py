"""The controls of a search: what the lab can give, and which settings may not move."""

import math
import re
from dataclasses import replace
from typing import Any

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import LEAST_DETUNING_LIMIT_MHZ
from cztqd_core.fidelity.resources import laser_peaks_mhz, resources
from cztqd_core.scenario import SPECS, keys_in
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.tuning.design.ansatz import HOLDABLE_KEY
from cztqd_core.studies.tuning.limits import LIMIT_SPECS
from pages.ui import controls, session

_NEVER_TUNED = ("pulse.edge_ns", "pulse.edge_shape", "pulse.sense")
_ROOM_IN_TIME = 2  # a standard gate of constant Ω is as short as it can be, so a better one needs longer


def starting_limits(scenario: Scenario, *, designs: bool) -> dict[str, Spec]:
    """The sliders, which start at what the present gate uses."""
    gate = calibrate(scenario)
    needs = resources(gate.asked)
    peaks_mhz = {"max_rabi_mhz": needs.peak_rabi_mhz}
    if scenario.excitation == "quadrupole":
        peaks_mhz = dict(zip(("max_blue_mhz", "max_red_mhz"), laser_peaks_mhz(gate.asked), strict=True))
    present = {name: math.ceil(peak_mhz * 100) / 100 for name, peak_mhz in peaks_mhz.items()}
    room = _ROOM_IN_TIME if family_of(scenario).calibration_changes_pulse and gate.settings else 1
    present["max_gate_time_us"] = math.ceil(round(room * gate.schedule.duration_us * 1e4, 6)) / 1e4
    present["max_detuning_mhz"] = max(math.ceil(needs.peak_detuning_mhz), LEAST_DETUNING_LIMIT_MHZ)
    specs = {}
    for name, value in present.items():
        low, high = LIMIT_SPECS[name].limits
        specs[name] = replace(LIMIT_SPECS[name], default=min(max(value, low), high))
    return specs | {"max_bandwidth_mhz": LIMIT_SPECS["max_bandwidth_mhz"]} if designs else specs


def chosen_limits(state: session.Session, *, designs: bool) -> dict[str, Any]:
    """Shows the sliders. A limit that the user has set stays when the gate changes."""
    specs, own = starting_limits(state.scenario, designs=designs), state.tuning.limits

    def apply(name: str, text: str) -> None:
        if name in specs:
            own[name] = specs[name].parse(specs[name].label, text)

    panel = controls.Panel.named("limits")
    session.receive_edits(panel, apply)
    values = {name: own.get(name) or spec.default for name, spec in specs.items()}
    panel.show(controls.group("", [controls.slider(name, spec, values[name]) for name, spec in specs.items()]))  # type: ignore[arg-type]
    return values


def held_keys(state: session.Session, *, designs: bool) -> list[str]:
    """Shows the choice. A lab cannot easily move Δ_B, so that starts out held."""
    keys = [HOLDABLE_KEY] if designs else keys_in("pulse", "phases")
    keys = [key for key in keys if state.scenario.uses(key) and key not in _NEVER_TUNED]
    if not keys:
        return []
    held = (HOLDABLE_KEY,) if state.tuning.held is None else state.tuning.held

    def choose() -> None:
        state.tuning.held = (*(key for key in held if key not in keys), *st.session_state["hold"])

    st.session_state["hold"] = [key for key in keys if key in held]
    return st.pills(
        f"Hold at the present value ({len(st.session_state['hold'])} held)",
        keys,
        selection_mode="multi",
        format_func=lambda key: re.sub(r"(\S)_(\w+)", r"\1$_{\\mathrm{\2}}$", SPECS[key].label),
        key="hold",
        on_change=choose,
        help="The search does not move a held setting. Releasing Δ_B often lowers the error, if your laser can follow.",
    )
