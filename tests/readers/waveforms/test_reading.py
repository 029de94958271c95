import math

import numpy as np
import pytest

from cztqd_core import Scenario, export, simulate
from cztqd_core.readers.waveforms import parse_waveform
from tests.readers.waveforms.samples import (
    CLEAN,
    DETUNING,
    FORMS,
    HEADER,
    OMEGA,
    PHASE,
    QUIET,
    TIME,
    figures,
    table,
    with_row,
)
from tests.support import PRINTED_PHASES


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


@pytest.mark.slow
def test_a_million_rows():
    waveform = parse_waveform(export(Scenario(PRINTED_PHASES), to="csv", sample_rate_gsps=8400).text.encode())
    assert waveform.description[0].startswith("1008001 rows")
    assert simulate(QUIET, waveform=waveform).summary()["fidelity_intrinsic"] == pytest.approx(0.998946912, abs=1e-6)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("omega_mhz", "omega"), "unit of the column 'omega' is not clear"),
        (CLEAN.replace("omega_mhz", "omega (1/us)"), "is not clear"),
        (CLEAN.replace("omega_mhz", "omega (2π MHz)"), "is not clear"),
        (CLEAN.replace("omega_mhz", "omega/2pi (rad/us)"), "is not clear"),
        (CLEAN.replace("omega_mhz", "Amplitude (V)"), "--photodiode-peak-mhz"),
        (CLEAN.replace("phase_rad", "phase"), "is not clear"),
        (CLEAN.replace("\n", "\nus,MHz,MHz,rad\n", 1), "'time_ns us' is not clear"),
        (CLEAN.replace("phase_rad", "phse_rad"), "'phse_rad' is not known"),
        (CLEAN.replace("detuning_mhz", "chirp_mhz"), "'chirp_mhz' is not known"),
        (CLEAN.replace("detuning_mhz", "rabi_mhz"), "both give the omega"),
        (CLEAN.replace("time_ns", "time_s"), "the times, which are in column 'time_s'"),
        (CLEAN.replace("omega_mhz", "omega_ghz"), "beyond the limit"),
        (CLEAN.partition("\n")[2], "no header"),
        (HEADER, "has no table"),
        (HEADER + "\n0,1,1,0", "needs at least 2"),
        (with_row(12, "5,,1,0"), "row 12, column 'omega_mhz': there is a gap"),
        (with_row(12, "#N/A,1,1,0"), "row 12, column 'time_ns': '#N/A'"),
        (with_row(12, "5,1"), "row 12, column 'detuning_mhz': there is a gap"),
        (with_row(12, "5,NaN,1,0"), "row 12, column 'omega_mhz': 'NaN' is not a finite number"),
        (with_row(2, "about 0,1,1,0"), "row 2, column 'time_ns': 'about 0'"),
        (with_row(242, "120,off,1,0"), "row 242, column 'omega_mhz': 'off'"),
        (with_row(12, "5,1e308,1,0"), "row 12"),
        (with_row(12, '5,"1,1,0'), "row 12"),
        (with_row(12, "1,1,1,0"), "row 12: time goes from 4.5 to 1 ns"),
        (with_row(12, "4.5,1,1,0\n4.5,2,1,0"), "row 13: time goes from 4.5 to 4.5 ns, a third"),
        (with_row(12, "5,1,5,1,0"), "row 12 has more numbers than the 4"),
        (with_row(12, '5,"1,5",1,0'), "one decimal mark"),
        (
            table(HEADER, *(column[(TIME < 40) | (TIME > 55)] for column in (TIME, OMEGA, DETUNING, PHASE))),
            "row 82: time goes from 39.5 to 55.5 ns, a gap",
        ),
        (HEADER + "\n0,0,0,0" * 2_100_000, "limit of 2,000,000 rows"),
        (b"PK\x03\x04\x14\x00\x06\x00\x81", "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_bad_files_name_the_row_or_the_cause(content, words, refusal, tmp_path):
    (tmp_path / "w.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert words in refusal("simulate", "--waveform", tmp_path / "w.csv")
