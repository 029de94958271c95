"""What a file says about its own spectrum: in the headings, or among an analyser's settings above the table."""

import re
from dataclasses import dataclass

from cztqd_core.spectra import units
from cztqd_core.tables import NumberTable

_WITHIN_LINES, _WITHIN_CHARACTERS = 300, 400
_GAP = r"""[\s,;:="']*+"""
_PREFIX = r"[kmg]?hz"
_RBW = re.compile(
    r"(?<![a-z/])(?:rbw|res(?:olution|\.)?[ _]?(?:bandwidth|bw))(?:[ _]?(?:value|actual))?"
    rf"[ _]?[(\[]?(?P<before>{_PREFIX})?[)\]]?{_GAP}"
    rf"(?P<number>(?:\d++(?:[.,]\d++)?|\.\d++)(?:e[-+]?\d++)?){_GAP}(?P<after>{_PREFIX}|[kmg]\b)?",
    re.IGNORECASE,
)
_X_UNIT = re.compile(rf"(?<![a-z])(?:x|horizontal|freq(?:uency)?)[ _-]?(?:axis[ _-]?)?units?{_GAP}([^\s,;\"]+)", re.I)
_Y_UNIT = re.compile(rf"(?<![a-z])(?:y|vertical|amplitude|trace)[ _-]?(?:axis[ _-]?)?units?{_GAP}([^,;\"]+)", re.I)
_SIDES = {
    True: re.compile(r"(?<![a-z0-9])(one|single|1)[ _-]?sided", re.IGNORECASE),
    False: re.compile(r"(?<![a-z0-9])(two|double|2)[ _-]?sided", re.IGNORECASE),
}
_ANGULAR_UNIT = re.compile(
    r"rad(?:ians?)?[ _]?(?:/|per)[ _]?([mnuµμ]?)s(?:ec)?(?![a-z])|rad[ _·]([mnuµμ]?)s\^?[-⁻]", re.I
)


@dataclass(frozen=True)
class Header:
    """Each is None where the file does not say."""

    frequency_unit: str | None
    angular_unit: str | None  # of the frequencies, such as rad/µs
    unit: str | None  # of the values; it may be one that cannot be read
    one_sided: bool | None
    rbw_hz: float | None


def angular_unit_in(text: str) -> str | None:
    found = _ANGULAR_UNIT.search(text[:_WITHIN_CHARACTERS])
    return found and f"rad/{re.sub('[uμ]', 'µ', (found[1] or found[2] or '').lower())}s"


def _setting(pattern: re.Pattern[str], lines: list[str]) -> str:
    return next((found[1] for line in lines if (found := pattern.search(line))), "")


def _rbw_hz(lines: list[str], has_decimal_commas: bool) -> float | None:
    """A bare number is in hertz, as instruments write it."""
    for line in lines:
        for found in _RBW.finditer(line):
            number = found["number"]
            is_grouped = not has_decimal_commas and re.fullmatch(r"\d{1,3},000", number)
            number = number.replace(",", "" if is_grouped else ".")
            prefix = (found["after"] or found["before"] or "").lower().removesuffix("hz")
            if 0 < float(number) < units.HIGHEST_RBW_HZ:
                return float(number) * {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}[prefix]
    return None


def header_of(table: NumberTable, across: int, up: int) -> Header:
    """`across` and `up` are the columns of the frequencies and of the values. Their own headings come first."""
    beside = (",".join(table.beside(row)) for row in range(min(len(table.values), _WITHIN_LINES)))
    around = (*table.preamble[:_WITHIN_LINES], *beside, *table.footer[:_WITHIN_LINES])
    lines = [line[:_WITHIN_CHARACTERS] for line in around]
    x_texts = table.heading(across), _setting(_X_UNIT, lines)
    above_headings = table.preamble[: len(table.preamble) - len(table.headings)]  # those may name other columns' sides
    notes = [line[:_WITHIN_CHARACTERS] for line in above_headings[:_WITHIN_LINES]]
    y_texts = table.heading(up), _setting(_Y_UNIT, lines)

    one_sided = None
    for text in (table.heading(up), " ".join(notes)):
        named = [is_one for is_one, pattern in _SIDES.items() if pattern.search(text)]
        if len(named) == 1 and one_sided is None:
            one_sided = named[0]
    has_decimal_commas = table.layout is not None and table.layout.decimal_mark == ","
    return Header(
        frequency_unit=next(filter(None, map(units.frequency_unit_in, x_texts)), None),
        angular_unit=next(filter(None, map(angular_unit_in, x_texts)), None),
        unit=next(filter(None, map(units.unit_in, y_texts)), None),
        one_sided=one_sided,
        rbw_hz=_rbw_hz([table.heading(up)[:_WITHIN_CHARACTERS], *lines], has_decimal_commas),
    )
