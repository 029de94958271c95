import pytest

from cztqd_core import InputError, Scenario, simulate
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.monte_carlo import run_shots
from cztqd_core.scenario.presets import PAPER_ROWS
from tests.marks import first_quick
from tests.support import NO_NOISE, summary


@pytest.mark.parametrize(
    ("row", "model", "expected", "spread"),
    first_quick(
        2,
        [
            ("ctqd-dipole", "paper", 0.9983, 0.0015),
            ("ctqd-dipole", "lab", 0.9984, 0.0015),
            ("adiabatic-dipole", "paper", 0.9983, 0.0022),
            ("adiabatic-dipole", "lab", 0.9975, 0.0022),
            ("ctqd-quadrupole", "paper", 0.980, 0.02),
            ("ctqd-quadrupole", "lab", 0.907, 0.11),
        ],
    ),
)
def test_the_mean_of_each_shots_own_fidelity(row, model, expected, spread):
    """Expected values are means of quasi-random shots from an independent solver. Only the paper's model reports it."""
    scenario = PAPER_ROWS[row].scenario.with_values({"noise.model": model, "noise.shots": 900})
    shots = run_shots(scenario, calibrate(scenario).on(scenario), FastEngine())
    assert shots.read_at(None).bell.mean() == pytest.approx(expected, abs=4 * spread / 30)
    assert (shots.bell_phase_rad is None) == (model == "paper")


def test_without_noise_every_shot_is_the_decay_result():
    figures = simulate(Scenario(NO_NOISE)).summary()
    assert figures["fidelity_realistic"] == pytest.approx(figures["fidelity_decay"], abs=1e-9)


def test_a_seed_gives_the_same_bits_on_any_number_of_threads(monkeypatch):
    scenario = Scenario({"excitation": "quadrupole", "noise.shots": 70, "noise.seed": 5})
    runs = []
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("CZTQD_THREADS", threads)
        runs.append(simulate(scenario).shot_fidelities.tolist())
    assert runs[0] == runs[1] == runs[2]
    assert simulate(scenario.with_values({"noise.seed": 6})).shot_fidelities.tolist() != runs[0]


def test_standard_error():
    result = simulate(Scenario())
    assert result.summary()["standard_error"] == pytest.approx(result.shot_fidelities.std(ddof=1) / 10)
    assert summary(noise__shots=1)["standard_error"] is None
    assert summary(noise__shots=0)["fidelity_realistic"] is None


def test_too_much_work_is_refused():
    with pytest.raises(InputError, match=r"noise\.shots = 100000 .* limit of 3e\+09: use at most \d+ shots"):
        summary(excitation="quadrupole", pulse__duration_us=5, noise__shots=100_000)
