"""The rows that name a table's columns, and give their units."""

import re
from collections.abc import Callable, Iterator, Sequence

from cztqd_core.readers.tables import cells
from cztqd_core.readers.tables.layout import Layout
from cztqd_core.readers.tables.limits import MAX_COLUMNS

NameTest = Callable[[str], bool]

_WITHIN_LINES, _KNOWN_WITHIN_LINES = 6, 200
_TIME_UNIT = re.compile(r"[(\[]?([mnpuµμ]?s|([mnpuµμ]|milli|micro|nano|pico)?sec(ond)?s?)[)\]]?", re.IGNORECASE)
_BEFORE_A_NEW_NAME = (
    r"(?i)(?<!\s)\s++(?![(\[/]|(?:freq|frequency|signal|in|\d+|[mnpuµμ]?s|[kmg]?hz|rad|deg|m?v)(?:\b|_))"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[kmgnpuµμ]?(hz|s|v|a|w|rad)|.*/.*|db\w{0,3}|(milli|micro|nano)?(sec(ond)?|volt)s?|hertz|"
    r"deg(rees?)?|°|a\.?u\.?|sequence|[-1%]?",
    re.IGNORECASE,
)


def _splittings(line: str, layout: Layout) -> Iterator[list[str]]:
    """Scripts often head their columns in one way and fill them in another, and names may hold spaces."""
    if layout.separator != " " or '"' in line:
        yield cells.split(line, layout.separator)
    yield from (cells.split(line.strip(), separator) for separator in "\t;,")
    if layout.separator == " " or layout.separator not in line:
        for gap in (r"\s{2,}", r"(?<=[)\]])\s+", r"(?<!\s)\s++(?![(\[])", _BEFORE_A_NEW_NAME, r"\s+"):
            yield [cell.strip('"') for cell in re.split(gap, line.strip())]


def _as_heading(line: str, layout: Layout) -> list[str] | None:
    """A cell above each of the table's columns, if the line can be split so."""
    line = re.sub(r"^ *([#%!]+|//) *", "", line[: cells.LONGEST_LINE])
    rows = list(_splittings(line, layout))
    fitting = [row for row in rows if len(row) == layout.width]
    if layout.separator == " ":  # pandas leaves its index without a name
        fitting += [["", *row] for row in rows if len(row) == layout.width - 1 > 1]
    elif len(rows[0]) > max(layout.places) and (layout.separator in line or not fitting):
        fitting.insert(0, rows[0])
    return [cell.strip() for cell in fitting[0]] if fitting else None


def _is_units(row: Sequence[str], layout: Layout) -> bool:
    own = [row[place] for place in layout.places]
    return all(map(_UNIT.fullmatch, own)) or any(map(_TIME_UNIT.fullmatch, own))


def _known_headings(above: Sequence[str], layout: Layout, is_known: NameTest) -> dict[int, list[str]]:
    """The lowest row with two known names. A comment that reads like one counts only if no other row does."""
    lines = range(len(above))[: -_KNOWN_WITHIN_LINES - 1 : -1]
    rows = {index: row for index in lines if (row := _as_heading(above[index], layout))}
    named = [index for index, row in rows.items() if sum(map(is_known, row[:MAX_COLUMNS])) >= 2]
    if not named:
        return {}
    names = min(named, key=lambda index: cells.is_blank_or_comment(above[index]))
    units = [index for index, row in rows.items() if index > names and any(row) and _is_units(row, layout)]
    return {index: rows[index] for index in [names, *units[-1:]]}


def first_known_header(lines: Sequence[str], is_known: NameTest) -> int:
    """The index of the first line with two known names and no number, or 0. No row of the table is above it."""
    for index, line in enumerate(lines[:_KNOWN_WITHIN_LINES]):
        row = re.split(r"[\t;,|]", line[: cells.LONGEST_LINE])[:MAX_COLUMNS]
        is_plain = not cells.is_blank_or_comment(line) and not any(map(cells.is_numeral, row))
        if is_plain and sum(map(is_known, row)) >= 2:
            return index
    return 0


def find_headings(above: Sequence[str], layout: Layout, is_known: NameTest | None) -> dict[int, list[str]]:
    """By line index: the row of names, and the row of units below it if there is one. Each has all its cells."""
    if is_known and (known := _known_headings(above, layout, is_known)):
        return known
    nearest = [index for index in range(len(above))[: -_WITHIN_LINES - 1 : -1] if re.search(r"\w", above[index])]
    if not nearest or not (lower := _as_heading(above[nearest[0]], layout)):
        return {}
    own = [lower[place] for place in layout.places]
    upper = _as_heading(above[nearest[1]], layout) if len(nearest) > 1 else None
    if all(map(_UNIT.fullmatch, own)) and upper and upper[layout.places[-1]]:
        return {nearest[1]: upper, nearest[0]: lower}
    is_setting = not own[-1] or any(map(cells.is_numeral, own))  # such as "Points;1001"
    is_setting |= own[0].lower().endswith(("unit", "units")) and bool(_UNIT.fullmatch(own[-1]))  # or "Y Unit;dBm"
    return {} if is_setting else {nearest[0]: lower}
