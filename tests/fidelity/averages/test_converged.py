import math

import numpy as np
import pytest

from cztqd_core import Scenario, error_budget, simulate
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages import surrogate
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from tests.marks import first_quick
from tests.support import NO_DECAY, NO_NOISE, random_scenario

CONVERGED, TWO_PHOTONS = {"noise.sampling": "converged"}, {"excitation": "quadrupole"}


def average(scenario, **options):
    return noise_average(scenario, calibrate(scenario).on(scenario), **options)


def against_random(scenario, shots, seed=11):
    """Three estimates of the Bell fidelity: converged, for curves, and from many random shots."""
    converged = scenario.with_values(CONVERGED)
    long_run = average(scenario.with_values({"noise.shots": shots, "noise.seed": seed}))
    return average(converged), average(converged, accuracy=FOR_CURVES), long_run


@pytest.mark.parametrize(
    ("values", "shots"),
    first_quick(
        1,
        [
            ({}, 40_000),
            ({"noise.model": "paper", "protocol": "adiabatic"}, 40_000),
            ({"protocol": "pi-2pi-pi", "atoms.rydberg_lifetime_us": 3, "apparatus.branch_r_to_1": 0.9}, 20_000),
            (TWO_PHOTONS, 8000),
            (TWO_PHOTONS | {"noise.model": "paper"}, 3000),
            (TWO_PHOTONS | {"protocol": "adiabatic"}, 8000),
        ],
    ),
)
def test_it_agrees_with_a_long_random_run(values, shots):
    full, rough, long_run = against_random(Scenario(values), shots)
    assert not full.warnings
    assert full.bell.standard_error < 0.02 / 3 * (1 - full.bell.mean)
    for measure in ("bell", "overlap", "average_gate"):
        for found in (getattr(full, measure), getattr(rough, measure)):
            truth = getattr(long_run, measure)
            assert abs(found.mean - truth.mean) < 3.5 * math.hypot(found.standard_error, truth.standard_error)


@pytest.mark.slow
def test_the_error_bar_covers_over_the_range_of_the_sliders():
    """The curves' few shots are judged by the full average, whose error is smaller; and that by random shots."""
    full_sigmas, rough_sigmas = [], []
    for seed in range(0, 64, 2):
        values = {"noise.model": ("lab", "paper")[seed // 8 % 2], "noise.shots": 1}
        full, rough, long_run = against_random(random_scenario(seed, 0.3).with_values(values), 3000, seed)
        assert not full.warnings
        for sigmas, (one, other) in ((full_sigmas, (full, long_run)), (rough_sigmas, (rough, full))):
            error = math.hypot(one.bell.standard_error, other.bell.standard_error, 1e-6)
            sigmas.append(abs(one.bell.mean - other.bell.mean) / error)
        assert 1 - rough.bell.mean == pytest.approx(1 - full.bell.mean, rel=0.05)
    for sigmas in (full_sigmas, rough_sigmas):
        assert np.mean(np.array(sigmas) < 2) >= 0.85
        assert max(sigmas) < 4


def test_a_field_alone_has_the_gaussian_closed_form():
    """Levine–Pichler loses c·δ² to a small shift δ, so the mean loss is c·σ²."""
    scenario = Scenario(NO_NOISE | NO_DECAY | CONVERGED | {"protocol": "levine-pichler", "noise.magnetic_t2_us": 2})
    system, engine, sigma = calibrate(scenario).on(scenario), FastEngine(), math.sqrt(2) / 2
    shots = Shots(np.ones((2, 2)), np.ones((2, 2)), sigma * np.array([[1, 1], [-1, -1]]))
    at_one_sigma = measures.fidelities(engine.outcome(system, shots), engine.qubit_phases(system, Shots.ideal()))
    assert 1 - average(scenario).bell.mean == pytest.approx(1 - at_one_sigma.averaged_first().bell.mean(), rel=0.01)


def test_it_ignores_the_seed_and_the_threads_and_keeps_random_shots_for_a_histogram(monkeypatch):
    first = simulate(Scenario(CONVERGED))
    monkeypatch.setenv("CZTQD_THREADS", "1")
    assert simulate(Scenario(CONVERGED | {"noise.seed": 5})).fidelity_realistic == first.fidelity_realistic
    assert np.array_equal(first.shot_fidelities, simulate(Scenario()).shot_fidelities)


def test_it_is_smooth_where_the_number_of_shots_changes():
    spreads_um = np.linspace(0.5, 0.9, 25)
    losses = [1 - average(Scenario(CONVERGED | {"noise.radial_sigma_um": each})).bell.mean for each in spreads_um]
    assert np.abs(np.diff(np.log(losses), 3)).max() < 0.01


def test_it_says_when_it_stops_short():
    wild = Scenario(CONVERGED | {"noise.radial_sigma_um": 1.5, "noise.intensity_sigma": 0.3})
    assert "stopped short of 2%" in average(wild, max_steps=1e4).warnings[0]
    assert not average(wild).warnings


def test_no_noise_leaves_the_decay():
    result = simulate(Scenario(NO_NOISE | CONVERGED))
    assert result.fidelity_realistic == pytest.approx(result.fidelity_decay, abs=1e-7)


def test_the_budget_is_converged_too():
    converged, long_run = error_budget(Scenario(CONVERGED)), error_budget(Scenario({"noise.shots": 3000}))
    for name, term in converged.terms.items():
        error = math.hypot(term.standard_error, long_run.terms[name].standard_error)
        assert term.mean == pytest.approx(long_run.terms[name].mean, abs=3.5 * error + 1e-9), name


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_the_surrogates_quantities_give_the_circuits_fidelities_and_exchange_rightly(excitation):
    scenario = Scenario({"excitation": excitation, "noise.temperature_uk": 100} | NO_DECAY)
    system, engine = calibrate(scenario).on(scenario), FastEngine()
    shots = shots_from_normals(scenario, np.random.default_rng(0).standard_normal((4, normal_count(scenario))))
    quantities, held = surrogate.quantities_of(engine.without_jumps(system, shots)), np.array([[0.3, -1.0]])
    circuit = measures.fidelities(Outcome.from_amplitudes(engine.amplitudes(system, shots)), held)
    assert surrogate.fidelities_of(quantities, held).table() == pytest.approx(circuit.table(), abs=1e-6)
    assert surrogate.fidelities_of(quantities, held).coherence == pytest.approx(circuit.coherence, abs=1e-6)
    swapped = surrogate.quantities_of(engine.without_jumps(system, shots.swapped()))
    assert quantities[:, surrogate.swapped_columns(quantities.shape[1])] == pytest.approx(swapped, abs=1e-9)
