import numpy as np
import pytest

from cztqd_core import InputError
from cztqd_core.readers.spectra.reading import parse_table
from cztqd_core.readers.tables import find_table

NUMBERS = [[0.5, -1.25e-7], [1500.0, 2.0], [2.5, -30.75], [3.0, 4.0]]
NAMES = ("Time (µs)", "PD signal (V)")


def found(content, max_rows=100_000):
    raw = content if isinstance(content, bytes) else content.encode()
    return find_table(raw, what="test", max_bytes=10**7, max_rows=max_rows)


def written(separator=",", mark=".", cell="{}"):
    rows = [NAMES, *([str(number).replace(".", mark) for number in row] for row in NUMBERS)]
    return "".join(separator.join(map(cell.format, row)) + "\n" for row in rows)


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", "|", " ", "   "])
@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("cell", ["{}", '"{}"'])
def test_every_separator_and_decimal_mark(separator, mark, cell):
    cell = '"{}"' if mark in separator else cell
    table = found("Run 7, 2024-01-05\nPoints;4\n\n" + written(separator, mark, cell) + "\nEnd of data\n")
    assert table.values.tolist() == NUMBERS
    assert table.row_numbers.tolist() == [5, 6, 7, 8]
    assert table.headings == (NAMES,)
    assert (table.preamble[0], table.footer) == ("Run 7, 2024-01-05", ("End of data",))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "shift_jis", "cp1251"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\r\r\n"])
def test_every_encoding_and_line_end(encoding, line_end):
    content = ("測定、Ѓ\n" + written()).replace("\n", line_end)
    assert found(content.encode(encoding, "replace")).values.tolist() == NUMBERS


@pytest.mark.parametrize(
    ("content", "headings"),
    [
        ("1,2\n3,4", ()),
        ("2\n1 2\n3 4", ()),
        ("x-axis,1\nsecond,Volt\n+1E0,+2E0\n3,4", (("x-axis", "1"), ("second", "Volt"))),
        ("Time,A\n(ns),(V)\n\n1,2\n3,4", (("Time", "A"), ("(ns)", "(V)"))),
        ("X,CH1,Start,Increment,\nSequence,Volt,-1e-7,1e-9\n1,2,\n3,4,", (("X", "CH1"), ("Sequence", "Volt"))),
        ("Segments,1,Size,400\n#1,01-Jan-2000 00:00:00,0\nTime,Ampl\n1,2\n3,4", (("Time", "Ampl"),)),
        ("Span 10 MHz, RBW 1 kHz\nf,S\n1,2\n3,4", (("f", "S"),)),
        ("# t, y\n1 2\n# again\n3 4 # last", (("t", "y"),)),
        ("y-Unit;dBm;\nValues;2;\n1;2;\n3;4;", ()),
        ("name,a,b\nfirst,1,2\n#old,5,6\nsecond,3,4\n,mean,3", (("a", "b"),)),
        ("| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |", (("a", "b"),)),
        ("a,b,,note\n1,2,,gain\n3,4", (("a", "b"),)),
        ("1.0D+00\t2\n3 \t4", ()),
    ],
)
def test_layouts_of_instruments_and_scripts(content, headings):
    table = found(content)
    assert (table.values.tolist(), table.headings) == ([[1, 2], [3, 4]], headings)


@pytest.mark.parametrize("cell", ["1,234,567.5", "1.234.567,5", "1 234 567,5", "1'234'567.5"])
def test_thousands_are_read_where_they_leave_no_doubt(cell):
    assert found(f"1;{cell}\n2;{cell}").column(1).tolist() == [1234567.5] * 2


@pytest.mark.parametrize("content", ["100\t-90\n1,000\t-95", "100;-90\n1.000;-95"])
def test_a_mark_that_may_group_thousands_is_doubted(content):
    assert found(content).doubt.startswith("row 2: '1")
    with pytest.raises(InputError, match="may have a decimal mark"):
        parse_table(content.encode())


def test_settings_beside_the_table_are_kept_apart():
    table = found("Record Length,5,,0.1,7,\nSource,CH1,,0.2,8,\n,,,0.3,9,\n")
    assert table.values.tolist() == [[0.1, 7], [0.2, 8], [0.3, 9]]
    assert table.beside(1) == ["Source", "CH1"]


def test_a_long_table_outvotes_a_long_preamble_and_keeps_its_row_numbers():
    numbers = np.random.default_rng(0).normal(size=(25_000, 2))
    rows = [f"{a!r};{b!r}".replace(".", ",") for a, b in numbers.tolist()]
    table = found("\n".join(["Setting, 1.5, 2.5"] * 500 + rows[:21_000] + ["# paused"] + rows[21_000:]))
    assert np.array_equal(table.values, numbers)
    assert table.row_numbers[[0, -1]].tolist() == [501, 25_501]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("1\n2\n3", "has no table"),
        (b"PK\x03\x04\0\0", "workbook"),
        (b"\x89PNG\0\0\0\x01" + bytes(range(200)), "not text"),
        ("a,b\n1,\n2,3\n4,5", "row 2, column 'b': there is a gap"),
        ("1,2\n3,4\n5", "row 3, column 2: there is a gap"),
        ("1,2\n3,4\n5,#N/A", "row 3, column 2: '#N/A' is not a finite"),
        ("1,-inf\n3,4\n5,6", "row 1, column 2: '-inf' is not a finite"),
        ("1,2\n3,over\n5,6", "row 2, column 2: 'over' is not a finite"),
        ("1,<0.5\n3,4\n5,6", "row 1, column 2: '<0.5' is not a finite"),
        ("1,2\n3,1_0\n5,6", "'1_0' is not a finite"),
        ("1,5;2,5\n3;4.5", "row 2, column 2: '4.5' is not clear"),
        ("1,2\n3,4,5\n6,7", "row 2 has more numbers"),
        ("1,2\n3,4\nTrace 2\n1,5\n3,6", "row 3, 'Trace 2', has numbers above and below"),
        ("1,2\n" * 21, "limit of 20 rows"),
    ],
)
def test_a_fault_is_named_with_its_row(content, cause):
    with pytest.raises(InputError, match=cause):
        found(content, max_rows=20).column(1)


def test_mangled_files_give_a_table_or_an_input_error():
    rng, tables = np.random.default_rng(1), 0
    pieces = [*'0123456789,,;;\t  \n\n\n.-e"#|a−', "nan", "1,2\n"]
    for _ in range(1500):
        try:
            table = found("".join(rng.choice(pieces, rng.integers(1, 40))))
            tables += len(table.column(1)) == len(table.row_numbers)
        except InputError:
            continue
    assert tables > 100
