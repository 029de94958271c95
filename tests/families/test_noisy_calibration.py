import pytest

from cztqd_core import Scenario
from cztqd_core.fidelity.averages.quadrature import sobol_normals
from cztqd_core.fidelity.noise.effects import power_rise
from cztqd_core.fidelity.noise.sources import NOISES, shots_from_normals

WIDE = {"noise.radial_sigma_um": 0.5, "noise.axial_sigma_um": 12, "noise.intensity_sigma": 0.4}


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_each_source_alone_leaves_each_laser_a_mean_field_of_one(excitation):
    plain, normals = Scenario({"excitation": excitation, **WIDE}), sobol_normals(4096, 0)
    noisy = plain.with_values({"noise.calibration": "noisy"})
    for sources in ([each] for each in NOISES):
        assert shots_from_normals(noisy, normals, sources).table()[:, :4].mean(axis=0) == pytest.approx(1, abs=5e-4)
    dimmest = shots_from_normals(plain, normals).table()[:, :4].mean(axis=0).min()
    assert 1 + power_rise(noisy) == pytest.approx(dimmest**-2, rel=2e-3)
    assert power_rise(plain) == 0


def test_the_rise_has_a_closed_form_across_the_beam_and_a_limit():
    across = Scenario({"noise.calibration": "noisy", "noise.axial_sigma_um": 0, "noise.intensity_sigma": 0})
    assert 1 + power_rise(across) == pytest.approx((1 + 2 * (0.24 / 2.5) ** 2) ** 2)
    assert power_rise(across.with_values({"apparatus.beam_profile": "flat-top"})) == pytest.approx(0)
    assert 1 + power_rise(across.with_values({"noise.radial_sigma_um": 5})) == pytest.approx(1.25**2)
