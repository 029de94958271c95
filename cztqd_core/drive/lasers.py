"""The lasers that give one atom a wanted Rabi frequency between |1⟩ and |r⟩."""

import math
from dataclasses import dataclass

from cztqd_core.base.units import from_mhz
from cztqd_core.drive.adiabatic_sweep import intermediate_detuning
from cztqd_core.scenario import Scenario


@dataclass(frozen=True)
class Lasers:
    """In rad/µs."""

    effective: float
    into_rydberg: float  # the one laser, or the red
    blue: float = 0.0
    compensation: float = 0.0  # the detuning of |r⟩ that cancels the difference of the light shifts

    @classmethod
    def of(cls, scenario: Scenario) -> "Lasers":
        """For `pulse.omega0_mhz`, which with two photons is Ω_BΩ_R/2|Δ_B|."""
        rabi, delta_blue = from_mhz(scenario.pulse.omega0_mhz), intermediate_detuning(scenario)
        if delta_blue is None:
            return cls(rabi, rabi)
        product, ratio = 2 * abs(delta_blue) * rabi, scenario.pulse.blue_to_red
        blue, red = math.sqrt(product * ratio), math.sqrt(product / ratio)
        return cls(rabi, red, blue, (red**2 - blue**2) / (4 * delta_blue))


def effective_rabi_mhz(scenario: Scenario, laser_peak_mhz: float) -> float:
    """The `pulse.omega0_mhz` at which the stronger laser has this peak."""
    if scenario.excitation == "dipole":
        return laser_peak_mhz
    pulse = scenario.pulse
    return laser_peak_mhz**2 * min(pulse.blue_to_red, 1 / pulse.blue_to_red) / abs(2 * pulse.delta_blue_mhz)
