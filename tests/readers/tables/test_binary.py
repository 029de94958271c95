import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy

from cztqd_core import InputError, read_spectrum
from cztqd_core.readers.tables import find_table

COLUMNS = {"f_hz": np.array([1e3, 1e5, 1e6]), "noise": np.array([4.0, 2.5, 1e-7])}
NUMBERS = np.column_stack(list(COLUMNS.values()))


def saved(save, *arguments, **keywords):
    save(file := io.BytesIO(), *arguments, **keywords)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def found(raw):
    return find_table(raw, what="test", max_bytes=100_000, max_rows=1000)


NAMED = {
    "npz": saved(np.savez, **COLUMNS, gain=3),
    "packed npz": saved(np.savez_compressed, **COLUMNS),
    "names beside a matrix": saved(np.savez, data=NUMBERS, names=list(COLUMNS)),
    "records": saved(np.save, np.rec.fromarrays(list(COLUMNS.values()), names=list(COLUMNS))),
    "mat": saved(scipy.io.savemat, COLUMNS, oned_as="column"),
    "mat 4": saved(scipy.io.savemat, COLUMNS, format="4"),
    "packed structure": saved(scipy.io.savemat, {"run": COLUMNS | {"note": "x"}}, do_compression=True),
    "xlsx": workbook(notes=[["Run", 7]], data=[["Title"], [], [None, *COLUMNS], *([None, *row] for row in NUMBERS)]),
}


@pytest.mark.parametrize("kind", NAMED)
def test_every_format_gives_the_same_table_and_spectrum(kind, tmp_path):
    table = found(NAMED[kind])
    assert (table.values.tolist(), table.headings) == (NUMBERS.tolist(), (tuple(COLUMNS),))
    (tmp_path / "binary").write_bytes(NAMED[kind])
    np.savetxt(tmp_path / "text", NUMBERS, header="f_hz noise")
    binary, text = (read_spectrum(tmp_path / name, unit="Hz^2/Hz", one_sided=True) for name in ("binary", "text"))
    assert binary.values == text.values


@pytest.mark.parametrize("array", [NUMBERS, NUMBERS.T])
def test_a_matrix_is_read_along_its_length(array):
    assert found(saved(np.save, array)).values.tolist() == NUMBERS.tolist()


def test_what_is_not_used_is_listed():
    assert found(NAMED["xlsx"]).left_out == ("the sheet 'notes'",)
    assert found(saved(np.savez, **COLUMNS, short=[1, 2])).left_out == ("the array 'short'",)


def test_nothing_is_unpickled(monkeypatch):
    raw = saved(np.savez, a=np.array([{}, 1], dtype=object))
    monkeypatch.setattr(pickle, "load", lambda *_, **__: pytest.fail("unpickled"))
    with pytest.raises(InputError, match="pickled"):
        found(raw)


def test_limits_hold_for_what_a_file_unpacks_to():
    zeros = np.zeros((900, 200))
    claim = saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)})
    with zipfile.ZipFile(padded := io.BytesIO(NAMED["xlsx"]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", " " * 200_000)
    for raw in (
        saved(np.savez_compressed, a=zeros),
        saved(scipy.io.savemat, {"run": {"a": zeros}}, do_compression=True),
        saved(np.save, np.zeros((1001, 2))),
        claim,
        padded.getvalue(),
    ):
        assert len(raw) < 100_000
        with pytest.raises(InputError, match="than the limit"):
            found(raw)


@pytest.mark.parametrize("kind", NAMED)
def test_a_file_cut_short_is_refused(kind):
    with pytest.raises(InputError):
        found(NAMED[kind][:-9])


def test_a_sheet_cannot_grow_by_xml_entities():
    with zipfile.ZipFile(io.BytesIO(NAMED["xlsx"])) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            entity = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet'
            archive.writestr(name, source.read(name).replace(b"<worksheet", entity, 1))
    with pytest.raises(InputError, match="XML entities"):
        found(copy.getvalue())
