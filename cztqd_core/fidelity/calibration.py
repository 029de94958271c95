"""From a scenario to a gate that is ready to run."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.engine.fast import propagators
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.errors import InputError
from cztqd_core.fidelity.fitting import fit_settings
from cztqd_core.fidelity.phase_search import PhaseLandscape
from cztqd_core.gates import swept
from cztqd_core.gates.hardware import deliver, is_ideal
from cztqd_core.gates.rivals import RIVALS, rival_gate
from cztqd_core.gates.schedule import Schedule, Segment
from cztqd_core.scenario import Scenario
from cztqd_core.units import Reals
from cztqd_core.waveforms import Waveform


@dataclass(frozen=True)
class Gate:
    """A schedule, with the laser phases φr and φR where it has them."""

    schedule: Schedule
    inner_pi: float | None = None
    outer_pi: float | None = None
    before_hardware: Schedule | None = None
    is_built_in: bool = True

    @property
    def asked(self) -> Schedule:
        """What is programmed, where `schedule` is what the atoms get."""
        return self.before_hardware or self.schedule

    def on(self, scenario: Scenario) -> System:
        """This gate, calibrated as it is, applied to a scenario's atoms."""
        return system_of(scenario, self.schedule)


def phase_landscape(scenarios: Sequence[Scenario]) -> PhaseLandscape:
    pulses = [system_of(scenario, swept.single_pulse(scenario, transitionless=True)) for scenario in scenarios]
    return PhaseLandscape.of(propagators(pulses))


def design_part(scenario: Scenario) -> Scenario:
    """What the gate and its intrinsic figures depend on. As a cache key it outlives changes of noise and decay."""
    return scenario.without("noise", "apparatus", "atoms.rydberg_lifetime_us", "atoms.intermediate_lifetime_us")


@functools.lru_cache(maxsize=256)
def _rival_settings(scenario: Scenario) -> Reals:
    """Refit the published settings to this blockade and, for two photons, to the real |p⟩."""
    rival = RIVALS[scenario.protocol]
    published = np.array(rival.published)
    is_area = np.arange(len(published)) < rival.area_count
    if scenario.excitation == "dipole":
        shifts = [0.0, -0.6, 0.6]
    else:  # a square pulse leaves a beat with |p⟩, so the starts are spread over one period of it
        share = scenario.pulse.omega0_mhz / scenario.pulse.delta_blue_mhz
        published = published * (1 + min(share, 0.3) * is_area)
        shifts = [min(math.tau * share / 3, 0.6) * step for step in (0, -1, 1)]
    return fit_settings(
        lambda each: system_of(scenario, rival_gate(scenario, each.tolist())),
        [published + shift * is_area for shift in shifts],
        reach=np.where(is_area, 0.4 * published, 1.5),
    )


def _through_hardware(scenario: Scenario) -> Gate:
    """Whatever is free is calibrated again on the delivered waveform, starting from the ideal gate."""
    ideal = _calibrate(scenario.without("hardware"))
    deliver(ideal.schedule, scenario.hardware)  # refuses what is beyond the limits, before any fitting
    start, free = np.zeros(0), np.zeros(0, dtype=bool)
    if scenario.protocol == "ctqd":
        start = np.array([ideal.inner_pi, ideal.outer_pi])
        free = np.array([scenario.phases.inner_pi is None, scenario.phases.outer_pi is None])
    elif scenario.protocol in RIVALS:
        start = _rival_settings(scenario.without("hardware"))
        free = np.ones(len(start), dtype=bool)

    def gate_for(chosen: Reals) -> Gate:
        settings = start.copy()
        settings[free] = chosen
        if scenario.protocol == "ctqd":
            inner_pi, outer_pi = np.where(free, settings % 2, settings).tolist()
            asked = swept.ctqd_gate(scenario, inner_pi, outer_pi)
            return Gate(deliver(asked, scenario.hardware), inner_pi, outer_pi, asked)
        asked = rival_gate(scenario, settings.tolist()) if free.any() else ideal.schedule
        return Gate(deliver(asked, scenario.hardware), before_hardware=asked)

    best = start[free]
    if free.any():
        best = fit_settings(lambda each: gate_for(each).on(scenario), [best], np.ones(len(best)), side_by_side=False)
    return gate_for(best)


@functools.lru_cache(maxsize=256)
def _calibrate(scenario: Scenario) -> Gate:
    if not is_ideal(scenario.hardware):
        return _through_hardware(scenario)
    if scenario.protocol in RIVALS:
        return Gate(rival_gate(scenario, _rival_settings(scenario).tolist()))
    if scenario.protocol == "adiabatic":
        return Gate(swept.adiabatic_gate(scenario))
    inner_pi, outer_pi = scenario.phases.inner_pi, scenario.phases.outer_pi
    if inner_pi is None or outer_pi is None:
        inner_pi, outer_pi = map(float, phase_landscape([scenario]).best(inner_pi, outer_pi)[0])
    return Gate(swept.ctqd_gate(scenario, inner_pi, outer_pi), inner_pi, outer_pi)


def calibrate(scenario: Scenario) -> Gate:
    """The scenario's gate, with every free setting chosen for the best intrinsic fidelity."""
    return _calibrate(design_part(scenario))


def gate_of(scenario: Scenario, waveform: Waveform | None) -> Gate:
    """A waveform takes the place of the scenario's pulse, phases and hardware."""
    if waveform is None:
        return calibrate(scenario)
    if scenario.excitation != "dipole":
        raise InputError("excitation = 'quadrupole' is not allowed with a waveform: it must be dipole")
    return Gate(Schedule((Segment(waveform._pulse),)), is_built_in=False)
