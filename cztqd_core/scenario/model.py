"""The scenario: one frozen, validated description of a gate, its atoms and its noise."""

import functools
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from cztqd_core.base.errors import InputError, not_allowed, quote
from cztqd_core.base.text_table import Table
from cztqd_core.scenario import consistency, files, keys
from cztqd_core.scenario.keys import SECTIONS, SPECS, section_of, spec_of
from cztqd_core.scenario.sections import Apparatus, Atoms, Hardware, LabRecord, Laser, Noise, Phases, Pulse
from cztqd_core.scenario.spec import Value, as_plain, is_never

FORMAT = 1


@functools.cache
def _default_sections(excitation: str, protocol: str) -> dict[str, Any]:
    return {
        name: kind(*(keys.default_of(f"{name}.{item.name}", excitation, protocol) for item in fields(kind)))
        for name, kind in SECTIONS.items()
    }


@functools.cache
def _place(key: str) -> tuple[str, str] | None:
    """The section and attribute that hold a key, or None if it is a gate family's own."""
    section, _, name = key.rpartition(".")
    is_shared = not section or name in getattr(SECTIONS.get(section), "__dataclass_fields__", ())
    return (section, name) if is_shared else None


def check_format(version: object) -> None:
    if isinstance(version, str) and len(version) < 10 and version.strip().removesuffix(".0").isdecimal():
        version = int(float(version))
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1 or version % 1 != 0:
        raise not_allowed("format", version, str(FORMAT))
    if version > FORMAT:
        raise InputError(f"format = {quote(version)} is newer than this cztqd, which reads format {FORMAT}: upgrade it")


def _flatten(data: Mapping[str, Any]) -> dict[str, object]:
    flat: dict[str, object] = {}
    sections = keys.section_names()
    for name, content in data.items():
        if name in sections and not isinstance(content, Mapping):
            raise not_allowed(name, content, "a section of keys")
        if name in sections or (isinstance(content, Mapping) and content and name not in SPECS):
            flat.update({f"{name}.{inner}": value for inner, value in content.items()})
        elif name != "format":
            flat[str(name)] = content
    return flat


@dataclass(frozen=True, init=False, repr=False)
class Scenario:
    """A gate, its atoms and its noise. `Scenario()` is the paper's headline pulse with calibrated phases.

    A scenario is frozen, hashable and checked. Keys carry their units: MHz means Ω/2π, and phases are in units of π.
    docs/scenario.md lists them. Read one as `scenario.pulse.width` or `scenario["pulse.width"]`.

    Args:
        values: Dotted keys and their values. Those left out take the defaults of the excitation and protocol.

    Raises:
        InputError: If a key is unknown or a value is out of its range.

    Example:
        >>> Scenario({"protocol": "adiabatic"}).pulse.duration_us
        0.24
    """

    excitation: str
    protocol: str
    pulse: Pulse
    phases: Phases
    atoms: Atoms
    noise: Noise
    laser: Laser
    apparatus: Apparatus
    hardware: Hardware
    lab: LabRecord
    _own: tuple[tuple[str, Value], ...]  # the keys of gate families that are off their defaults
    _given: Mapping[str, Value] = field(compare=False)
    _carried: Mapping[str, str] = field(compare=False)  # keys still at another gate's default, and that gate

    def __init__(self, values: Mapping[str, object] | None = None) -> None:
        self._fill({key: spec_of(key).check(key, value) for key, value in (values or {}).items()}, {})

    def _fill(self, given: dict[str, Value], carried: Mapping[str, str]) -> "Scenario":
        """From values that have been checked."""
        excitation = str(given.get("excitation", SPECS["excitation"].default))
        protocol = str(given.get("protocol", SPECS["protocol"].default))
        changed: dict[str, dict[str, Value]] = {}
        own = []
        for key, value in given.items():
            if place := _place(key):
                changed.setdefault(place[0], {})[place[1]] = value
            elif value != keys.default_of(key, excitation, protocol):
                own.append((key, value))
        for name, defaults in _default_sections(excitation, protocol).items():
            self.__dict__[name] = replace(defaults, **changed[name]) if name in changed else defaults
        self.__dict__.update(
            excitation=excitation, protocol=protocol, _own=tuple(sorted(own)), _given=given, _carried=carried
        )
        consistency.check(self, apparatus_is_given="apparatus" in changed)
        return self

    def _default(self, key: str) -> Value:
        return keys.default_of(key, self.excitation, self.protocol)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Scenario":
        """Build from nested sections, as in a scenario file.

        >>> Scenario.from_dict({"pulse": {"width": 0.3}}).pulse.width
        0.3
        """
        if not isinstance(data, Mapping):
            raise InputError(f"a scenario must be a table of keys, not {quote(data)}")
        check_format(data.get("format", FORMAT))
        return cls(_flatten(data))

    @classmethod
    def load(cls, path: str | Path) -> "Scenario":
        """Read the TOML or JSON file at `path`.

        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Scenario().save(f"{folder}/gate.json")
        ...     Scenario.load(f"{folder}/gate.json").protocol
        'ctqd'
        """
        return cls.from_dict(files.read(path))

    def save(self, path: str | Path) -> None:
        """Write JSON if `path` ends in .json, and TOML otherwise.

        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Scenario({"pulse.width": 0.3}).save(f"{folder}/gate.toml")
        ...     Scenario.load(f"{folder}/gate.toml").changes()
        {'pulse.width': 0.3}
        """
        Path(path).write_text(files.render(self.to_dict(), Path(path).suffix), encoding="utf-8")

    def to_dict(self) -> dict[str, Any]:
        """Nested sections with every key in use. Phases that are to be calibrated are left out.

        >>> Scenario().to_dict()["atoms"]["blockade_mhz"]
        3000.0
        """
        data: dict[str, Any] = {"format": FORMAT}
        for key in self._keys_to_show():
            section, _, name = key.rpartition(".")
            (data.setdefault(section, {}) if section else data)[name] = as_plain(self[key])
        return data

    def _keys_to_show(self) -> list[str]:
        changes = self.changes()
        return [key for key in SPECS if self[key] is not None and (self.uses(key) or key in changes)]

    def with_values(self, values: Mapping[str, object]) -> "Scenario":
        """A copy with the dotted keys in `values` changed. Keys that were never given go on following the defaults.

        A saved file gives every key, so a change of protocol or excitation takes the old gate's defaults along.
        `simulate` then warns, and `without` lets them go.

        >>> Scenario().with_values({"protocol": "adiabatic"}).pulse.duration_us
        0.24
        """
        checked = {key: spec_of(key).check(key, value) for key, value in values.items()}
        carried = {key: gate for key, gate in self._carried.items() if key not in checked}
        copy = object.__new__(Scenario)._fill({**self._given, **checked}, carried)
        if (copy.excitation, copy.protocol) != (self.excitation, self.protocol):
            for key, value in self._given.items():
                if key not in checked and value == self._default(key) != copy._default(key):
                    carried[key] = f"{self.excitation} {self.protocol}"
        return copy

    def without(self, *names: str) -> "Scenario":
        """A copy with these keys, or whole sections, back at their defaults. An unknown name draws a warning.

        >>> Scenario({"pulse.width": 0.3, "noise.seed": 7}).without("pulse").changes()
        {'noise.seed': 7}
        """
        for name in names:
            if name not in SPECS and name not in SECTIONS and name not in keys.section_names():
                warnings.warn(f"unknown key {quote(name)}, so nothing is reset: {keys.advice_for(name)}", stacklevel=2)
        given = {key: value for key, value in self._given.items() if key not in names and section_of(key) not in names}
        return object.__new__(Scenario)._fill(given, {key: gate for key, gate in self._carried.items() if key in given})

    def changes(self) -> dict[str, Value]:
        """The dotted keys that differ from their defaults, with their values.

        >>> Scenario({"pulse.width": 0.3, "noise.seed": 0}).changes()
        {'pulse.width': 0.3}
        """
        return {key: self[key] for key in SPECS if key in self._given and self[key] != self._default(key)}

    def uses(self, key: str) -> bool:
        """Whether a dotted key has any effect under this excitation and protocol.

        >>> Scenario().uses("pulse.omega_blue_mhz")
        False
        """
        return keys.is_used(key, self.excitation, self.protocol)

    def unused_keys(self) -> list[str]:
        """Keys that differ from their defaults to no effect.

        >>> Scenario({"pulse.omega_blue_mhz": 200}).unused_keys()
        ['pulse.omega_blue_mhz']
        """
        return [key for key in self.changes() if not self.uses(key)]

    def __getitem__(self, key: str) -> Any:
        spec_of(key)
        if place := _place(key):
            section, name = place
            return getattr(getattr(self, section) if section else self, name)
        return self._given[key] if key in self._given else self._default(key)

    def __repr__(self) -> str:
        pulse = {key: self[key] for key in keys.keys_in("excitation", "protocol", "pulse") if self.uses(key)}
        plain = {key: as_plain(value) for key, value in (pulse | self.changes()).items()}
        return f"Scenario({plain})"

    def __str__(self) -> str:
        return parameter_table(self).to_text()

    def _repr_html_(self) -> str:
        return parameter_table(self).to_html()


def value_text(key: str, value: Value) -> str:
    """A key's value with its unit, for a reader."""
    spec = SPECS[key]
    if isinstance(value, tuple):
        return f"{len(value)} {'key' if spec.is_list_of_keys else 'number'}{'s' * (len(value) != 1)}"
    if is_never(spec, value):
        return "∞"
    if isinstance(value, float):
        return f"{value:.10g} {spec.unit}".strip()
    return f"{spec.captions.get(str(value), value)} {spec.unit}".strip()


def parameter_table(scenario: Scenario) -> Table:
    rows = [[SPECS[key].label, value_text(key, scenario[key]), key] for key in scenario._keys_to_show()]
    return Table(["Parameter", "Value", "Key"], rows)


def carried_defaults(scenario: Scenario) -> dict[str, tuple[str, Value]]:
    """The keys in use that hold another gate's default: that gate, and this one's own default."""
    return {
        key: (gate, scenario._default(key))
        for key, gate in scenario._carried.items()
        if scenario.uses(key) and scenario[key] != scenario._default(key)
    }
