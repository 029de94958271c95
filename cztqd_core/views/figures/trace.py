"""Charts of a file from the lab: its columns, the steps from volts to Ω, and asked against measured."""

import numpy as np

from cztqd_core.base.units import NS_PER_US, Reals, to_mhz
from cztqd_core.readers.waveforms.photodiode import Recovery
from cztqd_core.studies.traces.measured_trace import Aligned
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import INK, LASER_COLOURS, MUTED, STATE_COLOURS, Figure, axis, line

_LIGHT = LASER_COLOURS["detuning"]
_COLUMN_COLOURS = (LASER_COLOURS["blue"], *(STATE_COLOURS[name] for name in ("rr", "+", "10", "p", "11")))
_MOST_POINTS = 2000


def columns_figure(curves: list[tuple[Reals, Reals]]) -> Figure:
    """Each on its own scale. They are named by number, since Plotly would read a heading as markup."""
    traces = []
    for index, (numbers, values) in enumerate(curves):
        scaled = values / (np.abs(values).max(initial=0.0) or 1.0)
        dash = "solid" if index < len(_COLUMN_COLOURS) else "dash"
        colour = _COLUMN_COLOURS[index % len(_COLUMN_COLOURS)]
        traces.append(line(numbers, scaled, f"Column {index + 1}", colour, dash=dash, width=2))
    return style.figure("The columns", traces, xaxis=axis("Row"), yaxis=axis("Share of its largest value"))


def step_figures(recovery: Recovery, *, is_in_mhz: bool) -> dict[str, Figure]:
    record_ns, window_ns, pulse_ns = (
        each * NS_PER_US for each in (recovery.record_times_us, recovery.window_times_us, recovery.times_us)
    )
    low, high = recovery.record.min(), recovery.record.max()
    scale = 1.0 if is_in_mhz else 1 / recovery.peak_mhz
    rabi = scale * recovery.rabi_mhz
    plain_root = scale * recovery.peak_mhz * np.sqrt(recovery.intensity.clip(0))
    doubt = scale * np.sqrt(np.mean((recovery.draws_mhz - recovery.rabi_mhz) ** 2, axis=0))
    time, window = "Time in the record (ns)", window_ns[[0, -1]].tolist()
    return {
        "trace-record": style.figure(
            "1. Find the baseline and the pulse",
            [
                style.band(pulse_ns[[0, -1]], np.full(2, low), np.full(2, high), "Pulse", _LIGHT),
                line(record_ns, recovery.record, "Recorded", MUTED, width=1.5),
                line(record_ns[[0, -1]], [recovery.baseline] * 2, "Baseline", INK, dash="dash", width=1.5),
            ],
            note="The pulse is shaded.",
            xaxis=axis(time),
            yaxis=axis("Signal (the file's unit)"),
        ),
        "trace-intensity": style.figure(
            "2. Smooth the intensity",
            [
                line(window_ns, recovery.intensity, "Less the baseline", MUTED, width=1),
                line(window_ns, recovery.smoothed, "Smoothed", _LIGHT, width=2),
            ],
            note="Only as far as its shape allows.",
            xaxis=axis(time, window),
            yaxis=axis("Intensity / peak"),
        ),
        "trace-root": style.figure(
            "3. Take the root, and scale it",
            [
                line(window_ns, plain_root, "Plain root", MUTED, width=1),
                style.band(pulse_ns, (rabi - doubt).clip(0), rabi + doubt, "Used, ± noise", _LIGHT),
                line(pulse_ns, rabi, "Used, ± noise", _LIGHT, width=2),
            ],
            note="A plain root turns noise into light.",
            xaxis=axis(time, window),
            yaxis=axis("Ω/2π (MHz)" if is_in_mhz else "Ω / peak"),
        ),
    }


def asked_and_measured(aligned: Aligned, colour: str) -> Figure:
    every = len(aligned.times_us) // _MOST_POINTS
    gate_us = aligned.programmed.schedule.duration_us
    asked_us = np.concatenate([[0.0], aligned.times_us[::every], [gate_us]])
    asked_mhz = np.pad(aligned.asked_mhz[::every], 1)
    times_us, measured_mhz = aligned.measured.times_us, to_mhz(aligned.measured.rabi)
    difference_mhz = measured_mhz - np.interp(times_us, aligned.times_us, aligned.asked_mhz, left=0, right=0)
    difference_mhz[np.isin(times_us, aligned.programmed.schedule.edges_us)] = np.nan  # a jump has no one value
    name = "Expected from the hardware" if aligned.programmed.before_hardware else "Asked for"
    return style.figure(
        "Asked against measured",
        [
            line(asked_us * NS_PER_US, asked_mhz, name, INK, dash="dash", width=1.5),
            line(times_us * NS_PER_US, measured_mhz, "Measured", colour),
            line(times_us * NS_PER_US, difference_mhz, "", colour, width=1.5, yaxis="y2"),
        ],
        note=f"The {aligned.laser} laser." if aligned.laser else "",
        **style.stacked(axis("Time in the gate (ns)"), axis("Ω/2π (MHz)"), axis("Difference (MHz)", zeroline=True)),
    )
