"""A file's columns as series in µs, rad/µs and rad, with their times put in order."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.errors import InputError, is_number, not_allowed
from cztqd_core.base.units import NS_PER_US, Integers, Reals, to_mhz
from cztqd_core.readers.tables import NumberTable, find_table
from cztqd_core.readers.waveforms import pulser_file
from cztqd_core.readers.waveforms.columns import Columns
from cztqd_core.readers.waveforms.names import FACTORS, LABELS, SKIP, SPELLING, is_known

MAX_BYTES, MAX_ROWS = 150_000_000, 2_000_000
_LARGEST_MHZ = dict.fromkeys(("omega", "i", "q", "omega_blue"), 5000.0) | {"detuning": 20_000.0}
_LARGEST_MHZ |= dict.fromkeys(("detuning_blue", "detuning_red"), 1e6)
_LARGEST = 1e16  # of anything else
_SYMBOLS = {"omega": "Ω", "detuning": "Δ", "i": "I", "q": "Q", "omega_blue": "Ω_B", "detuning_blue": "Δ_B"}
_SYMBOLS |= {"detuning_red": "Δ_R"}
_STEP_RANGE_NS = (1e-6, 1e6)
# Rounding is told from jumps and from uneven steps by being frequent, and by fitting an even grid.
_FEWEST_ROUNDED_STEPS, _LEAST_ROUNDING, _MOST_RESIDUAL = 8, 0.05, 1.2


@dataclass(frozen=True, eq=False)
class Record:
    columns: Columns
    row_numbers: Integers
    times_us: Reals  # they never fall
    series: dict[str, np.ndarray]  # by quantity; only "omega" may be complex
    has_end_row: bool  # the last row gave only a time, and repeats the one before here
    description: list[str]  # of the columns
    warnings: list[str]
    has_several_clocks: bool = False  # then its rows are merged, and are not the file's

    @property
    def summary(self) -> str:
        span_ns = np.ptp(self.times_us) * NS_PER_US
        return f"{len(self.times_us)} rows, {self.columns.table.form}; {span_ns:.6g} ns from first to last."

    def step(self, index: int) -> str:
        """For messages."""
        columns = self.columns
        start, end, unit = *self.times_us[index : index + 2], "µs"
        for column in columns.having("time"):
            unit = columns.roles[column].unit or ""
            start, end = start / FACTORS["time"][unit], end / FACTORS["time"][unit]
        return f"row {self.row_numbers[index + 1]}: time goes from {start:.9g} to {end:.9g} {SPELLING.get(unit, unit)}"


def parse_table(raw: bytes) -> NumberTable:
    if pulser_file.is_json(raw):
        return pulser_file.table_of_sequence(raw)
    return find_table(raw, what="waveform", max_bytes=MAX_BYTES, max_rows=MAX_ROWS, min_columns=1, is_known=is_known)


def _without_rounding(stamps: Reals, series: dict[str, np.ndarray]) -> Reals | None:
    """The even grid that these stamps were rounded from, if they were."""
    steps = np.diff(stamps)
    spread = np.ptp(steps)  # the last digit that was kept
    if steps.min() < 0 or spread <= _LEAST_ROUNDING * steps.mean():
        return None
    is_short, is_long = steps < steps.min() + spread / 4, steps > steps.max() - spread / 4
    is_a_digit = steps.min() == 0 or abs(math.remainder(math.log10(spread), 1)) < 1e-3
    is_staircase = not any(np.diff(values)[is_long].any() for values in series.values())
    if min(is_long.sum(), is_short.sum()) < _FEWEST_ROUNDED_STEPS or not is_a_digit or is_staircase:
        return None
    rows, elapsed = np.arange(len(stamps)), stamps - stamps[0]
    fitted = np.polyfit(rows, elapsed, 1)[0]
    # A clock's step is most likely the one of fewest digits that leaves every stamp within its rounding.
    plain = (float(f"{fitted:.{digits}g}") for digits in (1, 2, 3, 4))
    step = next((each for each in plain if np.ptp(elapsed - each * rows) <= spread * (1 + 1e-6)), fitted)
    residuals = elapsed - step * rows
    return stamps[0] + residuals.mean() + step * rows if np.ptp(residuals) <= _MOST_RESIDUAL * spread else None


def _converted(columns: Columns, column: int, rows: slice) -> tuple[np.ndarray, str]:
    table, quantity = columns.table, columns.roles[column].quantity or SKIP
    is_complex = quantity == "omega" and table.is_complex(column)
    raw = table.complex_column(column, rows) if is_complex else table.column(column, rows)
    unit, largest_mhz = columns.roles[column].unit or "", _LARGEST_MHZ.get(quantity)
    with np.errstate(over="ignore", invalid="ignore"):  # absurd values are refused just below
        values = raw * FACTORS.get(quantity, {}).get(unit, 1.0)
        sizes = to_mhz(np.abs(values))
    if len(over := np.flatnonzero(~(sizes <= (largest_mhz or _LARGEST)))):
        raise InputError(
            f"row {table.row_numbers[rows][over[0]]}, {table.label(column)}: {raw[over[0]]:g} "
            f"{SPELLING.get(unit, unit)} is "
            f"{f'beyond the limit of {largest_mhz:g} MHz' if largest_mhz else 'too large'}: check the unit"
        )
    line = columns.describe(column, raw)
    if quantity in _SYMBOLS:
        shown = sizes if is_complex else to_mhz(values)
        line += f", read as {_SYMBOLS[quantity]}/2π from {shown.min():.6g} to {shown.max():.6g} MHz"
    return values, f"{line}."


def _rows_with_values(columns: Columns, quantities: list[str]) -> tuple[slice, bool]:
    """And whether a row with only a time follows them. An oscilloscope may leave a channel blank at either end."""
    table, places = columns.table, [columns.having(quantity)[0] for quantity in quantities]
    count = len(table.values)
    filled = np.flatnonzero(~np.isnan(table.values[:, places]).all(axis=1))
    if columns.is_trace and len(filled):
        return slice(filled[0], filled[-1] + 1), False
    has_end_row = all(table.cell(count - 1, place).lower() in ("", "nan") for place in places)
    return slice(0, count - has_end_row), has_end_row


def _times_by_step(columns: Columns, count: int, first: int) -> tuple[Reals, str]:
    step_us = columns.settings.step_us or 0.0
    source = "as you gave it" if columns.settings.given_step_us else "as the file's settings say"
    times_us = columns.settings.start_us + np.arange(first, first + count, dtype=np.float64) * step_us
    return times_us, f"Time: no column, so a row every {step_us * NS_PER_US:.6g} ns, {source}."


def _check_order(record: Record) -> None:
    steps_us = np.diff(record.times_us)
    if len(falling := np.flatnonzero(steps_us < 0)):
        raise InputError(f"{record.step(falling[0])}; it must not run backwards")
    changes = np.any([np.diff(values) != 0 for values in record.series.values()], axis=0)
    if len(stalled := np.flatnonzero((steps_us[:-1] == 0) & (steps_us[1:] == 0) & changes[:-1] & changes[1:])):
        raise InputError(f"{record.step(stalled[0] + 1)}, a third row at one time; two make a jump. Save more digits")


def _before_and_after(times_us: Reals, own_times_us: Reals, values: np.ndarray, hold: bool) -> tuple[np.ndarray, ...]:
    """One control just before and just after each time. Outside its own times it keeps its nearest value."""
    limits = []
    for side in ("left", "right"):
        later = np.searchsorted(own_times_us, times_us, side=side)
        first, second = np.clip([later - 1, later], 0, len(values) - 1)
        spans_us = own_times_us[second] - own_times_us[first]
        along = np.divide(times_us - own_times_us[first], spans_us, out=np.zeros_like(times_us), where=spans_us > 0)
        limits.append(values[first] if hold else (1 - along) * values[first] + along * values[second])
    return tuple(limits)


def _on_one_clock(timed: Mapping[str, tuple[Reals, np.ndarray]], *, hold: bool) -> tuple[Reals, dict[str, np.ndarray]]:
    """Every control at every time of any, so that each keeps its own lines and jumps. A jump takes two rows."""
    times_us = np.unique(np.concatenate([own_times_us for own_times_us, _ in timed.values()]))
    limits = {}
    for quantity, (own_times_us, values) in timed.items():
        smooth = np.unwrap(values) if quantity == "phase" else values
        limits[quantity] = np.column_stack(_before_and_after(times_us, own_times_us, smooth, hold))
    jumps = np.any([~np.isclose(each[:, 0], each[:, 1], rtol=1e-12, atol=0) for each in limits.values()], axis=0)
    is_row = np.column_stack([jumps & (not hold), np.ones_like(jumps)])
    return np.repeat(times_us, is_row.sum(axis=1)), {quantity: each[is_row] for quantity, each in limits.items()}


def _on_several_clocks(columns: Columns, warnings: list[str], hold: bool) -> Record:
    """Each control ends where its times do, which may be above the end of the table."""
    table, timed, description = columns.table, {}, []
    for quantity, clock in columns.clocks().items():
        column = columns.having(quantity)[0]
        filled = np.flatnonzero(~np.isnan(table.values[:, [clock, column]]).all(axis=1))
        if len(filled) < 2:
            raise InputError(f"{table.label(column)} has fewer than 2 rows of numbers, and needs at least 2")
        rows = slice(0, filled[-1] + 1)
        times_us, _ = _converted(columns, clock, rows)
        values, line = _converted(columns, column, rows)
        _check_order(Record(columns, table.row_numbers[rows], times_us, {quantity: values}, False, [], []))
        timed[quantity] = times_us, values
        description.append(f"{line} Its times are in {table.label(clock)}.")
    times_us, series = _on_one_clock(timed, hold=hold)
    slack_us = 1e-6 * np.ptp(times_us)
    for quantity, (own_us, _) in timed.items():
        if own_us[0] > times_us[0] + slack_us or own_us[-1] < times_us[-1] - slack_us:
            warnings.append(f"The times of the {LABELS[quantity]} do not span the gate, so its end values were kept.")
    row_numbers = np.arange(len(times_us)) + 1
    return Record(columns, row_numbers, times_us, series, hold, description, warnings, has_several_clocks=True)


def _step_us(sample_interval_ns: object) -> float | None:
    if sample_interval_ns is None:
        return None
    low, high = _STEP_RANGE_NS
    if not is_number(sample_interval_ns) or not low <= sample_interval_ns <= high:
        raise not_allowed("sample_interval_ns", sample_interval_ns, f"a number from {low:g} to {high:g} ns")
    return float(sample_interval_ns) / NS_PER_US


def read_record(
    raw: bytes,
    names: str | Sequence[str] | None,
    *,
    is_trace: bool,
    hold: bool = False,
    sample_interval_ns: float | None = None,
) -> Record:
    step_us = _step_us(sample_interval_ns)
    table = parse_table(raw)
    columns = Columns(table, is_trace=is_trace, step_us=step_us)
    if len(table.values) < 2:
        raise InputError("the waveform has 1 row of numbers, and needs at least 2")
    if names is None:
        columns.guess()
    else:
        columns.take(names)
    columns.check(is_guessed=names is None)
    warnings = columns.notes(is_guessed=names is None)
    if len(columns.having("time")) > 1:
        return _on_several_clocks(columns, warnings, hold)

    quantities = [quantity for quantity in LABELS if quantity not in ("time", SKIP) and columns.having(quantity)]
    rows, has_end_row = _rows_with_values(columns, quantities)
    timed = slice(rows.start, rows.stop + has_end_row)
    row_numbers = table.row_numbers[timed]
    if len(row_numbers) < 2:
        raise InputError("the waveform has 1 row with a signal, and needs at least 2")
    if blank := len(table.values) - len(row_numbers):
        warnings.append(f"Left out: {blank} rows with no signal, at the start or the end.")
    if columns.having("time"):
        times_us, line = _converted(columns, columns.having("time")[0], timed)
    else:
        times_us, line = _times_by_step(columns, len(row_numbers), rows.start)
        warnings += [] if step_us else [line]
    series, description = {}, [line]
    for quantity in quantities:
        values, line = _converted(columns, columns.having(quantity)[0], rows)
        series[quantity] = np.append(values, values[-1:]) if has_end_row else values
        description.append(line)
    columns.table = table = table.without_cells()

    is_paired = is_trace and np.array_equal(times_us[::2], times_us[1::2])
    if not is_paired and (even_us := _without_rounding(times_us, series)) is not None:
        times_us = even_us
        step_ns = (times_us[1] - times_us[0]) * NS_PER_US
        warnings.append(f"The times look rounded, so they were replaced by even steps of {step_ns:.6g} ns.")
    if is_trace and np.all(np.diff(times_us) >= 0) and np.any(np.diff(times_us) == 0):  # as peak detection saves them
        times_us, firsts, counts = np.unique(times_us, return_index=True, return_counts=True)
        series = {name: np.add.reduceat(values, firsts) / counts for name, values in series.items()}
        row_numbers = row_numbers[firsts]
        warnings.append("Rows at one time were averaged.")
    record = Record(columns, row_numbers, times_us, series, has_end_row, description, warnings)
    _check_order(record)
    return record
