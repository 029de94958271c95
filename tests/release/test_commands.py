"""The flags and exit statuses of releases 775f7d6 and 8156dba. test_functions.py holds the commands' numbers."""

import json
import re
import sys

import pytest

import cztqd_core
from cztqd_core import Scenario
from tests.release.record import SAVED, run_command
from tests.support import free_port

FLAGS = {
    "": "--version --port --headless",
    "simulate": "--set --json --engine --waveform --hold --signs --columns --photodiode-peak-mhz --trace --trace-laser",
    "sweep": "--set --vary --out --scheduler",
    "reproduce": "--json --out --experiments",
    "tune": "--set --max-rabi-mhz --max-gate-time-us --max-detuning-mhz --max-bandwidth-mhz --seed --out",
    "export": "--set --to --out --sample-rate-gsps --device",
}
CLAIM_KEYS = ("claim", "printed", "printed_text", "recomputed", "standard_error", "verdict", "cause")


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    status, out, _ = run_command(*command.split(), "--help")
    assert status == 0
    assert set(FLAGS[command].split()) <= set(re.findall(r"--[a-z-]+", out))


def test_version():
    assert run_command("--version") == (0, f"cztqd {cztqd_core.__version__}\n", "")


def test_the_dashboard_takes_a_port(monkeypatch):
    started, port = [], free_port()
    monkeypatch.setattr("streamlit.web.cli.main", lambda: started.extend(sys.argv))
    assert run_command("--port", port, "--headless")[0] == 0
    assert {f"--server.port={port}", "--server.headless=true"} <= set(started)


def test_ctrl_c_exits_with_130(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr("streamlit.web.cli.main", interrupt)
    assert run_command("--headless")[0] == 130


def test_simulate_prints_figures():
    status, out, _ = run_command("simulate", "--set", "noise.shots=0")
    assert status == 0
    assert "0.12 µs" in out


@pytest.mark.slow
def test_simulate_with_qutip():
    status, out, _ = run_command("simulate", "--set", "noise.shots=0", "--engine", "qutip", "--json")
    fast = cztqd_core.simulate(Scenario({"noise.shots": 0})).summary()
    assert (status, json.loads(out)["engine"]) == (0, "qutip")
    assert json.loads(out)["fidelity_decay"] == pytest.approx(fast["fidelity_decay"], abs=1e-5)


@pytest.mark.parametrize(
    ("to", "flags", "sign"),
    [
        ("csv", ["--sample-rate-gsps", 2], "time_ns,omega_mhz,detuning_mhz,phase_rad\n0,"),
        ("iq", ["--sample-rate-gsps", 2], "time_ns,i_mhz,q_mhz\n0,"),
        ("qutip", [], "import qutip"),
        pytest.param("html", [], "</html>", marks=pytest.mark.slow),
        pytest.param("pulser", [], '"rydberg_global"', marks=pytest.mark.slow),
        pytest.param("pulser", ["--device", "MockDevice"], '"MockDevice"', marks=pytest.mark.slow),
    ],
)
def test_export(to, flags, sign, tmp_path):
    assert run_command("export", "--set", "noise.shots=2", "--to", to, *flags, "--out", tmp_path / "gate")[0] == 0
    assert sign in (tmp_path / "gate").read_text(encoding="utf-8")


def test_tune(tmp_path):
    Scenario({"protocol": "levine-pichler"}).save(tmp_path / "start.toml")
    limits = ("--max-rabi-mhz", 20, "--max-gate-time-us", 1, "--max-detuning-mhz", 50)
    arguments = (tmp_path / "start.toml", "--set", "noise.seed=2", *limits, "--seed", 1, "--out", tmp_path / "t.json")
    assert run_command("tune", *arguments)[0] == 0
    tuned = Scenario.load(tmp_path / "t.json")
    assert (tuned["protocol"], tuned["noise.seed"]) == ("levine-pichler", 2)
    assert tuned["pulse.omega0_mhz"] <= 20


@pytest.mark.slow
def test_reproduce(tmp_path):
    status, out, _ = run_command("reproduce", "--json", "--out", tmp_path)
    assert status == 0
    assert set(CLAIM_KEYS) <= json.loads(out)[0].keys()
    assert {"index.html", "scorecard.csv", "dipole_fidelity.csv"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.slow
def test_reproduce_experiments():
    status, out, _ = run_command("reproduce", "--experiments", "--json")
    assert status == 0
    assert {"experiment", "unit", "unjudged", *CLAIM_KEYS} <= json.loads(out)[0].keys()


@pytest.mark.parametrize(
    "arguments",
    [
        ["dance"],
        ["--port", 0],
        ["simulate", "--js"],
        ["simulate", "no such file.toml"],
        ["simulate", "--set", "pulse.width=9"],
        ["simulate", "--engine", "abacus"],
        ["simulate", "--waveform", SAVED],
        ["sweep", "--vary", "pulse.width=0.2:0.3", "--out", "a.csv"],
        ["tune", "--out", "a.toml"],
        ["export", "--to", "qutip", "--sample-rate-gsps", 2, "--out", "a.py"],
    ],
)
def test_bad_input_exits_with_2_and_one_line(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = run_command(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
