import math

import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.fidelity.noise import effects
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals


def test_own_apparatus():
    rubidium = Scenario({"apparatus.mass_u": 86.909, "apparatus.wavelength_nm": 297})
    assert effects.doppler_sigma(rubidium) / effects.doppler_sigma(Scenario()) == pytest.approx(
        319 / 297 * math.sqrt(132.905 / 86.909)
    )
    wide, plain = (simulate(Scenario({"apparatus.waist_um": waist})).summary() for waist in (50, 2.5))
    assert wide["fidelity_realistic"] > plain["fidelity_realistic"]


def test_noise_has_the_stated_sizes_and_sharing():
    normals = np.random.default_rng(0).standard_normal((40_000, normal_count(Scenario())))
    assert effects.doppler_sigma(Scenario()) == pytest.approx(0.348, abs=5e-4)
    assert math.sqrt(2) / effects.doppler_sigma(Scenario({"excitation": "quadrupole"})) == pytest.approx(10.5, abs=0.05)
    lab, paper = (shots_from_normals(Scenario({"noise.model": model}), normals) for model in ("lab", "paper"))
    assert np.cov(lab.shift.T).ravel() == pytest.approx([0.348**2 + 2 / 50**2, 2 / 50**2, 2 / 50**2, 0.122], abs=2e-3)
    assert lab.rabi_scale.mean() == pytest.approx(1 / (1 + 2 * (0.24 / 2.5) ** 2), abs=1e-3)
    assert (paper.shift[:, 0] == paper.shift[:, 1]).all()
    assert (paper.rabi_scale[:, 0] == paper.rabi_scale[:, 1]).all()
    clipped = shots_from_normals(Scenario({"noise.intensity_sigma": 0.5}), normals)
    assert clipped.rabi_scale.min() == 0
