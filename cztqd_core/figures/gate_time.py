"""Infidelity against gate time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cztqd_core.fidelity.monte_carlo import Estimate
from cztqd_core.figures import style
from cztqd_core.figures.style import Figure, Trace, infidelity, line
from cztqd_core.scenario.wording import PROTOCOL_NAMES
from cztqd_core.studies.gate_time import Curve, Realistic
from cztqd_core.units import Reals


def realistic_traces(x: Reals, estimates: Sequence[Estimate], name: str, colour: str) -> list[Trace]:
    """A line, in a band of one standard error."""
    means = np.array([estimate.mean for estimate in estimates])
    errors = np.array([estimate.standard_error or 0.0 for estimate in estimates])
    return [
        style.band(x, infidelity(means + errors), infidelity(means - errors), name, colour),
        line(x, infidelity(means), name, colour),
    ]


def marks_of(summary: Mapping[str, Any]) -> dict[str, tuple[float, float | None]]:
    return {kind: (summary["gate_time_us"], summary.get(f"fidelity_{kind}")) for kind in ("intrinsic", "realistic")}


def infidelity_against_gate_time(
    curves: Sequence[Curve],
    realistic: Realistic | None,
    *,
    marked: Mapping[str, tuple[float, float | None]] | None = None,
    note: str = "",
) -> Figure:
    """`realistic` may be partly filled, or None. `marked` maps "intrinsic" and "realistic" to the present (Tg, F)."""
    key = (
        "Intrinsic curves. Open mark: intrinsic; filled: realistic."
        if realistic is None
        else "Dashed: intrinsic. Solid: realistic ± standard error."
    )
    traces, realistic = [], realistic or {}
    for curve in curves:
        name, colour = PROTOCOL_NAMES[curve.protocol], style.PROTOCOL_COLOURS[curve.protocol]
        known = sorted(index for protocol, index in realistic if protocol == curve.protocol)
        estimates = [realistic[curve.protocol, index] for index in known]
        noisy = realistic_traces(curve.gate_times_us[known], estimates, name, colour)
        noisy[1]["meta"] = "realistic"
        intrinsic = line(curve.gate_times_us, infidelity(curve.intrinsic), name, colour, dash="dash", width=1.5)
        traces += [*noisy, {**intrinsic, "meta": "intrinsic"}]

    end_us = max(float(curve.gate_times_us[-1]) for curve in curves)
    for kind, (time_us, value) in reversed(list((marked or {}).items())):
        x, y = ([], []) if value is None else ([time_us], infidelity([value]))
        marker = style.dots(x, y, "This gate", style.INK, symbol="diamond", size=13, meta=kind, cliponaxis=False)
        if kind == "intrinsic":
            marker["marker"] |= {"color": style.PAPER, "size": 11, "line": {"color": style.INK, "width": 2}}
        traces.append(marker)
        end_us = max(end_us, time_us)
    return style.figure(
        "Infidelity against gate time",
        traces,
        note=f"{key} {note}".strip(),
        xaxis=style.axis("Gate time T_g (µs)", (0, end_us), hoverformat=".3f"),
        yaxis=style.infidelity_axis(),
    )


def standard_error_against_gate_time(curves: Sequence[Curve], realistic: Realistic) -> Figure:
    traces = []
    for curve in curves:
        errors = [realistic[curve.protocol, index].standard_error for index in range(len(curve.gates))]
        traces.append(
            line(curve.gate_times_us, errors, PROTOCOL_NAMES[curve.protocol], style.PROTOCOL_COLOURS[curve.protocol])
        )
    return style.figure(
        "Standard error of the realistic fidelity",
        traces,
        note="The paper's measure of robustness.",
        xaxis=style.axis("Gate time T_g (µs)", (0, curves[0].gate_times_us[-1])),
        yaxis=style.log_axis("Standard error", 1e-5, 1e-1),
    )
