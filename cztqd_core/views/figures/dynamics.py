"""Pulses and populations against time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.schedule import Schedule
from cztqd_core.studies.dynamics import AtomTrace, LaserTrace
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, Trace, axis, line

_JUMP_PI = 0.25  # between two samples
_ROW_GAP = 0.1
_WORTH_SHOWING = 0.01  # a population that would otherwise wait in the legend


def time_axis(end_us: float) -> dict[str, object]:
    return axis("Time (µs)", (0, end_us), showgrid=False, hoverformat=".4f")


def boundaries(schedule: Schedule, low: float, high: float, row: str = "y") -> Trace:
    edges_us = schedule.edges_us[1:-1]
    heights = np.tile([low, high, np.nan], len(edges_us))
    return line(np.repeat(edges_us, 3), heights, "", style.GRID, width=1.5, hoverinfo="skip", yaxis=row)


def _segment_labels(schedule: Schedule, top: float) -> list[Trace]:
    """A trace, because a changed annotation would cost a redraw of the whole chart."""
    texts = []
    for segment in schedule.segments:
        text = f"φ = {round(segment.phase_rad / np.pi, 2) % 2:.2f}π".replace("0.00π", "0")
        if not all(segment.driven):
            text = "control" if segment.driven[0] else "target"
        texts.append(text)
    middles_us = (schedule.edges_us[1:] + schedule.edges_us[:-1]) / 2
    labels = style.guide(middles_us, [top] * len(texts), text=texts, mode="text", cliponaxis=False)
    return [labels | {"textposition": "top center", "textfont": {"color": style.MUTED}}] if len(set(texts)) > 1 else []


def with_gaps(times_us: Reals, phase_pi: Reals) -> tuple[Reals, Reals]:
    """Break the line where the phase wraps, which would otherwise be drawn as a vertical stroke."""
    wraps = np.flatnonzero(np.abs(np.diff(phase_pi)) > 0.5) + 1
    return np.insert(times_us, wraps, times_us[wraps]), np.insert(phase_pi, wraps, np.nan)


def _phase_lines(lasers: Sequence[LaserTrace]) -> list[tuple[Reals, Reals]]:
    """A smooth phase is drawn as it winds. One that jumps has no one way round, and stays within ±π."""
    wound = [(each.times_us, np.unwrap(each.phase_pi, period=2)) for each in lasers]
    if all(np.abs(np.diff(phase_pi)).max() < _JUMP_PI for _, phase_pi in wound):
        return wound
    return [with_gaps(each.times_us, each.phase_pi) for each in lasers]


def _phase_axis(phases_pi: Reals) -> dict[str, object]:
    """Its ends are round, so that it stays still while a slider moves."""
    low, high = min(np.nanmin(phases_pi), 0), max(np.nanmax(phases_pi), 0)
    step = 1.0 if high - low > 1.5 else 0.5 if high - low > 0.4 else 0.1
    low, high = step * np.floor(low / step + 0.02), step * np.ceil(high / step - 0.02)
    margin = 0.05 * max(high - low, step)
    return axis("φ<br>in π", (low - margin, high + margin), tickvals=[round(low, 1) + 0.0, round(high, 1) + 0.0])


def share_height(layout: dict[str, Any], weights: Sequence[float] = (1, 1, 1)) -> None:
    """Among the three rows of the chart of pulses."""
    top = 1.0
    for key, weight in zip(("yaxis", "yaxis2", "yaxis3"), weights, strict=True):
        bottom = max(top - (1 - 2 * _ROW_GAP) * weight / sum(weights), 0.0)
        layout[key], top = layout[key] | {"domain": [bottom, top]}, bottom - _ROW_GAP


def _one_photon(laser: LaserTrace, name: str, colour: str, options: Trace) -> list[Trace]:
    return [
        line(laser.times_us, laser.rabi_mhz, name, colour, yaxis="y", meta="Ω", **options),
        line(laser.times_us, laser.effective_detuning_mhz, name, colour, yaxis="y2", meta="Δ", **options),
    ]


def _two_photons(laser: LaserTrace, name: str, options: Trace) -> list[Trace]:
    """Each quantity has its colour. Without a `name` for all four, each has its own entry in the legend."""
    quantities = [
        ("Blue laser", "Ω_B", laser.blue_mhz, "y", style.LASER_COLOURS["blue"]),
        ("Red laser", "Ω_R", laser.rabi_mhz, "y", style.LASER_COLOURS["red"]),
        ("Net Ω", "Ω_eff", laser.effective_rabi_mhz, "y2", style.INK),
        ("Net Δ", "Δ_eff", laser.effective_detuning_mhz, "y2", style.LASER_COLOURS["detuning"]),
    ]
    return [
        line(laser.times_us, values, name or label, colour, yaxis=row, meta=symbol, **options)
        for label, symbol, values, row, colour in quantities
    ]


def pulses(schedule: Schedule, lasers: Mapping[str, tuple[LaserTrace, str]], *, only_own: bool = False) -> Figure:
    """`lasers` maps a name to its trace and colour. The first belongs to the schedule and is drawn on top.

    With `only_own`, the others wait for a click on the legend.
    """
    two_photon = schedule.intermediate_detuning is not None
    own = next(iter(lasers.values()))[0]
    segment_of = schedule.segment_at(own.times_us)
    phases_pi = (own.phase_pi[segment_of == index][1:-1] for index in np.unique(segment_of))
    varying_phase = any(np.ptp(np.unwrap(each, period=2)) > 0.01 for each in phases_pi)
    top = style.round_up(max(max(each.rabi_mhz.max(), each.blue_mhz.max()) for each, _ in lasers.values()))
    reach = style.round_up(
        max(
            max(np.quantile(np.abs(each.effective_detuning_mhz), 0.99), two_photon * each.effective_rabi_mhz.max(), 1)
            for each, _ in lasers.values()
        )
    )
    traces = [
        boundaries(schedule, 0, top),
        boundaries(schedule, -reach, reach, "y2"),
        *_segment_labels(schedule, top),
    ]
    phase_lines = _phase_lines([each for each, _ in lasers.values()]) if varying_phase else []
    for rank, (name, (laser, colour)) in reversed(list(enumerate(lasers.items()))):
        options: Trace = {"width": 1.5 if rank else 2.5, "legendrank": rank + 1}
        if rank and only_own:
            options["visible"] = "legendonly"
        if two_photon:
            traces += _two_photons(laser, name if rank else "", options | {"dash": "dot" if rank else "solid"})
        else:
            traces += _one_photon(laser, name, colour, options)
        if varying_phase:
            label = "Phase" if two_photon and not rank else name
            traces.append(line(*phase_lines[rank], label, colour, yaxis="y3", meta="φ", **options))

    upper, lower = ("Lasers", "Net") if two_photon else ("Ω", "Δ")
    if varying_phase and two_photon:
        upper = "Ω"
    rows_axes = [  # the rows are low, so their titles take two lines
        axis(f"{upper}<br>MHz", (0, top), tickvals=[0, top] if varying_phase else [0, top / 2, top]),
        axis(f"{lower}<br>MHz", (-reach, reach), tickvals=[-reach, 0, reach]),
    ]
    if varying_phase:
        rows_axes.append(_phase_axis(np.concatenate([phase_pi for _, phase_pi in phase_lines])))
        rows_axes[1]["tickvals"] = [-reach, reach]
    note = "Rabi frequency Ω/2π, and detuning Δ/2π."
    if two_photon:
        note = f"{next(iter(lasers))}. Net: both lasers' effect."
    layout = style.stacked(time_axis(schedule.duration_us), *rows_axes)
    if varying_phase:
        is_resonant = not two_photon and not any(each.effective_detuning_mhz.any() for each, _ in lasers.values())
        if is_resonant:  # a line at zero needs no room
            layout["yaxis2"] |= axis("Δ", tickvals=[0])
        share_height(layout, (1, 0.15, 1.3) if is_resonant else (1, 1, 1))
        if len(schedule.segments) == 1:  # no labels stand over the top row
            layout["margin"] = {"l": 68, "r": 18, "t": 13, "b": 46}
        note = note if two_photon else "Rabi frequency Ω/2π, detuning Δ/2π and phase φ."
    return style.figure("Pulses", traces, note=note, **layout)


def populations(schedule: Schedule, atoms: AtomTrace, other: tuple[str, AtomTrace] | None = None) -> Figure:
    """`other` is a second pulse, drawn dashed."""
    series = [
        ("P_11 both in |1⟩", "11", "p11"),
        ("P_+ one excited", "+", "plus"),
        ("P_10 lone atom", "10", "p10"),
        ("P_rr both excited", "rr", "rr"),
    ]
    if schedule.intermediate_detuning is not None:
        series.append(("P_p in |p⟩", "p", "intermediate"))
    if atoms.second_level is not None:
        series.append(("In |r′⟩", "s", "second_level"))
    traces = [boundaries(schedule, -0.03, 1.03)]
    for name, state, field in series:
        is_minor = state in ("rr", "p") and getattr(atoms, field).max() < _WORTH_SHOWING
        colour, visible = style.STATE_COLOURS[state], "legendonly" if is_minor else True
        traces.append(line(atoms.times_us, getattr(atoms, field), name, colour, visible=visible, meta=f"P_{state}"))
        if other:
            values = getattr(other[1], field)
            dashed: Trace = {"dash": "dash", "width": 1.5, "visible": visible, "meta": f"P_{state} {other[0]}"}
            traces.append(line(other[1].times_us, values, name, colour, **dashed))
    note = "From |11⟩, but P_10 is from |10⟩." + (f" {other[0]}: dashed." if other else "")
    return style.figure(
        "Populations",
        traces,
        note=note,
        xaxis=time_axis(schedule.duration_us),
        yaxis=axis("Population", (-0.03, 1.03), dtick=0.5, hoverformat=".5f"),
    )
