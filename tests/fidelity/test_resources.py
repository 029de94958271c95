import math

import pytest

from cztqd_core import Scenario
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.ctqd import minimum_duration_us
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario.presets import PAPER_ROWS
from tests.support import summary


@pytest.mark.parametrize(("row", "area"), [*zip(PAPER_ROWS, (4.58, 4.92, 14.86, 21.76), strict=True)])
def test_areas(row, area):
    assert resources(calibrate(PAPER_ROWS[row].scenario).schedule).area == pytest.approx(area, abs=0.005)


def test_the_peak_has_its_closed_form():
    omega, delta, duration = math.tau * 24.92, math.tau * 49.55, 0.03
    assert summary()["peak_rabi_mhz"] == pytest.approx(math.hypot(omega, delta / (duration * omega)) / math.tau)


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_at_t_min_the_peak_is_ten_percent_up(excitation):
    scenario = Scenario({"excitation": excitation})
    scenario = scenario.with_values({"pulse.duration_us": minimum_duration_us(scenario)})
    plain, fast = (resources(adiabatic_sweep.single_pulse(scenario, transitionless=flag)) for flag in (False, True))
    assert fast.peak_effective_rabi_mhz / plain.peak_effective_rabi_mhz == pytest.approx(1.1, abs=1e-3)
