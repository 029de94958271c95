"""The lasers that give one atom a wanted Rabi frequency between |1⟩ and |r⟩."""

import math
from dataclasses import dataclass

from cztqd_core.base.units import from_mhz, to_mhz
from cztqd_core.drive.adiabatic_sweep import intermediate_detuning
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.atoms.zeeman import blue_power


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
        return cls(rabi, red, blue, (red**2 - blue_power(scenario) * blue**2) / (4 * delta_blue))


def effective_rabi_mhz(scenario: Scenario, laser_peak_mhz: float) -> float:
    """The `pulse.omega0_mhz` at which the stronger laser has this peak."""
    if scenario.excitation == "dipole":
        return laser_peak_mhz
    pulse = scenario.pulse
    return laser_peak_mhz**2 * min(pulse.blue_to_red, 1 / pulse.blue_to_red) / abs(2 * pulse.delta_blue_mhz)


def has_steady_lasers(scenario: Scenario) -> bool:
    """Whether this is a two-photon gate of constant Ω, which labs state by Ω_B, Ω_R and Δ_B."""
    return scenario.uses("pulse.blue_to_red") and not scenario.uses("pulse.duration_us")


def lasers_mhz(scenario: Scenario) -> dict[str, float]:
    lasers = Lasers.of(scenario)
    return {"blue": float(f"{to_mhz(lasers.blue):.5g}"), "red": float(f"{to_mhz(lasers.into_rydberg):.5g}")}


def with_lasers(scenario: Scenario, blue_mhz: float, red_mhz: float, delta_blue_mhz: float) -> Scenario:
    """The scenario that Ω_B, Ω_R and Δ_B stand for. An error names the formula whose value is out of range."""
    rabi_mhz = float(f"{blue_mhz * red_mhz / (2 * abs(delta_blue_mhz)):.7g}")
    ratio = float(f"{blue_mhz / red_mhz:.7g}")
    return scenario.with_values(
        {
            "pulse.omega0_mhz": SPECS["pulse.omega0_mhz"].check("Ω_BΩ_R/2|Δ_B|", rabi_mhz),
            "pulse.blue_to_red": SPECS["pulse.blue_to_red"].check("Ω_B/Ω_R", ratio),
            "pulse.delta_blue_mhz": delta_blue_mhz,
        }
    )
