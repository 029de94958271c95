"""Gates side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.text_table import Cell, Table
from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.studies import robustness
from cztqd_core.studies.budget import REMAINDER
from cztqd_core.studies.comparing.comparison import OFFSETS, Contender, Field
from cztqd_core.studies.result import Result
from cztqd_core.views.figures import errors, style
from cztqd_core.views.figures.style import Figure, Trace, axis, infidelity, line

_FIGURES = ["Peak Ω (MHz)", "Peak |Δ| (MHz)", "Intrinsic F₀", "With decay", "Realistic Bell F", "Average gate F"]


def _figure_cells(result: Result, *, is_best: bool) -> list[Cell]:
    return [
        f"{result.peak_rabi_mhz:.4g}",
        f"{result.peak_detuning_mhz:.3g}",
        fidelity_text(result.fidelity_intrinsic),
        fidelity_text(result.fidelity_decay),
        (fidelity_text(result.fidelity_realistic, result.standard_error), "good" * is_best),
        fidelity_text(result.gate_fidelity_realistic, result.gate_standard_error),
    ]


def _ns_text(time_us: float) -> str:
    return f"{time_us * NS_PER_US:.1f}"


def summary_table(results: Mapping[str, Result]) -> Table:
    """The best realistic fidelity is marked."""
    best = max(found.fidelity_realistic or 0.0 for found in results.values())
    rows = [
        [name, _ns_text(found.gate_time_us), *_figure_cells(found, is_best=found.fidelity_realistic == best)]
        for name, found in results.items()
    ]
    return Table(["Gate", "Gate time (ns)", *_FIGURES], rows)


def field_table(field: Field, winners: Sequence[str]) -> Table:
    """Every gate that was entered has its row from the start, so that nothing moves as the figures arrive."""
    columns = ["Gate", "Gate time (ns)", "Rydberg time (ns)", *_FIGURES]
    rows: list[list[Cell]] = []
    for label in field.labels:
        if label in field.solved:
            gate = field.solved[label]
            name = f"{label} (yours)" if gate.is_yours and not gate.is_designed else label
            times = _ns_text(gate.result.gate_time_us), _ns_text(gate.rydberg_time_us)
            rows.append([name, *times, *_figure_cells(gate.result, is_best=label in winners)])
        else:
            status = "left out" if label in field.left_out else "computing…"
            rows.append([label, status, *[""] * (len(columns) - 2)])
    return Table(columns, rows)


def _dots(contender: Contender, x: Any, y: Any, size: int, **options: Any) -> Trace:
    symbol = "diamond" if contender.is_designed else "circle"
    return style.dots(x, y, contender.label, contender.colour, symbol=symbol, size=size, **options)


def _decades(title: str, values: Reals) -> dict[str, Any]:
    low, high = 10 ** np.floor(np.log10(values.min())), 10 ** np.ceil(np.log10(values.max()))
    return style.log_axis(title, low / 1.3, high * 1.3)


def _budgets(contenders: Sequence[Contender]) -> Figure:
    """A row of dots for each cause, since so many gates would leave bars too thin to read."""
    first = contenders[0].budget
    causes = [name for name in first.terms if name != REMAINDER]
    causes.sort(key=lambda name: -max(each.budget.terms[name].mean for each in contenders))
    labels, rows = [first.labels[name] for name in causes], np.arange(len(causes))
    losses = infidelity([[1 - each.budget.terms[name].mean for name in causes] for each in contenders])
    hover = {"text": labels, "hovertemplate": "%{text}: %{x:.2e}"}
    offsets = np.linspace(-0.28, 0.28, len(contenders))
    traces = [
        _dots(each, lost, rows + offset, 10, **hover)
        for each, lost, offset in zip(contenders, losses, offsets, strict=True)
    ]
    layout = errors.bar_layout(_decades("Bell fidelity lost", losses))
    ticks = {"tickvals": rows.tolist(), "ticktext": labels, "showgrid": False, "fixedrange": True}
    layout["yaxis"] = axis("", (len(causes) - 0.5, -0.5), ticklabelstandoff=6, **ticks)
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": style.GRID}, "layer": "below"}
    rules = [across | {"y0": row + 0.5, "y1": row + 0.5} for row in rows[:-1]]
    note = "Each cause alone. Terms under 10⁻⁶ are drawn there."
    return style.figure("Error budgets", traces, note=note, shapes=rules, hovermode="closest", **layout)


def _speeds(contenders: Sequence[Contender]) -> Figure:
    totals = infidelity([1 - each.budget.total.mean for each in contenders])
    points = []
    for each, total in zip(contenders, totals, strict=True):
        error = {"array": [each.budget.total.standard_error or 0.0], "color": each.colour}
        points.append(_dots(each, [each.result.gate_time_us * NS_PER_US], [total], 14, error_y=error))
    return style.figure(
        "Error against gate time",
        points,
        note="Lower left is better. Diamonds were designed for a noise.",
        xaxis=axis("Gate time (ns)", rangemode="tozero"),
        yaxis=_decades("Realistic 1 − F", totals),
    )


def _robustness(contenders: Sequence[Contender], curves: Sequence[Reals], to: str, x: Reals, x_title: str) -> Figure:
    traces = [
        line(x, infidelity(curve), each.label, each.colour, dash="dash" if each.is_designed else "solid", width=2)
        for curve, each in zip(curves, contenders, strict=True)
    ]
    low = 10.0 ** np.floor(np.log10(min(trace["y"].min() for trace in traces)))
    axes = {"xaxis": axis(x_title, (x[0], x[-1])), "yaxis": style.infidelity_axis(low=low)}
    return style.figure(f"Robustness to {to}", traces, note="With decay; calibration held.", **axes)


def contender_figures(contenders: Sequence[Contender]) -> dict[str, Figure]:
    rabi_axis = 100 * robustness.RABI_REACH[contenders[0].scenario.excitation] * OFFSETS, errors.RABI_ERROR_TITLE
    detuning_axis = robustness.DETUNING_REACH_MHZ * OFFSETS, errors.DETUNING_ERROR_TITLE
    against_rabi = [each.against_rabi_error for each in contenders]
    against_detuning = [each.against_detuning_error for each in contenders]
    return {
        "budgets": _budgets(contenders),
        "speed": _speeds(contenders),
        "against-rabi-error": _robustness(contenders, against_rabi, "the Rabi frequency", *rabi_axis),
        "against-detuning-error": _robustness(contenders, against_detuning, "the detuning", *detuning_axis),
    }
