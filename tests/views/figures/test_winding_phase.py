import numpy as np
import pytest

from cztqd_core import Scenario
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.views.figures.overview import gate_figures, two_gates

WINDING = Scenario({"protocol": "free-form", "free_form.phase_rad": [0, 4, 8, 12, 16, 20]})


def height(figure, row):
    return np.ptp(figure["layout"][row]["domain"])


def test_a_phase_that_winds_is_one_line_within_its_axis():
    figure = gate_figures(WINDING, calibrate(WINDING))["pulses"]
    (phase_pi,) = (trace["y"] for trace in figure["data"] if trace.get("meta") == "φ")
    assert np.all(np.diff(phase_pi) >= 0)
    assert np.ptp(phase_pi) == pytest.approx(12 / np.pi, abs=1e-3)  # three intervals of a straight spline
    low, high = figure["layout"]["yaxis3"]["range"]
    assert low < phase_pi[0] < phase_pi[-1] < high


def test_the_detuning_takes_room_only_when_there_is_one():
    alone, with_swept = (
        gate_figures(WINDING, calibrate(WINDING))["pulses"],
        two_gates(WINDING, Scenario(), "Pinned")["pulses"],
    )
    assert height(alone, "yaxis2") < height(alone, "yaxis") / 4
    assert height(with_swept, "yaxis2") == pytest.approx(height(with_swept, "yaxis"))
