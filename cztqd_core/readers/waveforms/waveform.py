"""A waveform file, checked and made into a schedule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np

from cztqd_core.base import text
from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.base.units import NS_PER_US, Reals, from_mhz
from cztqd_core.drive.pulses.sampled import NEGLIGIBLE_DOUBT, SampledPulse
from cztqd_core.drive.schedule import Schedule
from cztqd_core.readers.waveforms import exported, joining
from cztqd_core.readers.waveforms.joining import Samples
from cztqd_core.readers.waveforms.names import LABELS
from cztqd_core.readers.waveforms.photodiode import Recovery, recover
from cztqd_core.readers.waveforms.pulser_file import SequenceTable
from cztqd_core.readers.waveforms.record import MAX_BYTES, Record, read_record

SIGNS = {
    "cztqd": "Signs: cztqd's, H = (Ω/2)·exp(iφ)|1⟩⟨r| + h.c. + Δ|r⟩⟨r|. Pulser and RydOpt have the opposite of both.",
    "pulser": "Signs: Pulser's, H = (Ω/2)·exp(−iφ)|1⟩⟨r| + h.c. − Δ|r⟩⟨r|, so the detuning and phase were negated.",
}
_CANCELLED = 0.05  # of Δ_B


@dataclass(frozen=True, eq=False)
class Waveform:
    """A drive from a file.

    Attributes:
        description: What was read and in which units, one line per fact.
        warnings: What was assumed or left out. They are among the warnings of each result.
        photodiode: For a photodiode's trace, each step from its signal to Ω; otherwise None.
    """

    description: tuple[str, ...]
    warnings: tuple[str, ...]
    _schedule: Schedule
    photodiode: Recovery | None = None

    @property
    def excitation(self) -> str:
        """What the scenario's `excitation` must be: "dipole" for one laser, "quadrupole" for two."""
        return "dipole" if self._schedule.intermediate_detuning is None else "quadrupole"


def _check_options(hold: object, signs: object, peak_mhz: object) -> None:
    if not isinstance(hold, bool | np.bool_):
        raise not_allowed("hold", hold, "True or False")
    if not isinstance(signs, str) or signs not in SIGNS:
        raise not_allowed("signs", signs, " or ".join(SIGNS))
    if isinstance(peak_mhz, bool) or not isinstance(peak_mhz, int | float | np.integer | np.floating | None):
        raise not_allowed("photodiode_peak_mhz", peak_mhz, "a number")


def _two_photon_detuning(red: Reals, blue: Reals | None) -> tuple[Reals, list[str]]:
    """From a column that names the red laser. Only its size tells whether it is that laser's own detuning."""
    if blue is None or np.abs(red).max() < np.abs(blue).max() / 2:
        return red, [] if blue is None else ["The red detuning is small, so it was taken as the two-photon detuning."]
    if np.abs(red + blue).max() > np.abs(blue).max() / 2:
        raise InputError(
            "the red and the blue detuning do not nearly cancel, as two lasers near a two-photon resonance do: negate "
            "one of them, or give the two-photon detuning in a column named detuning"
        )
    return red + blue, ["Each laser has its own detuning, so their sum was taken as the two-photon detuning."]


def _samples_of(record: Record, signs: str, recovery: Recovery | None, warnings: list[str]) -> Samples:
    times_us, series = record.times_us, dict(record.series)
    if "detuning" in series and "detuning_blue" in series:
        is_own = np.abs(series["detuning"] + series["detuning_blue"]) < _CANCELLED * np.abs(series["detuning_blue"])
        if is_own.all():  # no gate has a two-photon detuning of −Δ_B, whatever the column is called
            series["detuning_red"] = series.pop("detuning")
    if "detuning_red" in series:
        series["detuning"], remarks = _two_photon_detuning(series.pop("detuning_red"), series.get("detuning_blue"))
        warnings += remarks
    if recovery:
        del series["signal"]
        if "phase" in series:
            series["phase"] = np.unwrap(series["phase"])
        series = {name: np.interp(recovery.times_us, times_us, values) for name, values in series.items()}
        times_us, series["omega"] = recovery.times_us, from_mhz(recovery.rabi_mhz)
    elif "i" in series:
        series["omega"] = series.pop("i") + 1j * series.pop("q")
    series = dict.fromkeys(("detuning", "phase"), np.zeros_like(times_us)) | series
    if signs == "pulser":
        series |= {name: -series[name] for name in ("detuning", "phase", "detuning_blue") if name in series}
        series["omega"] = np.conj(series["omega"])
    return Samples(times_us, series)


def _joined(samples: Samples, record: Record, hold: bool, is_guessed: bool) -> tuple[Samples, str, list[str]]:
    """With a line that says how, and warnings."""
    is_generated = (hold or is_guessed) and exported.is_iq_export(record)
    if hold or is_generated or record.has_end_row:
        samples, warnings = joining.held(samples, has_end_row=record.has_end_row, is_generated=is_generated)
        if not hold:
            reason = "The last row has only a time" if record.has_end_row else "The file is laid out as an I/Q export"
            warnings.append(f"{reason}, so each row was held until the next.")
        return samples, "Interpolation: none; each row is held until the next.", warnings
    joining.check_gaps(samples, record)
    warnings = joining.phase_doubts(samples, record)
    if is_guessed and exported.is_two_photon_export(record):
        samples, restored = exported.with_jumps_restored(samples)
        if restored:
            warnings.append(
                f"The file is laid out as a CSV export, so rows that straddle a jump were made sharp again: {restored}."
            )
    jumps = np.count_nonzero((np.diff(samples.times_us) == 0) & samples.changes)
    line = "Interpolation: straight lines between rows (not held), and the phase takes the short way round."
    if jumps:
        line += f" Jumps, as two rows at one time: {jumps}."
    return samples, line, warnings


def _doubt_of_the_fit(schedule: Schedule) -> list[str]:
    doubt = sum(cast(SampledPulse, segment.pulse).fidelity_doubt for segment in schedule.segments)
    if doubt <= NEGLIGIBLE_DOUBT * len(schedule.segments):
        return []
    return [
        f"The rows hold more fine detail or noise than the solver keeps, which leaves F₀ in doubt by up to about "
        f"{doubt:.1e}. Smooth the waveform if that detail is not meant."
    ]


def parse_waveform(
    raw: bytes,
    *,
    hold: bool = False,
    signs: str = "cztqd",
    columns: str | Sequence[str] | None = None,
    photodiode_peak_mhz: float | None = None,
    sample_interval_ns: float | None = None,
) -> Waveform:
    """As `read_waveform`, from a file's content."""
    _check_options(hold, signs, photodiode_peak_mhz)
    is_trace = photodiode_peak_mhz is not None
    record = read_record(raw, columns, is_trace=is_trace, hold=hold, sample_interval_ns=sample_interval_ns)
    description, warnings, recovery = [record.summary, *record.description], list(record.warnings), None
    if isinstance(record.columns.table, SequenceTable):
        hold, signs = True, "pulser"
        warnings += record.columns.table.remarks
    if photodiode_peak_mhz is not None:
        recovery = recover(record.times_us, record.series["signal"], float(photodiode_peak_mhz))
        warnings += recovery.warnings
    samples = _samples_of(record, signs, recovery, warnings)
    missing = [name for name in ("detuning", "phase") if not {name, f"{name}_red"} & record.series.keys()]
    if np.iscomplexobj(samples.series["omega"]):
        missing = [name for name in missing if name != "phase"]
    description += [f"{LABELS[name]}: no column, so taken as 0." for name in missing]
    if recovery:
        description += [*recovery.description, "Interpolation: straight lines between samples (not held)."]
        if missing:
            warnings.append(
                f"A photodiode sees only intensity, so the {' and the '.join(missing)} had to be taken as 0."
            )
        if hold:
            warnings.append("A photodiode's samples are points on a curve, so they were not held.")
    else:
        samples, how, doubts = _joined(samples, record, hold, is_guessed=columns is None)
        samples, cropping = joining.cropped(samples)
        description.append(how)
        warnings += doubts + cropping
    times = record.columns.having("time")
    source = f"the times, which are in {record.columns.table.label(times[0])}" if times else "the sample interval"
    schedule = joining.schedule_of(samples, source)
    warnings += _doubt_of_the_fit(schedule)
    if not math.isclose(schedule.duration_us, np.ptp(record.times_us)):
        description.append(f"The gate lasts {schedule.duration_us * NS_PER_US:.6g} ns.")
    return Waveform((*description, SIGNS[signs]), tuple(warnings), schedule, recovery)


def read_waveform(
    path: str | Path,
    *,
    hold: bool = False,
    signs: str = "cztqd",
    columns: str | Sequence[str] | None = None,
    photodiode_peak_mhz: float | None = None,
    sample_interval_ns: float | None = None,
) -> Waveform:
    """Read a table of time, Rabi frequency, and optionally detuning and phase. docs/waveforms.md gives the format.

    Args:
        path: The file: text, .xlsx, .npy, .npz, .mat, or a Pulser sequence.
        hold: Hold each row until the next, as a generator does, in place of straight lines between rows.
        signs: "cztqd", or "pulser" for a file whose detuning and phase have the opposite signs.
        columns: What each column of numbers is, if the header does not say: "time_ns,omega_mhz,-,phase_rad".
        photodiode_peak_mhz: Read the file as a photodiode's trace of a pulse with this peak of Ω/2π.
        sample_interval_ns: The time from one row to the next, for a file that has no times.

    Returns:
        A waveform to pass to `simulate`, `error_budget` or `robustness`. Its `.description` says what was read, and its
        `.warnings` what was assumed or left out.

    Raises:
        InputError: If the file is damaged, or a column would be a guess. The message says what would settle it.

    Example:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = Path(folder, "square.csv").write_text("time_ns,omega_mhz\\n0,10\\n100,10\\n")
        ...     read_waveform(f"{folder}/square.csv").description[0]
        '2 rows, separated by commas; 100 ns from first to last.'
    """
    raw = text.read_bytes(path, max_bytes=MAX_BYTES)
    return parse_waveform(
        raw,
        hold=hold,
        signs=signs,
        columns=columns,
        photodiode_peak_mhz=photodiode_peak_mhz,
        sample_interval_ns=sample_interval_ns,
    )
