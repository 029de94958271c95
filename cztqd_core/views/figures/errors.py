"""Charts of what limits a gate."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from cztqd_core.base.numbers import loss_text
from cztqd_core.base.units import Reals
from cztqd_core.fidelity.averages.monte_carlo import Estimate
from cztqd_core.fidelity.noise.sources import NOISES
from cztqd_core.scenario import Scenario
from cztqd_core.studies.budget import REMAINDER, Budget
from cztqd_core.studies.robustness import Robustness
from cztqd_core.views.figures import maps, style
from cztqd_core.views.figures.gate_time import realistic_traces
from cztqd_core.views.figures.style import INK, MUTED, Figure, Trace, axis, infidelity, line

RABI_ERROR_TITLE, DETUNING_ERROR_TITLE = "Rabi frequency error (%)", "Detuning error (MHz)"
_ASSUMED_OPACITY = 0.4
T2_STAR_NOTE = (
    "A measured T₂* holds at one temperature and stands in for the Doppler shift, so how that grows with heat is not "
    "shown. Set T₂* to none to see it."
)


def bar_layout(x_axis: dict[str, Any]) -> dict[str, Any]:
    y_axis = axis("", autorange="reversed", showgrid=False, type="category", fixedrange=True, ticklabelstandoff=6)
    y_axis["dtick"] = 1  # or Plotly leaves out every other name when there are many
    return {"xaxis": x_axis, "yaxis": y_axis, "margin": {"l": 150, "r": 20, "t": 10, "b": 46}}


def budget_bars(
    budget: Budget | None, colour: str, assumed: Collection[str] = (), unexplained: float | None = None
) -> Figure:
    """`assumed` names the terms that rest on an assumed input. `unexplained` is a measured error less the total."""
    if budget is None:
        return style.figure(
            "Error budget", [], note="Not yet known.", xaxis={"visible": False}, yaxis={"visible": False}
        )
    names = [budget.labels[name] + " *" * (name in assumed) for name in budget.terms]
    terms = list(budget.terms.values())
    colours = [MUTED if name == REMAINDER else colour for name in budget.terms]
    opacities = [_ASSUMED_OPACITY if name in assumed else 1.0 for name in budget.terms]
    if unexplained is not None:
        names.append("Unexplained")
        terms.append(Estimate(unexplained, None))
        colours.append(INK)
        opacities.append(1.0)
    means = np.array([term.mean for term in terms])
    errors = np.array([term.standard_error or 0.0 for term in terms])
    trace = style.bars(means, names, "", colours, opacity=opacities)
    trace["error_x"] = {"array": errors, "color": INK, "thickness": 1, "width": 2}
    ends = means + errors
    labels = [
        style.label(max(float(end), 0.0), row, f" {loss_text(term.mean)}", INK, xanchor="left")
        for row, (end, term) in enumerate(zip(ends, terms, strict=True))
    ]
    limits = min(float((means - errors).min()), 0.0) * 1.1, max(float(ends.max()), 1e-9) * 1.45
    layout = bar_layout(axis(f"{budget.measure} lost", limits, exponentformat="none", nticks=5))
    note = "Each bar is one cause alone. The remainder is what the causes add when they act together."
    note += " A pale bar, marked *, rests on an assumed input." * bool(assumed)
    return style.figure("Error budget", [trace], note=note, annotations=labels, **layout)


def shot_histogram(shots: Mapping[str, tuple[Reals, str]]) -> Figure:
    """`shots` maps a name to single-shot fidelities and a colour."""
    errors = {name: np.log10(infidelity(values)) for name, (values, _) in shots.items()}
    low = np.floor(min(each.min() for each in errors.values()))
    high = np.ceil(max(each.max() for each in errors.values()))
    edges = np.linspace(low, max(high, low + 1), 25)
    traces = []
    for rank, (name, values) in enumerate(errors.items()):
        counts = np.histogram(values, edges)[0]
        outline = np.repeat(10**edges, 2), np.concatenate([[0], np.repeat(counts, 2), [0]])
        traces.append(line(*outline, name, shots[name][1], dash="dash" if rank else "solid", width=2 if rank else 3))
    x_axis = style.log_axis("Bell error 1 − F of one shot", 10 ** edges[0], 1.2 * 10 ** edges[-1])
    note = "Random shots. The mean is set by the tail on the right."
    return style.figure("Single shots", traces, note=note, xaxis=x_axis, yaxis=axis("Shots", rangemode="tozero"))


def robustness_figures(scenario: Scenario, found: Robustness, colour: str) -> dict[str, Figure]:
    x, y = (100 * found.rabi_errors, RABI_ERROR_TITLE), (found.detuning_errors_mhz, DETUNING_ERROR_TITLE)
    lowest = int(np.floor(np.log10(infidelity(found.fidelity_phase_corrected).min())))
    decades = min(lowest, -2), max(int(np.ceil(np.log10(infidelity(found.fidelity).max()))), min(lowest, -2) + 1)
    figures = {
        name: maps.infidelity_map(title, note, x, y, fidelity, decades=decades)
        for name, title, note, fidelity in (
            ("drift", "Steady errors, calibration held", "On both atoms and every laser, with decay.", found.fidelity),
            (
                "drift-corrected",
                "The same, one-atom phase measured again",
                "As in the paper noise model. It can hurt as well as help.",
                found.fidelity_phase_corrected,
            ),
        )
    }

    blockade_mhz = max(abs(scenario.atoms.blockade_mhz), found.blockades_mhz[0])
    own = infidelity(found.against_blockade[found.blockades_mhz == blockade_mhz])
    traces = [line(found.blockades_mhz, infidelity(found.against_blockade), "With decay", colour)]
    if blockade_mhz == abs(scenario.atoms.blockade_mhz):
        traces.append(style.dots([blockade_mhz], own, "Calibrated here", INK, symbol="diamond", size=12))
    floor = 10.0 ** min(lowest, -2)
    figures["blockade"] = style.figure(
        "Against blockade",
        traces,
        note="The atoms' distance changes, and the pulse does not.",
        xaxis=style.log_axis("Blockade |B| (MHz)", 9, 1.2 * found.blockades_mhz[-1], exponentformat="none"),
        yaxis=style.infidelity_axis(low=floor),
    )
    if traces := _temperature_traces(scenario, found, colour):
        note = "With decay and all the other noise, ± standard error."
        if scenario.noise.t2_star_us is not None:
            note = f"Without the Doppler shift's growth: T₂* is held at {scenario.noise.t2_star_us:g} µs."
        figures["temperature"] = style.figure(
            "Against temperature",
            traces,
            note=note,
            xaxis=axis("Temperature (µK)", (0, found.temperatures_uk[-1])),
            yaxis=style.infidelity_axis(low=floor),
        )
    return figures


def _temperature_traces(scenario: Scenario, found: Robustness, colour: str) -> list[Trace]:
    """A curve is drawn only if the model lets it rise: a flat one would say that heat costs nothing."""
    has_doppler, in_trap = scenario.noise.t2_star_us is None, found.against_temperature_in_trap
    feels_position = any("noise.radial_sigma_um" in each.keys and each.applies_to(scenario) for each in NOISES)
    traces = []
    if has_doppler and found.against_temperature:
        traces += realistic_traces(found.temperatures_uk, found.against_temperature, "Doppler shift alone", colour)
    if feels_position and in_trap:
        name, ink = ("With the spread in the trap", MUTED) if has_doppler else ("The spread in the trap alone", colour)
        traces += realistic_traces(found.temperatures_uk[: len(in_trap)], in_trap, name, ink)
    return traces
