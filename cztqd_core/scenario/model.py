"""The scenario: one frozen, validated description of a gate, its atoms and its noise."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from cztqd_core.errors import InputError, nearest, quote
from cztqd_core.scenario import files
from cztqd_core.scenario.sections import EXCITATIONS, PROTOCOLS, Apparatus, Atoms, Hardware, Noise, Phases, Pulse
from cztqd_core.scenario.spec import Spec, Value

FORMAT = 1

_SECTIONS: dict[str, type] = {
    "pulse": Pulse,
    "phases": Phases,
    "atoms": Atoms,
    "noise": Noise,
    "apparatus": Apparatus,
    "hardware": Hardware,
}

SPECS: dict[str, Spec] = {
    "excitation": Spec(
        label="Excitation",
        choices=EXCITATIONS,
        default="dipole",
        help="One photon (dipole), or two through |p⟩ (quadrupole, in the paper's words).",
    ),
    "protocol": Spec(label="Protocol", choices=PROTOCOLS, default="ctqd", help="The pulse sequence."),
    **{f"{name}.{item.name}": item.metadata["spec"] for name, kind in _SECTIONS.items() for item in fields(kind)},
}


@functools.cache
def _default_sections(excitation: str, protocol: str) -> dict[str, Any]:
    return {
        name: kind(*(item.metadata["spec"].default_for(excitation, protocol) for item in fields(kind)))
        for name, kind in _SECTIONS.items()
    }


def spec_of(key: str) -> Spec:
    """The spec of a dotted key, or an error that suggests the nearest one."""
    if key in SPECS:
        return SPECS[key]
    by_last_part = {known.rpartition(".")[2]: known for known in SPECS}
    last_part = key.rpartition(".")[2]
    guess = by_last_part.get(nearest(last_part, by_last_part) or "") or nearest(key, [*SPECS, *_SECTIONS, "format"])
    advice = f"did you mean {guess}?" if guess else f"the sections are {', '.join(_SECTIONS)}"
    raise InputError(f"unknown key {quote(key)}: {advice}")


def check_format(version: object) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1 or version % 1 != 0:
        raise InputError(f"format = {quote(version)} is not allowed: it must be {FORMAT}")
    if version > FORMAT:
        raise InputError(f"format = {quote(version)} is newer than this cztqd, which reads format {FORMAT}: upgrade it")


def _flatten(data: Mapping[str, Any]) -> dict[str, object]:
    flat: dict[str, object] = {}
    for name, content in data.items():
        if name in _SECTIONS and not isinstance(content, Mapping):
            raise InputError(f"{name} = {quote(content)} is not allowed: it must be a section of keys")
        if name in _SECTIONS or (isinstance(content, Mapping) and content and name not in SPECS):
            flat.update({f"{name}.{inner}": value for inner, value in content.items()})
        elif name != "format":
            flat[str(name)] = content
    return flat


@dataclass(frozen=True, init=False)
class Scenario:
    """A gate, its atoms and its noise. `Scenario()` is the paper's headline pulse with calibrated phases.

    >>> Scenario.from_dict({"protocol": "adiabatic"}).pulse.duration_us
    0.24
    >>> Scenario().with_values({"pulse.width": 0.3})["pulse.width"]
    0.3
    """

    excitation: str
    protocol: str
    pulse: Pulse
    phases: Phases
    atoms: Atoms
    noise: Noise
    apparatus: Apparatus
    hardware: Hardware
    _given: Mapping[str, Value] = field(compare=False, repr=False)

    def __init__(self, values: Mapping[str, object] | None = None) -> None:
        """Build from dotted keys. Those left out take the defaults of the excitation and protocol."""
        given = {key: spec_of(key).check(key, value) for key, value in (values or {}).items()}
        excitation = str(given.get("excitation", SPECS["excitation"].default))
        protocol = str(given.get("protocol", SPECS["protocol"].default))
        changed: dict[str, dict[str, Value]] = {}
        for key, value in given.items():
            section, _, name = key.rpartition(".")
            changed.setdefault(section, {})[name] = value
        for name, defaults in _default_sections(excitation, protocol).items():
            self.__dict__[name] = replace(defaults, **changed[name]) if name in changed else defaults
        self.__dict__.update(excitation=excitation, protocol=protocol, _given=given)
        if "apparatus" in changed:
            self._check_branching()

    def _check_branching(self) -> None:
        for level in "rp":
            keys = [key for key in SPECS if key.startswith(f"apparatus.branch_{level}_") and self.uses(key)]
            if (total := sum(self[key] for key in keys)) > 1 + 1e-12:
                raise InputError(f"{' + '.join(keys)} = {total:g} is not allowed: the sum must be at most 1")

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Scenario":
        """Build from nested sections, as in a scenario file."""
        if not isinstance(data, Mapping):
            raise InputError(f"a scenario must be a table of keys, not {quote(data)}")
        check_format(data.get("format", FORMAT))
        return cls(_flatten(data))

    @classmethod
    def load(cls, path: str | Path) -> "Scenario":
        """Read a TOML or JSON file."""
        return cls.from_dict(files.read(path))

    def save(self, path: str | Path) -> None:
        """Write JSON if the name ends in .json, and TOML otherwise."""
        Path(path).write_text(files.render(self.to_dict(), Path(path).suffix), encoding="utf-8")

    def to_dict(self) -> dict[str, Any]:
        """Nested sections with every key in use. Phases that are to be calibrated are left out."""
        data: dict[str, Any] = {"format": FORMAT}
        changes = self.changes()
        for key in SPECS:
            section, _, name = key.rpartition(".")
            if self[key] is not None and (self.uses(key) or key in changes):
                (data.setdefault(section, {}) if section else data)[name] = self[key]
        return data

    def with_values(self, values: Mapping[str, object]) -> "Scenario":
        """A copy with some dotted keys changed. Keys that were never given go on following the defaults."""
        return Scenario({**self._given, **values})

    def without(self, *names: str) -> "Scenario":
        """A copy with these keys, or whole sections, back at their defaults."""
        return Scenario({k: v for k, v in self._given.items() if k not in names and k.partition(".")[0] not in names})

    def changes(self) -> dict[str, Value]:
        """The dotted keys that differ from their defaults."""
        defaults = ((key, spec.default_for(self.excitation, self.protocol)) for key, spec in SPECS.items())
        return {key: self[key] for key, default in defaults if self[key] != default}

    def uses(self, key: str) -> bool:
        """Whether a key has any effect under this excitation and protocol."""
        return spec_of(key).is_used(self.excitation, self.protocol)

    def unused_keys(self) -> list[str]:
        """Keys that differ from their defaults to no effect."""
        return [key for key in self.changes() if not self.uses(key)]

    def __getitem__(self, key: str) -> Any:
        spec_of(key)
        section, _, name = key.rpartition(".")
        return getattr(getattr(self, section) if section else self, name)
