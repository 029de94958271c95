"""A spectrum file before it is read: what a page needs in order to ask about it."""

from dataclasses import dataclass

from cztqd_core.readers.spectra.columns import evident_columns
from cztqd_core.readers.spectra.header import Header, header_of
from cztqd_core.readers.spectra.reading import parse_table
from cztqd_core.readers.spectra.units import frequency_unit_in


@dataclass(frozen=True)
class Preview:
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
