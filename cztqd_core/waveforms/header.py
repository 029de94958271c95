"""Which column is which, and in what unit."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from cztqd_core.errors import InputError, nearest, quote

_NAMES = {
    "time": ("time", "t"),
    "omega": ("omega", "ω", "rabi frequency", "rabi freq", "rabi", "amplitude", "amp"),
    "detuning": ("detuning", "delta", "δ"),
    "phase": ("phase", "phi", "φ"),
}
_SECONDS_US = {"s": 1e6, "sec": 1e6, "second": 1e6, "seconds": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3, "ps": 1e-6}
_SECONDS_US |= {"milliseconds": 1e3, "microseconds": 1.0, "nanoseconds": 1e-3, "picoseconds": 1e-6}
_CYCLIC = {"hz": 1e-6 * math.tau, "khz": 1e-3 * math.tau, "mhz": math.tau, "ghz": 1e3 * math.tau}
_ANGULAR = {f"rad/{unit}": 1 / factor for unit, factor in _SECONDS_US.items()} | {"krad/s": 1e-3}
_ANGLES = dict.fromkeys(("rad", "radian", "radians"), 1.0) | {"pi": math.pi, "cycles": math.tau, "turns": math.tau}
_ANGLES |= dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180)
# To µs, rad/µs and rad.
_UNITS = {"time": _SECONDS_US, "omega": _CYCLIC | _ANGULAR, "detuning": _CYCLIC | _ANGULAR, "phase": _ANGLES}
_EXAMPLES = {"time": "time_ns, time (µs) or time [s]", "phase": "phase_rad or phase (deg)"}
_SPELLING = {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz", "us": "µs", "rad/us": "rad/µs", "pi": "π"}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str
    factor: float


def _words(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("π", "pi")
    text = re.sub(r"[\s_()\[\]{},#%]+", " ", text).strip()
    return re.sub(r" ?/ ?", "/", text).replace(" per ", "/")


def _split(heading: str) -> tuple[str | None, str]:
    """The quantity that a heading names, and the rest of it."""
    words = _words(heading)
    for quantity, names in _NAMES.items():
        for name in names:
            if re.match(rf"{name}(?![^\W\d])", words):
                return quantity, words[len(name) :]
    return None, words


def _unit(quantity: str, rest: str) -> str | None:
    """None wherever a factor of 2π would be a guess."""
    unit, divided = re.subn(r"^/ ?2 ?pi", "", rest.strip())
    unit = re.sub(r"^(in |units of )+", "", unit.strip(" /")).replace("rad ", "rad/")
    return (
        unit
        if unit in (_CYCLIC if divided and quantity in ("omega", "detuning") else () if divided else _UNITS[quantity])
        else None
    )


def is_header(cells: Sequence[str]) -> bool:
    return {"time", "omega"} <= {_split(cell)[0] for cell in cells}


def is_unit_row(cells: Sequence[str]) -> bool:
    return any(_words(cell) in _SECONDS_US for cell in cells)


def columns_of(headings: Sequence[str], unit_row: Sequence[str]) -> tuple[dict[str, Column], list[str]]:
    """The columns by quantity, and the headings of those that are ignored."""
    found: dict[str, Column] = {}
    ignored = []
    for index, heading in enumerate(each.strip() for each in headings):
        quantity, rest = _split(heading)
        if re.search(r"\b(blue|red|drives)\b", _words(heading)):
            raise InputError(
                f"the column {quote(heading)} is not allowed: a waveform is one dipole laser on both atoms"
            )
        if quantity is None:
            ignored += [heading] if heading else []
            continue
        if quantity in found:
            raise InputError(
                f"the columns {quote(found[quantity].heading)} and {quote(heading)} both give the {quantity}: keep one"
            )
        below = _words(unit_row[index]) if index < len(unit_row) else ""
        unit = (
            _unit(quantity, rest)
            if not below or _unit(quantity, rest) == _unit(quantity, below)
            else _unit(quantity, f"{rest} {below}")
        )
        if unit is None:
            example = _EXAMPLES.get(
                quantity, f"{quantity}_mhz or {quantity} (Hz) for a value over 2π, or {quantity} (rad/µs)"
            )
            raise InputError(f"the unit of the column {quote(heading)} is not clear: name it, as in {example}")
        found[quantity] = Column(index, heading, _SPELLING.get(unit, unit), _UNITS[quantity][unit])

    for quantity in ("detuning", "phase"):  # either may be left out, but not by a slip
        for heading in ignored if quantity not in found else ():
            words = _words(heading).split() or [""]
            if any(len(word) > 2 and (word in _UNITS[quantity] or nearest(word, [quantity])) for word in words):
                raise InputError(
                    f"the column {quote(heading)} is not known, and there is no {quantity} column: rename or remove it"
                )
    return found, ignored
