"""The adiabatic sweep from which the paper builds both of its gates."""

from cztqd_core.base.units import from_mhz
from cztqd_core.drive.pulses.sweeps import ChirpedGaussian, HyperGaussianPair
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.scenario import Scenario


def intermediate_detuning(scenario: Scenario) -> float | None:
    return from_mhz(scenario.pulse.delta_blue_mhz) if scenario.excitation == "quadrupole" else None


def chirped_gaussian(scenario: Scenario, *, transitionless: bool) -> ChirpedGaussian:
    pulse = scenario.pulse
    return ChirpedGaussian(
        pulse.duration_us, from_mhz(pulse.omega0_mhz), from_mhz(pulse.delta0_mhz), pulse.width, transitionless
    )


def swept_pulse(scenario: Scenario, *, transitionless: bool) -> ChirpedGaussian | HyperGaussianPair:
    pulse = scenario.pulse
    if scenario.excitation == "dipole":
        return chirped_gaussian(scenario, transitionless=transitionless)
    return HyperGaussianPair(
        duration_us=pulse.duration_us,
        peak_blue=from_mhz(pulse.omega_blue_mhz),
        peak_red=from_mhz(pulse.omega_red_mhz),
        intermediate_detuning=from_mhz(pulse.delta_blue_mhz),
        width_blue=pulse.width_blue,
        width_red=pulse.width_red,
        transitionless=transitionless,
    )


def single_pulse(scenario: Scenario, *, transitionless: bool) -> Schedule:
    return Schedule((Segment(swept_pulse(scenario, transitionless=transitionless)),), intermediate_detuning(scenario))
