import numpy as np
import plotly.graph_objects as go
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.families import CTQD
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.gate_time import intrinsic_curve
from cztqd_core.views.figures.gate_time import Present, infidelity_against_gate_time
from cztqd_core.views.figures.overview import gate_figures, two_gates
from tests.support import random_scenario


def test_phase_labels_stay_on_top_when_a_stronger_gate_is_overlaid():
    chart = two_gates(Scenario(), Scenario({"pulse.omega0_mhz": 50}), "Pinned")["pulses"]
    (labels,) = (trace for trace in chart["data"] if trace["mode"] == "text")
    assert list(labels["y"]) == [chart["layout"]["yaxis"]["range"][1]] * 4
    assert labels["y"][0] > 50


@pytest.mark.parametrize("seed", range(4))
def test_figures_are_valid_plotly(seed):
    scenario = random_scenario(seed, longest_us=0.3)
    assert all(go.Figure(each).data for each in gate_figures(scenario, calibrate(scenario)).values())


def test_the_quadrupole_opens_with_two_lines_a_row():
    scenario = Scenario({"excitation": "quadrupole"})
    traces = gate_figures(scenario, calibrate(scenario))["pulses"]["data"]
    assert [each["yaxis"] for each in traces if each["name"] and "visible" not in each] == ["y", "y", "y2", "y2"]


def test_the_curve_passes_through_the_marked_gate():
    scenario = PRESETS["tuned-dipole"].scenario
    present = Present.of(scenario, simulate(scenario), None, "bell")
    _, _, curve, _, mark = infidelity_against_gate_time([intrinsic_curve(scenario, CTQD)], {}, present=present)["data"]
    assert np.interp(mark["x"], curve["x"], curve["y"]) == pytest.approx(mark["y"])
