"""A spectrum file, checked and converted."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cztqd_core.base import text
from cztqd_core.base.errors import InputError, quote
from cztqd_core.base.numbers import hertz_text, rms_text
from cztqd_core.base.units import Reals
from cztqd_core.readers.spectra import analyser, bands, doubts, units
from cztqd_core.readers.spectra.analyser import Converted, Setup
from cztqd_core.readers.spectra.beat import BeatTrace
from cztqd_core.readers.spectra.columns import MAX_BYTES, chosen_columns, parse_table
from cztqd_core.readers.spectra.header import Header, angular_unit_in, header_of
from cztqd_core.readers.spectra.units import Unit
from cztqd_core.readers.tables import NumberTable
from cztqd_core.scenario.spectrum import HIGHEST_HZ, Spectrum

# An rms beyond these is no noise on a laser, but a wrong unit: 100 GHz, and ten times the mean intensity.
_MOST_VARIANCE = {units.FREQUENCY_KEY: 1e22, units.INTENSITY_KEY: 100.0}
_LOWEST_HZ, _HIGHEST_CARRIER_HZ = 1e-9, 1e12
_SURELY_IN_HZ = 1e7  # in kHz, an analyser's frequencies this large would be over 10 GHz
_NO_SETUP = Setup()


@dataclass(frozen=True)
class MeasuredSpectrum:
    """A spectrum from a file.

    Attributes:
        values: To pass to `Scenario.with_values`. Its one key is `laser.frequency_spectrum` or
            `laser.intensity_spectrum`, by the unit.
        description: What was read and how it was converted, one line per fact.
        warnings: What looks like a slip, such as a header that names another unit.
    """

    values: dict[str, Spectrum]
    description: tuple[str, ...]
    warnings: tuple[str, ...]
    _beat: BeatTrace | None = field(default=None, compare=False, repr=False)


def beat_trace_of(measured: MeasuredSpectrum) -> BeatTrace | None:
    return measured._beat


def _is_doubled(unit: Unit, one_sided: object) -> bool:
    if isinstance(one_sided, bool | np.bool_) or (one_sided is None and unit.fixes_sides):
        return not one_sided and not unit.fixes_sides
    fault = "one_sided is not given" if one_sided is None else f"one_sided = {quote(one_sided)} is not allowed"
    raise InputError(
        f"{fault}: it must be True if the positive frequencies hold all the power, or False if they hold half of it"
    )


def _frequency_unit(table: NumberTable, column: int, header: Header, given: str | None, unit: Unit) -> str:
    angular = header.angular_unit or (angular_unit_in(given) if isinstance(given, str) else None)
    if angular:
        raise InputError(
            f"the frequencies are angular, in {angular}, which leaves a factor of 2π open in the density too. Save "
            "f = ω/2π in Hz, and the density per hertz: a density of angular frequency whose integral over ω is the "
            "variance in (rad/s)² is divided by 2π to give Hz²/Hz, and one in rad/µs is first multiplied by 10⁶"
        )
    if given is not None:
        return units.frequency_unit_named(given)
    if header.frequency_unit:
        return header.frequency_unit
    if unit.is_power and np.nan_to_num(table.values[:, column]).max() >= _SURELY_IN_HZ:
        return "Hz"
    raise InputError(
        f"the file does not give the unit of its frequencies, in {table.label(column)}: set frequency_unit to Hz, kHz, "
        "MHz or GHz"
    )


def _refuse(table: NumberTable, column: int, is_faulty: np.ndarray, fault: str) -> None:
    if len(rows := np.flatnonzero(is_faulty)):
        value = table.values[rows[0], column]
        raise InputError(f"row {table.row_numbers[rows[0]]}, {table.label(column)}: {value:g} {fault}")


def _averaged(frequencies_hz: Reals, densities: Reals) -> tuple[Reals, Reals]:
    """Sorted, with the mean power where a frequency is repeated."""
    distinct_hz, places, counts = np.unique(frequencies_hz, return_inverse=True, return_counts=True)
    return distinct_hz, np.bincount(places, densities) / counts


def _conversion(unit: Unit, is_doubled: bool) -> str:
    sides = "half of the one-sided S_φ by definition" if unit.fixes_sides else f"{'two' if is_doubled else 'one'}-sided"
    target = "Hz²/Hz" if unit.key == units.FREQUENCY_KEY else "1/Hz"
    formula = f"{'2 × ' * is_doubled}{unit.formula}"
    return f"{unit.quantity} x in {unit.name}, {sides}: the one-sided spectrum is {formula}, in {target}."


@dataclass(frozen=True, eq=False)
class _Rows:
    frequencies_hz: Reals
    values: Reals
    counted: dict[str, int]  # what was done to how many rows


def _rows(
    table: NumberTable, columns: tuple[int, int], hertz: float, unit: Unit, *, is_doubled: bool, is_beat: bool
) -> _Rows:
    """A beat note keeps its own frequencies, which may be high, or signed offsets."""
    across, up = columns
    signed = table.column(across)
    if not is_doubled and not is_beat:
        fault = "is a negative frequency, which only a two-sided spectrum has"
        if np.all(signed < 0):
            fault += f"; if this column holds the levels, give columns=({up + 1}, {across + 1})"
        _refuse(table, across, signed < 0, fault)
    _refuse(table, across, (signed != 0) & (np.abs(signed) < _LOWEST_HZ / hertz), "is too low a frequency")
    highest_hz = _HIGHEST_CARRIER_HZ if is_beat else HIGHEST_HZ
    is_too_high = np.abs(signed) > highest_hz / hertz
    is_void_at_zero = (signed == 0) & ~np.isfinite(table.values[:, up])  # as 1/f noise and logarithms leave it
    is_used = ~is_too_high & ~is_void_at_zero
    values = table.column(up, is_used)
    frequencies_hz = (signed if is_beat else np.abs(signed))[is_used] * hertz
    if not unit.is_decibels:
        fault = (
            f"is negative, which a spectrum in {unit.name} cannot be: if it is in decibels, use dBc/Hz, dB/Hz or dBm"
        )
        _refuse(table, up, is_used & (table.values[:, up] < 0), fault)
    distinct = len(np.unique(frequencies_hz))
    if distinct < 2:
        raise InputError(
            f"a spectrum needs at least 2 different frequencies up to {hertz_text(highest_hz)}, and this has "
            f"{distinct}{': check their unit' * bool(is_too_high.any())}"
        )
    counted = {
        f"Rows above {hertz_text(highest_hz)}, left out": int(is_too_high.sum()),
        "Rows at 0 Hz with no value, left out": int(is_void_at_zero.sum()),
        "Rows at negative frequencies, mirrored": 0 if is_beat else int((signed < 0).sum()),
        "Rows that repeat a frequency, averaged in power": len(values) - distinct,
        "Lines above the table, skipped": len(table.preamble) - len(table.headings),
        "Lines below the table, skipped": len(table.footer),
    }
    return _Rows(frequencies_hz, values, counted)


def _bands_of(found: Converted, absurd: str) -> Spectrum:
    """`absurd` is the message for values that no laser has."""
    is_kept = found.frequencies_hz <= HIGHEST_HZ
    frequencies_hz, densities = found.frequencies_hz[is_kept], found.densities[is_kept]
    if len(frequencies_hz) < 2:
        raise InputError(
            f"the trace has no sidebands within {hertz_text(HIGHEST_HZ)}: check the unit of its frequencies"
        )
    rough_variance = np.sum(np.diff(frequencies_hz) * np.sqrt(densities[:-1] * densities[1:]))
    if not (rough_variance <= _MOST_VARIANCE[found.key] and np.all(densities < 1e30)):
        raise InputError(absurd)
    return bands.reduced(frequencies_hz, densities)


def parse_spectrum(
    raw: bytes,
    *,
    unit: str | None = None,
    one_sided: bool | None = None,
    frequency_unit: str | None = None,
    columns: object = None,
    setup: Setup = _NO_SETUP,
) -> MeasuredSpectrum:
    """As `read_spectrum`, from a file's content."""
    if unit is not None or not setup.given:  # before a large file is parsed
        _is_doubled(units.unit_named(unit), one_sided)
    table = parse_table(raw)
    across, up = pair = chosen_columns(table, columns)
    header = header_of(table, across, up)
    given = units.unit_named(header.unit if unit is None else unit)
    is_doubled = _is_doubled(given, one_sided)
    setup.check(given)
    frequency_unit = _frequency_unit(table, across, header, frequency_unit, given)
    hertz = units.FREQUENCY_UNITS_HZ[frequency_unit]
    rows = _rows(table, pair, hertz, given, is_doubled=is_doubled, is_beat=setup.beat_note)

    said = f". The header says {quote(header.unit)}" if header.unit not in (None, given.name) else ""
    with np.errstate(over="ignore", invalid="ignore"):  # absurd values are refused
        own = given.density(rows.values, rows.frequencies_hz)
        frequencies_hz, densities = _averaged(rows.frequencies_hz, (1 + is_doubled) * own)
        if given.is_power:
            analyser.check_levels(rows.values, table.label(up))
            found = analyser.converted(frequencies_hz, densities, given, setup, header)
        else:
            found = Converted(given.key, frequencies_hz, densities, [_conversion(given, is_doubled)], [])
        spectrum = _bands_of(
            found,
            f"{table.label(up)} reaches {rows.values.max():g} {given.name}, far more noise than a laser has: check the "
            f"unit{' and the sign' * given.is_decibels}{said}",
        )
        levels = _averaged(rows.frequencies_hz, 10 ** (rows.values / 10) if given.is_decibels else rows.values)[1]

    rms = rms_text(math.fsum(spectrum.powers), is_relative=found.key == units.INTENSITY_KEY)
    description = (
        f"Rows {table.row_numbers[0]} to {table.row_numbers[-1]}, {table.form}.",
        f"Frequency f: {table.label(across)}, in {frequency_unit}. Values x: {table.label(up)}, from "
        f"{rows.values.min():.4g} to {rows.values.max():.4g}.",
        *found.description,
        *(f"{what}: {count}." for what, count in rows.counted.items() if count),
        f"Kept as {len(spectrum.powers)} bands from {hertz_text(spectrum.edges_hz[0])} to "
        f"{hertz_text(spectrum.edges_hz[-1])}, and zero outside: {rms} rms.",
    )
    warnings = (
        *doubts.of_header(table, pair, header, frequency_unit, given, is_doubled),
        *found.warnings,
        *([] if found.beat else doubts.of_carrier(frequencies_hz, levels)),
        *doubts.of_shape(found.frequencies_hz, found.densities),
        *doubts.of_size(found.key, spectrum),
        *([f"Left out: {'; '.join(table.left_out[:8])}."] if table.left_out else []),
    )
    return MeasuredSpectrum({found.key: spectrum}, description, warnings, found.beat.trace if found.beat else None)


def read_spectrum(
    path: str | Path,
    *,
    unit: str | None = None,
    one_sided: bool | None = None,
    frequency_unit: str | None = None,
    columns: tuple[int, int] | None = None,
    dc_volts: float | None = None,
    impedance_ohm: float | None = None,
    beat_note: bool = False,
    beat_share: float | None = None,
    rbw_hz: float | None = None,
) -> MeasuredSpectrum:
    """Read a laser's measured noise from a table of frequencies and densities. docs/laser.md gives the format.

    Each value x at frequency f becomes a one-sided density S, and then the power in up to 300 bands:

        frequency noise, in Hz²/Hz    "Hz^2/Hz": x    "Hz/sqrt(Hz)": x²    "rad^2/Hz": f² x    "dBc/Hz": 2 f² 10^(x/10)
        intensity noise, in 1/Hz      "1/Hz": x       "dB/Hz": 10^(x/10)

    A spectrum analyser's trace, in "dBm" or "dBm/Hz", needs either `dc_volts` or `beat_note=True`.

    Args:
        path: The file. It needs no header, and its rows may come in any order.
        unit: One of those above. It must be given, unless it is an analyser's and the header names it.
        one_sided: True if the positive frequencies hold all the power; False if they hold half, so that S is doubled.
            It must be given, except for an analyser's trace and for "dBc/Hz", where it changes nothing: that is the
            single-sideband L(f), which is half of the one-sided phase spectrum by definition.
        frequency_unit: "Hz", "kHz", "MHz" or "GHz". It must be given if the header does not name it.
        columns: Which columns of numbers hold the frequency and the density, from 1, if there are more than two.
        dc_volts: Read the trace as a photodiode's intensity noise. This is its DC level, on the analyser's load.
        impedance_ohm: That load: 50 Ω unless given.
        beat_note: Read the trace as the frequency noise of a beat note, about the carrier that is found in it.
        beat_share: The laser's share of the beat's noise: 1 unless given, and 0.5 if the other laser is as noisy.
        rbw_hz: The analyser's resolution bandwidth. It must be given if the header does not have it.

    Returns:
        A spectrum with `.values` to pass to `Scenario.with_values`, a `.description` of what was read, and `.warnings`.

    Example:
        >>> import tempfile
        >>> from cztqd_core import Scenario
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = Path(folder, "laser.csv").write_text("Offset (kHz);L(f)\\n10;-60\\n1000;-100\\n")
        ...     measured = read_spectrum(f"{folder}/laser.csv", unit="dBc/Hz")
        ...     Scenario().with_values(measured.values).save(f"{folder}/my_lab.toml")
        >>> measured.description[-1]
        'Kept as 21 bands from 10 kHz to 1 MHz, and zero outside: 14.1 kHz rms.'
    """
    return parse_spectrum(
        text.read_bytes(path, max_bytes=MAX_BYTES),
        unit=unit,
        one_sided=one_sided,
        frequency_unit=frequency_unit,
        columns=columns,
        setup=Setup(rbw_hz, dc_volts, impedance_ohm, beat_note, beat_share),
    )
