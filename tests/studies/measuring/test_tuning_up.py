import csv
import io
import math
import zipfile

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, export, read_waveform, simulate, tune_up
from cztqd_core.engine.interface import Shots
from cztqd_core.exports.scan_files import scan_archive
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.measuring import scans
from cztqd_core.studies.measuring.knobs import WAVES, Bench
from cztqd_core.studies.measuring.tuning_up import bench_of, rehearsal_finding
from tests import apptest
from tests.engine.agreement import QUTIP
from tests.marks import first_quick

OPTIMAL = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 5, "atoms.blockade_mhz": 1e5})


def bench_for(scenario):
    return Bench(scenario, calibrate(scenario))


def test_the_tolerances_of_the_time_optimal_gate_follow_from_published_sensitivities():
    """RobustGRAPE's documentation has 1 − F = 4.21 (δΩ/Ω)² and 2.86 (δΔ/Ω)². A phase φ on each atom costs 2φ²/5."""
    found = bench_for(OPTIMAL).tolerances
    assert found["rabi"] == pytest.approx(math.sqrt(1e-3 / 4.21), rel=0.01)
    assert found["detuning"] == pytest.approx(5 * math.sqrt(1e-3 / 2.86), rel=0.01)
    assert found["qubit_phase"] == pytest.approx(math.sqrt(1e-3 * 5 / 2) / math.pi, rel=0.01)
    assert {"duration", "phase_amplitude", "phase_frequency", "phase_offset"} < found.keys()


@pytest.mark.parametrize("protocol", first_quick(1, ["ctqd", "pi-2pi-pi"]))
def test_an_offset_of_one_tolerance_adds_a_thousandth_in_qutip(protocol):
    scenario = Scenario({"protocol": protocol, "atoms.blockade_mhz": 500})
    system, found, both = calibrate(scenario).on(scenario), bench_for(scenario).tolerances, np.ones((3, 2))
    signs = both * [[0], [1], [-1]]
    for shots in (
        Shots(1 + found["rabi"] * signs, both, 0 * signs),
        Shots(both, both, math.tau * found["detuning"] * signs),
    ):
        amplitudes = QUTIP.amplitudes(system, shots)
        corrected = (amplitudes * measures.phase_correction(measures.qubit_phases(amplitudes[:1])))[:, 1:]
        calibrated, *offset = measures.fidelities_without_jumps(corrected).average_gate
        assert calibrated - np.mean(offset) == pytest.approx(1e-3, rel=0.1)


@pytest.mark.parametrize("protocol", ["time-optimal", "amplitude-robust"])
def test_the_hessian_has_rank_five_under_a_strong_blockade_as_liu_and_others_found(protocol):
    bench = bench_for(OPTIMAL.with_values({"protocol": protocol}))
    bench.waves = WAVES
    values = np.linalg.eigvalsh(scans.hessian(bench, dict.fromkeys([*WAVES, "rabi", "duration"], 0.003)))[::-1]
    assert values[4] > 1e4 * values[5]


@pytest.mark.parametrize("protocol", ["ctqd", "time-optimal"])
@pytest.mark.parametrize("seed", first_quick(1, range(4)))
def test_the_rehearsal_comes_within_a_thousandth_in_three_rounds(protocol, seed):
    scenario = Scenario({"protocol": protocol})
    found = tune_up(scenario, seed=seed)
    expected = 1 - simulate(scenario.with_values({"noise.sampling": "converged"})).gate_fidelity_realistic
    assert found.calibrated_error == pytest.approx(expected, rel=0.02)
    assert len(found.rehearsal) == 4
    assert found.rehearsal[0] > found.calibrated_error + 5e-3
    assert found.rehearsal[-1] < found.calibrated_error + 1e-3
    assert (found.order[-1].direction.keys(), found.order[-1].method) == ({"qubit_phase"}, "global")


def test_a_rehearsal_that_fails_says_so():
    found = tune_up(PRESETS["free-form-dipole"].scenario)
    assert not found.converges
    assert "does not come within" in rehearsal_finding(found)


@pytest.mark.parametrize("hardware", [{}, {"hardware.sample_rate_gsps": 20}])
def test_the_files_of_a_scan_play_the_gates_of_its_points(hardware, tmp_path):
    scenario = Scenario({"protocol": "time-optimal", "noise.shots": 0} | hardware)
    found = tune_up(scenario)
    bench, scan = bench_of(found), found.order[0]
    folder = zipfile.ZipFile(io.BytesIO(scan_archive(bench, scan, scenario.hardware)))
    rows = list(csv.DictReader(folder.read("scan.csv").decode("utf-8-sig").splitlines()))
    assert {row["file"] for row in rows} | {"scan.csv", "README.txt"} == set(folder.namelist())
    for row in rows[::6]:
        played = simulate(scenario.without("hardware"), waveform=read_waveform(folder.extract(row["file"], tmp_path)))
        offsets = scan.offsets_at(float(row["position"]))
        assert float(row["detuning_mhz"]) == pytest.approx(offsets["detuning"], abs=1e-4)
        expected = measures.intrinsic_fidelity(np.column_stack([[1], bench.amplitudes(offsets)]))[0]
        assert played.fidelity_intrinsic == pytest.approx(expected, abs=1e-3)


def test_a_waveform_has_the_tolerances_of_the_gate_that_it_holds(tmp_path):
    scenario = Scenario({"protocol": "time-optimal", "noise.shots": 0})
    (tmp_path / "gate.csv").write_text(export(scenario, to="csv", sample_rate_gsps=2).text, encoding="utf-8")
    found = tune_up(scenario, waveform=read_waveform(tmp_path / "gate.csv"))
    assert list(found.knobs) == ["rabi", "detuning", "duration", "qubit_phase"]
    assert found.knobs["rabi"].tolerance == pytest.approx(bench_for(scenario).tolerances["rabi"], rel=0.05)
    assert found.converges


@pytest.mark.parametrize("values", [{"atoms.blockade_mhz": 0}, {"protocol": "adiabatic", "pulse.duration_us": 0.01}])
def test_a_broken_gate_has_a_tune_up_with_no_nan(values):
    found = tune_up(Scenario(values | {"noise.shots": 0}))
    assert np.isfinite(found.rehearsal).all()
    assert "nan" not in repr(found)


@pytest.mark.parametrize("arguments", [{"shots": 0}, {"seed": -1}, {"shots": "many"}])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        tune_up(Scenario(), **arguments)


def test_the_pages_and_the_report_give_the_tolerances():
    query = {"protocol": "time-optimal", "noise.shots": 0}
    app = apptest.finish(apptest.open_page("pages/lab.py", section="tuneup", **query))
    assert list(apptest.charts(app)) == ["scan", "rehearsal"]
    assert apptest.blocks(app, "table")[1]["rows"][0][1][0] == "± 1.5%"
    assert "± 1.5%" in export(Scenario(query), to="html").text
    comparing = apptest.finish(apptest.open_page("pages/compare.py", section="setup", **query))
    assert "times looser for the Rabi frequency" in apptest.notes(comparing)
