"""Which column of a table holds the frequencies, and which the spectrum."""

import re

import numpy as np

from cztqd_core.base.errors import InputError, quote
from cztqd_core.readers.spectra.units import frequency_unit_in, unit_in
from cztqd_core.readers.tables import NumberTable

_FREQUENCY_NAME = re.compile(r"f|((fourier|offset)[ _]?)?freq(uency)?|offset", re.IGNORECASE)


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
        raise InputError(
            f"columns = {quote(columns)} is not allowed: it must be two different numbers from 1 to {count}"
        )
    return pair[0] - 1, pair[1] - 1
