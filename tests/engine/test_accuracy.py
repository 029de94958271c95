"""The fast engine against a 25-level QuTiP solution, and against itself at much finer steps."""

import json
from pathlib import Path

import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.drive.pulses.sweeps import ChirpedGaussian
from cztqd_core.drive.schedule import CONTROL, TARGET, Schedule, Segment
from cztqd_core.engine.fast import panels, plan, step_size
from cztqd_core.engine.interface import Decay, Shots, System
from cztqd_core.families.calibration.gate import calibrate
from tests.engine.agreement import FAST, QUTIP, assert_engines_agree, assert_same, noisy
from tests.engine.flat import Flat
from tests.marks import first_quick
from tests.support import random_scenario, with_second_level

CASES = json.loads(Path(__file__).with_name("reference_cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_cases(case):
    summary = simulate(Scenario.from_dict(case["scenario"]).with_values({"noise.shots": 0})).summary()
    for name, value in case["expected"].items():
        assert summary[name] == pytest.approx(value, abs=1e-6 if name == "fidelity_intrinsic" else 1e-5), name


@pytest.mark.slow
def test_the_qutip_engine_meets_a_reference_case():
    scenario = Scenario.from_dict(CASES[5]["scenario"]).with_values({"noise.shots": 2, "noise.model": "paper"})
    slow, fast = (simulate(scenario, engine=engine).summary() for engine in ("qutip", "fast"))
    assert {name: slow[name] for name in CASES[5]["expected"]} == pytest.approx(CASES[5]["expected"], abs=1e-7)
    assert slow["fidelity_realistic"] == pytest.approx(fast["fidelity_realistic"], abs=1e-6)


@pytest.mark.parametrize("seed", first_quick(2, range(12)))
def test_random_noisy_shots_agree_with_qutip(seed):
    scenario = random_scenario(seed, longest_us=0.05 if seed % 2 else 0.3)
    assert_engines_agree(calibrate(scenario).on(scenario), noisy(scenario, 1))


@pytest.mark.parametrize("excitation", first_quick(1, ["dipole", "quadrupole"]))
@pytest.mark.parametrize("blockade_mhz", [0, 3, 800])
def test_short_lifetimes_and_weak_blockade_agree_with_qutip(excitation, blockade_mhz):
    lifetimes = {"atoms.rydberg_lifetime_us": 1, "atoms.intermediate_lifetime_us": 0.02}
    gate = {"excitation": excitation, "protocol": "adiabatic", "pulse.duration_us": 0.15, "pulse.delta_blue_mhz": 600}
    scenario = Scenario(gate | lifetimes | {"atoms.blockade_mhz": blockade_mhz})
    assert_engines_agree(calibrate(scenario).on(scenario), noisy(scenario, 1))


@pytest.mark.parametrize("intermediate_detuning", [None, 900.0])
def test_single_atom_drive_and_moving_phases_agree_with_qutip(intermediate_detuning):
    wobbling = Flat(0.03, 200, detuning=40, wobble=1.2, blue=250 if intermediate_detuning else 0)
    segments = (Segment(wobbling, 0.3, CONTROL), Segment(wobbling, 1.0, backwards=True), Segment(wobbling, 2.0, TARGET))
    decays = (Decay("r", "0", 0.4), Decay("r", "1", 0.3), Decay("r", "g", 0.1))
    system = System(Schedule(segments, intermediate_detuning), 700.0, decays)
    assert_engines_agree(system, noisy(Scenario(), 1))
    fast = FAST.trajectory(system)
    slow = QUTIP.trajectory(system, fast.times_us)
    for part in ("control", "target", "pair"):
        assert np.abs(getattr(fast, part) - getattr(slow, part)).max() < 1e-6


@pytest.mark.parametrize("seed", first_quick(8, range(100, 184)))
def test_steps_have_converged_over_the_whole_range(seed, monkeypatch):
    """Where QuTiP would take minutes, the check is against the same method with every tolerance much tighter."""
    scenario = random_scenario(seed, longest_us=5.0 if seed % 2 == 0 or seed % 16 < 4 else 1.0)
    if seed >= 164:
        scenario = with_second_level(random_scenario(seed, longest_us=0.1 if seed % 2 else 1.0), seed)
    system, shots = calibrate(scenario).on(scenario), noisy(scenario, 4)
    found = FAST.amplitudes(system, shots), FAST.outcome(system, shots)

    monkeypatch.setattr(panels, "_TOLERANCE_RAD", 1e-8)
    tight = {"_MAGNUS_TOLERANCE": 1e-10, "_MAX_STEP_VARIATION_RAD": 0.4, "_JUMP_TOLERANCE": 2e-6}
    for name, value in (tight | {"_NEGLIGIBLE_BEAT": 1e-6, "_ALIAS_FREE_RAD": 2.4}).items():
        monkeypatch.setattr(step_size, name, value)
    try:
        panels.cut.cache_clear(), plan.make_plan.cache_clear()
        assert_same(*found, FAST.amplitudes(system, shots), FAST.outcome(system, shots))
    finally:
        panels.cut.cache_clear(), plan.make_plan.cache_clear()


def test_a_pulse_longer_than_one_visit_runs_backwards_correctly():
    pulse = ChirpedGaussian(0.3, 150, 300, 0.3, transitionless=False)
    system = System(Schedule((Segment(pulse), Segment(pulse, 0.7, backwards=True))), 500.0, (Decay("r", "0", 0.01),))
    whole, pieces = (FAST.outcome(system, Shots.ideal(), step_us=step_us).response for step_us in (1e-3, 2e-5))
    assert np.abs(whole - pieces).max() < 1e-6
