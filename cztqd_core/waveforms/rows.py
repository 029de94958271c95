"""From the text of a table to its numbers, with the row of each for messages."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.errors import InputError, quote
from cztqd_core.units import Integers, Reals
from cztqd_core.waveforms import header
from cztqd_core.waveforms.header import Column

MAX_ROWS = 2_000_000
_HEADER_WITHIN_ROWS, _LONGEST_HEADER = 200, 2000
_BLOCK_ROWS = 50_000
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
# Blank rows and comments. A spreadsheet's #N/A is a missing value, not a comment.
_NO_DATA = re.compile(r'[\s,;|"]*(#(?!N/A|DIV/0|VALUE|REF!|NUM!|NAME|NULL|##+[,;\t])|%|//|$)')


@dataclass(frozen=True)
class Rows:
    columns: dict[str, Column]
    ignored: list[str]
    layout: str
    numbers: Integers  # each row's place in the file, from 1
    values: dict[str, Reals]  # in the file's units


def _cells(lines: Sequence[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        return (re.split(r"\s+(?![(\[])", line.strip()) for line in lines)
    # A stray quote must not swallow the rows after it, so a quoted line is read by itself.
    return (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if '"' in line else line.split(delimiter)
        for line in lines
    )


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The last heading row before the numbers start, since a title may happen to read like one."""
    found = None
    for index, line in enumerate(lines[:_HEADER_WITHIN_ROWS]):
        if found and re.match(r'[\s,;"]*[-+−]?[.,]?\d', line):
            break
        if found and _NO_DATA.match(line) and not _NO_DATA.match(lines[found[0]]):
            continue
        for delimiter in _DELIMITERS if len(line) < _LONGEST_HEADER else ():
            if header.is_header(cells := next(_cells([line.lstrip("#%/ ")], delimiter))):
                found = index, delimiter, cells
                break
    if found is None:
        raise InputError(
            f"no header in the first {_HEADER_WITHIN_ROWS} rows: one row must name the columns and their units, such "
            "as time_ns, omega_mhz, detuning_mhz, phase_rad"
        )
    return found


class _NumberReader:
    """Accepts a decimal point or a decimal comma, but not both in one file: one of them would be grouping digits."""

    def __init__(self) -> None:
        self.first_rows: dict[str, int] = {}

    def read(self, cells: list[str], numbers: Sequence[int], heading: str) -> Reals:
        text = "\n".join(cells)
        for mark in ".,":
            if mark not in self.first_rows and mark in text:
                self.first_rows[mark] = numbers[text.count("\n", 0, text.index(mark))]
        if len(self.first_rows) == 2:
            raise InputError(
                f"row {self.first_rows['.']} has a point in a number and row {self.first_rows[',']} a comma: use one "
                "decimal mark, and do not group thousands"
            )
        plain = text.replace(",", ".").replace("−", "-").replace("_", "?").split("\n")
        try:
            values = np.array(plain, dtype=float)
        except ValueError:
            values = np.array([_number_or_nan(cell) for cell in plain])
        if len(bad := np.flatnonzero(~np.isfinite(values))):
            cell = cells[bad[0]].strip()
            fault = f"{quote(cell)} is not a finite number" if cell else "there is a gap"
            raise InputError(f"row {numbers[bad[0]]}, column {quote(heading)}: {fault}")
        return values


def _number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _check_widths(rows: list[list[str]], numbers: Sequence[int], needed: int, named: int) -> None:
    for row, number in zip(rows, numbers, strict=True):
        if len(row) < needed:
            raise InputError(f"row {number} has a gap: it has {len(row)} of {named} values")
        if len(row) > named and "".join(row[named:]).strip():
            raise InputError(
                f"row {number} has {len(row)} values for {named} columns: with decimal commas, separate columns by "
                "semicolons"
            )


def read_rows(text: str) -> Rows:
    if text.count("\n") > MAX_ROWS + _HEADER_WITHIN_ROWS:
        raise InputError(
            f"the waveform file has more than the limit of {MAX_ROWS} rows: save it at a lower sample rate"
        )
    lines = text.split("\n")
    header_index, delimiter, headings = _find_header(lines)
    numbers = [index + 1 for index in range(header_index + 1, len(lines)) if not _NO_DATA.match(lines[index])]
    if too_long := next((number for number in numbers if len(lines[number - 1]) > _LONGEST_HEADER), None):
        raise InputError(f"row {too_long} is longer than the limit of {_LONGEST_HEADER} characters")
    unit_row = next(_cells([lines[numbers[0] - 1]], delimiter)) if numbers else []
    if header.is_unit_row(unit_row):
        del numbers[0]
    else:
        unit_row = []
    columns, ignored = header.columns_of(headings, unit_row)
    if len(numbers) < 2:
        raise InputError(f"the waveform has {len(numbers)} rows of numbers, and needs at least 2")

    reader, needed = _NumberReader(), max(column.index for column in columns.values()) + 1
    values = {quantity: np.empty(len(numbers)) for quantity in columns}
    for start in range(0, len(numbers), _BLOCK_ROWS):
        block = numbers[start : start + _BLOCK_ROWS]
        rows = list(_cells([lines[number - 1] for number in block], delimiter))
        _check_widths(rows, block, needed, len(headings))
        for quantity, column in columns.items():
            values[quantity][start : start + len(block)] = reader.read(
                [row[column.index] for row in rows], block, column.heading
            )
    layout = f"separated by {_DELIMITERS[delimiter]}" + (", with decimal commas" if "," in reader.first_rows else "")
    return Rows(columns, ignored, layout, np.array(numbers), values)
