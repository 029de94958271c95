"""The second Rydberg level against QuTiP, and against figures from a separate calculation."""

from dataclasses import replace

import numpy as np
import pytest

from cztqd_core import Scenario, error_budget, export, noise_response, read_waveform, simulate
from cztqd_core.drive.schedule import CONTROL, TARGET, Schedule, Segment
from cztqd_core.engine.atom import SecondLevel
from cztqd_core.engine.fast import reduction
from cztqd_core.engine.interface import Decay, System
from cztqd_core.families import CTQD
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario.presets import PRESETS
from tests.engine.agreement import FAST, QUTIP, assert_engines_agree, noisy
from tests.engine.flat import Flat
from tests.marks import first_quick
from tests.support import random_scenario, with_second_level

HEADLINE = Scenario({"phases.inner_pi": 0.4, "phases.outer_pi": 1.9, "noise.shots": 0})
RUBIDIUM = PRESETS["lab-rb"].scenario
OFFSET, COUPLING = "atoms.second_level_mhz", "atoms.second_level_coupling"


@pytest.mark.parametrize(
    ("below_mhz", "fidelity"), [(18.7, 0.778285), (56, 0.754704), (187, 0.998920), (560, 0.998867)]
)
def test_the_headline_gate_at_four_fields(below_mhz, fidelity):
    assert simulate(HEADLINE.with_values({OFFSET: -below_mhz})).fidelity_intrinsic == pytest.approx(fidelity, abs=1e-6)


@pytest.mark.parametrize(("below_mhz", "error"), [(18.7, 0.22), (56, 0.10)])
def test_no_phases_mend_it_while_its_sweep_crosses_the_level(below_mhz, error):
    best = CTQD.at_its_best(Scenario({OFFSET: -below_mhz, "noise.shots": 0}))
    assert 1 - simulate(best).fidelity_intrinsic == pytest.approx(error, abs=0.005)


@pytest.mark.parametrize("seed", first_quick(1, range(4)))
def test_random_noisy_shots_agree_with_qutip(seed):
    scenario = with_second_level(random_scenario(seed, longest_us=0.008 if seed % 2 else 0.1), seed)
    assert_engines_agree(calibrate(scenario).on(scenario), noisy(scenario, 1))


@pytest.mark.parametrize("intermediate_detuning", [None, 900.0])
def test_strong_decay_single_atom_drive_and_a_shift_of_zero_agree_with_qutip(intermediate_detuning):
    wobbling = Flat(0.03, 200, detuning=40, wobble=1.2, blue=250 if intermediate_detuning else 0)
    segments = (Segment(wobbling, 0.3, CONTROL), Segment(wobbling, 1.0, backwards=True), Segment(wobbling, 2.0, TARGET))
    decays = [Decay(level, to, rate) for level in "rs" for to, rate in (("0", 0.4), ("1", 0.3), ("g", 0.1))]
    if intermediate_detuning:
        decays += [
            Decay("r", "p", 0.2),
            Decay("s", "q", 0.2),
            Decay("p", "1", 3),
            Decay("q", "1", 3),
            Decay("0", "g", 2),
        ]
    zero_detuning = intermediate_detuning and 9000.0
    system = System(
        Schedule(segments, intermediate_detuning), 700.0, tuple(decays), zero_detuning, SecondLevel(-350, 0.6)
    )
    assert_engines_agree(system, noisy(Scenario(), 1))
    fast = FAST.trajectory(system)
    assert np.abs(fast.pair - QUTIP.trajectory(system, fast.times_us).pair).max() < 1e-6


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_a_level_that_is_not_coupled_changes_nothing(excitation):
    plain = Scenario({"excitation": excitation, "noise.shots": 4, "laser.frequency_noise_hz2_per_hz": 300})
    found, wanted = (simulate(each) for each in (plain.with_values({OFFSET: -20, COUPLING: 0}), plain))
    assert found.fidelity_realistic == pytest.approx(wanted.fidelity_realistic, abs=1e-5)


def test_a_degenerate_level_only_strengthens_the_drive():
    """Then r and r′ make one bright level, with the Rabi frequency √(1 + c²) Ω."""
    gate = {"protocol": "adiabatic", "noise.shots": 4, "pulse.duration_us": 0.1}
    both = Scenario(gate | {OFFSET: 0, COUPLING: 0.75, "pulse.omega0_mhz": 20})
    one = Scenario(gate | {"pulse.omega0_mhz": 25})
    assert simulate(both).gate_fidelity_realistic == pytest.approx(simulate(one).gate_fidelity_realistic, abs=1e-5)
    responses = [noise_response(each, [0, 3, 30]) for each in (both, one)]
    for kind in ("frequency", "intensity"):
        assert getattr(responses[0], kind) == pytest.approx(getattr(responses[1], kind), rel=5e-3)


def test_the_reduced_model_follows_the_whole_one_under_noise():
    system, shots = calibrate(RUBIDIUM).on(RUBIDIUM), noisy(RUBIDIUM.with_values({"noise.intensity_sigma": 0.02}), 4)
    stand_in = reduction.reduced(system)
    exact = reduction.on_levels(FAST.without_jumps(system, shots), system.levels, stand_in.levels)
    assert stand_in.levels == "1sr"
    assert np.abs(reduction.anchored_kets(stand_in, shots).pair - exact.pair).max() < 1e-3
    near = replace(system, schedule=replace(system.schedule, intermediate_detuning=5000.0))
    assert not reduction.reduced(near).is_reduced


@pytest.mark.slow
def test_the_converged_average_on_the_reduced_model_agrees_with_exact_random_shots():
    lab = RUBIDIUM.with_values({"pulse.delta_blue_mhz": 1200, "noise.intensity_sigma": 0.02})
    converged, random = (
        simulate(lab.with_values({"noise.sampling": way, "noise.shots": 400})) for way in ("converged", "random")
    )
    assert converged.fidelity_realistic == pytest.approx(random.fidelity_realistic, abs=3 * random.standard_error)


def test_the_budget_has_a_row_for_it_and_names_the_field():
    scenario = Scenario({OFFSET: -56, "noise.shots": 0})
    budget, plain = error_budget(scenario), simulate(scenario.without(OFFSET))
    assert budget.terms["second_level"].mean == pytest.approx(
        plain.fidelity_intrinsic - simulate(scenario).fidelity_intrinsic
    )
    assert abs(budget.terms["remainder"].mean) < 1e-6
    assert "Doubling the magnetic field" in budget.advice
    assert "second_level" not in error_budget(scenario.without(OFFSET)).terms


def test_an_uploaded_waveform_meets_the_level_too(tmp_path):
    scenario = HEADLINE.with_values({OFFSET: -18.66})
    (tmp_path / "gate.csv").write_text(export(scenario, to="csv", sample_rate_gsps=100).text, encoding="utf-8")
    found = simulate(scenario, waveform=read_waveform(tmp_path / "gate.csv"))
    assert found.fidelity_intrinsic == pytest.approx(simulate(scenario).fidelity_intrinsic, abs=1e-4)
    assert found.dynamics.p_second_level.max() > 0.1
