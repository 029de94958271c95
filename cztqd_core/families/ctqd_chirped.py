"""cTQD as a two-photon lab would play it: the one-photon pulse, made by shaping the blue laser."""

import math
from collections.abc import Mapping

from cztqd_core.base.units import from_mhz
from cztqd_core.drive.adiabatic_sweep import chirped_gaussian
from cztqd_core.drive.lasers import effective_rabi_mhz
from cztqd_core.drive.pulses.sweeps import ShapedBlue
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.families.common.paper_gates import two_photon_ranges
from cztqd_core.families.ctqd import Ctqd
from cztqd_core.families.family import Limits, Peak, Range
from cztqd_core.families.script import PulseCode, sampled_code
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.atoms.zeeman import blue_power
from cztqd_core.scenario.spec import Value

_POWER_OF_SPEED = {"pulse.duration_us": -1, "pulse.omega0_mhz": 1, "pulse.delta0_mhz": 1}


def _effective_peak_mhz(scenario: Scenario) -> float:
    """Of the TQD pulse, which peaks above the Ω₀ of its sweep."""
    return resources(Schedule((Segment(chirped_gaussian(scenario, transitionless=True)),))).peak_rabi_mhz


class ChirpedCtqd(Ctqd):
    """With one photon there is no light shift to chirp out, and the gate is plain cTQD."""

    name, label = "ctqd-chirped", "Chirped cTQD"
    colour, colour_on_dark = "#0099bb", "#88e0ee"
    excitations = ("quadrupole",)

    def keys(self, excitation: str) -> tuple[str, ...]:
        return (*super().keys("dipole"), "pulse.blue_to_red")

    def defaults(self, excitation: str) -> Mapping[str, Value]:
        return {"pulse.duration_us": SPECS["pulse.duration_us"].default_for("dipole")}

    def one_pulse(self, scenario: Scenario) -> Schedule:
        if scenario.excitation == "dipole":
            return super().one_pulse(scenario)
        delta_blue = from_mhz(scenario.pulse.delta_blue_mhz)
        product = 2 * abs(delta_blue) * from_mhz(_effective_peak_mhz(scenario))  # Ω_B Ω_R at the peak
        red = math.sqrt(product / scenario.pulse.blue_to_red)
        pulse = ShapedBlue(chirped_gaussian(scenario, transitionless=True), red, delta_blue, blue_power(scenario))
        return Schedule((Segment(pulse),), delta_blue)

    def sweep_behind(self, scenario: Scenario) -> Scenario:
        one_photon_keys = super().keys("dipole")
        return Scenario({key: scenario[key] for key in one_photon_keys})

    def branch_sign(self, scenario: Scenario) -> float:
        """The one-photon pulse's branch, whatever the sign of Δ_B."""
        return 1 if scenario.excitation == "dipole" else -1

    def at_peak(self, scenario: Scenario, peak: Peak) -> Scenario:
        """The paper's one-photon pulse, played faster or slower."""
        paper = scenario.without(*_POWER_OF_SPEED, "pulse.width").with_values({"protocol": self.name})
        wanted_mhz = peak.rabi_mhz if peak.is_effective else effective_rabi_mhz(paper, peak.rabi_mhz)
        speed = wanted_mhz / _effective_peak_mhz(paper)
        scaled = {key: paper[key] * speed**power for key, power in _POWER_OF_SPEED.items()}
        return paper.with_values({key: float(f"{value:.9g}") for key, value in scaled.items()})

    def tuning_ranges(self, scenario: Scenario, limits: Limits) -> dict[str, Range]:
        if scenario.excitation == "dipole":
            return super().tuning_ranges(scenario, limits)
        lasers = two_photon_ranges(scenario, limits)
        effective = Limits(lasers["pulse.omega0_mhz"].high, limits.gate_time_us, limits.detuning_mhz)
        return super().tuning_ranges(Scenario(), effective) | lasers

    def script(self, scenario: Scenario, schedule: Schedule) -> PulseCode:
        return super().script(scenario, schedule) if scenario.excitation == "dipole" else sampled_code(schedule)

    def warnings(self, scenario: Scenario) -> list[str]:
        if scenario.excitation == "dipole":
            return [*super().warnings(scenario), "With one photon, chirped cTQD is the same gate as cTQD."]
        return super().warnings(scenario)


CTQD_CHIRPED = ChirpedCtqd()
