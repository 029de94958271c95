"""Which lines of a file are its table."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cztqd_core.base.errors import InputError, quote
from cztqd_core.base.units import Integers, Reals
from cztqd_core.readers.tables import cells
from cztqd_core.readers.tables.headings import NameTest, find_headings, first_known_header
from cztqd_core.readers.tables.layout import Layout, find_layout
from cztqd_core.readers.tables.limits import MAX_COLUMNS, SPARE_LINES, Limits
from cztqd_core.readers.tables.table import NumberTable

_BLOCK_LINES = 20_000  # a block with an odd line in it is read the slow way
_SPARE_CELLS = 1_000_000  # every line is read as a full row, so the cells must not far outnumber the characters
_HEADER_AND_FIRST_ROWS = 3
_STRAY_ROWS = 12  # settings or a list of markers may have this many rows of numbers; more are a second table


def _read_lines(lines: Sequence[str], layout: Layout) -> tuple[np.ndarray, Integers]:
    """Every line as if it were a row of the table, and its number of cells."""
    values = np.empty((len(lines), len(layout.places)), dtype=complex if layout.is_complex else float)
    widths = np.empty(len(lines), dtype=np.int64)
    for start in range(0, len(lines), _BLOCK_LINES):
        block = slice(start, start + _BLOCK_LINES)
        columns, widths[block] = cells.columns_of(lines[block], layout.separator, layout.places)
        for index, column in enumerate(columns):
            values[block, index] = (
                cells.complex_numbers_of(column) if layout.is_complex else cells.numbers_of(column, layout.decimal_mark)
            )
    return values, widths


def _is_damaged_row(line: str, layout: Layout) -> bool:
    """Whether a line is a row with a gap or a bad number, as opposed to text. Such a row is never dropped."""
    row = layout.cells_of(line)
    return any(map(cells.is_numeral, row)) and all(map(cells.stands_for_a_number, row))


def _runs(lines: Sequence[str], layout: Layout, values: Reals) -> list[Integers]:
    """The indices of the rows, in stretches that no text interrupts. Blank lines and comments interrupt nothing."""
    is_whole = np.isnan(values).sum(axis=1) == 0
    if layout.places[0] > 0:  # a row that is commented out still has its numbers in place
        is_whole &= [not cells.is_blank_or_comment(line) for line in lines]
    is_row, is_text = is_whole.copy(), np.zeros_like(is_whole)
    for index in np.flatnonzero(~is_whole).tolist():
        if not cells.is_blank_or_comment(line := lines[index]):
            is_inside = 0 < index < len(lines) - 1 and is_whole[index - 1] and is_whole[index + 1]
            has_number = is_inside and not np.isnan(values[index]).all()
            is_row[index] = has_number or _is_damaged_row(line, layout)
            is_text[index] = not is_row[index]
    rows = np.flatnonzero(is_row)
    return np.split(rows, np.flatnonzero(np.diff(np.cumsum(is_text)[rows])) + 1)


def _the_table(runs: list[Integers], lines: Sequence[str]) -> Integers:
    longest = max(runs, key=len)
    stray = sum(map(len, runs)) - len(longest)
    if stray > _STRAY_ROWS or stray > max(len(longest) / 2, 1):
        other = max((run for run in runs if run is not longest), key=len)
        end = min(longest[-1], other[-1])
        index = next(index for index in range(end + 1, len(lines)) if not cells.is_blank_or_comment(lines[index]))
        raise InputError(
            f"row {index + 1}, {quote(lines[index].strip())}, has numbers above and below it: keep one table in the "
            "file, with no text among its rows"
        )
    return longest


def _with_spoilt_ends(lines: Sequence[str], layout: Layout, rows: Integers, below: int) -> Integers:
    """Under a header, a first or last row with text in one cell is a row all the same, and its fault must be named."""

    def is_row(index: int) -> bool:
        if not below < index < len(lines) or cells.is_blank_or_comment(lines[index]):
            return False
        numerals = list(map(cells.is_numeral, layout.cells_of(lines[index])))
        is_first = index < rows[0]  # below the table, a row such as "mean, 2, 3" is a footer
        return numerals.count(False) == 1 < len(numerals) and (numerals[0] or bool(is_first and len(numerals) > 2))

    return np.concatenate([[rows[0] - 1] * is_row(rows[0] - 1), rows, [rows[-1] + 1] * is_row(rows[-1] + 1)]).astype(
        np.int64
    )


def _check_widths(lines: Sequence[str], layout: Layout, wide_rows: Integers) -> None:
    """A number too many has shifted the others. Notes beside the table are harmless."""
    for index in wide_rows.tolist() if layout.separator in ", " else ():
        row = cells.split(lines[index], layout.separator)
        if len(row) > layout.places[-1] + 1 and cells.is_numeral(row[layout.places[-1] + 1]):
            raise InputError(
                f"row {index + 1} has more numbers than the {len(layout.places)} of the others: do not group "
                "thousands, and with decimal commas separate the columns by semicolons"
            )


def _doubt_of_grouping(lines: Sequence[str], layout: Layout, rows: Integers) -> str:
    """Among whole numbers, 1,000 may be a thousand or one. Any number such as 0,5 or 12,25 settles it."""
    mark = layout.decimal_mark
    if mark == "." and layout.separator != ";":
        return ""
    grouped, has_whole = re.compile(rf"[-+−]?[1-9]\d{{0,2}}[{mark}]\d{{3}}"), set()
    doubtful: dict[int, tuple[int, str]] = {}
    for index in rows.tolist():
        for column, cell in enumerate(layout.cells_of(lines[index])):
            if mark not in cell:
                has_whole.add(column)
            elif grouped.fullmatch(cell):
                doubtful.setdefault(column, (index, cell))
            else:
                return ""
    for column in sorted(has_whole & set(doubtful)):
        index, cell = doubtful[column]
        return (
            f"row {index + 1}: {quote(cell)} may have a decimal mark or grouped thousands: save the numbers without "
            "grouping, or with more decimals"
        )
    return ""


def _with_shorter_columns(top: Sequence[str], layout: Layout, is_known: NameTest) -> Layout:
    """A control and its own times may end long before the other columns, and so be missed by the vote on the layout.

    They are told from numbers that merely stand beside the table by their names, or by starting at the same time.
    """
    rows = [cells.split(line, layout.separator)[:MAX_COLUMNS] for line in top]
    names = [] if any(map(cells.is_numeral, rows[0])) else rows.pop(0)
    if layout.separator == " " or len(rows) < 2:
        return layout
    filled = [place for place, pair in enumerate(zip(*rows[:2], strict=False)) if all(map(cells.is_numeral, pair))]
    shorter = [place for place in filled if place not in layout.places]
    if len(shorter) < 2 or layout.places[0] not in filled:
        return layout
    is_named = all(place < len(names) and is_known(names[place]) for place in shorter)
    own_start, main_start = cells.numbers_of([rows[0][shorter[0]], rows[0][layout.places[0]]], layout.decimal_mark)
    if not is_named and own_start != main_start:
        return layout
    return replace(layout, places=tuple(sorted([*layout.places, *shorter])), width=max(layout.width, len(rows[0])))


def table_in(lines: list[str], limits: Limits, is_known: NameTest | None) -> NumberTable:
    what = limits.what
    limits.check_rows(len(lines) - lines.count("") - SPARE_LINES)
    if not any(lines):
        raise InputError(f"the {what} file is empty")
    start = first_known_header(lines, is_known) if is_known else 0
    if (layout := find_layout(lines[start:], limits.min_columns)) is None:
        raise InputError(
            f"the {what} file has no table: it needs rows of numbers, separated by commas, semicolons, tabs or spaces"
        )
    limits.check_columns(len(layout.places))
    if is_known:
        layout = _with_shorter_columns(lines[start : start + _HEADER_AND_FIRST_ROWS], layout, is_known)
    if len(lines) * len(layout.places) > 2 * sum(map(len, lines)) + _SPARE_CELLS:
        raise InputError(f"most lines of the {what} file are far shorter than its table: keep only the table in it")
    values, widths = _read_lines(lines, layout)
    rows = _the_table([run for run in _runs(lines, layout, values) if not len(run) or run[0] >= start], lines)
    if len(rows) > 1 and widths[rows[0]] == 1 < layout.width:  # a count of the rows, above them
        rows = rows[1:]
    limits.check_rows(len(rows))
    above = lines[: rows[0]]
    headings = find_headings(above, layout, is_known)
    named_width = max([layout.width, *(len(cells.split(above[index], layout.separator)) for index in headings)])
    _check_widths(lines, layout, rows[widths[rows] > (named_width if layout.separator == "," else layout.width)])
    rows = _with_spoilt_ends(lines, layout, rows, below=max(headings, default=rows[0]))
    names = next(iter(headings.values()), [])
    skipped = [index for index in range(max(headings, default=rows[0]) + 1, rows[0]) if re.search(r"\d", lines[index])]
    values = values[rows]
    return NumberTable(
        values=values.real,
        imaginary=values.imag if layout.is_complex else None,
        form=str(layout),
        doubt=_doubt_of_grouping(lines, layout, rows),
        other_headings=tuple(name for place, name in enumerate(names) if name and place not in layout.places),
        left_out=tuple(
            f"row {index + 1}, {quote(lines[index].strip())}"
            for index in skipped
            if not cells.is_blank_or_comment(lines[index])
        ),
        row_numbers=rows + 1,
        headings=tuple(tuple(row[place] for place in layout.places) for row in headings.values()),
        preamble=tuple(line for line in above if line.strip(" \t,;")),
        footer=tuple(line for line in lines[rows[-1] + 1 :] if not cells.is_blank_or_comment(line)),
        layout=layout,
        _lines=lines,
    )
