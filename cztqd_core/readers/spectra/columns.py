"""The table in a spectrum file: which column holds the frequencies, and which the spectrum."""

import re
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.readers.spectra.header import Header, header_of
from cztqd_core.readers.spectra.units import frequency_unit_in, unit_in
from cztqd_core.readers.tables import NumberTable, find_table

MAX_BYTES, MAX_ROWS = 50_000_000, 1_000_000
_FREQUENCY_NAME = re.compile(r"f|((fourier|offset)[ _]?)?freq(uency)?|offset", re.IGNORECASE)


def parse_table(raw: bytes) -> NumberTable:
    table = find_table(raw, what="spectrum", max_bytes=MAX_BYTES, max_rows=MAX_ROWS)
    if table.doubt:
        raise InputError(table.doubt)
    return table


def _is_frequency(heading: str) -> bool:
    return bool(frequency_unit_in(heading) or _FREQUENCY_NAME.fullmatch(heading))


def _is_index(table: NumberTable, column: int) -> bool:
    is_nameless = bool(table.headings) and table.heading(column).lower() in ("", "index", "no.", "point")
    return column == 0 and is_nameless and bool(np.all(table.values[:, 0] % 1 == 0))


def evident_columns(table: NumberTable) -> tuple[int, int] | None:
    """Counted from 0. None if it would be a guess."""
    columns = list(range(table.values.shape[1]))
    if len(columns) > 2:
        columns = [column for column in columns if not _is_index(table, column)]
    frequencies = [column for column in columns if _is_frequency(table.heading(column))]
    if len(columns) == 2:
        return (columns[1], columns[0]) if frequencies == columns[1:] else (columns[0], columns[1])
    densities = [column for column in columns if unit_in(table.heading(column))]
    return (frequencies[0], densities[0]) if len(frequencies) == len(densities) == 1 else None


def chosen_columns(table: NumberTable, columns: object) -> tuple[int, int]:
    """From the user's pair, which counts from 1, to a pair that counts from 0."""
    count = table.values.shape[1]
    if columns is None:
        if evident := evident_columns(table):
            return evident
        raise InputError(
            f"the table has {count} columns of numbers: say which hold the frequency and the spectrum, as in "
            "columns=(1, 2)"
        )
    pair = list(columns) if isinstance(columns, tuple | list) else []
    if len(pair) != 2 or not all(type(each) is int and 1 <= each <= count for each in pair) or pair[0] == pair[1]:
        raise not_allowed("columns", columns, f"two different numbers from 1 to {count}")
    return pair[0] - 1, pair[1] - 1


@dataclass(frozen=True)
class Preview:
    """What a page needs in order to ask about a file before it is read."""

    names: tuple[str, ...]  # of the columns: a heading, or else the first number
    frequency_units: tuple[str | None, ...]  # that each column's heading names
    evident_columns: tuple[int, int] | None  # counted from 0
    header: Header  # of those columns, or else of the first two


def preview(raw: bytes) -> Preview:
    table = parse_table(raw)
    columns = range(table.values.shape[1])
    evident = evident_columns(table)
    return Preview(
        names=tuple(table.heading(column)[:40] or f"{table.values[0, column]:g}, …" for column in columns),
        frequency_units=tuple(frequency_unit_in(table.heading(column)) for column in columns),
        evident_columns=evident,
        header=header_of(table, *(evident or (0, 1))),
    )
