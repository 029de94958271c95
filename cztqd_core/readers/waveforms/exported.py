"""What is known of a file because it is laid out as cztqd's own exports are."""

import math

import numpy as np

from cztqd_core.readers.waveforms.joining import Samples, is_even
from cztqd_core.readers.waveforms.record import Record

_IQ_HEADINGS = ("time_ns", "i_mhz", "q_mhz"), ("time_ns", "i_red_mhz", "q_red_mhz")
_TWO_PHOTON_HEADINGS = (("time_ns", "omega_blue_mhz", "detuning_blue_mhz"),)
_JUMP_RATIO, _LEAST_JUMP = 20, 1e-3  # to the steps on either side, and as a share of the control's peak


def _is_laid_out(record: Record, first_headings: tuple[tuple[str, ...], ...]) -> bool:
    """By its header, and its times: even, from 0, at a rate of a few digits."""
    headings, times_us = record.columns.table.headings, record.times_us
    if len(headings) != 1 or headings[0][:3] not in first_headings or times_us[0] or not times_us[-1]:
        return False
    rate = (len(times_us) - 1) / times_us[-1]
    return is_even(times_us) and math.isclose(rate, float(f"{rate:.4g}"), rel_tol=2e-9)


def is_iq_export(record: Record) -> bool:
    return _is_laid_out(record, _IQ_HEADINGS)


def is_two_photon_export(record: Record) -> bool:
    return _is_laid_out(record, _TWO_PHOTON_HEADINGS) and "omega_blue" in record.series


def with_jumps_restored(samples: Samples) -> tuple[Samples, int]:
    """In the CSV export, a row that straddles a jump mixes the two sides by its share of each. This undoes that.

    One laser needs no such care, since the mixture keeps its area. Two lasers act by their product, and |p⟩ feels an
    edge as short as 1/Δ_B.
    """
    count, step_us = len(samples.times_us), samples.times_us[1] - samples.times_us[0]
    padded = samples[np.r_[:count, count - 1]]  # the end may be one more jump, to nothing
    padded.series["phase"] = np.unwrap(padded.series["phase"])
    controls = np.array([padded.series[name].real for name in ("omega", "omega_blue", "detuning", "phase")])
    controls[:-1] /= np.maximum(np.abs(controls[:-1]).max(axis=1, keepdims=True), 1.0)
    steps = np.abs(np.diff(controls)).sum(axis=0)
    across, around = steps[1:-2] + steps[2:-1], steps[:-3] + steps[3:]
    rows = np.flatnonzero(across > np.maximum(_JUMP_RATIO * around, _LEAST_JUMP)) + 2
    rows = rows[np.diff(rows, prepend=-1) > 1]

    before, after = (controls[:, rows + side] for side in (-1, 1))
    shares = ((controls[:, rows] - after) * (before - after)).sum(axis=0) / (
        ((before - after) ** 2).sum(axis=0) + 1e-30
    )
    kept = np.delete(np.arange(count), rows)
    times_us = np.append(
        samples.times_us[kept], np.repeat(samples.times_us[rows] + (shares.clip(0, 1) - 0.5) * step_us, 2)
    )
    order = np.argsort(times_us, kind="stable")
    sources = np.append(kept, np.column_stack([rows - 1, rows + 1]))[order]
    restored = Samples(times_us[order], samples[sources].series)
    ends_in_a_jump = len(rows) and rows[-1] == count - 2 and not samples.series["omega_blue"][-1]
    return restored[:-2] if ends_in_a_jump else restored, len(rows)
