"""Infidelity against gate time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.fidelity.averages.average import Average
from cztqd_core.fidelity.averages.monte_carlo import Estimate
from cztqd_core.fidelity.measures import ERROR_NAMES
from cztqd_core.scenario import Scenario
from cztqd_core.studies.gate_time import Curve, Realistic
from cztqd_core.studies.result import Intrinsic, intrinsic_error
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, Trace, infidelity, line

_STALE_OPACITY = 0.3


def realistic_traces(x: Reals, estimates: Sequence[Estimate], name: str, colour: str) -> list[Trace]:
    """A line, in a band of one standard error."""
    means = np.array([estimate.mean for estimate in estimates])
    errors = np.array([estimate.standard_error or 0.0 for estimate in estimates])
    return [
        style.band(x, infidelity(means + errors), infidelity(means - errors), name, colour),
        line(x, infidelity(means), name, colour),
    ]


@dataclass(frozen=True)
class Present:
    """The gate to mark. `on_curve` names the protocol whose curve it belongs to, if any."""

    gate_time_us: float
    intrinsic: float
    realistic: Estimate | None
    on_curve: str | None

    @classmethod
    def of(cls, scenario: Scenario, figures: Intrinsic, average: Average | None, measure: str) -> "Present":
        on_curve = scenario.protocol if is_ideal(scenario.hardware) else None
        return cls(
            figures.gate_time_us,
            1 - intrinsic_error(figures, measure),
            average.of(measure) if average else None,
            on_curve,
        )


def _curve_traces(curve: Curve, realistic: Realistic, present: Present | None, measure: str) -> list[Trace]:
    name, colour = curve.family.label, curve.family.colour
    intrinsic = dict(zip(curve.gate_times_us.tolist(), curve.intrinsic_in(measure).tolist(), strict=True))
    noisy = {
        curve.gate_times_us[index]: each
        for (protocol, index), each in realistic.items()
        if protocol == curve.family.name
    }
    if present and present.on_curve == curve.family.name:  # a tuned gate can sit in a dip narrower than the grid
        intrinsic[present.gate_time_us] = present.intrinsic
        if noisy and present.realistic:
            noisy[present.gate_time_us] = present.realistic
    band, solid = realistic_traces(np.array(sorted(noisy)), [noisy[each] for each in sorted(noisy)], name, colour)
    times_us = sorted(intrinsic)
    dashed = line(times_us, infidelity([intrinsic[each] for each in times_us]), name, colour, dash="dash", width=1.5)
    return [band, solid | {"meta": "realistic"}, dashed | {"meta": "intrinsic"}]


def infidelity_against_gate_time(
    curves: Sequence[Curve],
    realistic: Realistic | None,
    *,
    present: Present | None = None,
    note: str = "",
    measure: str = "bell",
    is_stale: bool = False,
) -> Figure:
    """`realistic` may be partly filled, or None. Curves of other settings (`is_stale`) are pale, and miss the mark."""
    key = "Dashed: intrinsic. Solid: realistic ± standard error."
    if realistic is None:
        key = "Intrinsic curves. Open mark: intrinsic; filled: realistic."
    joined = None if is_stale else present
    traces = [trace for curve in curves for trace in _curve_traces(curve, realistic or {}, joined, measure)]
    if is_stale:
        traces = [trace | {"opacity": _STALE_OPACITY * trace.get("opacity", 1)} for trace in traces]
    end_us = max(float(curve.gate_times_us[-1]) for curve in curves if isinstance(curve.family, SweptFamily))
    if present:
        end_us = max(end_us, present.gate_time_us)
        mark: Trace = {"symbol": "diamond", "size": 13, "cliponaxis": False}
        means = [present.realistic.mean] if present.realistic else []
        filled = style.dots(
            [present.gate_time_us] * len(means), infidelity(means), "This gate", style.INK, meta="realistic", **mark
        )
        hollow = style.dots(
            [present.gate_time_us], infidelity([present.intrinsic]), "This gate", style.INK, meta="intrinsic", **mark
        )
        hollow["marker"] |= {"color": style.PAPER, "size": 11, "line": {"color": style.INK, "width": 2}}
        traces += [filled, hollow]
    return style.figure(
        "Error against gate time",
        traces,
        note=f"{key} {note}".strip(),
        xaxis=style.axis("Gate time T_g (µs)", (0, end_us), hoverformat=".3f"),
        yaxis=style.infidelity_axis(ERROR_NAMES[measure]) | {"dtick": 2},
    )


def standard_error_against_gate_time(curves: Sequence[Curve], realistic: Realistic) -> Figure:
    traces = []
    for curve in curves:
        errors = [realistic[curve.family.name, index].standard_error for index in range(len(curve.gates))]
        traces.append(line(curve.gate_times_us, errors, curve.family.label, curve.family.colour))
    return style.figure(
        "Standard error of the realistic fidelity",
        traces,
        note="The paper's measure of robustness.",
        xaxis=style.axis("Gate time T_g (µs)", (0, curves[0].gate_times_us[-1])),
        yaxis=style.log_axis("Standard error", 1e-5, 1e-1),
    )
