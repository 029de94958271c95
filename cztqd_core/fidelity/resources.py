"""What a gate asks of the lasers."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals, to_mhz
from cztqd_core.drive.pulses.interface import Controls, Pulse, effective_two_level
from cztqd_core.drive.pulses.spline import ShapedPulse
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.fast.panels import cut, lobatto_nodes, node_count_for

_POINTS_PER_PULSE = 600


@dataclass(frozen=True)
class Resources:
    peak_rabi_mhz: float  # of any one laser
    peak_effective_rabi_mhz: float  # one atom's, between |1⟩ and |r⟩; the same for dipole drive
    peak_detuning_mhz: float  # largest |Δ|, effective for quadrupole drive
    area: float  # ∫√(Ω² + Δ²) dt / 2π, with the effective Ω and Δ


def sample_fractions(pulse: Pulse, points: int = _POINTS_PER_PULSE) -> Reals:
    """A grid that is finer wherever the pulse is sharp. A TQD pulse can hold a spike that an even grid misses."""
    panels = cut((pulse,), node_count_for((pulse,)))
    within = np.clip(lobatto_nodes(max(points // len(panels.starts), 3)), 1e-9, 1 - 1e-9)
    return (panels.starts[:, None] + panels.widths[:, None] * within).ravel()


@functools.lru_cache(maxsize=4)  # a search asks for a pulse's resources, and then for its lasers' peaks
def _sampled(pulse: Pulse) -> tuple[Reals, Controls]:
    fraction = sample_fractions(pulse, 4 * _POINTS_PER_PULSE)
    return fraction, pulse.controls(fraction)


def _peak_mhz(rabi: Reals) -> float:
    """Rounded, so that a pulse that is set exactly to a limit does not pass it by the last bit."""
    return round(to_mhz(float(rabi.max())), 10)


@functools.lru_cache(maxsize=32)
def _of_pulse(pulse: Pulse, intermediate_detuning: float | None) -> Resources:
    fraction, controls = _sampled(pulse)
    rabi, detuning = effective_two_level(controls, intermediate_detuning)
    if isinstance(pulse, ShapedPulse):  # its phase does the work of a sweep
        detuning = detuning - pulse.phase_rate(fraction)
    return Resources(
        peak_rabi_mhz=_peak_mhz(np.maximum(np.abs(controls.rabi), controls.blue)),
        peak_effective_rabi_mhz=to_mhz(float(rabi.max())),
        peak_detuning_mhz=to_mhz(float(np.abs(detuning).max())),
        area=to_mhz(float(np.trapezoid(np.hypot(rabi, detuning), fraction))) * pulse.duration_us,
    )


def resources(schedule: Schedule) -> Resources:
    parts = [_of_pulse(segment.pulse, schedule.intermediate_detuning) for segment in schedule.segments]
    return Resources(
        peak_rabi_mhz=max(part.peak_rabi_mhz for part in parts),
        peak_effective_rabi_mhz=max(part.peak_effective_rabi_mhz for part in parts),
        peak_detuning_mhz=max(part.peak_detuning_mhz for part in parts),
        area=math.fsum(part.area for part in parts),
    )


def laser_peaks_mhz(schedule: Schedule) -> tuple[float, float]:
    """The peak Rabi frequencies of the blue laser, and of the one that reaches |r⟩."""
    sampled = [_sampled(segment.pulse)[1] for segment in schedule.segments]
    return max(_peak_mhz(each.blue) for each in sampled), max(_peak_mhz(np.abs(each.rabi)) for each in sampled)
