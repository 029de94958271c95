"""Which kind of file it is, judged by its content and never by its name."""

import contextlib
import functools
import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from defusedxml import DefusedXmlException

from cztqd_core.base import child, text
from cztqd_core.base.errors import InputError, quote
from cztqd_core.readers.tables import arrays, workbook
from cztqd_core.readers.tables.finding import table_in
from cztqd_core.readers.tables.headings import NameTest
from cztqd_core.readers.tables.limits import SPARE_LINES, Limits
from cztqd_core.readers.tables.table import NumberTable

_NOT_READ = {b"\xd0\xcf\x11\xe0": "an old or locked workbook", b"\x1f\x8b": "an archive", b"\x89HDF": "HDF5"}
# What reading any MATLAB file may take; a large one gets more. Arrays of bytes grow eightfold, and are copied twice.
_MAT_SECONDS, _MAT_MEGABYTES, _MAT_COPIES = 30, 150, 24


@contextlib.contextmanager
def _opening(what: str, kind: str) -> Iterator[None]:
    """The libraries fail on a damaged file in more ways than they list."""
    try:
        with np.errstate(all="ignore"):  # a number that is not finite is dealt with once the table is found
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error.__cause__ or error, DefusedXmlException):
            raise InputError(
                f"the {what} file defines XML entities, which may unpack to any size: save it again"
            ) from None
        raise InputError(f"the {what} file is not text, and cannot be opened as {kind}: save it again") from None


def _check_archive(archive: zipfile.ZipFile, limits: Limits) -> None:
    """Python unpacks deflated data in bounded pieces, but bzip2 and LZMA all at once, whatever size is claimed."""
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
        raise InputError(f"the {limits.what} file is packed in a way that NumPy and Excel do not use: save it again")
    limits.check_unpacked(sum(member.file_size for member in archive.infolist()))


def _table_in_mat(raw: bytes, limits: Limits, is_known: NameTest | None) -> NumberTable:
    with _opening(limits.what, "a MATLAB file"):
        return arrays.table_of(arrays.in_mat(raw, limits), "from MATLAB arrays", limits, is_known)


def _in_a_child(raw: bytes, limits: Limits, is_known: NameTest | None) -> NumberTable:
    """SciPy's compiled reader trusts a MATLAB file, so one wrong byte can crash it or make it take gigabytes."""
    with _opening(limits.what, "a MATLAB file"):
        megabytes = arrays.unpacked_mat_bytes(raw, limits) / 1e6
    return child.call(
        functools.partial(_table_in_mat, raw, limits, is_known),
        what=f"reading the {limits.what} file as a MATLAB file",
        allowance=child.Allowance(_MAT_SECONDS + megabytes, _MAT_MEGABYTES + _MAT_COPIES * megabytes),
        advice="the file is probably damaged, so save it again",
    )


def _longest_sheet(sheets: dict[str, list[str]], limits: Limits, is_known: NameTest | None) -> NumberTable:
    tables, errors = {}, []
    for name in sorted(sheets, key=lambda name: -len(sheets[name])):
        try:
            tables[name] = table_in(sheets[name], limits, is_known)
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0] if errors else InputError(f"the {limits.what} file is empty")
    named = [name for name, table in tables.items() if is_known and any(map(is_known, sum(table.headings, ())))]
    name = max(named or tables, key=lambda name: len(tables[name].values))
    others = (f"the sheet {quote(other)}" for other in sheets if other != name)
    return replace(tables[name], form=f"from the sheet {quote(name)}", left_out=(*tables[name].left_out, *others))


def find_table(
    raw: bytes, *, what: str, max_bytes: int, max_rows: int, min_columns: int = 2, is_known: NameTest | None = None
) -> NumberTable:
    """The one table of numbers in text, .xlsx, .npy, .npz or .mat. Nothing is unpickled.

    `what` names the file in messages. `is_known` tells a column's name from other text, which helps to find the header.
    """
    limits = Limits(what, max_bytes, max_rows, min_columns)
    text.check_size(len(raw), what=what, max_bytes=max_bytes)
    for start, kind in _NOT_READ.items():
        if raw.startswith(start):
            raise InputError(f"the {what} file is {kind}, not text: save the table as CSV, .xlsx, .npz or .mat")
    if raw.startswith(b"PK\x03\x04"):
        with _opening(what, "an .xlsx workbook or an .npz archive"), zipfile.ZipFile(io.BytesIO(raw)) as archive:
            _check_archive(archive, limits)
            if all(name.endswith(".npy") for name in archive.namelist()):
                return arrays.table_of(arrays.in_npz(archive, limits), "from NumPy arrays", limits, is_known)
            sheets = workbook.sheets_of(archive, limits)
        return _longest_sheet(sheets, limits, is_known)
    if raw.startswith(b"\x93NUMPY"):
        with _opening(what, "a NumPy array"):
            return arrays.table_of({"": arrays.in_npy(raw, limits)}, "from a NumPy array", limits, is_known)
    if arrays.is_mat(raw):
        return _in_a_child(raw, limits, is_known)
    content = text.decode(raw, what=what, max_bytes=max_bytes, any_code_page=True).rstrip()
    limits.check_rows((content.count("\n") - SPARE_LINES) // 2)  # some programs leave a blank line after each row
    lines = content.split("\n")
    del content  # as large as the file
    return table_in(lines, limits, is_known)
