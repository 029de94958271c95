import math

import numpy as np
import pytest
from playwright.sync_api import expect

import cztqd_core
from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.fidelity.calibration import gate_of
from cztqd_core.waveforms import parse_waveform
from tests import browsing
from tests.support import PRINTED_PHASES
from tests.test_engine_accuracy import assert_engines_agree, noisy

QUIET = Scenario({"noise.shots": 0})
CLEAN = export(Scenario(PRINTED_PHASES), to="csv", sample_rate_gsps=2).text
TIME, OMEGA, DETUNING, PHASE = np.loadtxt(CLEAN.splitlines()[1:], delimiter=",").T
HEADER = "time_ns,omega_mhz,detuning_mhz,phase_rad"


def table(header, *columns, separator=","):
    return "\n".join(
        [header, *(separator.join(f"{value:.13g}" for value in row) for row in zip(*columns, strict=True))]
    )


def figures(content):
    waveform = parse_waveform(content if isinstance(content, bytes) else content.encode())
    found = simulate(QUIET, waveform=waveform).summary()
    return [found[name] for name in ("gate_time_us", "fidelity_intrinsic", "fidelity_decay", "entangling_phase_pi")]


def with_row(number, text):
    lines = CLEAN.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)


EUROPEAN = table(
    "Time (µs);Omega [MHz];Detuning [MHz];Phase (°)", TIME / 1000, OMEGA, DETUNING, np.degrees(PHASE), separator=";"
).replace(".", ",")
FORMS = {
    "semicolons and decimal commas": EUROPEAN,
    "cp1252": EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "BOM": CLEAN.encode("utf-8-sig"),
    "spaces": "# " + CLEAN.replace(",", "  "),
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in EUROPEAN.split("\n")),
    "titles and comments": "Time and amplitude of run 7\nModel,DSO\n\n"
    + CLEAN.replace("\n30,", "\n# half\n\n,,,\n30,"),
    "case and order": table("PHASE_RAD,Index,Detuning_MHz,TIME_NS,Omega_MHz", PHASE, TIME * 2, DETUNING, TIME, OMEGA),
    "late start": table(HEADER, TIME + 5e5, OMEGA, DETUNING, PHASE),
    "wrapped phase": table(HEADER, TIME, OMEGA, DETUNING, (PHASE + 0.0) % math.tau - math.tau * (TIME % 3 == 0)),
    "seconds and hertz": table(
        "t [s],Ω/2π (Hz),Δ/2π (kHz),φ/π", TIME * 1e-9, OMEGA * 1e6, DETUNING * 1e3, PHASE / math.pi
    ),
    "angular": table(
        "time_us,Rabi frequency (rad/µs),detuning_rad_per_s,phase_deg",
        TIME / 1e3,
        OMEGA * math.tau,
        DETUNING * math.tau * 1e6,
        np.degrees(PHASE),
    ),
    "a row of units": table("Time,Omega,Detuning,Phase\n(ns),(MHz),(MHz),(rad)", TIME, OMEGA, DETUNING, PHASE),
    "trailing separators": CLEAN.replace("\n", ",\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_these_read_like_a_clean_file(form):
    assert figures(FORMS[form]) == pytest.approx(figures(CLEAN), abs=1e-8)


def test_uneven_steps_and_no_phase_column():
    adiabatic = Scenario({"protocol": "adiabatic"})
    times, *columns = np.loadtxt(
        export(adiabatic, to="csv", sample_rate_gsps=50).text.splitlines()[1:], delimiter=","
    ).T
    kept = (np.random.default_rng(0).random(len(times)) < 0.2) | (np.abs((times + 120) % 240 - 120) < 0.1)
    found = figures(table("time_ns,omega_mhz,detuning_mhz", times[kept], columns[0][kept], columns[1][kept]))
    assert found[1] == pytest.approx(0.999353516, abs=1e-5)


def test_two_rows_make_a_square_pulse():
    waveform = parse_waveform(b"time_us,omega_mhz\n1,10\n1.02,10")
    assert simulate(QUIET, waveform=waveform).summary()["population_10"] == pytest.approx(math.cos(math.pi * 0.2) ** 2)
    assert "Detuning: no column, so taken as 0." in waveform.description


@pytest.mark.parametrize(
    "values",
    [
        {},
        PRINTED_PHASES,
        {"pulse.duration_us": 0.0412345, **PRINTED_PHASES},
        {"protocol": "adiabatic"},
        {"protocol": "levine-pichler"},
        {"protocol": "time-optimal"},
    ],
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


def test_a_noisy_trace_agrees_with_qutip():
    jitter = np.random.default_rng(0).normal(0, 1, (3, len(TIME)))
    waveform = parse_waveform(
        table(HEADER, TIME, OMEGA + jitter[0], DETUNING + jitter[1], PHASE + 0.1 * jitter[2]).encode()
    )
    scenario = Scenario({"atoms.blockade_mhz": 500, "atoms.rydberg_lifetime_us": 2})
    assert_engines_agree(gate_of(scenario, waveform).on(scenario), noisy(scenario, 1))


def test_a_million_rows():
    waveform = parse_waveform(export(Scenario(PRINTED_PHASES), to="csv", sample_rate_gsps=8400).text.encode())
    assert waveform.description[0].startswith("1008001 rows")
    assert simulate(QUIET, waveform=waveform).summary()["fidelity_intrinsic"] == pytest.approx(0.998946912, abs=1e-6)


def test_the_budget_of_a_waveform_is_that_of_its_gate():
    waveform, scenario = parse_waveform(export(Scenario(), to="csv").text.encode()), Scenario({"noise.shots": 16})
    read, built_in = cztqd_core.error_budget(scenario, waveform=waveform), cztqd_core.error_budget(scenario)
    for name, term in built_in.terms.items():
        assert read.terms[name].mean == pytest.approx(term.mean, abs=1e-5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("omega_mhz", "omega"), "unit of the column 'omega' is not clear"),
        (CLEAN.replace("omega_mhz", "omega (1/us)"), "is not clear"),
        (CLEAN.replace("omega_mhz", "omega (2π MHz)"), "is not clear"),
        (CLEAN.replace("omega_mhz", "omega/2pi (rad/us)"), "is not clear"),
        (CLEAN.replace("omega_mhz", "Amplitude (V)"), "is not clear"),
        (CLEAN.replace("phase_rad", "phase"), "is not clear"),
        (CLEAN.replace("\n", "\nus,MHz,MHz,rad\n", 1), "'time_ns' is not clear"),
        (CLEAN.replace("phase_rad", "phse_rad"), "'phse_rad' is not known"),
        (CLEAN.replace("detuning_mhz", "chirp_mhz"), "'chirp_mhz' is not known"),
        (CLEAN.replace("detuning_mhz", "rabi_mhz"), "both give the omega"),
        (CLEAN.replace("time_ns", "time_s"), "check the unit of 'time_s'"),
        (CLEAN.replace("omega_mhz", "omega_ghz"), "beyond the limit"),
        (CLEAN.partition("\n")[2], "no header"),
        (HEADER, "needs at least 2"),
        (with_row(12, "5,,1,0"), "row 12, column 'omega_mhz': there is a gap"),
        (with_row(12, "#N/A,1,1,0"), "row 12, column 'time_ns': '#N/A'"),
        (with_row(12, "5,1"), "row 12 has a gap"),
        (with_row(12, "5,NaN,1,0"), "row 12, column 'omega_mhz': 'NaN' is not a finite number"),
        (with_row(12, "5,1e308,1,0"), "row 12"),
        (with_row(12, '5,"1,1,0'), "row 12"),
        (with_row(12, "1,1,1,0"), "row 12: time goes from 4.5 to 1 ns"),
        (with_row(12, "4.5,1,1,0"), "row 12: time goes from 4.5 to 4.5 ns"),
        (with_row(12, "5,1,5,1,0"), "row 12 has 5 values for 4 columns"),
        (with_row(12, '5,"1,5",1,0'), "one decimal mark"),
        (
            table(HEADER, *(column[(TIME < 40) | (TIME > 55)] for column in (TIME, OMEGA, DETUNING, PHASE))),
            "row 82: time goes from 39.5 to 55.5 ns, a gap",
        ),
        (HEADER + "\n0,0,0,0" * 2_100_000, "limit of 2000000 rows"),
        (export(Scenario({"excitation": "quadrupole"}), to="csv").text, "one dipole laser"),
        (export(Scenario({"protocol": "pi-2pi-pi"}), to="csv").text, "on both atoms"),
        (b"PK\x03\x04\x14\x00\x06\x00\x81", "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_bad_files_name_the_row_or_the_cause(content, words, refusal, tmp_path):
    (tmp_path / "w.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert words in refusal("simulate", "--waveform", tmp_path / "w.csv")


def test_damage_is_read_or_refused_and_never_crashes():
    generator, outcomes = np.random.default_rng(0), set()
    for _ in range(400):
        raw = bytearray("\n".join(CLEAN.split("\n")[:12]).encode())
        for at in generator.integers(0, len(raw), generator.integers(1, 3)):
            raw[at] = generator.choice(list(b'\n\t ,;."#-e09x\xb5'))
        try:
            outcomes.add(bool(np.isfinite(figures(bytes(raw))).all()))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_upload(page, server):
    def upload(content):
        file = {"name": "<b>w</b>.csv", "mimeType": "text/csv", "buffer": content}
        page.locator('.st-key-waveform_file input[type="file"]').set_input_files(file)

    page.goto(f"{server}/lab?section=waveform&noise.shots=8")
    upload(FORMS["cp1252"])
    expect(page.get_by_text("241 rows, separated by semicolons, with decimal commas")).to_be_visible()
    expect(browsing.tile(page, "intrinsic")).to_have_text(f"{figures(CLEAN)[1]:.5f}")
    for chart in ("pulses", "budget", "drift", "temperature"):
        expect(browsing.plot(page, chart)).to_be_visible()
    upload(with_row(12, "5,<img src=x>,1,0").encode())
    expect(page.get_by_text("row 12, column 'omega_mhz': '<img src=x>'")).to_be_visible()
    expect(browsing.tile(page, "time")).to_have_text("0.12")
