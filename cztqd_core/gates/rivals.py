"""Three gates of constant Rabi frequency. Their settings are in units of Ω, and start from the published ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cztqd_core.gates.schedule import CONTROL, TARGET, Schedule, Segment
from cztqd_core.gates.swept import intermediate_detuning
from cztqd_core.pulses.flat import FlatPulse
from cztqd_core.scenario import Scenario
from cztqd_core.units import from_mhz

PulseMaker = Callable[..., FlatPulse]


def _pi_2pi_pi(pulse: PulseMaker, pi_area: float, two_pi_area: float, detuning: float) -> tuple[Segment, ...]:
    """Jaksch et al. 2000. Detuning the 2π pulse cancels the phase that a finite blockade leaves."""
    flip = Segment(pulse(pi_area), driven=CONTROL)
    return flip, Segment(pulse(two_pi_area, detuning), driven=TARGET), flip


def _levine_pichler(pulse: PulseMaker, area: float, detuning: float, step_rad: float) -> tuple[Segment, ...]:
    """Levine et al. 2019."""
    return Segment(pulse(area, detuning)), Segment(pulse(area, detuning), step_rad)


def _time_optimal(
    pulse: PulseMaker, area: float, detuning: float, swing_rad: float, rate: float
) -> tuple[Segment, ...]:
    """Jandura and Pupillo 2022, in RydOpt's parameters."""
    return (Segment(pulse(area, detuning, swing_rad, rate * area)),)


@dataclass(frozen=True)
class Rival:
    segments: Callable[..., tuple[Segment, ...]]
    published: tuple[float, ...]  # exact at infinite blockade
    area_count: int  # how many of the settings, from the first, are pulse areas Ωt


RIVALS = {
    "pi-2pi-pi": Rival(_pi_2pi_pi, (math.pi, math.tau, 0.0), 2),
    "levine-pichler": Rival(_levine_pichler, (4.29268, -0.377371, 3.90242), 1),
    "time-optimal": Rival(_time_optimal, (7.61141034, -0.07884777, 0.61765787, 1.21763618), 1),
}


def rival_gate(scenario: Scenario, settings: Sequence[float]) -> Schedule:
    rabi, delta_blue = from_mhz(scenario.pulse.omega0_mhz), intermediate_detuning(scenario)
    # Two equal lasers shift |1⟩ and |r⟩ alike, which compensates the light shift.
    laser = rabi if delta_blue is None else math.sqrt(2 * delta_blue * rabi)

    def pulse(area: float, detuning: float = 0.0, swing_rad: float = 0.0, winding_rad: float = 0.0) -> FlatPulse:
        return FlatPulse(
            area / rabi, laser, detuning * rabi, 0.0 if delta_blue is None else laser, swing_rad, winding_rad
        )

    return Schedule(RIVALS[scenario.protocol].segments(pulse, *map(float, settings)), delta_blue)
