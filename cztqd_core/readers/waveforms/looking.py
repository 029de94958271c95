"""A file before it is taken as a drive: its table, or one channel against time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.readers.tables.table import thinned
from cztqd_core.readers.waveforms.columns import Columns
from cztqd_core.readers.waveforms.names import Role
from cztqd_core.readers.waveforms.photodiode import Recovery, recover
from cztqd_core.readers.waveforms.pulser_file import SequenceTable
from cztqd_core.readers.waveforms.record import parse_table, read_record

SHOWN_COLUMNS = 12
_SHOWN_ROWS = 6


@dataclass(frozen=True, eq=False)
class Preview:
    """As much of a table as a page shows. The arrays are of the first `SHOWN_COLUMNS`, in the file's units."""

    roles: tuple[Role, ...]  # the best guess for each column; a `.quantity` or a `.unit` of None is not known
    headings: tuple[str, ...]  # empty where there is none
    first_rows: Reals  # NaN where a cell holds no number; the real part of a complex one
    curves: list[tuple[Reals, Reals]]  # each column against its rows' numbers, thinned
    has_step: bool  # in the file's settings, so that it needs no column of times
    is_sequence: bool  # of Pulser's, which leaves nothing to choose


@dataclass(frozen=True, eq=False)
class RawTrace:
    times_us: Reals  # the record's own; they never fall
    signal: Reals  # in the file's unit
    description: tuple[str, ...]
    warnings: tuple[str, ...]


def preview(raw: bytes) -> Preview:
    """The table as it was found. This fails only if there is none."""
    columns = Columns(parse_table(raw), is_trace=False)
    columns.guess()
    if not any(columns.roles[column].unit for column in columns.having("omega", "i")):
        as_trace = Columns(columns.table, is_trace=True)
        as_trace.guess()
        if columns.having("signal") or (len(columns.roles) <= 2 and as_trace.having("signal")):
            columns = as_trace
    table = columns.table
    curves = []
    for values in table.values.T[:SHOWN_COLUMNS]:
        filled = np.flatnonzero(np.isfinite(values))
        curves.append(thinned(filled.astype(float) + 1, values[filled]) if len(filled) else (np.zeros(0), np.zeros(0)))
    return Preview(
        roles=tuple(columns.roles),
        headings=tuple(map(table.heading, range(len(columns.roles)))),
        first_rows=table.values[:_SHOWN_ROWS, :SHOWN_COLUMNS].copy(),
        curves=curves,
        has_step=columns.settings.step_us is not None,
        is_sequence=isinstance(table, SequenceTable),
    )


def parse_trace(
    raw: bytes, *, columns: str | Sequence[str] | None = None, sample_interval_ns: float | None = None
) -> RawTrace:
    """An oscilloscope's time and one channel, which `columns` calls `signal`."""
    record = read_record(raw, columns, is_trace=True, sample_interval_ns=sample_interval_ns)
    others = [f"Left out: the {name}." for name in record.series if name != "signal"]
    description = record.summary, *record.description
    return RawTrace(record.times_us, record.series["signal"], description, (*record.warnings, *others))


@dataclass(frozen=True, eq=False)
class RecoveredTrace:
    recovery: Recovery
    description: tuple[str, ...]
    warnings: tuple[str, ...]


def recover_trace(
    raw: bytes,
    *,
    columns: str | Sequence[str] | None = None,
    sample_interval_ns: float | None = None,
    peak_mhz: float = 1.0,
) -> RecoveredTrace:
    """From a photodiode's file to the pulse in it."""
    trace = parse_trace(raw, columns=columns, sample_interval_ns=sample_interval_ns)
    found = recover(trace.times_us, trace.signal, peak_mhz)
    return RecoveredTrace(found, trace.description + found.description, trace.warnings + found.warnings)
