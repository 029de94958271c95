"""Which keys there are, which of them a gate uses, and their defaults. Gate families add themselves here."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, Protocol

from cztqd_core.base.errors import InputError, nearest, quote
from cztqd_core.scenario.sections import EXCITATIONS, Apparatus, Atoms, Hardware, LabRecord, Laser, Noise, Phases, Pulse
from cztqd_core.scenario.spec import Spec, Value

SECTIONS: dict[str, type] = {
    "pulse": Pulse,
    "phases": Phases,
    "atoms": Atoms,
    "noise": Noise,
    "laser": Laser,
    "apparatus": Apparatus,
    "hardware": Hardware,
    "lab": LabRecord,
}

SPECS: dict[str, Spec] = {
    "excitation": Spec(
        label="Excitation",
        choices=EXCITATIONS,
        default="dipole",
        help="One photon (dipole), or two through |p⟩ (quadrupole, in the paper's words).",
    ),
    "protocol": Spec(label="Protocol", default="ctqd", help="The pulse sequence."),
    **{f"{name}.{item.name}": item.metadata["spec"] for name, kind in SECTIONS.items() for item in fields(kind)},
}


class Values(Protocol):
    """A scenario, which may still be in the making."""

    def __getitem__(self, key: str) -> Any: ...

    def uses(self, key: str) -> bool: ...


class GateKeys(Protocol):
    """What a scenario needs to know of a gate family."""

    name: str
    own_keys: Mapping[str, Spec]

    def keys(self, excitation: str) -> tuple[str, ...]: ...

    def defaults(self, excitation: str) -> Mapping[str, Value]: ...


_PROTOCOLS: dict[str, GateKeys] = {}


def add_protocol(gate: GateKeys) -> None:
    _PROTOCOLS[gate.name] = gate
    SPECS.update(gate.own_keys, protocol=replace(SPECS["protocol"], choices=tuple(_PROTOCOLS)))


def remove_protocol(name: str) -> None:
    for key in _PROTOCOLS.pop(name).own_keys:
        del SPECS[key]
    SPECS["protocol"] = replace(SPECS["protocol"], choices=tuple(_PROTOCOLS))


def section_of(key: str) -> str:
    return key.rpartition(".")[0]


def section_names() -> list[str]:
    return list(dict.fromkeys(filter(None, map(section_of, SPECS))))


def keys_in(*names: str) -> list[str]:
    """The keys that these names stand for: each is a key, or a whole section."""
    return [key for key in SPECS if key in names or section_of(key) in names]


def advice_for(unknown: str) -> str:
    by_last_part = {known.rpartition(".")[2]: known for known in SPECS}
    guess = by_last_part.get(nearest(unknown.rpartition(".")[2], by_last_part) or "")
    guess = guess or nearest(unknown, [*SPECS, *section_names(), "format"])
    return f"did you mean {guess}?" if guess else f"the sections are {', '.join(section_names())}"


def spec_of(key: str) -> Spec:
    """The spec of a dotted key, or an error that suggests the nearest one."""
    if key not in SPECS:
        raise InputError(f"unknown key {quote(key)}: {advice_for(key)}")
    return SPECS[key]


def default_of(key: str, excitation: str, protocol: str) -> Value:
    return _PROTOCOLS[protocol].defaults(excitation).get(key, SPECS[key].default_for(excitation))


def is_used(key: str, excitation: str, protocol: str) -> bool:
    spec, gate = spec_of(key), _PROTOCOLS[protocol]
    if spec.only_with not in ("", excitation):
        return False
    return not spec.set_by_gate or key in gate.keys(excitation)
