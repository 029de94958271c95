import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario.presets import PAPER_ROWS


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"atoms.blockade_mhz": 40}, "Weak blockade"),
        ({"pulse.duration_us": 0.02}, "below T_min = 0.0277"),
        ({"excitation": "quadrupole", "pulse.delta_blue_mhz": 500}, "Δ_B = 500 MHz"),
        ({"pulse.width_red": 0.3}, "pulse.width_red has no effect"),
    ],
)
def test_warnings(values, words):
    assert words in " ".join(simulate(Scenario(values | {"noise.shots": 0})).summary()["warnings"])


def test_the_papers_gates_draw_no_warning():
    assert [simulate(row.scenario).summary()["warnings"] for row in PAPER_ROWS.values()] == [[]] * 4


def test_a_weak_blockade_draws_no_warning_from_a_pulse_that_works_with_it():
    weak = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 3, "atoms.blockade_mhz": 10.3, "noise.shots": 0})
    assert simulate(weak).warnings == []
    for_strong = {"phases.time_optimal": calibrate(weak.without("atoms")).settings}
    assert "Weak blockade" in simulate(weak.with_values(for_strong)).warnings[0]
