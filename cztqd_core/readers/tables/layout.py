"""How a file writes its table, judged from a sample of its lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from cztqd_core.readers.tables import cells

_SAMPLE_LINES = 300


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal_mark: str
    places: tuple[int, ...]  # which cells of a row hold the table's numbers
    width: int  # the cells in a usual row, with any text beside the table
    is_complex: bool = False

    def __str__(self) -> str:
        commas = ", with decimal commas" if self.decimal_mark == "," else ""
        return f"separated by {cells.SEPARATORS[self.separator]}{commas}"

    def cells_of(self, line: str) -> list[str]:
        row = cells.split(line, self.separator)
        return [row[place].strip() if place < len(row) else "" for place in self.places]


def _sample(lines: Sequence[str]) -> list[str]:
    """Spread over the file, so that the table outvotes whatever stands above and below it."""
    filled = [line for line in lines if line.strip(" \t,;")]
    spread = filled[:: max(len(filled) // _SAMPLE_LINES, 1)]
    return [line for line in spread if not cells.is_blank_or_comment(line)] or [
        line for line in filled[-_SAMPLE_LINES:] if not cells.is_blank_or_comment(line)
    ]


def _with_separator(sample: Sequence[str], separator: str, min_columns: int) -> tuple[int, Layout] | None:
    """The layout that most lines share, and how many digits it reads: a wrong separator strands some in text."""
    rows = [cells.split(line, separator) for line in sample]
    numeric = [tuple(place for place, cell in enumerate(row) if cells.is_numeral(cell)) for row in rows]
    votes = Counter(places for places in numeric if len(places) >= min_columns)
    if not votes:
        return None
    places = max(votes, key=lambda each: (votes[each], len(each)))
    rows = [row for row, own in zip(rows, numeric, strict=True) if set(places) <= set(own)]
    numerals = " ".join(row[place] for row in rows for place in places)
    last_marks = re.findall(r"([.,])[^., ]*(?= |$)", numerals)
    mark = "," if last_marks.count(",") > last_marks.count(".") else "."
    width = Counter(map(len, rows)).most_common(1)[0][0]
    is_complex = any(cells.is_complex(row[place]) for row in rows for place in places)
    digits = len(re.findall(r"\d", numerals))
    if len(places) == 1:  # a whole row, such as 0,5 or 1.5, can pass for one number
        digits = 0 if re.search(r",( |$)|[.,]\d*,", numerals) else (digits + 1) // 3
    return digits, Layout(separator, mark, places, width, is_complex)


def find_layout(lines: Sequence[str], min_columns: int) -> Layout | None:
    sample = _sample(lines)
    found = [each for separator in cells.SEPARATORS if (each := _with_separator(sample, separator, min_columns))]
    by_separator = {layout.separator: layout for _, layout in found}
    tabbed, spaced = by_separator.get("\t"), by_separator.get(" ")
    if tabbed and spaced and tabbed.places[0] > 0 and len(tabbed.places) == len(spaced.places):
        found = [each for each in found if each[1] is not spaced]  # spaces would slide rows over their empty cells
    return max(found, key=lambda each: (each[0], len(each[1].places) > 1))[1] if found else None
