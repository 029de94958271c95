"""Following the flag that a refusal suggests leads on: never to the same refusal, nor to a gate with a column lost."""

import re

import numpy as np
import pytest

from cztqd_core import InputError
from cztqd_core.readers.waveforms import parse_waveform
from tests.readers.waveforms.samples import table
from tests.support import LAB_FILES

TIME = np.arange(40.0) * 2
COLUMNS = {
    "time_ns": TIME,
    "omega_mhz": 20 * np.sin(np.pi * TIME / 80) ** 2 + 1,
    "detuning_mhz": np.cos(TIME / 9) * 7,
    "phase_rad": np.sin(TIME / 13),
}
HEADERS = [
    "",
    "time,omega,detuning,phase",
    "t,amp,det,phi",
    "a,b,c,d",
    "time_ns,omega_mhz,chirp,phase_rad",
    "time_ns,omega_mhz,detuning_mhz,angle",
    "time_ns,rabi (1/us),detuning_mhz,phase_rad",
    "time_ns,omega_mhz,rabi_mhz,phase_rad",
    "time_ns,omega_mhz,detuning_mhz,delta_mhz",
    "time_ns,omega_mhz,i_mhz,q_mhz",
    "time_ns,i_mhz,q_mhz,phase_rad",
    "time_ns,marker,detuning_mhz,phase_rad",
    "clock,omega_mhz,detuning_mhz,phase_rad",
    ",omega_mhz,detuning_mhz,phase_rad",
]
WITHOUT_TIMES = ["", "omega,detuning,phase", "omega_mhz,detuning_mhz,phase_rad"]


def follow(raw, truth):
    """As a user who knows what the columns are, and fills in only what is left open. None if no flag is offered."""
    options, seen = {}, set()
    while True:
        try:
            return parse_waveform(raw, **options)
        except InputError as error:
            message = str(error)
        assert message not in seen
        seen.add(message)
        offered = re.search(r"--columns[ =](\S*[,?]\S*)", message)
        if offered:
            names = offered[1].rstrip(";").split(",")
            options["columns"] = [right if "?" in name else name for name, right in zip(names, truth, strict=True)]
        elif "--sample-interval-ns X" in message:
            options["sample_interval_ns"] = 2
        elif "--photodiode-peak-mhz X" in message:
            options["photodiode_peak_mhz"] = 50
        elif "--hold" in message:
            options["hold"] = True
        else:
            assert "--" not in message
            return None


def assert_has_every_column(waveform, count):
    assert waveform is not None
    assert sum(": column" in line for line in waveform.description) == count
    assert not any("Left out" in warning for warning in waveform.warnings)


@pytest.mark.parametrize("header", HEADERS)
def test_a_table_with_times(header):
    raw = table(header, *COLUMNS.values()).strip().encode()
    if header == "time_ns,i_mhz,q_mhz,phase_rad":
        assert_has_every_column(follow(raw, ["time_ns", "i_mhz", "q_mhz", "detuning_mhz"]), 4)
    else:
        assert_has_every_column(follow(raw, list(COLUMNS)), 4)


@pytest.mark.parametrize("header", WITHOUT_TIMES)
def test_a_table_without_times(header):
    _, *names = COLUMNS
    assert_has_every_column(follow(table(header, *(COLUMNS[name] for name in names)).strip().encode(), names), 3)


@pytest.mark.parametrize(
    ("name", "truth", "count"),
    [
        ("no_times.csv", ["signal"], 1),
        ("edges.npz", ["time_us", "omega_mhz", "detuning_mhz", "phase_rad"], 4),
    ],
)
def test_the_stored_files(name, truth, count):
    assert_has_every_column(follow((LAB_FILES / name).read_bytes(), truth), count)


def test_a_gap_is_closed_by_holding():
    kept = (TIME < 20) | (TIME > 50)
    assert_has_every_column(
        follow(table(",".join(COLUMNS), *(each[kept] for each in COLUMNS.values())).encode(), []), 4
    )


@pytest.mark.parametrize(
    "content",
    [
        "time_ns,detuning_mhz\n0,1\n10,2",
        "time_ns,i_mhz\n0,1\n10,2",
        "duration_ns,omega_mhz\n50,1\n100,2\n250,3",
        "time_ns,omega_mhz,detuning_mhz\n0,1,5\n10,2,\n20,3,\n30,4,",
        "time_ns,omega_mhz,detuning_time_ns\n0,1,0\n10,2,4\n20,3,20",
    ],
)
def test_no_flag_is_offered_where_only_another_file_can_help(content):
    assert follow(content.encode(), []) is None
