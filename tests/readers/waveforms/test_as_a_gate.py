import numpy as np
import pytest

import cztqd_core
from cztqd_core import Scenario, export
from cztqd_core.families.calibration.gate import gate_of
from cztqd_core.readers.waveforms import parse_waveform
from tests.engine.agreement import assert_engines_agree, noisy
from tests.marks import first_quick
from tests.readers.waveforms.samples import DETUNING, HEADER, OMEGA, PHASE, TIME, table
from tests.support import PRINTED_PHASES


@pytest.mark.parametrize(
    "values",
    first_quick(
        2,
        [
            {},
            PRINTED_PHASES,
            {"pulse.duration_us": 0.0412345, **PRINTED_PHASES},
            {"protocol": "adiabatic"},
            {"protocol": "levine-pichler"},
            {"protocol": "time-optimal"},
        ],
    ),
)
def test_an_export_read_back_gives_the_same_fidelity(values, cli, tmp_path):
    settings = [f"--set={key}={value}" for key, value in values.items()] + ["--set=noise.shots=8"]
    cli("export", *settings, "--to", "csv", "--sample-rate-gsps", 100, "--out", tmp_path / "w.csv")
    built_in, read = (
        cli("simulate", *settings, "--json"),
        cli("simulate", *settings, "--waveform", tmp_path / "w.csv", "--json"),
    )
    for name in ("fidelity_intrinsic", "fidelity_decay", "fidelity_realistic"):
        assert read[name] == pytest.approx(built_in[name], abs=1e-5)
    assert "Ω/2π" in read["waveform"][2]


@pytest.mark.slow
def test_a_noisy_trace_agrees_with_qutip():
    jitter = np.random.default_rng(0).normal(0, 1, (3, len(TIME)))
    waveform = parse_waveform(
        table(HEADER, TIME, OMEGA + jitter[0], DETUNING + jitter[1], PHASE + 0.1 * jitter[2]).encode()
    )
    scenario = Scenario({"atoms.blockade_mhz": 500, "atoms.rydberg_lifetime_us": 2})
    assert_engines_agree(gate_of(scenario, waveform).on(scenario), noisy(scenario, 1))


def test_the_budget_of_a_waveform_is_that_of_its_gate():
    waveform, scenario = parse_waveform(export(Scenario(), to="csv").text.encode()), Scenario({"noise.shots": 16})
    read, built_in = cztqd_core.error_budget(scenario, waveform=waveform), cztqd_core.error_budget(scenario)
    for name, term in built_in.terms.items():
        assert read.terms[name].mean == pytest.approx(term.mean, abs=1e-5)
