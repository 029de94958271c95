"""From lines to cells, and from cells to numbers."""

import csv
import re
from collections.abc import Sequence

import numpy as np

from cztqd_core.base.units import Complexes, Reals

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
LONGEST_LINE, _LONGEST_NUMBER = 20_000, 60
_FULL_WIDTH = str.maketrans("．－＋", ".-+")  # Python reads the digits by itself
# A spreadsheet's #N/A is a missing value, not a comment.
_SPREADSHEET_ERROR = r"N/A|NV\b|DIV/0|VALUE|REF!|NUM!|NAME|NULL|##+[,;\t]"
_BLANK_OR_COMMENT = re.compile(rf'[\s,;|"]*(#(?!{_SPREADSHEET_ERROR})|%|//|!|$)|[-=+|:\s]+$')
_MISSING = re.compile(r"[-+−]?(nan|inf|infinity|∞)|n/?a|null|none|-*|\?|#\S*", re.IGNORECASE)
_NUMERAL = re.compile(r"[-+−–]?[.,]?\d([\d.,]|['’ \xa0\u202f]\d{3})*([eEdD][-+−–]?\d+)?(\s+#.*)?")
_REAL = r"(\d+\.?\d*|\.\d+)(e[-+]?\d+)?"
_COMPLEX = re.compile(rf"\(?([-+]?{_REAL} ?(?=[-+]))?(\+?-)?\+? ?{_REAL}[ij]\)?", re.IGNORECASE)
_SPOILT = re.compile(r"\W{0,3}\d[\w.,．+-]*\s?\S{0,5}|\S{1,10} -?\d+[.,]\d+")  # <0.5, 12*, 3 kHz, ca. 1.5
# After `_in_python_spelling`. The decimal mark that follows leaves no doubt that the others group digits.
_MARKED_THOUSANDS = re.compile(r"(?<=\d)[,?](?=\d{3}([,?]\d{3})*\.\d)")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)['’ \xa0\u202f](?=\d{3}(?!\d))")


def is_blank_or_comment(line: str) -> bool:
    return bool(_BLANK_OR_COMMENT.match(line))


def is_complex(cell: str) -> bool:
    """As NumPy or MATLAB writes one: (1+2j), 1 - 2i."""
    return len(cell) < 2 * _LONGEST_NUMBER and bool(_COMPLEX.fullmatch(cell.strip()))


def is_numeral(cell: str) -> bool:
    """Whether it is meant as a number, with whichever decimal mark."""
    return bool(_NUMERAL.fullmatch(cell.strip())) or is_complex(cell)


def stands_for_a_number(cell: str) -> bool:
    """Whether it is a number, a spoilt one, or a sign that one is missing."""
    return is_numeral(cell) or any(pattern.fullmatch(cell.strip()) for pattern in (_MISSING, _SPOILT))


def split(line: str, separator: str) -> list[str]:
    if len(line) > LONGEST_LINE:
        return [line[:LONGEST_LINE]]
    if '"' in line:  # each line by itself, so that a stray quote cannot swallow the rows after it
        line = " ".join(line.split()) if separator == " " else line
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(None if separator == " " else separator)


def columns_of(lines: Sequence[str], separator: str, places: Sequence[int]) -> tuple[list[list[str]], list[int]]:
    """The cells at these places, column by column, and the number of cells in each line."""
    joined = separator.join(lines)
    if '"' not in joined:
        is_spaced = separator == " "
        widths = [len(line.split()) for line in lines] if is_spaced else [line.count(separator) + 1 for line in lines]
        if min(widths) == max(widths) > max(places):  # one split for all the lines is several times faster
            cells = joined.split(None if is_spaced else separator)
            return [cells[place :: widths[0]] for place in places], widths
    rows = [split(line, separator) for line in lines]
    return [[row[place] if place < len(row) else "" for row in rows] for place in places], list(map(len, rows))


def _in_python_spelling(text: str, decimal_mark: str) -> str:
    text = text.replace("−", "-").replace("–", "-").replace("_", "?").replace("D", "e").replace("d", "e")
    return text.replace(".", "?").replace(",", ".") if decimal_mark == "," else text


def _number_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        pass
    cell = _SPACED_THOUSANDS.sub("", cell.partition(" #")[0].translate(_FULL_WIDTH))
    try:
        return float(_MARKED_THOUSANDS.sub("", cell) if len(cell) < _LONGEST_NUMBER else cell)
    except ValueError:
        return np.nan


def numbers_of(cells: Sequence[str], decimal_mark: str) -> Reals:
    """NaN for a cell that holds no number, or has the other decimal mark."""
    plain = _in_python_spelling("\n".join(cells), decimal_mark).split("\n")
    try:
        return np.array(plain, dtype=float)
    except ValueError:
        return np.array([_number_or_nan(cell) for cell in plain])


def complex_numbers_of(cells: Sequence[str]) -> Complexes:
    def number(cell: str) -> complex:
        try:
            return complex(cell)
        except ValueError:
            return np.nan

    plain = _in_python_spelling("\n".join(cells), ".").lower().replace("i", "j").replace(" ", "").replace("+-", "-")
    return np.array([number(cell) for cell in plain.split("\n")], dtype=complex)
