"""Two photons playing the one-photon cTQD pulse."""

import numpy as np
import pytest

from cztqd_core import Scenario, export, minimum_duration_us, read_waveform, simulate
from cztqd_core.drive.lasers import has_steady_lasers
from cztqd_core.families import CTQD_CHIRPED
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.comparing import entrants
from tests.exports import test_iq
from tests.random_labs import random_lab
from tests.support import NO_DECAY

CHIRPED = {"excitation": "quadrupole", "protocol": "ctqd-chirped", "noise.shots": 0}


@pytest.mark.parametrize("delta_blue_mhz", [100_000, -100_000])
@pytest.mark.parametrize("ratio", [0.7, 1.4])
def test_far_from_the_intermediate_level_it_is_the_one_photon_gate(delta_blue_mhz, ratio):
    """The red laser's phase steps leave a share of order Ω/Δ_B in |p⟩, so the pulse is slow and Δ_B large."""
    slow = {"pulse.duration_us": 0.3, "pulse.omega0_mhz": 2.5, "pulse.delta0_mhz": 5, "pulse.width": 0.3}
    shared = NO_DECAY | slow | {"atoms.blockade_mhz": 300, "noise.shots": 0}
    one = simulate(Scenario(shared))
    two = simulate(Scenario(CHIRPED | shared | {"pulse.delta_blue_mhz": delta_blue_mhz, "pulse.blue_to_red": ratio}))
    assert two.fidelity_intrinsic == pytest.approx(one.fidelity_intrinsic, abs=1e-4)
    assert (two.inner_pi, two.outer_pi) == pytest.approx((one.inner_pi, one.outer_pi), abs=0.005)
    assert (two.peak_effective_rabi_mhz, two.area) == pytest.approx((one.peak_rabi_mhz, one.area), rel=1e-4)
    assert two.dynamics.blue_mhz.max() / np.abs(two.dynamics.rabi_mhz).max() == pytest.approx(ratio, rel=2e-3)
    assert minimum_duration_us(two.scenario) == minimum_duration_us(one.scenario)


def test_on_the_rubidium_apparatus():
    """A separate NumPy calculation gives an average gate error of 0.015, in 0.71 µs."""
    found = simulate(entrants.matched(PRESETS["lab-rb"].scenario, CTQD_CHIRPED))
    assert found.gate_time_us == pytest.approx(0.71, abs=0.005)
    assert 1 - found.gate_fidelity_realistic == pytest.approx(0.015, abs=0.001)


@pytest.mark.slow
def test_it_agrees_with_qutip():
    scenario = Scenario(CHIRPED | {"pulse.blue_to_red": 0.8, "pulse.delta_blue_mhz": -1500, "noise.shots": 1})
    fast, slow = (simulate(scenario, engine=engine).summary() for engine in ("fast", "qutip"))
    for figure in ("fidelity_intrinsic", "fidelity_decay", "fidelity_realistic", "qubit_phase_pi"):
        assert fast[figure] == pytest.approx(slow[figure], abs=1e-5)


@pytest.mark.parametrize("match", ["laser", "effective"])
def test_it_is_matched_to_random_labs(match):
    labs = [lab.without("hardware") for lab in map(random_lab, range(8)) if lab.excitation == "quadrupole"]
    peak = "peak_rabi_mhz" if match == "laser" else "peak_effective_rabi_mhz"
    assert labs
    for lab in (each.with_values({"noise.shots": 0}) for each in labs):
        own, rival = (simulate(each).summary() for each in (lab, entrants.matched(lab, CTQD_CHIRPED, match)))
        assert rival[peak] == pytest.approx(own[peak], rel=1e-4)


def test_it_is_entered_last_and_only_with_two_photons():
    def labels(values):
        return [each.look.label for each in entrants.entrants(Scenario(values), "laser")]

    assert labels({"excitation": "quadrupole"}) == [*labels({}), "Chirped cTQD"]
    assert not has_steady_lasers(Scenario(CHIRPED))


def test_with_one_photon_it_is_ctqd_and_says_so():
    found = simulate(Scenario({"protocol": "ctqd-chirped"}))
    assert found.fidelity_realistic == simulate(Scenario()).fidelity_realistic
    assert "the same gate as cTQD" in found.warnings[-1]


@pytest.mark.slow
def test_its_exports_play_the_same_gate(tmp_path):
    scenario = Scenario(CHIRPED | {"pulse.delta_blue_mhz": -4000, "pulse.blue_to_red": 1.3})
    expected = simulate(scenario).fidelity_intrinsic
    (tmp_path / "gate.csv").write_text(export(scenario, to="csv", sample_rate_gsps=100).text, encoding="utf-8")
    read_back = simulate(scenario, waveform=read_waveform(tmp_path / "gate.csv"))
    assert read_back.fidelity_intrinsic == pytest.approx(expected, abs=1e-5)
    test_iq.check(scenario.with_values({"hardware.sample_rate_gsps": 1}))
