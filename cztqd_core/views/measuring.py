"""Benchmarks and tune-ups as charts, tables and sentences."""

import math
from collections.abc import Mapping

import numpy as np

from cztqd_core.base.numbers import loss_text
from cztqd_core.base.text_table import Table
from cztqd_core.studies.measuring.benchmarks import METHODS, Benchmark
from cztqd_core.studies.measuring.knobs import TOLERATED_ERROR, Bench, offset_text, tolerance_text
from cztqd_core.studies.measuring.scans import Scan
from cztqd_core.studies.measuring.tuning_up import TuneUp, bench_of
from cztqd_core.views.figures import errors, style
from cztqd_core.views.figures.style import INK, MUTED, Figure, axis, line

Benchmarks = Mapping[tuple[str, str], Benchmark]  # by method and draws
_COLOURS = {"echo": "#3366cc", "global": "#d55e00", "bell": "#2a9d8f"}
_SHORT_NAMES = {"echo": "With an echo", "global": "Without an echo", "bell": "Train of gates"}
_DIFFERENT = 0.15  # as a share: a smaller difference between two methods is not explained
_SMALL_SHARE = 0.1  # of the largest component of a direction


def _error(found: Benchmark, *, is_raw: bool) -> float:
    return found.error_per_gate if is_raw else found.error_per_gate_no_loss


def why_they_differ(found: Benchmarks) -> str:
    """With the slow noise held through each circuit, which is where the methods differ most."""
    echo, plain, train = (found[method, "frozen"].error_per_gate for method in METHODS)
    average = found["echo", "frozen"].average_gate_error
    reasons = []
    if echo < (1 - _DIFFERENT) * plain:
        reasons.append(
            f"the echo cancels a steady error of the one-qubit phase, and so hides {1 - echo / plain:.0%} of what is "
            "seen without it"
        )
    repeats = ["the two gates of an echo"] * (echo > (1 + _DIFFERENT) * plain)
    repeats += ["the whole train"] * (train > (1 + _DIFFERENT) * max(plain, echo))
    if repeats:
        reasons.append(
            "an error of the entangling phase, from the pulse itself or from slow noise, adds up in amplitude over "
            + " and over ".join(repeats)
        )
    if train < (1 - _DIFFERENT) * plain:
        reasons.append("the X pulses of the train cancel a steady one-qubit phase")
    figures = (
        f"This gate's average gate error is {loss_text(average)}. If the slow noise lasts through a circuit, a lab "
        f"would fit {loss_text(echo)} per gate with an echo, {loss_text(plain)} without, and {loss_text(train)} from a "
        "train."
    )
    if not reasons:
        return f"{figures} They nearly agree, because little of this gate's error repeats from one gate to the next."
    return f"{figures} They differ because {'; and '.join(reasons)}."


def benchmark_table(found: Benchmarks) -> Table:
    rows = [
        [
            name,
            *(
                loss_text(_error(found[method, draws], is_raw=is_raw))
                for is_raw in (True, False)
                for draws in ("frozen", "redrawn")
            ),
        ]
        for method, name in METHODS.items()
    ]
    raw = ["Noise held through a circuit", "New noise for each gate"]
    return Table(["Fitted error per gate", *raw, "Held, if no atom is lost", "New, if no atom is lost"], rows)


def _decay_figure(found: Benchmarks, *, is_raw: bool) -> Figure:
    traces = []
    for (method, draws), each in found.items():
        values = each.return_probability if is_raw else each.return_probability_no_loss
        look = {"mode": "lines+markers"} if draws == "frozen" else {"dash": "dash", "width": 1.5}
        traces.append(line(each.gates, values, _SHORT_NAMES[method], _COLOURS[method], meta=draws, **look))
    lowest = min(each.return_probability.min() for each in found.values())
    span = min(style.round_up(max(1 - lowest, 1e-4)), 1.0)
    return style.figure(
        "What you will measure" if is_raw else "In the runs that lose no atom",
        traces,
        note="Solid: slow noise held through a circuit. Dashed: new for each gate.",
        xaxis=axis("Number of gates", (-0.5, 20.5), dtick=4),
        yaxis=axis("Return probability, or Bell fidelity", (1 - span, 1 + span / 30), hoverformat=".5f"),
    )


def _fringe_figure(train: Benchmark) -> Figure:
    assert train.parity is not None
    traces = [
        line(train.parity_phases_pi, train.parity[index], f"{train.gates[index]} gate{'s' * bool(index)}", colour)
        for index, colour in ((0, MUTED), (-1, _COLOURS["bell"]))
    ]
    return style.figure(
        "Parity scan after the train",
        traces,
        note="With slow noise held, and a lost atom counted as zero.",
        xaxis=axis("Phase of the last π/2 pulse (π)", (0, 2)),
        yaxis=axis("Parity", (-1.05, 1.05), dtick=0.5),
    )


def benchmark_figures(found: Benchmarks) -> dict[str, Figure]:
    return {
        "decay": _decay_figure(found, is_raw=True),
        "decay-no-loss": _decay_figure(found, is_raw=False),
        "parity": _fringe_figure(found["bell", "frozen"]),
    }


def direction_text(bench: Bench, scan: Scan) -> str:
    """The offsets at one end of a scan, without the small ones."""
    sizes = {
        name: abs(size) / min(bench.tolerances[name], bench.specs[name].reach)
        for name, size in scan.direction.items()
        if name in bench.specs
    }
    parts = [
        f"{bench.specs[name].label}: "
        f"{'+' * (scan.direction[name] > 0)}{offset_text(scan.direction[name], bench.specs[name].unit)}"
        for name, size in sizes.items()
        if size >= _SMALL_SHARE * max(sizes.values())
    ]
    if waves_rad := [scan.direction[name] for name in bench.waves if name in scan.direction]:
        parts.append(f"Shape of the phase: {math.hypot(*waves_rad) / math.sqrt(2):.2g} rad rms")
    return "; ".join(parts)


def order_table(found: TuneUp) -> Table:
    rows = [
        [
            f"{place}. {scan.label}",
            f"{scan.gates}, {'with' if scan.method == 'echo' else 'without'} the echo",
            direction_text(bench_of(found), scan),
        ]
        for place, scan in enumerate(found.order, start=1)
    ]
    return Table(["Scan", "Gates", "Offsets at position +1 (at −1 they have the other sign)"], rows)


def scan_figure(bench: Bench, scan: Scan, colour: str) -> Figure:
    x, x_title = scan.positions, "Position along the direction"
    if len(scan.direction) == 1:
        ((name, size),) = scan.direction.items()
        unit = bench.specs[name].unit
        x, x_title = x * size * (100 if unit == "relative" else 1), f"Offset ({'%' if unit == 'relative' else unit})"
    return style.figure(
        f"Scan: {scan.label}",
        [line(x, scan.return_probability, "", colour, mode="lines+markers")],
        note=f"After {scan.gates} gates {'with' if scan.method == 'echo' else 'without'} the echo, and with all else "
        "calibrated.",
        xaxis=axis(x_title),
        yaxis=axis("Return probability", (max(math.floor(10 * scan.return_probability.min() - 0.5) / 10, 0), 1.01)),
    )


def rehearsal_figure(found: TuneUp, colour: str) -> Figure:
    rounds, best = np.arange(len(found.rehearsal)), max(found.calibrated_error, style.INFIDELITY_FLOOR)
    traces = [
        line(rounds, found.rehearsal.clip(style.INFIDELITY_FLOOR), "Rehearsal", colour, mode="lines+markers"),
        line(rounds[[0, -1]], [best] * 2, "Calibrated gate", INK, dash="dash", width=1.5),
        style.guide(rounds[[0, -1]], [best + TOLERATED_ERROR] * 2, f"Within {loss_text(TOLERATED_ERROR)} of it"),
    ]
    return style.figure(
        "A rehearsal, round by round",
        traces,
        note="From a random miscalibration, with counting noise.",
        xaxis=axis("Rounds of scans", (-0.1, rounds[-1] + 0.1), dtick=1),
        yaxis=style.infidelity_axis("Average gate error", 10.0 ** math.floor(math.log10(best))),
    )


def tolerance_table(bench: Bench) -> Table:
    rows = [[spec.label, tolerance_text(bench.tolerances[name], spec.unit)] for name, spec in bench.specs.items()]
    return Table(["Knob", "Tolerance"], rows)


SHARED_KNOBS = {"rabi": "the Rabi frequency", "detuning": "the detuning", "duration": "the duration"}


def tolerance_figures(benches: Mapping[str, tuple[Bench, str]]) -> dict[str, Figure]:
    """`benches` maps each gate's label to its bench and colour. An infinite tolerance is drawn at the knob's reach."""
    figures = {}
    for name, words in SHARED_KNOBS.items():
        spec = next(iter(benches.values()))[0].specs[name]
        scale, unit = (100, "%") if spec.unit == "relative" else (1, spec.unit)
        sizes = [scale * min(bench.tolerances[name], spec.reach) for bench, _ in benches.values()]
        bars = style.bars(sizes, list(benches), "", [colour for _, colour in benches.values()])
        layout = errors.bar_layout(axis(f"Tolerance (± {unit})", rangemode="tozero"))
        figures[f"tolerance-{name}"] = style.figure(
            f"Tolerance of {words}",
            [bars | {"hovertemplate": "%{y}: %{x:.2g}<extra></extra>"}],
            note="Longer is easier.",
            **layout,
        )
    return figures


def all_tolerances_table(benches: Mapping[str, tuple[Bench, str]]) -> Table:
    rows = []
    for label, (bench, _) in benches.items():
        texts = {name: tolerance_text(bench.tolerances[name], spec.unit) for name, spec in bench.specs.items()}
        own = [f"{bench.specs[name].label} {texts[name]}" for name in bench.own_knobs]
        rows.append([label, *(texts[name] for name in SHARED_KNOBS), "; ".join(own) or "none that is scanned"])
    return Table(["Gate", "Rabi frequency", "Detuning", "Duration", "Its own knobs"], rows)


def easier_or_harder(label: str, ctqd: Bench, rival_label: str, rival: Bench) -> str:
    """cTQD against one other gate, knob by knob."""
    clauses = []
    for name, words in SHARED_KNOBS.items():
        ours, theirs = (min(each.tolerances[name], each.specs[name].reach) for each in (ctqd, rival))
        ratio = max(ours / theirs, theirs / ours)
        side = "looser" if ours > theirs else "tighter"
        clauses.append(f"about the same for {words}" if ratio < 1.2 else f"{ratio:.1f} times {side} for {words}")
    return (
        f"The tolerance of “{label}”, against that of “{rival_label}”, is {clauses[0]}, {clauses[1]}, and "
        f"{clauses[2]}. Besides these it has {len(ctqd.own_knobs)} knobs of its own to set, and the other gate has "
        f"{len(rival.own_knobs)}."
    )
