"""The waveform as a table of samples."""

import io
import math

import numpy as np

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US, Reals, to_mhz
from cztqd_core.drive.schedule import Schedule
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.readers.waveforms import MAX_ROWS
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec

SAMPLE_RATE = Spec(
    label="Sample rate of the waveform", unit="GS/s", limits=(0.001, 10_000), slider=(0.1, 100), logarithmic=True,
    default=10.0, help="Samples per nanosecond.",
)  # fmt: skip


def _channels(schedule: Schedule, times_us: Reals) -> Reals:
    """Ω, Δ, φ and Ω_B."""
    controls = schedule.controls_at(times_us)
    return np.array([np.abs(controls.rabi), controls.detuning, np.angle(controls.rabi), controls.blue])


def _sample(schedule: Schedule, step_us: float) -> tuple[Reals, Reals]:
    """A sample that straddles a jump mixes the two sides by its share of each. That keeps the jump where it belongs."""
    steps = schedule.duration_us / step_us
    ends_on_a_sample = abs(steps - round(steps)) < 1e-6
    times_us = np.arange(round(steps) + (1.0 if ends_on_a_sample else 2.0)) * step_us
    channels = _channels(schedule, times_us)
    for edge_us in schedule.edges_us[1:-1]:
        index = round(edge_us / step_us)
        before, after = _channels(schedule, edge_us + np.array([-1e-6, 1e-6]) * step_us).T
        after[2] = before[2] + math.remainder(after[2] - before[2], math.tau)
        channels[:, index] = after + (edge_us / step_us - index + 0.5) * (before - after)
    if not ends_on_a_sample:  # the end is one more jump, to nothing
        channels[[0, 1, 3], -2:] *= [steps - round(steps) + 0.5, 0.0]
    return times_us, channels


def drive_columns(driven: Reals) -> dict[str, Reals]:
    """From (row, atom). A gate that drives both atoms throughout needs none."""
    return {} if driven.all() else {"drives_control": driven[:, 0], "drives_target": driven[:, 1]}


def csv_of(columns: dict[str, Reals]) -> str:
    text = io.StringIO()
    np.savetxt(text, np.column_stack(list(columns.values())) + 0.0, "%.10g", ",", header=",".join(columns), comments="")
    return text.getvalue()


def waveform_csv(scenario: Scenario, sample_rate_gsps: float) -> str:
    return schedule_csv(calibrate(scenario).asked, sample_rate_gsps)


def schedule_csv(schedule: Schedule, sample_rate_gsps: float) -> str:
    rows, fewest = schedule.duration_us * NS_PER_US * sample_rate_gsps, 2 * len(schedule.segments)
    if not fewest <= rows <= MAX_ROWS - 2:
        raise InputError(
            f"sample_rate_gsps = {sample_rate_gsps:g} is not allowed for this gate: it makes {rows:.4g} rows, and must "
            f"make from {fewest} to {MAX_ROWS}"
        )
    times_us, (rabi, detuning, phase_rad, blue) = _sample(schedule, 1 / (NS_PER_US * sample_rate_gsps))
    columns = {"time_ns": times_us * NS_PER_US}
    if schedule.intermediate_detuning is None:
        columns |= {"omega_mhz": to_mhz(rabi), "detuning_mhz": to_mhz(detuning), "phase_rad": phase_rad}
    else:
        columns |= {
            "omega_blue_mhz": to_mhz(blue),
            "detuning_blue_mhz": np.full_like(blue, to_mhz(schedule.intermediate_detuning)),
            "omega_red_mhz": to_mhz(rabi),
            "phase_red_rad": phase_rad,
            "detuning_two_photon_mhz": to_mhz(detuning),
        }
    driven = np.array([segment.driven for segment in schedule.segments], dtype=float)
    return csv_of(columns | drive_columns(driven[schedule.segment_at(times_us)]))
