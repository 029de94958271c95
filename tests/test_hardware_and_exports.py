import csv
import html
import math
import re
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.ndimage import gaussian_filter1d

from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.fidelity import measures, noise
from cztqd_core.fidelity.calibration import calibrate
from cztqd_core.gates import hardware
from cztqd_core.gates.schedule import Schedule, Segment
from cztqd_core.pulses.flat import FlatPulse
from cztqd_core.scenario import files
from cztqd_core.studies import bandwidth
from tests import apptest, browsing
from tests.support import PRINTED_PHASES
from tests.test_engine_accuracy import assert_engines_agree, noisy


def with_hardware(rise_time_ns=0, sample_rate_gsps=0, **values):
    return Scenario(
        {"hardware.rise_time_ns": rise_time_ns, "hardware.sample_rate_gsps": sample_rate_gsps, "noise.shots": 0}
        | values
    )


def intrinsic(scenario):
    return simulate(scenario).summary()["fidelity_intrinsic"]


def test_left_out_nothing_changes_and_fast_hardware_changes_little():
    assert calibrate(with_hardware()) == calibrate(Scenario())
    assert intrinsic(with_hardware(0.05, 20, **PRINTED_PHASES)) == pytest.approx(0.998946912, abs=2e-5)


def test_the_rise_time_is_from_10_to_90_percent_of_the_field():
    delivered = hardware.deliver(Schedule((Segment(FlatPulse(0.1, 1.0)),)), with_hardware(8).hardware)
    times_us = np.linspace(0, 0.04, 4001)
    low_us, high_us = np.interp([0.1, 0.9], np.abs(delivered.controls_at(times_us).rabi), times_us)
    assert (high_us - low_us) * 1000 == pytest.approx(8, abs=1e-3)


@pytest.mark.parametrize("sample_rate_gsps", [0, 0.5])
def test_the_delivered_envelope_against_a_plain_convolution(sample_rate_gsps):
    gate, step_us = calibrate(with_hardware(5, sample_rate_gsps, **PRINTED_PHASES)), 2e-6
    times_us = (np.arange(60_000) + 0.5) * step_us
    asked = gate.asked.controls_at(times_us)
    field = asked.rabi * np.exp(-1j * (np.cumsum(asked.detuning) - asked.detuning / 2) * step_us)
    if sample_rate_gsps:
        field = np.repeat((field[499::1000] + field[500::1000]) / 2, 1000)
    expected = gaussian_filter1d(field, 0.005 / 2.5631031 / step_us, mode="constant", truncate=6)[::100]
    delay_us = gate.schedule.segments[0].pulse.delay_us
    found = hardware.envelope(gate.schedule, times_us[::100] + delay_us)[0]
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()


@pytest.mark.parametrize(
    "scenario",
    [
        with_hardware(6, 1, **{"atoms.blockade_mhz": 400}),
        with_hardware(0, 0.4, protocol="pi-2pi-pi", **{"atoms.blockade_mhz": 400}),
        with_hardware(3, 0, excitation="quadrupole", protocol="time-optimal", **{"atoms.blockade_mhz": 400}),
    ],
)
def test_delivered_gates_agree_with_qutip(scenario):
    assert_engines_agree(calibrate(scenario).on(scenario), noisy(scenario, 1))


def test_calibrating_again_recovers_fidelity():
    curve = bandwidth.against_rise_time(with_hardware(5))
    at = list(curve.rise_times_ns).index(5)
    assert (curve.recalibrated >= curve.held - 1e-6).all()
    assert 1 - curve.recalibrated[at] < (1 - curve.held[at]) / 2
    assert curve.recalibrated[at] == pytest.approx(simulate(with_hardware(5)).summary()["fidelity_decay"])


def test_a_detuned_laser_sits_off_resonance_in_the_spectrum():
    offsets_mhz, power = bandwidth.spectrum(Schedule((Segment(FlatPulse(0.5, 1.0, math.tau * 41)),)), 0.5, 300)
    assert offsets_mhz[power.argmax()] == pytest.approx(-41, abs=1)


@pytest.mark.parametrize("values", [{"sample_rate_gsps": 90}, {"sample_rate_gsps": 0.001}, {"rise_time_ns": 1e-4}])
def test_hardware_beyond_the_limits(values):
    with pytest.raises(InputError, match="is not allowed for this gate"):
        simulate(with_hardware(**values))


def test_own_apparatus():
    rubidium = Scenario({"apparatus.mass_u": 86.909, "apparatus.wavelength_nm": 297})
    assert noise.doppler_sigma(rubidium) / noise.doppler_sigma(Scenario()) == pytest.approx(
        319 / 297 * math.sqrt(132.905 / 86.909)
    )
    wide, plain = (simulate(Scenario({"apparatus.waist_um": waist})).summary() for waist in (50, 2.5))
    assert wide["fidelity_realistic"] > plain["fidelity_realistic"]


def test_the_quadrupole_csv_has_both_lasers(cli, tmp_path):
    cli("export", "--set", "excitation=quadrupole", "--to", "csv", "--sample-rate-gsps", 2, "--out", tmp_path / "w.csv")
    rows = list(csv.DictReader((tmp_path / "w.csv").read_text().splitlines()))
    assert [float(row["time_ns"]) for row in rows] == pytest.approx(np.arange(481) / 2)
    for laser in ("omega_blue_mhz", "omega_red_mhz"):
        assert max(float(row[laser]) for row in rows) == pytest.approx(494, abs=1)


def pulser_fidelity(text):
    import pulser
    from pulser_simulation import QutipEmulator

    sequence = pulser.Sequence.from_abstract_repr(text)
    apart = sequence.with_new_register(pulser.Register({"control": (0, 0), "target": (5000, 0)}))
    together, alone = (
        QutipEmulator.from_sequence(each)
        .run(atol=1e-10, rtol=1e-10)
        .get_final_state(ignore_global_phase=False)
        .full()[-1, 0]
        for each in (sequence, apart)
    )
    return measures.intrinsic_fidelity(np.array([1, np.sqrt(alone), np.sqrt(alone), together]))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("values", "tolerance"),
    [
        ({}, 1e-4),
        (PRINTED_PHASES, 1e-4),
        ({"atoms.blockade_mhz": 40} | PRINTED_PHASES, 5e-3),  # only right signs give this one
        *(
            ({"protocol": protocol, "pulse.omega0_mhz": 3}, 5e-4)
            for protocol in ("time-optimal", "levine-pichler", "pi-2pi-pi")
        ),
    ],
)
def test_pulsers_emulator_agrees(values, tolerance):
    made = export(Scenario(values), to="pulser")
    assert pulser_fidelity(made.text) == pytest.approx(intrinsic(Scenario(values)), abs=tolerance)
    assert ("is rounded to Pulser's" in " ".join(made.notes)) == ("protocol" in values)


@pytest.mark.parametrize(
    "values",
    [
        PRINTED_PHASES,
        {"protocol": "pi-2pi-pi", "atoms.blockade_mhz": 200, "atoms.rydberg_lifetime_us": 2},
        {"protocol": "time-optimal", "atoms.blockade_mhz": 200},
        {"excitation": "quadrupole"},
        {"excitation": "quadrupole", "protocol": "adiabatic", "pulse.duration_us": 0.1},
    ],
)
def test_the_script_stands_alone_and_agrees(values, tmp_path):
    script = export(Scenario(values), to="qutip").text
    assert re.findall(r"^(?:import|from) (\w+)", script, re.MULTILINE) == ["numpy", "qutip"]
    (tmp_path / "gate.py").write_text(script, encoding="ascii")
    printed = subprocess.run(
        [sys.executable, "gate.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    expected = simulate(Scenario(values)).summary()
    found = [float(line.split("=")[1]) for line in printed.splitlines()]
    assert found == pytest.approx([expected["fidelity_intrinsic"], expected["fidelity_decay"]], abs=2e-6)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--to", "pulser", "--set", "excitation=quadrupole"], "must be dipole"),
        (["--to", "csv", "--sample-rate-gsps", "nan"], "sample_rate_gsps = nan"),
        (["--to", "csv", "--sample-rate-gsps", "0.01"], "rows"),
        (["--to", "html", "--sample-rate-gsps", "1"], "only csv"),
        (["--to", "pdf"], "--to"),
    ],
)
def test_bad_exports_write_nothing(arguments, words, refusal, tmp_path):
    assert words in refusal("export", *arguments, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_export_never_replaces_its_input(refusal, tmp_path):
    Scenario().save(tmp_path / "s.toml")
    assert "also an input" in refusal("export", tmp_path / "s.toml", "--to", "csv", "--out", tmp_path / "s.toml")
    assert "cannot write" in refusal("export", "--to", "csv", "--out", tmp_path / "nowhere" / "w.csv")


def test_the_report_opens_offline_and_holds_its_scenario(page, tmp_path):
    scenario = with_hardware(4, **{"noise.shots": 30, "noise.seed": 7})
    text = export(scenario, to="html").text
    stored = html.unescape(re.search(r"<pre>(.*?)</pre>", text, re.DOTALL)[1])
    assert Scenario.from_dict(files.parse(stored.encode())) == scenario
    (tmp_path / "report.html").write_text(text, encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(page.get_by_text("30 shots and seed 7")).to_be_visible()


@pytest.mark.parametrize("section", ["hardware", "apparatus", "export", "waveform"])
def test_the_lab_page_with_two_photons_and_hardware(section):
    query = {"excitation": "quadrupole", "protocol": "levine-pichler", "hardware.rise_time_ns": 4, "noise.shots": 4}
    app = apptest.finish(apptest.open_page("pages/lab.py", section=section, **query))
    assert not app.error
    assert "failed" not in apptest.notes(app)
    assert section != "export" or "must be dipole" in app.text[1].value


def test_hardware_reaches_the_explorer_and_charts_download(page, server):
    browsing.visit(page, f"{server}/lab")
    browsing.type_value(page, "hardware.sample_rate_gsps", 99)
    expect(page.get_by_text("is not allowed for this gate")).to_be_visible()
    browsing.type_value(page, "hardware.rise_time_ns", 5)
    expect(page.locator('[data-chart="delivered"]')).to_contain_text("Asked for")
    page.get_by_role("link", name="Explorer").click()
    expect(page.locator('[data-chart="pulses"]')).to_contain_text("Delivered")
    for kind, start in (("SVG", b"<svg"), ("PNG", b"\x89PNG"), ("CSV", '\ufeff"series"'.encode())):
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download the populations chart as {kind}").click()
        assert download.value.path().read_bytes().startswith(start)
    assert '"P_11","Time (µs)",0,"Population",1' in download.value.path().read_text(encoding="utf-8-sig")


def test_cross_check_and_downloads(page, server):
    page.goto(f"{server}/lab?section=export&atoms.blockade_mhz=300")
    with page.expect_download() as download:
        page.get_by_role("button", name="Waveform", exact=False).last.click()
    assert download.value.path().read_text().startswith("time_ns,omega_mhz,detuning_mhz,phase_rad\n0,")
    page.get_by_role("button", name="Cross-check in QuTiP").click()
    expect(page.get_by_text("Time to solve")).to_be_visible()
    differences = page.locator(".cz-table td:last-child").all_inner_texts()[:-1]
    assert 0 < max(map(float, differences)) < 1e-5
