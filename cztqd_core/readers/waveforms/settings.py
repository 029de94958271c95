"""The settings that an instrument writes above or beside its table."""

import itertools
import math
import re
from collections.abc import Iterator

from cztqd_core.readers.tables import NumberTable, cells
from cztqd_core.readers.waveforms.names import SECONDS_US, words

_WITHIN_LINES, _WITHIN_CELLS = 300, 24
_STEP = (
    r"(sampl(e|ing)|time|horizontal|signal|[xth]) ?(interval|inc|incr|increment|period|step|resolution|spacing|delta)"
    r"|increment|interval|resolution|dt|delta ?[tx]"
)
_RATE = r"sampl(e|ing) ?(rate|freq|frequency|clock)|fs|s ?rate"
_START = r"([xt]|time|horizontal) ?(start|org|origin|zero|0)|start( time)?"
_UNIT = r"(horizontal|horiz|[xh]|time) ?units?"
_VERTICAL, _VOLTS = r"(vertical|vert|[vy]) ?(units?|scale)", r"([\d. e+]*|ch\d )m?v(olts?)?"
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_NUMBER = re.compile(r"([-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)", re.IGNORECASE)


def _pairs(table: NumberTable) -> Iterator[tuple[str, str]]:
    """Each cell with the one to its right, and then with the one below."""
    rows = []
    for line in table.preamble[-_WITHIN_LINES:]:
        line = re.sub(r"(?i)\bch\d:", "", line[: cells.LONGEST_LINE])
        has_decimal_commas = table.layout is not None and table.layout.decimal_mark == ","
        row = re.split(r"[;\t:=]" if has_decimal_commas else r"[,;\t:=]", line)
        row = row if len(row) > 1 else re.split(r"(?<!\s)\s++(?=[-+]?\d)", line, maxsplit=1)
        rows.append([cell.strip(' "') for cell in row[:_WITHIN_CELLS]])
    beside = [table.beside(row)[:_WITHIN_CELLS] for row in range(min(len(table.values), _WITHIN_LINES))]
    for row in rows + beside:
        filled = [cell for cell in row if cell]
        for index, (key, value) in enumerate(itertools.pairwise(filled)):
            after = filled[index + 2] if index + 2 < len(filled) else ""
            yield key, f"{value} {after}" if re.fullmatch(r"[mnpu]?s|[kmg]?(hz|sa?/s)", words(after)) else value
    for upper, lower in itertools.pairwise(rows):
        yield from zip(upper, lower, strict=False)


class Settings:
    """Instruments give bare numbers in seconds and hertz."""

    def __init__(self, table: NumberTable, given_step_us: float | None = None) -> None:
        self.given_step_us = given_step_us  # by the user, who knows better than the file
        self._pairs = [(words(key), value) for key, value in _pairs(table) if not cells.is_numeral(key)]

    def _numbers(self, name: str) -> Iterator[tuple[float, str]]:
        for key, value in self._pairs:
            named = re.fullmatch(rf"(?:{name})(?: (?:in )?(?P<unit>\S+))?", key)
            found = _NUMBER.fullmatch(value)
            if named and found and math.isfinite(number := float(found[1].replace(",", "."))):
                yield number, words(found[2]) or named["unit"] or ""

    def _times_us(self, name: str) -> list[float]:
        found = [(number, unit or self.time_unit or "s") for number, unit in self._numbers(name)]
        return [number * SECONDS_US[unit] for number, unit in found if unit in SECONDS_US]

    @property
    def time_unit(self) -> str | None:
        units = (words(value) for key, value in self._pairs if re.fullmatch(_UNIT, key))
        return next((unit for unit in units if unit in SECONDS_US), None)

    @property
    def is_in_volts(self) -> bool:
        return any(re.fullmatch(_VERTICAL, key) and re.fullmatch(_VOLTS, words(value)) for key, value in self._pairs)

    @property
    def start_us(self) -> float:
        return next(iter(self._times_us(_START)), 0.0)

    @property
    def step_us(self) -> float | None:
        """An interval comes before a rate, which may be that of the converter and not of the saved rows."""
        if self.given_step_us:
            return self.given_step_us
        steps_us = self._times_us(_STEP)
        for number, unit in self._numbers(_RATE):
            if number and (prefix := re.fullmatch(r"([kmg]?)(hz|sa?/s|sps|samples/s|)", unit)):
                steps_us.append(SECONDS_US["s"] / (number * _PREFIXES[prefix[1]]))
        return next((step for step in steps_us if 0 < step < math.inf), None)

    @property
    def nonzero_names(self) -> list[str]:
        """Of the settings that are numbers other than zero."""
        return [key for key, value in self._pairs if _NUMBER.fullmatch(value) and re.search("^[^a-z]*[1-9]", value)]
