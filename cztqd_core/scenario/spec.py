"""What a scenario key is: its unit, range, default and help, and how a value is checked against them."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeGuard

from cztqd_core.base.errors import InputError, is_number, nearest, not_allowed, quote
from cztqd_core.scenario.spectrum import MAX_BANDS, Spectrum

Value = float | int | str | tuple[float, ...] | tuple[str, ...] | Spectrum | None
NEVER_US = 1e9  # a lifetime or coherence time that switches its effect off
_BETWEEN_NUMBERS, _BETWEEN_LISTS = "_", "~"  # a link carries both unescaped
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
_DOTTED_KEY = re.compile(r"[a-z_]{1,20}\.[a-z0-9_]{1,40}")
_MOST_KEYS = 100
_MAY_GROUP_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def as_text(value: Value) -> str:
    """As a link or a flag has it. `Spec.parse` reads it back exactly."""
    if isinstance(value, Spectrum):
        return as_text(value.edges_hz) + _BETWEEN_LISTS + as_text(value.powers)
    if isinstance(value, tuple) and value and isinstance(value[0], str):
        return _BETWEEN_LISTS.join(map(str, value))
    if isinstance(value, tuple):
        return _BETWEEN_NUMBERS.join(str(each).removesuffix(".0").replace("+", "") for each in value) or "none"
    return str(value)


def as_plain(value: Value) -> object:
    """As TOML and JSON have it. `Spec.check` reads it back exactly."""
    if isinstance(value, Spectrum):
        return {"edges_hz": list(value.edges_hz), "powers": list(value.powers)}
    return list(value) if isinstance(value, tuple) else value


def _numbers_in(text: str) -> list[float | str]:
    """Commas part the numbers only where nothing else does. What is no number stays text, for the error to quote."""
    text = text.strip("[]() ")
    separator = next((each for each in (_BETWEEN_NUMBERS, ";", ",") if each in text), None)
    items: list[float | str] = []
    for item in text.split(separator):
        try:
            items.append(float(item))
        except ValueError:
            items.append(item)
    return items


def _is_list_of_keys(value: object) -> TypeGuard[Sequence[str]]:
    if not isinstance(value, list | tuple) or len(value) > _MOST_KEYS:
        return False
    return all(isinstance(each, str) and _DOTTED_KEY.fullmatch(each) for each in value)


@dataclass(frozen=True, kw_only=True)
class Spec:
    """One key. `default` may map each excitation to a value."""

    label: str
    help: str
    default: Value | Mapping[str, Value]
    symbol: str = ""  # stands for the label where room is short
    unit: str = ""
    limits: tuple[float, float] = (0.0, 0.0)
    slider: tuple[float, float] | None = None  # where it is narrower than the limits
    either_sign: bool = False  # the limits and the slider then apply to its magnitude
    logarithmic: bool = False
    integer: bool = False
    choices: tuple[str, ...] = ()
    captions: Mapping[str, str] = field(default_factory=dict)  # of the choices that are not shown as they are
    most_items: int = 0  # if not 0, the value is a tuple of up to this many numbers, each within the limits
    is_spectrum: bool = False
    is_list_of_keys: bool = False
    only_with: str = ""  # an excitation
    set_by_gate: bool = False  # only the gate families that list this key use it

    def default_for(self, excitation: str) -> Value:
        return self.default[excitation] if isinstance(self.default, Mapping) else self.default

    @property
    def is_scalar(self) -> bool:
        """Whether one slider or one menu can set it."""
        return not (self.most_items or self.is_spectrum or self.is_list_of_keys)

    @property
    def allowed(self) -> str:
        if self.is_spectrum:
            return f"a table of edges_hz and powers, for up to {MAX_BANDS} bands"
        if self.is_list_of_keys:
            return "a list of dotted keys"
        if self.most_items:
            return f"a list of up to {self.most_items} values, each {replace(self, most_items=0).allowed}"
        if self.choices:
            return "one of " + ", ".join(self.choices)
        low, high = self.limits
        if self.integer:
            return f"a whole number from {low:.0f} to {high:.0f}"
        return f"a number from {low:g} to {high:g} {self.unit}".rstrip() + ", of either sign" * self.either_sign

    def check(self, key: str, value: object) -> Value:
        """The value in its stored type, or an `InputError` that says what is allowed."""
        hint = ""
        if value is None and self.default is None:
            return None
        if self.is_spectrum:
            if isinstance(value, Spectrum):
                return value
            if isinstance(value, Mapping) and set(value) == {"edges_hz", "powers"}:
                try:
                    return Spectrum(**value)
                except InputError as error:
                    raise InputError(f"{key} is not allowed: {error}") from None
        elif self.is_list_of_keys:
            if _is_list_of_keys(value):
                return tuple(sorted(set(value))) or None
        elif self.most_items:
            if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
                items = list(itertools.islice(value, self.most_items + 1))
                if len(items) <= self.most_items:
                    one = replace(self, most_items=0, default=0.0)
                    checked: list[Any] = [one.check(f"{key}[{index}]", item) for index, item in enumerate(items)]
                    return tuple(checked)
        elif self.choices:
            if isinstance(value, str):
                if value.strip().lower() in self.choices:
                    return value.strip().lower()
                if guess := nearest(value, self.choices):
                    hint = f" (did you mean {guess}?)"
        elif is_number(value):
            size = abs(value) if self.either_sign else value
            if self.limits[0] <= size <= self.limits[1]:  # false for NaN
                if not self.integer:
                    return float(value) + 0.0  # turns −0.0 into 0.0
                if value == math.floor(value):
                    return int(value)
        raise not_allowed(key, value, self.allowed + hint)

    def parse(self, key: str, text: str) -> Value:
        """Check a value that arrives as text, from a flag, a link or a field."""
        text = text.strip().strip("\"'").replace("−", "-")
        if self.default is None and text.lower() in ("auto", "none", ""):
            return None
        if self.limits[1] == NEVER_US and self.unit == "µs" and text.lower() in ("∞", "inf", "infinite", "none"):
            return NEVER_US
        if self.choices:
            return self.check(key, text)
        if self.is_spectrum:
            edges, found, powers = text.partition(_BETWEEN_LISTS)
            return self.check(key, {"edges_hz": _numbers_in(edges), "powers": _numbers_in(powers)} if found else text)
        if self.is_list_of_keys:
            return self.check(key, re.split(f"[{_BETWEEN_LISTS}, ]+", text))
        if self.most_items:
            items = [] if text.lower() == "none" else _numbers_in(text)
            return self.check(key, text if any(isinstance(item, str) for item in items) else items)
        if _MAY_GROUP_THOUSANDS.fullmatch(text):
            readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
            raise InputError(f"{key} = {quote(text)} can be read in two ways: write {readings}")
        try:
            number = float(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text)
        except ValueError:
            return self.check(key, text)
        return self.check(key, int(number) if number.is_integer() and abs(number) < 2**53 else number)


def is_never(spec: Spec, value: Value) -> bool:
    """Whether this is the time that stands for infinity."""
    return spec.unit == "µs" and value == NEVER_US


def key(**spec: Any) -> Any:
    """Declare a field of a scenario section."""
    return field(metadata={"spec": Spec(**spec)})
