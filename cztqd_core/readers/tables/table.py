"""A table of numbers, with what stood around it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from cztqd_core.base.errors import InputError, quote
from cztqd_core.base.units import Complexes, Integers, Reals
from cztqd_core.readers.tables import cells
from cztqd_core.readers.tables.layout import Layout

_CHART_POINTS = 2000


@dataclass(frozen=True, eq=False)
class NumberTable:
    """Columns count from 0 and only those of numbers count. Rows are numbered as an editor shows them, from 1."""

    values: Reals  # (row, column); NaN where a cell holds no number, which `column` explains
    row_numbers: Integers
    headings: tuple[tuple[str, ...], ...]  # none, the names, or the names and the units; a cell for each column
    preamble: tuple[str, ...]  # the lines above the numbers that are not blank, those of the headings included
    footer: tuple[str, ...]  # the lines below, but for blank ones and comments
    form: str  # how it was written, such as "separated by commas"
    imaginary: Reals | None = None  # the other half of `values`, if any column is complex
    other_headings: tuple[str, ...] = ()  # names with no column of numbers under them
    left_out: tuple[str, ...] = ()  # what else may hold data, such as another sheet
    doubt: str = ""  # of whether a decimal mark groups thousands
    layout: Layout | None = None  # None for arrays, which have no text
    _lines: Sequence[str] = field(default=(), repr=False)

    def without_cells(self) -> "NumberTable":
        """With only its labels and its surroundings, once the columns have been taken. The text may be very large."""
        return replace(self, values=self.values[:0].copy(), imaginary=None, _lines=())

    def heading(self, column: int) -> str:
        """The name and the unit together; empty if there is no header."""
        return " ".join(row[column] for row in self.headings if row[column])

    def label(self, column: int) -> str:
        """For messages."""
        return f"column {quote(self.heading(column)) if self.heading(column) else column + 1}"

    def beside(self, row: int) -> list[str]:
        """The other cells of a row of `values`, where some oscilloscopes keep their settings."""
        if self.layout is None:
            return []
        found = cells.split(self._lines[self.row_numbers[row] - 1], self.layout.separator)
        return [cell.strip() for place, cell in enumerate(found) if place not in self.layout.places and cell.strip()]

    def is_complex(self, column: int) -> bool:
        return self.imaginary is not None and bool(np.nan_to_num(self.imaginary[:, column]).any())

    def cell(self, row: int, column: int) -> str:
        """As the file has it."""
        if self.layout is None:
            return str(self.values[row, column])
        return self.layout.cells_of(self._lines[self.row_numbers[row] - 1])[column]

    def column(self, column: int, rows: NDArray[np.bool_] | slice = slice(None)) -> Reals:
        """Its values in these rows, all finite. Otherwise an error names the first cell at fault."""
        if self.is_complex(column):
            raise InputError(f"{self.label(column)} holds complex numbers, and must be real")
        return self._finite(self.values[rows, column], column, rows)

    def complex_column(self, column: int, rows: NDArray[np.bool_] | slice = slice(None)) -> Complexes:
        values = self.values[rows, column].astype(complex)
        if self.imaginary is not None:
            values.imag = self.imaginary[rows, column]
        return self._finite(values, column, rows)

    def _finite(self, values: np.ndarray, column: int, rows: NDArray[np.bool_] | slice) -> np.ndarray:
        if len(faulty := np.arange(len(self.values))[rows][~np.isfinite(values)]):
            fault = _fault(self.cell(faulty[0], column), self.layout.decimal_mark if self.layout else ".")
            raise InputError(f"row {self.row_numbers[faulty[0]]}, {self.label(column)}: {fault}")
        return values


def _fault(cell: str, decimal_mark: str) -> str:
    if not cell:
        return "there is a gap"
    other_mark = "." if decimal_mark == "," else ","
    if cells.is_numeral(cell) and (other_mark in cell or cell.count(decimal_mark) > 1):
        return f"{quote(cell)} is not clear: use one decimal mark throughout, and do not group thousands"
    return f"{quote(cell)} is not a finite number"


def thinned(places: Reals, values: Reals) -> tuple[Reals, Reals]:
    """The lowest and highest value of each stretch, so that a short pulse or a narrow line stays in view."""
    size = math.ceil(2 * len(values) / _CHART_POINTS)
    rows = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    kept = np.unique(size * np.arange(len(rows)) + [rows.argmin(axis=1), rows.argmax(axis=1)])
    return places[kept], values[kept]
