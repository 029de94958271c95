"""From a scenario to a gate that is ready to run."""

from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.errors import InputError, TooMuchWorkError
from cztqd_core.base.units import Reals, from_mhz, to_mhz
from cztqd_core.drive.hardware import deliver, is_ideal
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.fitting import fit_settings
from cztqd_core.families.family import Settings, family_of
from cztqd_core.fidelity.resources import resources
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.caching import scenario_cache

_FROM_LINE_OF_ZERO = 3  # peak Rabi frequencies; |p⟩ is eliminated on that line
_CALIBRATED_WITHOUT_SAMPLES = (
    "The gate has so many samples that it was calibrated for an ideal waveform generator. Its figures include the "
    "generator."
)


@dataclass(frozen=True)
class Gate:
    """A schedule, and how its family was set to make it."""

    schedule: Schedule
    settings: Settings = ()
    laser_phases_pi: tuple[float, ...] = ()  # φr and φR, where it has them
    before_hardware: Schedule | None = None
    is_built_in: bool = True
    warnings: tuple[str, ...] = ()  # from calibrating it, or from reading a waveform

    @classmethod
    def of(cls, scenario: Scenario, settings: Settings) -> "Gate":
        family = family_of(scenario)
        asked, phases_pi = family.schedule(scenario, settings), family.laser_phases_pi(scenario, settings)
        before_hardware = None if is_ideal(scenario.hardware) else asked
        return cls(deliver(asked, scenario.hardware), settings, phases_pi, before_hardware)

    @property
    def asked(self) -> Schedule:
        """What is programmed, where `schedule` is what the atoms get."""
        return self.before_hardware or self.schedule

    def on(self, scenario: Scenario) -> System:
        """This gate, calibrated as it is, applied to a scenario's atoms."""
        system = system_of(scenario, self.schedule)
        if system.zero_detuning is not None and (delta_blue := self.schedule.intermediate_detuning) is not None:
            zero_detuning = delta_blue + from_mhz(scenario.apparatus.qubit_splitting_mhz)  # a waveform has its own Δ_B
            system = replace(system, zero_detuning=zero_detuning)
            least_mhz = _FROM_LINE_OF_ZERO * resources(self.schedule).peak_rabi_mhz
            if abs(to_mhz(zero_detuning)) < least_mhz:
                raise InputError(
                    f"pulse.delta_blue_mhz = {to_mhz(delta_blue):g} is not allowed: it puts the blue laser "
                    f"within {least_mhz:.4g} MHz of the line from |0⟩ to |p⟩, where the model of |0⟩ does not hold"
                )
        return system


def design_part(scenario: Scenario) -> Scenario:
    """What the gate and its intrinsic figures depend on. As a cache key it outlives changes of noise and decay."""
    lifetimes = "atoms.rydberg_lifetime_us", "atoms.intermediate_lifetime_us"
    design = scenario.without("noise", "laser", "apparatus", "lab", "atoms.distance_um", *lifetimes)
    return Scenario(design.changes())


def through_hardware(scenario: Scenario, ideal_settings: Settings) -> Gate:
    """Whatever is free is calibrated again on the delivered waveform, starting from the ideal gate.

    Each held sample costs the solver a panel. A gate of thousands of samples is too dear to calibrate with them, but
    they are then so short beside the gate that they hardly move its settings.
    """
    start = Gate.of(scenario, ideal_settings)
    free = np.array(family_of(scenario).free_settings(scenario), dtype=bool)
    if not free.any() or is_ideal(scenario.hardware):
        return start

    def gate_for(chosen: Reals) -> Gate:
        settings = np.array(ideal_settings)
        settings[free] = chosen
        return Gate.of(scenario, tuple(settings.tolist()))

    first = np.array(ideal_settings)[free]
    try:
        return gate_for(fit_settings(lambda each: gate_for(each).on(scenario), [first], reach=np.ones(len(first))))
    except TooMuchWorkError:
        if not scenario.hardware.sample_rate_gsps:
            raise
    settings = through_hardware(scenario.without("hardware.sample_rate_gsps"), ideal_settings).settings
    return replace(Gate.of(scenario, settings), warnings=(_CALIBRATED_WITHOUT_SAMPLES,))


@scenario_cache(256)
def _calibrate(scenario: Scenario) -> Gate:
    if not is_ideal(scenario.hardware):
        return through_hardware(scenario, calibrate(scenario.without("hardware")).settings)
    return Gate.of(scenario, family_of(scenario).calibrate(scenario))


def calibrate(scenario: Scenario) -> Gate:
    """The scenario's gate, with every free setting chosen for the best intrinsic fidelity."""
    return _calibrate(design_part(scenario))


def gate_of(scenario: Scenario, waveform: Waveform | None) -> Gate:
    """A waveform takes the place of the scenario's pulse, phases and hardware."""
    if waveform is None:
        return calibrate(scenario)
    if scenario.excitation != waveform.excitation:
        lasers = "one laser" if waveform.excitation == "dipole" else "two lasers"
        raise InputError(
            f"excitation = {scenario.excitation!r} is not allowed with a waveform of {lasers}: it must be "
            f"{waveform.excitation}"
        )
    return Gate(waveform._schedule, is_built_in=False, warnings=waveform.warnings)
