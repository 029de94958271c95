import numpy as np
import pytest

from cztqd_core import Scenario
from cztqd_core.base.units import wrap_pi
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import SPECS
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.views.figures.phase import entangling_phase, unwrapped

TIMES = np.linspace(0, 1, 201)


@pytest.mark.parametrize("excitation", SPECS["excitation"].choices)
@pytest.mark.parametrize("protocol", SPECS["protocol"].choices)
def test_the_phase_is_one_curve_that_arrives_at_its_target(protocol, excitation):
    scenario = Scenario({"protocol": protocol, "excitation": excitation})
    system = calibrate(scenario).on(scenario)
    atoms = atom_trace(system)
    chart = entangling_phase(system.schedule, atoms, "#000000")
    _, whole, solid, target, _ = (trace["y"] for trace in chart["data"])
    low, high = chart["layout"]["yaxis"]["range"]
    assert low < whole.min() < whole.max() < high
    assert np.abs(np.diff(whole)).max() < 0.1 * (high - low)
    assert np.nanmax(np.abs(wrap_pi(solid - atoms.phase_pi))) < 1e-9
    assert np.isnan(solid[atoms.smallest_amplitude < 0.1]).all()
    assert target[0] % 2 == 1
    assert whole[-1] == pytest.approx(target[0], abs=0.25)


def test_turns_are_counted_when_the_phase_outruns_the_samples():
    phase_pi = 300 * TIMES**2  # up to 3π a sample
    curve, is_followed = unwrapped(TIMES, wrap_pi(phase_pi), 1 - TIMES / 2)
    assert is_followed.all()
    assert curve == pytest.approx(phase_pi)


@pytest.mark.parametrize("flip_pi", [0.999, -0.999])
def test_a_sign_flip_between_samples_is_a_faint_slope_upwards(flip_pi):
    curve, is_followed = unwrapped(TIMES, flip_pi * (TIMES > 0.5), np.ones_like(TIMES))
    assert curve[-1] == pytest.approx(1, abs=0.002)
    assert np.diff(curve).max() < 0.1
    assert not is_followed[100]
