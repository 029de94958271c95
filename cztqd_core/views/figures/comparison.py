"""Gates side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cztqd_core.base.numbers import error_text, loss_text
from cztqd_core.base.text_table import Cell, Table
from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.fidelity.measures import ERROR_NAMES, error_name
from cztqd_core.studies import robustness
from cztqd_core.studies.budget import REMAINDER, Budget
from cztqd_core.studies.comparing.comparison import OFFSETS, Contender, Field
from cztqd_core.studies.result import Result, errors_of
from cztqd_core.views.figures import errors, style
from cztqd_core.views.figures.style import Figure, Trace, axis, infidelity, line

# In the order of the budget's terms. Each has a partner for the dark page.
_CAUSE_COLOURS = ("#3366cc", "#d55e00", "#2a9d8f", "#cc3355", "#b8860b", "#8f6bb8", "#332288", "#009e73")
_LEAST_SHARE = 0.04  # of some gate's error, for a cause to get a colour
_LONGEST_BAR = 4  # times the user's error; a far worse gate would leave the others too short to read


def _figure_columns(measure: str) -> list[str]:
    return [f"Realistic {error_name(measure)}", "With decay alone", "Intrinsic", "Gate time (ns)", "Peak Ω (MHz)"]


def _ns_text(time_us: float) -> str:
    return f"{time_us * NS_PER_US:.1f}"


def _figure_cells(result: Result, measure: str, *, is_best: bool) -> list[Cell]:
    errors = errors_of(result, measure)
    realistic = error_text(errors.realistic.mean, errors.realistic.standard_error) if errors.realistic else "–"
    return [
        (realistic, "good" * is_best),
        error_text(errors.with_decay),
        error_text(errors.intrinsic),
        _ns_text(result.gate_time_us),
        f"{result.peak_rabi_mhz:.4g}",
        f"{result.peak_detuning_mhz:.3g}",
    ]


def summary_table(results: Mapping[str, Result], measure: str) -> Table:
    """The least error is marked."""
    best = min(results.values(), key=lambda each: errors_of(each, measure).whole.mean)
    rows = [[name, *_figure_cells(found, measure, is_best=found is best)] for name, found in results.items()]
    return Table(["Gate", *_figure_columns(measure), "Peak |Δ| (MHz)"], rows)


def _ranked_labels(field: Field) -> list[str]:
    """The least error first. Every gate that was entered has its row from the start, so the height stays the same."""
    solved = sorted(field.contenders, key=lambda each: each.budget.total.mean)
    return [*(each.label for each in solved), *(label for label in field.labels if label not in field.solved)]


def _status(field: Field, label: str) -> str:
    return "left out" if label in field.left_out else "computing…"


def field_table(field: Field, winners: Sequence[str], measure: str) -> Table:
    columns = ["Gate", *_figure_columns(measure), "Peak |Δ| (MHz)", "Rydberg time (ns)"]
    rows: list[list[Cell]] = []
    for label in _ranked_labels(field):
        if gate := field.solved.get(label):
            cells = _figure_cells(gate.result, measure, is_best=label in winners)
            rows.append([label, *cells, _ns_text(gate.rydberg_time_us)])
        else:
            rows.append([label, _status(field, label), *[""] * (len(columns) - 2)])
    return Table(columns, rows)


def _shares(budget: Budget) -> dict[str, float]:
    """Of the causes that cost something. They sum to 1, so the remainder is spread over them."""
    losses = {name: max(term.mean, 0.0) for name, term in budget.terms.items() if name != REMAINDER}
    return {name: loss / (sum(losses.values()) or 1.0) for name, loss in losses.items()}


def ranked_figure(field: Field, measure: str) -> Figure:
    """One bar for each gate, as long as its error, and split by cause."""
    gates = sorted(field.contenders, key=lambda each: each.budget.total.mean)
    totals = np.maximum([each.budget.total.mean for each in gates], style.INFIDELITY_FLOOR)
    yours = max(field.contenders[0].budget.total.mean, style.INFIDELITY_FLOOR)
    longest = min(totals.max(), _LONGEST_BAR * max(yours, totals[min(2, len(gates) - 1)]))
    lengths = np.minimum(totals, longest)

    shares = [_shares(each.budget) for each in gates]
    by_cause = {name: np.array([each[name] for each in shares]) for name in shares[0]}
    largest_first = sorted(by_cause, key=lambda name: -by_cause[name].sum())
    causes = [name for name in largest_first if by_cause[name].max() >= _LEAST_SHARE][: len(_CAUSE_COLOURS)]
    causes = [name for name in by_cause if name in causes]  # so that two causes of like size do not swap colours
    parts = [
        (gates[0].budget.labels[name], by_cause[name], ink) for name, ink in zip(causes, _CAUSE_COLOURS, strict=False)
    ]
    parts.append(("Other causes", 1 - sum((by_cause[name] for name in causes), np.zeros(len(gates))), style.MUTED))
    labels = _ranked_labels(field)
    rows = [f"<b>{label}</b>" if label == field.labels[0] else label for label in labels]
    hover = {"hovertemplate": "%{y}: %{customdata:.1e}"}
    traces = [
        style.bars(share * lengths, rows[: len(gates)], name, ink) | hover | {"customdata": share * totals}
        for name, share, ink in parts
    ]

    ends = [
        style.label(length, row, f" {'▸ ' * bool(total > length)}{loss_text(total)}", style.INK, xanchor="left")
        for row, (length, total) in enumerate(zip(lengths.tolist(), totals.tolist(), strict=True))
    ]
    for row, label in enumerate(labels[len(gates) :], start=len(gates)):
        ends.append(style.label(0, row, f" {_status(field, label)}", xanchor="left"))
    layout = errors.bar_layout(
        axis(f"{ERROR_NAMES[measure]} 1 − F", (0, 1.3 * longest), exponentformat="none", nticks=6)
    )
    layout["yaxis"] = axis(
        "", (len(rows) - 0.5, -0.5), type="category", categoryarray=rows, tickvals=list(range(len(rows))), ticktext=rows
    ) | {"showgrid": False, "fixedrange": True, "ticklabelstandoff": 6}
    layout["margin"] = {"l": 178, "r": 8, "t": 4, "b": 46}
    note = "Shorter is better." + " A bar marked ▸ is longer than the axis, and is shrunk to fit." * bool(
        totals.max() > longest
    )
    return style.figure("The gates, ranked", traces, note=note, barmode="stack", annotations=ends, **layout)


def _dots(contender: Contender, x: Any, y: Any, size: int, **options: Any) -> Trace:
    symbol = "diamond" if contender.is_designed else "circle"
    return style.dots(x, y, contender.label, contender.colour, symbol=symbol, size=size, **options)


def _decades(title: str, values: Reals) -> dict[str, Any]:
    low, high = 10 ** np.floor(np.log10(values.min())), 10 ** np.ceil(np.log10(values.max()))
    return style.log_axis(title, low / 1.3, high * 1.3)


def _speeds(contenders: Sequence[Contender], measure: str) -> Figure:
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
        yaxis=_decades(f"{ERROR_NAMES[measure]} 1 − F", totals),
    )


def _robustness(contenders: Sequence[Contender], curves: Sequence[Reals], to: str, x: Reals, x_title: str) -> Figure:
    traces = [
        line(x, infidelity(curve), each.label, each.colour, dash="dash" if each.is_designed else "solid", width=2)
        for curve, each in zip(curves, contenders, strict=True)
    ]
    low = 10.0 ** np.floor(np.log10(min(trace["y"].min() for trace in traces)))
    axes = {"xaxis": axis(x_title, (x[0], x[-1])), "yaxis": style.infidelity_axis(low=low)}
    return style.figure(
        f"Robustness to {to}", traces, note="With decay and without noise. The calibration is held.", **axes
    )


def contender_figures(contenders: Sequence[Contender], measure: str) -> dict[str, Figure]:
    rabi_axis = 100 * robustness.RABI_REACH[contenders[0].scenario.excitation] * OFFSETS, errors.RABI_ERROR_TITLE
    detuning_axis = robustness.DETUNING_REACH_MHZ * OFFSETS, errors.DETUNING_ERROR_TITLE
    against_rabi = [each.against_rabi_error for each in contenders]
    against_detuning = [each.against_detuning_error for each in contenders]
    return {
        "speed": _speeds(contenders, measure),
        "against-rabi-error": _robustness(contenders, against_rabi, "the Rabi frequency", *rabi_axis),
        "against-detuning-error": _robustness(contenders, against_detuning, "the detuning", *detuning_axis),
    }
