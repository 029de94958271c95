"""The four charts of a result, for a report or a notebook."""

from typing import TYPE_CHECKING

from cztqd_core.families import CTQD
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.studies.gate_time import families_to_draw, intrinsic_curve
from cztqd_core.studies.result import Result, average_of
from cztqd_core.views.figures.gate_time import Present, infidelity_against_gate_time
from cztqd_core.views.figures.overview import gate_figures, waveform_figures
from cztqd_core.views.figures.style import Figure

if TYPE_CHECKING:
    from plotly import graph_objects

_LAYOUT = {"template": "none", "height": 440, "margin": {"l": 76, "r": 24, "t": 90, "b": 56}, "title_x": 0.02}


def result_figures(result: Result, gate: Gate, measure: str = "bell") -> dict[str, Figure]:
    scenario = result.scenario
    if not gate.is_built_in:
        return waveform_figures(gate.on(scenario), CTQD.colour)
    curves = [intrinsic_curve(scenario, family) for family in families_to_draw(scenario)]
    present = Present.of(scenario, result, average_of(result), measure)
    against_time = infidelity_against_gate_time(curves, None, present=present, measure=measure)
    return gate_figures(scenario, gate) | {"infidelity": against_time}


def plotly_figures(result: Result, gate: Gate) -> dict[str, "graph_objects.Figure"]:
    from plotly import graph_objects  # noqa: PLC0415 - slow to import, and the dashboard needs only dicts

    figures = result_figures(result, gate).items()
    return {name: graph_objects.Figure(figure).update_layout(**_LAYOUT) for name, figure in figures}
