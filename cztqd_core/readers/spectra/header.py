"""What a file says about its own spectrum: in the headings, or among an analyser's settings above the table."""

import re
from dataclasses import dataclass

from cztqd_core.readers.spectra import units
from cztqd_core.readers.tables import NumberTable

_WITHIN_LINES, _WITHIN_CHARACTERS = 300, 400
_GAP = r"""[\s,;:="']*+"""
_PREFIX = r"[kmg]?hz"
_NUMBER = r"\+?(?P<number>(?:\d++(?: \d{3}\b)*+(?:[.,]\d++)?|\.\d++)(?:e[-+]?\d++)?)"
_RBW_NAME = r"(?:rbw|res(?:olution|\.)?[ _]?(?:bandwidth|bw))"
_RBW_FORMS = (
    re.compile(rf"(?<![\w.:=] )(?<![\w.]){_NUMBER} ?(?P<unit>{_PREFIX}) {_RBW_NAME}(?! ?[:=])", re.I),  # 3 kHz RBW
    re.compile(
        rf"(?<![a-z/_])(?<!auto ){_RBW_NAME}(?:[ _]?(?:value|actual|\(?-?3 ?db\)?))?"
        rf"[ _]?[(\[]?(?P<unit_in_name>{_PREFIX})?[)\]]?{_GAP}(?:auto ?\(?)?"
        rf"{_NUMBER}{_GAP}(?P<unit>{_PREFIX}|[kmg]\b)?",
        re.I,
    ),
)
_RBW_UNIT = re.compile(rf"{_RBW_NAME}[ _]?units?{_GAP}({_PREFIX})", re.I)
_X_UNIT = re.compile(rf"(?<![a-z])(?:x|horizontal|freq(?:uency)?)[ _-]?(?:axis[ _-]?)?units?{_GAP}([^\s,;\"]+)", re.I)
_Y_UNIT = re.compile(rf"(?<![a-z])(?:y|vertical|amplitude|trace|data)[ _-]?(?:axis[ _-]?)?units?{_GAP}([^,;\"]+)", re.I)
_DETECTOR = re.compile(rf"(?<![a-z])det(?:ector|ection)?(?:[ _]?(?:type|mode))?\b{_GAP}([^,;\"]+)", re.I)
_LOG_AVERAGE = re.compile(rf"(?:average|averaging|avg)[ _]?(?:type|mode){_GAP}(log|video)", re.I)
_SIDES = re.compile(
    r"(?<![a-z0-9])(?:(?P<one>one|single|1)[ _-]?sided|(?:two|double|2)[ _-]?(?:sided|sideband)|dsb\b)"
    rf"(?P<denied>{_GAP}(?:false|no)\b)?",
    re.I,
)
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
    detector: str  # "mean", "peak" or "sample" of the sweep over each row; empty if it is not named
    averages_decibels: bool


def angular_unit_in(text: str) -> str | None:
    found = _ANGULAR_UNIT.search(text[:_WITHIN_CHARACTERS])
    return found and f"rad/{re.sub('[uμ]', 'µ', (found[1] or found[2] or '').lower())}s"


def _setting(pattern: re.Pattern[str], lines: list[str]) -> str:
    return next((found[1] for line in lines if (found := pattern.search(line))), "")


def _rbw_hz(lines: list[str], has_decimal_commas: bool) -> float | None:
    """A bare number is in hertz, as instruments write it."""
    found = next((each for line in lines for form in _RBW_FORMS if (each := form.search(line))), None)
    if found is None:
        return None
    is_grouped = not has_decimal_commas and re.fullmatch(r"\d{1,3},000", found["number"])
    number = float(found["number"].replace(" ", "").replace(",", "" if is_grouped else "."))
    unit = found["unit"] or found.groupdict().get("unit_in_name") or _setting(_RBW_UNIT, lines)
    rbw_hz = number * {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}[unit.lower().removesuffix("hz")]
    return rbw_hz if 0 < rbw_hz <= units.HIGHEST_RBW_HZ else None


def _detector(name: str) -> str:
    kinds = {"mean": "rms|aver|avg", "peak": "peak|pos|max|normal", "sample": "samp"}
    return next((kind for kind, pattern in kinds.items() if re.search(pattern, name, re.I)), "")


def _is_one_sided(text: str) -> bool | None:
    said = {bool(each["one"]) != bool(each["denied"]) for each in _SIDES.finditer(text)}
    return said.pop() if len(said) == 1 else None


def header_of(table: NumberTable, across: int, up: int) -> Header:
    """`across` and `up` are the columns of the frequencies and of the values. Their own headings come first."""
    beside = (",".join(table.beside(row)) for row in range(min(len(table.values), _WITHIN_LINES)))
    around = (*table.preamble[:_WITHIN_LINES], *beside, *table.footer[:_WITHIN_LINES])
    lines = [line[:_WITHIN_CHARACTERS] for line in around]
    x_texts = table.heading(across), _setting(_X_UNIT, lines)
    above_headings = table.preamble[: len(table.preamble) - len(table.headings)]  # those may name other columns' sides
    notes = [line[:_WITHIN_CHARACTERS] for line in above_headings[:_WITHIN_LINES]]
    y_texts = table.heading(up), _setting(_Y_UNIT, lines)

    one_sided = _is_one_sided(table.heading(up)[:_WITHIN_CHARACTERS])
    if one_sided is None:
        one_sided = _is_one_sided(" ".join(notes))
    has_decimal_commas = table.layout is not None and table.layout.decimal_mark == ","
    return Header(
        frequency_unit=next(filter(None, map(units.frequency_unit_in, x_texts)), None),
        angular_unit=next(filter(None, map(angular_unit_in, x_texts)), None),
        unit=next(filter(None, map(units.unit_in, y_texts)), y_texts[1].strip()[:20] or None),
        one_sided=one_sided,
        rbw_hz=_rbw_hz([table.heading(up)[:_WITHIN_CHARACTERS], *lines], has_decimal_commas),
        detector=_detector(_setting(_DETECTOR, lines)),
        averages_decibels=bool(_setting(_LOG_AVERAGE, lines)),
    )
