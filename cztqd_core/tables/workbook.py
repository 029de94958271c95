"""The sheets of an .xlsx workbook as lines of text, in which the table is found as in any other file."""

import contextlib
import io
import warnings

from cztqd_core.tables.limits import MAX_COLUMNS, SPARE_LINES, Limits

_SHEET_ROWS = 1_048_576  # some programs claim all of them, whatever they fill
# These modules warn of each style, extension or date that they cannot read, and a table of numbers needs none of those.
_READING_MODULES = r"openpyxl\.(reader\.|packaging\.|styles\.stylesheet|worksheet\.(_reader|header_footer))"


def _text(value: object) -> str:
    if isinstance(value, str):
        return " ".join(value.replace('"', "").split())
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def sheets_of(raw: bytes, limits: Limits) -> dict[str, list[str]]:
    """Those that are not empty, with tabs between the cells. A formula gives the value that was saved with it."""
    import openpyxl  # noqa: PLC0415 - slow to import, and few files need it

    warnings.filterwarnings("ignore", category=UserWarning, module=_READING_MODULES)
    sheets, byte_count = {}, 0
    with contextlib.closing(openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)) as book:
        for sheet in book.worksheets:
            if sheet.max_row != _SHEET_ROWS:
                limits.check_rows((sheet.max_row or 0) - SPARE_LINES)
            sheet.reset_dimensions()  # a wrong claim would cut the table short
            lines = []
            for row in sheet.iter_rows(values_only=True):
                lines.append("\t".join(map(_text, row[:MAX_COLUMNS])).rstrip("\t"))
                byte_count += len(lines[-1]) + 1  # one shared string may fill any number of cells
                limits.check_unpacked(byte_count)
                limits.check_rows(len(lines) - max(SPARE_LINES, _SHEET_ROWS - limits.max_rows))
            if any(lines):
                sheets[sheet.title] = "\n".join(lines).rstrip().split("\n")
    return sheets
