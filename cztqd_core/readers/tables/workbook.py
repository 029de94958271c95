"""The sheets of an .xlsx workbook as lines of text, in which the table is found as in any other file."""

import contextlib
import io
import itertools
import operator
import shutil
import warnings
import zipfile

from cztqd_core.readers.tables.limits import MAX_COLUMNS, SPARE_LINES, Limits

_SHEET_ROWS = 1_048_576  # some programs claim all of them, whatever they fill
_LONGEST_GAP = 200  # of empty rows; below a longer one, messages give too low a number for a row
# These modules warn of each style, extension or date that they cannot read, and a table of numbers needs none of those.
_READING_MODULES = r"openpyxl\.(reader\.|packaging\.|styles\.stylesheet|worksheet\.(_reader|header_footer))"


def _text(value: object) -> str:
    if isinstance(value, str):
        return " ".join(value.replace('"', "").split())
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _unpacked(archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy with no more in each member than it claims. Read whole, as openpyxl does, a member could be far larger."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as plain:
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as source, plain.open(name, "w") as target:
                shutil.copyfileobj(source, target)
    return copy


def sheets_of(archive: zipfile.ZipFile, limits: Limits) -> dict[str, list[str]]:
    """Those that are not empty, with tabs between the cells. A formula gives the value that was saved with it.

    One cell far down stands for a million empty rows, so a long gap is shortened.
    """
    import openpyxl  # noqa: PLC0415 - slow to import, and few files need it

    warnings.filterwarnings("ignore", category=UserWarning, module=_READING_MODULES)
    sheets, byte_count = {}, 0
    with contextlib.closing(openpyxl.load_workbook(_unpacked(archive), read_only=True, data_only=True)) as book:
        for sheet in book.worksheets:
            if sheet.max_row != _SHEET_ROWS:
                limits.check_rows((sheet.max_row or 0) - SPARE_LINES)
            sheet.reset_dimensions()  # a wrong claim would cut the table short
            lines: list[str] = []
            rows = sheet.iter_rows(values_only=True)
            numbered = enumerate(itertools.islice(rows, max(limits.max_rows + SPARE_LINES, _SHEET_ROWS)))
            last = -1
            for number, row in filter(operator.itemgetter(1), numbered):
                lines += [""] * min(number - last - 1, _LONGEST_GAP)
                lines.append("\t".join(map(_text, row[:MAX_COLUMNS])).rstrip("\t"))
                # One shared string may fill any number of cells, and one far to the right makes a row of empty ones.
                byte_count += len(lines[-1]) + len(row) + min(number - last, _LONGEST_GAP)
                limits.check_unpacked(byte_count)
                last = number
            if next(rows, None) is not None:
                limits.check_rows(limits.max_rows + 1)
            if any(lines):
                sheets[sheet.title] = "\n".join(lines).rstrip().split("\n")
    return sheets
