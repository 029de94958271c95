"""The three charts that show how a gate works. They are cached, so callers must copy before they change one."""

import functools
from dataclasses import replace

import numpy as np

from cztqd_core.drive.hardware import DeliveredPulse
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.families import ADIABATIC, CTQD, SWEPT, family_of
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.studies.dynamics import AtomTrace, LaserTrace, atom_trace, laser_trace
from cztqd_core.views.figures import dynamics, phase, style
from cztqd_core.views.figures.style import Figure


def _counterpart(scenario: Scenario, own: SweptFamily, schedule: Schedule) -> tuple[SweptFamily, Schedule]:
    """The same sequence with the adiabatic pulse in place of the TQD pulse, or the other way round."""
    other = ADIABATIC if own.is_transitionless else CTQD
    pulse = other.one_pulse(scenario).segments[0].pulse
    return other, replace(schedule, segments=tuple(replace(segment, pulse=pulse) for segment in schedule.segments))


def _asked_in_step_with(delivered: Schedule) -> LaserTrace:
    """The asked-for waveform, shifted so that it lines up with what the hardware makes of it."""
    shifted = []
    for start_us, segment in zip(delivered.edges_us, delivered.segments, strict=False):
        if isinstance(segment.pulse, DeliveredPulse):
            trace = laser_trace(segment.pulse.asked)
            shifted.append(vars(replace(trace, times_us=trace.times_us + (start_us + segment.pulse.delay_us))))
    return LaserTrace(**{name: np.concatenate([each[name] for each in shifted]) for name in shifted[0]})


def _three_charts(
    system: System,
    lasers: dict[str, tuple[LaserTrace, str]],
    dashed: tuple[str, AtomTrace] | None = None,
    *,
    only_own: bool = False,
) -> dict[str, Figure]:
    atoms, colour = atom_trace(system), next(iter(lasers.values()))[1]
    return {
        "pulses": dynamics.pulses(system.schedule, lasers, only_own=only_own),
        "populations": dynamics.populations(system.schedule, atoms, dashed),
        "phase": phase.entangling_phase(system.schedule, atoms, colour),
    }


@functools.lru_cache(maxsize=16)
def waveform_figures(system: System, colour: str) -> dict[str, Figure]:
    return _three_charts(system, {"Your waveform": (laser_trace(system.schedule), colour)})


@scenario_cache(32)
def gate_figures(scenario: Scenario, gate: Gate, *, one_pulse: bool = False) -> dict[str, Figure]:
    """One pulse is shown as it is designed; the whole gate as the hardware delivers it."""
    schedule = replace(gate.asked, segments=gate.asked.segments[:1]) if one_pulse else gate.schedule
    family = family_of(scenario)
    own = laser_trace(schedule), family.colour
    lasers, dashed = {family.pulse_label: own}, None
    if gate.before_hardware and not one_pulse:
        lasers = {"Delivered": own, "Asked for": (_asked_in_step_with(schedule), style.INK)}
    elif isinstance(family, SweptFamily) and family in SWEPT:
        other, swapped = _counterpart(scenario, family, schedule)
        lasers[other.pulse_label] = (laser_trace(swapped), other.colour)
        if one_pulse:
            dashed = other.pulse_label, atom_trace(system_of(scenario, swapped))
    is_crowded = scenario.excitation == "quadrupole" and not one_pulse and not gate.before_hardware
    return _three_charts(system_of(scenario, schedule), lasers, dashed, only_own=is_crowded)


def _overlaid(figure: Figure, other: Figure, name: str) -> Figure:
    layout = dict(figure["layout"])
    for key in ("xaxis", "yaxis", "yaxis2"):
        if "range" in layout.get(key, {}) and other["layout"][key]["range"][1] > layout[key]["range"][1]:
            layout[key] = {
                **layout[key],
                **{part: other["layout"][key].get(part) for part in ("range", "tickvals", "ticktext")},
            }
            if key == "yaxis2" and "yaxis3" in layout:  # the other gate's detuning needs its row at full height
                layout[key]["title"] = other["layout"][key]["title"]
                dynamics.share_height(layout)
    is_pulse_chart = "yaxis2" in layout
    ghosts = [
        trace | {"name": name, "legendgroup": name, "showlegend": False, "opacity": 0.35, "legendrank": 9,
                 "meta": f"{trace['name']} {trace.get('meta', '')}", "line": trace["line"] | {"width": 5}}
        for trace in other["data"]
        if trace["name"] and (trace.get("hoverinfo") != "skip" or trace.get("meta") == "bridged")
        and trace.get("visible", True) is True
        and trace.get("yaxis") != "y3" and (not is_pulse_chart or trace["legendrank"] == 1)
    ]  # fmt: skip
    if is_pulse_chart:
        for ghost in ghosts:
            ghost["line"]["color"] = style.MUTED
    top = layout["yaxis"]["range"][1]
    own = [
        trace | {"y": np.full(len(trace["x"]), top)} if trace["mode"] == "text" else trace for trace in figure["data"]
    ]
    entry = style.line([None], [None], name, style.MUTED, hoverinfo="skip", legendrank=9)
    return {"data": [*ghosts, *own, entry], "layout": layout}


def overlaid(figures: dict[str, Figure], others: dict[str, Figure], name: str) -> dict[str, Figure]:
    """Another gate's charts, broad and pale, behind these."""
    return {chart: _overlaid(figure, others[chart], f"{name} (pale)") for chart, figure in figures.items()}


def two_gates(front: Scenario, behind: Scenario, name: str) -> dict[str, Figure]:
    return overlaid(gate_figures(front, calibrate(front)), gate_figures(behind, calibrate(behind)), name)
