"""A Pulser sequence as a table with a row for each nanosecond, in Pulser's own signs."""

import functools
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from cztqd_core.base import child, text
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import to_mhz
from cztqd_core.readers.tables import NumberTable

_MAX_BYTES = 20_000_000
_LONGEST_NS = 100_000  # far longer than a gate, which may stand among idle time
_ALLOWANCE = child.Allowance(seconds=60, megabytes=450)  # importing Pulser takes much of both
_BASIS = "ground-rydberg"
_HEADINGS = ("time_ns", "omega_rad_per_us", "detuning_rad_per_us", "phase_rad", "drives_control", "drives_target")


@dataclass(frozen=True, eq=False)
class SequenceTable(NumberTable):
    """Its rows are held, and its signs are Pulser's, whatever the user has chosen."""

    remarks: tuple[str, ...] = ()


def is_json(raw: bytes) -> bool:
    """An object with a key, in any encoding. No table starts so."""
    start = bytes(each for each in raw[:200] if 32 < each < 127)
    return start.startswith(b'{"') and b'":' in start


def _sequence(content: str) -> Any:
    try:
        import pulser  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise InputError('a Pulser sequence needs Pulser: install the extra with pip install ".[pulser]"') from None
    try:
        sequence = pulser.Sequence.from_abstract_repr(content)
    except MemoryError:
        raise
    except Exception as error:  # Pulser and its schema fail in more ways than they list
        cause = " ".join(str(error).split("\n")[0].split())[:120]
        raise InputError(f"Pulser cannot open this sequence ({cause}): save it again with to_abstract_repr()") from None
    if sequence.is_parametrized() or sequence.is_register_mappable():
        raise InputError("the Pulser sequence has variables: give them values with build(), and save the result")
    if not 0 < sequence.get_duration() <= _LONGEST_NS:
        raise InputError(f"the Pulser sequence lasts {sequence.get_duration()} ns, and must last 1 to {_LONGEST_NS} ns")
    return sequence


def _one_drive(by_atom: list[np.ndarray]) -> np.ndarray:
    """From each atom's (Ω, δ, φ) to the rows of one drive; and, if the atoms differ, of which of them it reaches."""
    if all(np.array_equal(by_atom[0], each) for each in by_atom):
        return by_atom[0]
    is_driven = np.array([each[:2].any(axis=0) for each in by_atom])
    if len(by_atom) != 2 or np.any(is_driven.all(axis=0) & (by_atom[0] != by_atom[1]).any(axis=0)):
        raise InputError(
            "the Pulser sequence drives its atoms differently at one time, or addresses more than two: a waveform has "
            "one drive, on one atom or on both"
        )
    # Where neither atom is driven, as at the dark end of a pulse, the last choice of atoms stays.
    is_lit = is_driven.any(axis=0)
    latest = np.maximum.accumulate(np.where(is_lit, np.arange(is_driven.shape[1]), np.argmax(is_lit)))
    return np.vstack([np.where(is_driven[0, latest], *by_atom), is_driven[:, latest]])


def _about_the_register(sequence: Any) -> list[str]:
    positions_um = [np.asarray(each, dtype=float) for each in sequence.register.qubits.values()]
    if len(positions_um) != 2:
        return ["The sequence's register is not used: the scenario gives the two atoms and their blockade."]
    distance_um = float(np.linalg.norm(positions_um[0] - positions_um[1]))
    blockade_mhz = to_mhz(sequence.device.interaction_coeff / distance_um**6)
    return [
        f"The sequence's atoms stand {distance_um:.4g} µm apart, which gives B = {blockade_mhz:.4g} MHz on its device. "
        "The scenario's blockade is used instead, and the device's modulator is not applied."
    ]


def _table(content: str) -> SequenceTable:
    sequence = _sequence(content)
    from pulser.sampler import sample  # noqa: PLC0415

    by_basis = sample(sequence).to_nested_dict(all_local=True)["Local"]
    samples = by_basis.get(_BASIS)
    if not samples:
        raise InputError(f"the Pulser sequence has no pulse on a {_BASIS} channel")
    dark = np.zeros((3, sequence.get_duration()))
    driven = {atom: np.array([own["amp"], own["det"], own["phase"]], dtype=float) for atom, own in samples.items()}
    drive = _one_drive([driven.get(atom, dark) for atom in sequence.register.qubit_ids])
    rows = np.vstack([drive.T, np.full(len(drive), np.nan)])  # a last row with only a time marks the end
    return SequenceTable(
        values=np.column_stack([np.arange(len(rows)), rows]),
        row_numbers=np.arange(len(rows)) + 1,
        headings=(_HEADINGS[: 1 + len(drive)],),
        preamble=(),
        footer=(),
        form="from a Pulser sequence",
        left_out=tuple(f"the pulses in Pulser's {basis} basis" for basis in by_basis if basis != _BASIS),
        remarks=tuple(_about_the_register(sequence)),
    )


def table_of_sequence(raw: bytes) -> SequenceTable:
    """Pulser does the reading, in a child process: one number in the file can ask it for any amount of memory."""
    content = text.decode(raw, what="Pulser", max_bytes=_MAX_BYTES)
    try:
        keys = json.loads(content).keys()
    except (ValueError, RecursionError):
        raise InputError("the waveform file starts as JSON does, but is not valid JSON: save it again") from None
    if not {"operations", "channels"} <= keys:
        raise InputError(
            "the waveform file is JSON, but not a sequence as Pulser's to_abstract_repr() writes it: save it with "
            "that, or as a table"
        )
    return child.call(
        functools.partial(_table, content),
        what="reading the Pulser sequence",
        allowance=_ALLOWANCE,
        advice="shorten the sequence, or save it again",
    )
