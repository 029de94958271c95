"""What finite bandwidth does to a gate."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.drive import hardware
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.scenario import Scenario

_RISE_TIMES_NS = (0.0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 30)
_SPECTRUM_POINTS, _SPECTRUM_BINS = 2**14, 300


@dataclass(frozen=True)
class RiseCurve:
    """Bell fidelity with decay and no noise."""

    rise_times_ns: Reals
    held: Reals  # with the settings that suit ideal hardware, or the scenario's own phases
    recalibrated: Reals


def against_rise_time(scenario: Scenario) -> RiseCurve:
    asked = calibrate(scenario.without("hardware")).schedule

    def fidelity(schedule: Schedule) -> float:
        return noise_free_fidelity(system_of(scenario, schedule))

    def both(rise_time_ns: float) -> tuple[float, float]:
        slowed = scenario.with_values({"hardware.rise_time_ns": rise_time_ns})
        held = fidelity(hardware.deliver(asked, slowed.hardware))
        return held, fidelity(calibrate(slowed.without("phases")).schedule)

    shortest_ns = 1.05 * hardware.shortest_rise_time_ns(asked.duration_us)  # recalibration may lengthen the gate
    rise_times_ns = sorted(
        {each for each in _RISE_TIMES_NS if not 0 < each < shortest_ns} | {scenario.hardware.rise_time_ns}
    )
    return RiseCurve(np.array(rise_times_ns), *np.array(list(parallel.imap(both, rise_times_ns))).T)


def spectrum(schedule: Schedule, span_us: float, reach_mhz: float) -> tuple[Reals, Reals]:
    """Offsets from the nominal laser frequency in MHz, and |FT of E|² averaged in bins. Time is padded to `span_us`."""
    times_us = (np.arange(_SPECTRUM_POINTS) + 0.5) * span_us / _SPECTRUM_POINTS
    field = hardware.envelope(schedule, times_us[times_us < schedule.duration_us])[0]
    power = np.abs(np.fft.fft(field, 8 * _SPECTRUM_POINTS)) ** 2
    offsets_mhz = np.fft.fftfreq(len(power), span_us / _SPECTRUM_POINTS)
    edges_mhz = np.linspace(-reach_mhz, reach_mhz, _SPECTRUM_BINS + 1)
    totals, counts = (np.histogram(offsets_mhz, edges_mhz, weights=weights)[0] for weights in (power, None))
    return ((edges_mhz[1:] + edges_mhz[:-1]) / 2)[counts > 0], totals[counts > 0] / counts[counts > 0]
