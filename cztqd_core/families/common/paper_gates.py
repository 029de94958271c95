"""What the paper's two gates share: one adiabatic sweep, played several times."""

import math
from abc import abstractmethod
from collections.abc import Sequence

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.drive.schedule import Schedule
from cztqd_core.families.family import GateFamily, Limits, Peak, Range, Settings, family_of
from cztqd_core.families.script import PulseCode
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.scenario import SPECS, Scenario

_KEYS = {
    "dipole": ("pulse.duration_us", "pulse.omega0_mhz", "pulse.delta0_mhz", "pulse.width"),
    "quadrupole": (
        "pulse.duration_us",
        "pulse.omega_blue_mhz",
        "pulse.omega_red_mhz",
        "pulse.width_blue",
        "pulse.width_red",
    ),
}
DELTA_BLUE_RANGE_MHZ = Range(300.0, 5000.0)

_LCG = """
t = np.linspace(0, T, POINTS)
rabi = {omega0_mhz} * MHZ * np.exp(-(((t - T / 2) / ({width} * T)) ** 2))
detuning = 2 * {delta0_mhz} * MHZ * (t / T - 0.5)
blue = 0 * t
"""
_ZCHG = """
t = np.linspace(0, T, POINTS)
blue = {omega_blue_mhz} * MHZ * np.exp(-(((t - 2 * T / 3) / ({width_blue} * T)) ** 4))
rabi = {omega_red_mhz} * MHZ * np.exp(-(((t - T / 3) / ({width_red} * T)) ** 4))
detuning = 0 * t
"""


def two_photon_ranges(scenario: Scenario, limits: Limits) -> dict[str, Range]:
    """For a gate that is stated by its two-photon Rabi frequency, Δ_B and the ratio of the lasers."""
    blue_mhz, red_mhz = limits.lasers_mhz
    rabi = Range(limits.rabi_mhz / 200, limits.rabi_mhz)
    if "pulse.delta_blue_mhz" in limits.held:
        strongest_mhz = blue_mhz * red_mhz / abs(2 * scenario.pulse.delta_blue_mhz)
        rabi = Range(strongest_mhz / 4, strongest_mhz)
    ranges = {"pulse.omega0_mhz": rabi, "pulse.delta_blue_mhz": DELTA_BLUE_RANGE_MHZ}
    if blue_mhz != red_mhz:  # full power then needs unequal lasers
        ranges["pulse.blue_to_red"] = Range(blue_mhz / red_mhz / 2, 2 * blue_mhz / red_mhz)
    return ranges


class SweptFamily(GateFamily):
    pulse_count: int
    is_transitionless: bool
    curve_points: int  # along its curve against gate time

    def keys(self, excitation: str) -> tuple[str, ...]:
        return _KEYS[excitation] + self.phase_keys

    def one_pulse(self, scenario: Scenario) -> Schedule:
        return adiabatic_sweep.single_pulse(scenario, transitionless=self.is_transitionless)

    @abstractmethod
    def calibrate_many(self, scenarios: Sequence[Scenario]) -> tuple[list[Settings], Complexes]:
        """The settings and return amplitudes of gates that differ only in their pulse, solved side by side."""

    def fidelities(self, scenarios: Sequence[Scenario]) -> Reals:
        return intrinsic_fidelity(self.calibrate_many(scenarios)[1])

    def ripple_period_us(self, scenario: Scenario) -> float:
        """The period in Tg of any oscillation of F0 that its curve must resolve."""
        return math.inf

    def at_peak(self, scenario: Scenario, peak: Peak) -> Scenario:
        """The same sweep, played faster or slower."""
        if not isinstance(family_of(scenario), SweptFamily):  # its Ω₀ belongs to no sweep
            scenario = scenario.without("pulse.omega0_mhz")
        scenario = scenario.without("pulse.duration_us").with_values({"protocol": self.name})
        if scenario.excitation == "dipole":  # this family's usual duration is for the usual Ω₀
            slower = scenario.without("pulse.omega0_mhz").pulse.omega0_mhz / scenario.pulse.omega0_mhz
            duration_us = min(slower * scenario.pulse.duration_us, SPECS["pulse.duration_us"].limits[1])
            scenario = scenario.with_values({"pulse.duration_us": duration_us})
        ratio = peak.rabi_mhz / Peak.of(self.one_pulse(scenario), is_effective=peak.is_effective).rabi_mhz
        if scenario.excitation == "dipole":
            speed = ratio
            factors = {"pulse.omega0_mhz": ratio, "pulse.delta0_mhz": ratio}
        else:  # the effective Ω and Δ go as the square of the lasers
            laser = math.sqrt(ratio) if peak.is_effective else ratio
            speed = laser**2
            factors = {"pulse.omega_blue_mhz": laser, "pulse.omega_red_mhz": laser}
        values = {key: scenario[key] * factor for key, factor in factors.items()}
        values["pulse.duration_us"] = self.matched_duration_us(scenario.pulse.duration_us / speed)
        return scenario.with_values({key: float(f"{value:.9g}") for key, value in values.items()})

    def matched_duration_us(self, duration_us: float) -> float:
        """The duration that `at_peak` gives a sweep whose shape would be kept by this one."""
        return duration_us

    def tuning_ranges(self, scenario: Scenario, limits: Limits) -> dict[str, Range]:
        longest_us = limits.gate_time_us / self.pulse_count

        def anywhere(key: str) -> dict[str, Range]:
            return {key: Range(*SPECS[key].limits, is_logarithmic=False)}

        if scenario.excitation == "dipole":
            return {
                "pulse.duration_us": Range(longest_us / 6, longest_us),
                "pulse.omega0_mhz": Range(limits.rabi_mhz / 10, limits.rabi_mhz),
                "pulse.delta0_mhz": Range(0.0, min(limits.detuning_mhz, 8 * limits.rabi_mhz), is_logarithmic=False),
                **anywhere("pulse.width"),
            }
        blue_mhz, red_mhz = limits.lasers_mhz
        return {
            "pulse.duration_us": Range(longest_us / 20, longest_us),
            "pulse.omega_blue_mhz": Range(blue_mhz / 50, blue_mhz),
            "pulse.omega_red_mhz": Range(red_mhz / 50, red_mhz),
            "pulse.delta_blue_mhz": DELTA_BLUE_RANGE_MHZ,
            **anywhere("pulse.width_blue"),
            **anywhere("pulse.width_red"),
        }

    def script(self, scenario: Scenario, schedule: Schedule) -> PulseCode:
        sweep = (_LCG if scenario.excitation == "dipole" else _ZCHG).format(**vars(scenario.pulse))
        pulses = ("(t, rabi, detuning, blue)",) * self.pulse_count
        return PulseCode(f"T = {scenario.pulse.duration_us}{sweep}", pulses)
