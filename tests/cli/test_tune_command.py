import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.studies.tuning import tuner


@pytest.mark.slow
def test_tuning_reaches_its_target_within_the_limits(cli, tmp_path):
    assert "fresh shots" in cli(
        "tune", "--max-rabi-mhz", 27.06, "--max-gate-time-us", 0.12, "--out", tmp_path / "t.toml"
    )
    found = cli("simulate", tmp_path / "t.toml", "--set", "noise.shots=2000", "--set", "noise.seed=99", "--json")
    assert found["fidelity_realistic"] >= 0.9994
    assert found["peak_rabi_mhz"] <= 27.06
    assert found["gate_time_us"] <= 0.12


def test_an_interrupted_tune_saves_the_best_so_far(cli, tmp_path, monkeypatch):
    search = tuner.find_best

    def interrupted(scenario, limits, seed, progress):
        def report(fraction, best):
            progress(fraction, best)
            if best:
                raise KeyboardInterrupt

        return search(scenario, limits, seed, report)

    monkeypatch.setattr(tuner, "find_best", interrupted)
    assert "Stopped early" in cli("tune", "--max-rabi-mhz", 30, "--max-gate-time-us", 0.2, "--out", tmp_path / "t.json")
    assert simulate(Scenario.load(tmp_path / "t.json")).summary()["peak_rabi_mhz"] <= 30
