import csv

import pytest
from distributed import LocalCluster

from cztqd_core import Scenario, simulate
from cztqd_core.cli.main import main
from tests.support import HANG_GUARD_S, free_port

GRID = ["--vary", "pulse.duration_us=0.03:0.06:3", "--vary", "protocol=ctqd,adiabatic", "--set", "noise.shots=20"]


def read(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_rows_follow_the_grid_and_equal_single_runs(cli, tmp_path):
    cli("sweep", *GRID, "--out", tmp_path / "a.csv")
    rows = read(tmp_path / "a.csv")
    assert [float(row["gate_time_us"]) for row in rows] == [0.12, 0.06, 0.18, 0.09, 0.24, 0.12]
    alone = simulate(Scenario({"pulse.duration_us": 0.045, "noise.shots": 20})).summary()
    assert float(rows[2]["fidelity_realistic"]) == alone["fidelity_realistic"]


@pytest.mark.slow
def test_dask_gives_the_same_file(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("cztqd_core.cli.sweep._CONNECT_TIMEOUT_S", HANG_GUARD_S)
    cli("sweep", *GRID, "--out", tmp_path / "here.csv")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        cli("sweep", *GRID, "--out", tmp_path / "dask.csv", "--scheduler", cluster.scheduler_address)
    assert (tmp_path / "dask.csv").read_bytes() == (tmp_path / "here.csv").read_bytes()


@pytest.mark.slow
def test_a_scheduler_that_is_not_there(refusal, tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    assert "cannot be reached" in refusal("sweep", *GRID, "--out", tmp_path / "a.csv", "--scheduler", address)


def test_a_run_that_stops_keeps_its_rows(tmp_path, monkeypatch):
    def interrupted_at_two(scenario):
        if scenario.noise.shots == 2:
            raise KeyboardInterrupt
        return simulate(scenario)

    monkeypatch.setattr("cztqd_core.studies.parameter_scan.simulate", interrupted_at_two)
    assert main(["sweep", "--vary", "noise.shots=0,1,2", "--out", str(tmp_path / "a.csv")]) == 130
    assert [row["noise.shots"] for row in read(tmp_path / "a.csv")] == ["0", "1"]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["pulse.wdth=0.2:0.3:3"], "did you mean pulse.width"),
        (["pulse.width=0.2:0.9:3"], "pulse.width = 0.9"),
        (["pulse.width=0.2:0.3"], "FIRST:LAST:COUNT"),
        (["pulse.width=0.2:0.3:0"], "COUNT from 1"),
        (["noise.shots=1:2:3"], "a whole number"),
        (["pulse.width_red=0.3,0.4"], "no effect"),
        (["excitation=quadrupole", "pulse.duration_us=2", "noise.shots=0,100000"], "noise.shots = 100000"),
        (["pulse.duration_us=0.2", "hardware.sample_rate_gsps=1,100"], "hardware.sample_rate_gsps = 100"),
        (["apparatus.branch_r_to_0=0.1,0.99"], "sum must be at most 1"),
        (["pulse.width=0.2", "pulse.width=0.3"], "twice"),
        (["pulse.width=0.2:0.3:1000", "noise.seed=1:1000:1000"], "from 1 to 100000"),
    ],
)
def test_a_bad_grid_leaves_the_old_file(vary, words, refusal, tmp_path):
    (tmp_path / "a.csv").write_text("old")
    assert words in refusal("sweep", *(f"--vary={each}" for each in vary), "--out", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "old"
