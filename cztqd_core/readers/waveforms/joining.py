"""From a record's rows to a schedule: how rows are joined, where the gate starts and ends, and whom it drives."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.drive.pulses.sampled import SampledPulse
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.readers.waveforms.record import Record

_DURATION_US = (1e-4, 20.0)
_GAP_RATIO, _GAP_NEIGHBOURS = 10, 10
_IDLE_AREA_RAD = 1e-9  # light that turns an atom by less than this is none
_LEAST_CROPPED_US = 1.0  # a shorter wait may be meant as part of the gate
_SAME_TIME = 1e-9  # of the gate: rows closer than this make a jump
_EVEN = 1e-3  # steps that differ by less than this share are even
_FEWEST_ROUNDED_STEPS, _MOST_ROUNDING = 8, 1.2  # the second is in last digits, from the earliest to the latest
_SMOOTH_STEP_RAD, _FEWEST_WRAPPED_ROWS = 0.5, 10
_MOST_SEGMENTS = 50
_DRIVES = ("drives_control", "drives_target")


@dataclass(frozen=True, eq=False)
class Samples:
    """Joined by straight lines. Two at one time are a jump."""

    times_us: Reals
    series: dict[str, np.ndarray]  # "omega", "detuning" and "phase"; perhaps the blue laser's, and the drives

    def __getitem__(self, rows: slice | np.ndarray) -> "Samples":
        return Samples(self.times_us[rows], {name: values[rows] for name, values in self.series.items()})

    @property
    def changes(self) -> np.ndarray:
        """For each step."""
        return np.any([np.diff(values) != 0 for values in self.series.values()], axis=0)

    @property
    def light(self) -> Reals:
        """For each step, the mean of the lasers' Rabi frequencies at its ends."""
        at_rows = np.abs(self.series["omega"]) + np.abs(self.series.get("omega_blue", 0.0))
        return (at_rows[:-1] + at_rows[1:]) / 2


def is_even(times_us: Reals) -> bool:
    steps_us = np.diff(times_us)
    return bool(np.ptp(steps_us) <= _EVEN * steps_us.mean())


def _even_if_rounded(times_us: Reals) -> Reals:
    """The even grid from which the times were rounded, if they stay within their last digit of one; or else they."""
    rows = np.arange(len(times_us))
    step_us = (times_us[-1] - times_us[0]) / rows[-1]
    if rows[-1] < _FEWEST_ROUNDED_STEPS or step_us <= 0 or is_even(times_us):
        return times_us
    largest_us = times_us[np.argsort(np.abs(times_us))[-_FEWEST_ROUNDED_STEPS // 2 :]]  # they keep the fewest decimals
    digits_us = 10.0 ** np.arange(math.floor(math.log10(step_us / 4)), math.floor(math.log10(_EVEN * step_us)) - 1, -1)
    for digit_us in digits_us:
        if np.allclose(largest_us / digit_us, np.round(largest_us / digit_us), rtol=0, atol=1e-6):
            grid_us = np.polyval(np.polyfit(rows, times_us, 1), rows).astype(float)
            return grid_us if np.ptp(times_us - grid_us) <= _MOST_ROUNDING * digit_us else times_us
    return times_us


def held(samples: Samples, *, has_end_row: bool, is_generated: bool) -> tuple[Samples, list[str]]:
    """Each row lasts until the next. The last is one more sample, unless it can only be there to mark the end."""
    times_us, changes, warnings = samples.times_us, samples.changes, []
    is_only_repeat = not changes[-1] and changes[:-1].all()
    if not has_end_row and (even_us := _even_if_rounded(times_us)) is not times_us:
        times_us, step_ns = even_us, (even_us[1] - even_us[0]) * NS_PER_US
        warnings.append(f"The times look rounded, so they were replaced by even steps of {step_ns:.6g} ns.")
    if has_end_row:
        samples = samples[:-1]
    elif is_generated or (is_even(times_us) and not is_only_repeat):
        step_us = (times_us[-1] - times_us[0]) / (len(times_us) - 1)
        times_us = np.append(times_us, times_us[-1] + step_us)
        if not is_generated and samples.series["omega"][-1]:
            warnings.append(f"The last row was held for {step_us * NS_PER_US:.6g} ns, like the others.")
    else:
        if samples.series["omega"][-1]:
            warnings.append("The last row was taken as the end, and not held. To hold it, add a row with only a time.")
        samples = samples[:-1]
    series = {name: np.repeat(values, 2) for name, values in samples.series.items()}
    return Samples(np.repeat(times_us, 2)[1:-1], series), warnings


def check_gaps(samples: Samples, record: Record) -> None:
    steps_us = np.diff(samples.times_us)
    if len(steps_us) > 2 * _GAP_NEIGHBOURS and not record.has_several_clocks:
        around = np.arange(-_GAP_NEIGHBOURS, _GAP_NEIGHBOURS + 1) != 0
        is_long = steps_us > _GAP_RATIO * scipy.ndimage.maximum_filter(steps_us, footprint=around, mode="constant")
        if len(gaps := np.flatnonzero(is_long & samples.changes & (samples.light > 0))):  # flat or dark hides nothing
            raise InputError(
                f"{record.step(gaps[0])}, a gap of over {_GAP_RATIO} times any step near it; fill in the missing rows, "
                "or use --hold if each row lasts until the next"
            )


def phase_doubts(samples: Samples, record: Record) -> list[str]:
    """A phase that is only wrapped, and smooth once unwrapped, leaves no doubt."""
    phase_rad, steps_us = samples.series["phase"], np.diff(samples.times_us)
    written_rad, taken_rad = np.diff(phase_rad), np.diff(np.unwrap(phase_rad))
    is_changed = (np.abs(written_rad - taken_rad) > math.pi) & (steps_us > 0) & (samples.light > 0)
    if len(phase_rad) >= _FEWEST_WRAPPED_ROWS and np.ptp(phase_rad) <= math.tau * (1 + _EVEN):
        is_changed &= (np.abs(taken_rad) > _SMOOTH_STEP_RAD) | (steps_us > 2 * np.median(steps_us))
    if not len(steps := np.flatnonzero(is_changed)):
        return []
    first, others = steps[0], f", and so at {len(steps) - 1} more rows" * (len(steps) > 1)
    return [
        f"The phase steps by {written_rad[first] / math.pi:.3g}π at row {record.row_numbers[first + 1]}, and was taken "
        f"the short way round, by {taken_rad[first] / math.pi:.3g}π{others}. For a ramp add rows between; for a jump "
        "write two rows at one time, or use --hold."
    ]


def cropped(samples: Samples) -> tuple[Samples, list[str]]:
    """Without the dark at both ends, where that is most of the record or makes it too long."""
    times_us, areas_rad = samples.times_us, samples.light * np.diff(samples.times_us)
    first = int(np.searchsorted(np.cumsum(areas_rad), _IDLE_AREA_RAD))
    last = len(areas_rad) - int(np.searchsorted(np.cumsum(areas_rad[::-1]), _IDLE_AREA_RAD))
    whole_us = times_us[-1] - times_us[0]
    idle_us = whole_us - (times_us[last] - times_us[first]) if first < last else 0.0
    if idle_us <= (0.0 if whole_us > _DURATION_US[1] else max(whole_us / 2, _LEAST_CROPPED_US)):
        return samples, []
    before_ns, after_ns = (times_us[first] - times_us[0]) * NS_PER_US, (times_us[-1] - times_us[last]) * NS_PER_US
    note = f"Idle time was cropped: {before_ns:.6g} ns before the pulse, and {after_ns:.6g} ns after it."
    return samples[first : last + 1], [note]


def _runs(samples: Samples) -> list[tuple[Samples, tuple[bool, bool]]]:
    """Stretches that drive the same atoms. Between rows at different times, the switch is halfway."""
    if not any(name in samples.series for name in _DRIVES):
        return [(samples, (True, True))]
    drives = np.array([samples.series.get(name, np.ones_like(samples.times_us)) for name in _DRIVES])
    if not np.isin(drives, (0, 1)).all():
        raise InputError("drives_control and drives_target must be 0 or 1 in every row")
    switches = np.flatnonzero(np.diff(drives).any(axis=0)) + 1
    if len(switches) >= _MOST_SEGMENTS:
        raise InputError(
            f"the atoms that are driven change {len(switches)} times, over the limit of {_MOST_SEGMENTS - 1}"
        )
    times_us, runs = samples.times_us, []
    edges_us = [times_us[0], *(times_us[switches - 1] + times_us[switches]) / 2, times_us[-1]]
    for index, (start, end) in enumerate(itertools.pairwise([0, *switches, len(times_us)])):
        run = samples[np.r_[start, start:end, end - 1]]
        run.times_us[[0, -1]] = edges_us[index : index + 2]
        driven = bool(drives[0, start]), bool(drives[1, start])
        if not any(driven):
            run, driven = Samples(run.times_us, {name: 0 * values for name, values in run.series.items()}), (True, True)
        if run.times_us[-1] > run.times_us[0]:
            runs.append((run, driven))
    return runs


def _intermediate_detuning(series: dict[str, np.ndarray]) -> float | None:
    if ("omega_blue" in series) != ("detuning_blue" in series):
        raise InputError("a two-photon waveform needs both omega_blue and detuning_blue, each with its unit")
    if (values := series.get("detuning_blue")) is None:
        return None
    if not values[0] or np.ptp(values) > 1e-9 * abs(values[0]):
        raise InputError("detuning_blue must be the same in every row, and not 0")
    return float(values[0])


def schedule_of(samples: Samples, time_label: str) -> Schedule:
    times_us = samples.times_us - samples.times_us[0]
    if not _DURATION_US[0] <= (duration_us := times_us[-1]) <= _DURATION_US[1]:
        raise InputError(
            f"the waveform lasts {duration_us:.4g} µs, and must last from {_DURATION_US[0]:g} to {_DURATION_US[1]:g} "
            f"µs: check the unit of {time_label}"
        )
    is_new_time = np.append(True, np.diff(times_us) >= _SAME_TIME * duration_us)
    times_us = np.maximum.accumulate(np.where(is_new_time, times_us, 0.0))
    segments = []
    for run, driven in _runs(Samples(times_us, samples.series)):
        rabi, detuning, phase_rad = (run.series[name] for name in ("omega", "detuning", "phase"))
        pulse = SampledPulse.through(run.times_us, rabi, detuning, phase_rad, run.series.get("omega_blue"))
        segments.append(Segment(pulse, driven=driven))
    return Schedule(tuple(segments), _intermediate_detuning(samples.series))
