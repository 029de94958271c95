"""Files that crashed the process, or took time or memory out of all proportion to their size."""

import contextlib
import io
import sys
import zipfile
from functools import partial

import pytest

from cztqd_core import InputError, Scenario, read_spectrum, read_waveform
from cztqd_core.base import child
from cztqd_core.readers.spectra import parse_spectrum
from cztqd_core.readers.waveforms import parse_waveform
from tests.readers.tables.test_binary import workbook
from tests.support import HANG_GUARD_S, LAB_FILES

DAMAGED = LAB_FILES / "damaged"
SMALL = child.Allowance(HANG_GUARD_S, megabytes=300)
IN_HZ = {"unit": "Hz^2/Hz", "one_sided": True, "frequency_unit": "Hz"}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("one_byte.mat", "MATLAB file"),
        pytest.param("nested.mat", "more memory", marks=pytest.mark.skipif(sys.platform != "linux", reason="no limit")),
        ("bz.npz", "packed in a way"),
        ("last_row.xlsx", "1 row of numbers|no table"),
        ("wide.csv", "limit of 256 columns"),
    ],
)
def test_the_command_and_the_library_refuse_them(name, words, refusal):
    assert refusal("simulate", "--waveform", DAMAGED / name)
    with pytest.raises(InputError, match=words):
        read_spectrum(DAMAGED / name, **IN_HZ)


def test_long_runs_of_spaces_are_passed_over():
    assert read_waveform(DAMAGED / "spaces.csv").description


def read_under_long_lines():
    for filler in (" ", "\t ", "1", "(", "khz/", "rbw ", "v/", "x unit ", "rad/"):
        lines = f"a{filler * (19_000 // len(filler))}b\n".encode() * 60
        for reader in (parse_waveform, partial(parse_spectrum, **IN_HZ)):
            for rows in (b"time_ns,omega_mhz\n1,10\n20,10\n", b"1 10\n20 10\n"):
                with contextlib.suppress(InputError):
                    reader(lines + rows)
    return "ended"


@pytest.mark.slow
def test_a_long_line_of_anything_does_not_hang_a_pattern():
    """One pattern whose time went as the square of a line's length would outlast the guard."""
    assert child.call(read_under_long_lines, what="it", allowance=SMALL) == "ended"


def test_short_lines_under_a_few_wide_ones_are_not_filled_up():
    wide = b",".join([b"1"] * 200)
    with pytest.raises(InputError, match="far shorter than its table"):
        parse_waveform(b"\n".join([wide, *[b"# x"] * 500] * 2 + [b""] * 200_000 + [wide]))


@pytest.mark.slow
def test_a_member_that_unpacks_to_more_than_it_claims_is_cut_off():
    packed = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook(data=[["time_ns", "omega_mhz"], [0, 10], [20, 10]])))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for member in source.infolist():
            is_bomb = member.filename == "xl/styles.xml"
            target.writestr(member.filename, source.read(member) + b" " * (350_000_000 * is_bomb))
            target.filelist[-1].file_size, target.filelist[-1].CRC = member.file_size, member.CRC
    assert child.call(partial(parse_waveform, packed.getvalue()), what="it", allowance=SMALL).description


@pytest.mark.parametrize("part", ["a", '"a,"', "'='"])
def test_a_scenario_with_a_key_of_thousands_of_parts_is_refused(part, tmp_path):
    (tmp_path / "deep.toml").write_text("# it's deep\n" + ".".join([part] * 19_000) + " = 1")
    with pytest.raises(InputError, match="nested too deeply"):
        Scenario.load(tmp_path / "deep.toml")


def test_dots_in_a_comment_are_no_key(tmp_path):
    (tmp_path / "dots.toml").write_text(f"# {'.' * 80}\npulse.width = 0.3")
    assert Scenario.load(tmp_path / "dots.toml").pulse.width == 0.3
