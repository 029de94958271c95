"""A realistic figure from random shots says so, and how to get the dashboard's."""

import numpy as np
import pytest

from cztqd_core import Scenario, export, simulate
from cztqd_core.base.numbers import error_text
from tests import apptest

FLAG = "--set noise.sampling=converged"


def test_simulate_names_its_shots_and_the_flag_gives_the_dashboards_figure(cli):
    printed = cli("simulate", "--set", "noise.seed=7")
    assert "100 random shots with seed 7" in printed
    assert FLAG in printed
    found = cli("simulate", *FLAG.split(), "--json")
    figure = error_text(1 - found["fidelity_realistic"], found["standard_error"])
    assert apptest.tiles(apptest.finish(apptest.open_page()))["wide-realistic"] == figure


def test_simulate_gives_no_advice_without_random_shots(cli):
    converged = cli("simulate", *FLAG.split())
    assert "come from the converged average" in converged
    assert FLAG not in converged
    without_shots = cli("simulate", "--set", "noise.shots=0")
    assert "come from" not in without_shots
    assert FLAG not in without_shots


def test_a_notebook_names_the_shots():
    assert "1 random shot with seed 7" in simulate(Scenario({"noise.shots": 1, "noise.seed": 7}))._repr_html_()


def test_a_trace_names_its_shots(cli, tmp_path):
    scenario = Scenario({"noise.shots": 0})
    dynamics = simulate(scenario).dynamics
    times_us = np.linspace(-0.05, 0.17, 881)
    volts = np.interp(times_us, dynamics.times_us, dynamics.rabi_mhz, left=0, right=0) ** 2
    path = tmp_path / "trace.csv"
    np.savetxt(path, np.column_stack([times_us, volts]), delimiter=",", header="time_us,volts", comments="")
    printed = cli("simulate", "--trace", path, "--set", "noise.shots=2")
    assert "2 random shots" in printed
    assert FLAG in printed


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--vary pulse.width=0.3 --set noise.shots=2 --set noise.seed=7", "random shots (2 shots, seed 7)."),
        ("--vary noise.shots=0,2 --set noise.shots=0", "random shots."),
        ("--vary noise.seed=1,2 --set noise.shots=2", "random shots."),
        ("--vary noise.shots=0", ""),
        ("--vary noise.sampling=random --set noise.shots=2", ""),
        (f"--vary pulse.width=0.3 {FLAG}", ""),
    ],
)
def test_a_sweep_names_its_shots(arguments, words, cli, tmp_path):
    printed = cli("sweep", *arguments.split(), "--out", tmp_path / "a.csv")
    assert words in printed
    assert (FLAG in printed) == bool(words)


def test_the_report_names_its_shots():
    text = export(Scenario({"noise.shots": 2, "noise.seed": 7}), to="html").text
    assert "random shots (2 shots, seed 7)" in text
    assert FLAG in text
