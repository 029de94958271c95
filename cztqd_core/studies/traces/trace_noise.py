"""How much the noise of a photodiode's trace leaves a fidelity uncertain."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.numbers import loss_text
from cztqd_core.base.units import from_mhz
from cztqd_core.drive.measured_amplitude import Amplitude, with_amplitude
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.fast import propagators
from cztqd_core.engine.system import system_of
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.readers.waveforms.photodiode import Recovery
from cztqd_core.scenario import Scenario
from cztqd_core.studies.result import probability


@dataclass(frozen=True)
class Uncertain:
    """F0, and its standard uncertainty."""

    fidelity: float
    uncertainty: float


def fidelity_of(scenario: Scenario, schedule: Schedule) -> float:
    return probability(intrinsic_fidelity(propagators([system_of(scenario, schedule)]).amplitudes()))


def spread(scenario: Scenario, schedule: Schedule, *draws: Schedule) -> Uncertain:
    """The uncertainty is the rms distance of the draws' F0. Their mean offset counts, since it stands for a bias."""
    parallel.checkpoint()
    solved = propagators([system_of(scenario, each) for each in (schedule, *draws)])
    own, *others = intrinsic_fidelity(solved.amplitudes())
    return Uncertain(probability(own), float(np.sqrt(np.mean(np.square(np.array(others) - own)))))


def photodiode_uncertainty(scenario: Scenario, schedule: Schedule, recovery: Recovery) -> float:
    """Of F0, for a waveform that was read from a photodiode. `schedule` is the waveform's."""
    times_us = recovery.times_us - recovery.times_us[0]
    pulses = (Amplitude(times_us, from_mhz(each)) for each in (recovery.rabi_mhz, *recovery.draws_mhz))
    return spread(scenario, *(with_amplitude(schedule, pulse) for pulse in pulses)).uncertainty


def uncertainty_warning(uncertainty: float) -> str:
    size = "under 10⁻⁶" if uncertainty < 1e-6 else f"± {loss_text(uncertainty)}"
    return (
        f"The noise of the trace leaves the intrinsic fidelity uncertain by {size} (one standard deviation). Any error "
        "in the peak Rabi frequency comes on top of that."
    )
