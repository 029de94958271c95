"""Constrained transitionless driving: four TQD pulses, with the laser phases 0, φr, φR and φR + φr."""

import math
from collections.abc import Sequence
from types import MappingProxyType

import numpy as np

from cztqd_core.base.units import Complexes
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.drive.pulses.interface import effective_two_level
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.fast import propagators
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.gate import through_hardware
from cztqd_core.families.calibration.phase_search import PhaseLandscape
from cztqd_core.families.calibration.trials import best_under_noise
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.families.family import OwnKnob, Settings, family_of
from cztqd_core.families.script import PulseCode
from cztqd_core.fidelity.resources import sample_fractions
from cztqd_core.scenario import Scenario

T_MIN_HEADROOM = 1.1  # the paper lets the TQD pulse peak 10% above the adiabatic one
_TUNING_REACH_PI = 0.25

_TQD = '''
def transitionless(t, rabi, detuning):
    """The one-laser TQD pulse for |11> <-> |+>, which couple at sqrt(2) times one atom's Rabi frequency."""
    def rate(values):
        return np.gradient(values, t, edge_order=2)

    pair = np.sqrt(2) * rabi
    extra = (pair * rate(detuning) - detuning * rate(pair)) / (detuning**2 + pair**2)
    return np.hypot(pair, extra) / np.sqrt(2), detuning + rate(np.arctan(extra / pair))

'''
_LCG_TQD = "rabi, detuning = transitionless(t, rabi, detuning)\n"
_ZCHG_TQD = """w, d = transitionless(t, -blue * rabi / (2 * DELTA_B), (blue**2 - rabi**2) / (4 * DELTA_B))
blue, rabi = (np.sqrt(2 * (abs(DELTA_B) * np.hypot(w, d) + sign * DELTA_B * d)) for sign in (1, -1))
"""


def minimum_duration_us(scenario: Scenario) -> float:
    """T_min: the shortest TQD pulse whose (effective) Rabi frequency peaks within 10% of the adiabatic pulse's.

    At a fixed fraction of the pulse, Ω̃² = Ω² + (c/T)² with c independent of T, which gives T_min in closed form.

    Args:
        scenario: Gives the shape and strength of the sweep.

    Returns:
        The duration of one pulse, in µs. The cTQD gate takes four.

    Example:
        >>> round(minimum_duration_us(Scenario()), 3)
        0.028
    """
    if isinstance(family := family_of(scenario), Ctqd):
        scenario = family.sweep_behind(scenario)
    pulses = [adiabatic_sweep.swept_pulse(scenario, transitionless=flag) for flag in (False, True)]
    fraction = sample_fractions(pulses[1])
    plain, fast = (
        effective_two_level(pulse.controls(fraction), adiabatic_sweep.intermediate_detuning(scenario))[0]
        for pulse in pulses
    )
    added, allowed = np.maximum(fast**2 - plain**2, 0.0), (T_MIN_HEADROOM * plain.max()) ** 2 - plain**2
    return scenario.pulse.duration_us * math.sqrt((added / allowed).max())


class Ctqd(SweptFamily):
    """Its settings are φr and φR, in units of π."""

    name, label, pulse_label = "ctqd", "cTQD", "TQD pulse"
    colour, colour_on_dark = "#0072b2", "#56b4e9"
    phase_keys = ("phases.inner_pi", "phases.outer_pi")
    knobs = MappingProxyType(
        {"inner_phase": OwnKnob(0, "Inner phase φ_r", "π"), "outer_phase": OwnKnob(1, "Outer phase φ_R", "π")}
    )
    pulse_count, is_transitionless, curve_points = 4, True, 32

    def schedule(self, scenario: Scenario, settings: Settings) -> Schedule:
        inner_pi, outer_pi = self.laser_phases_pi(scenario, settings)
        pulse = self.one_pulse(scenario).segments[0].pulse
        segments = (Segment(pulse, math.pi * phase) for phase in (0.0, inner_pi, outer_pi, outer_pi + inner_pi))
        return Schedule(tuple(segments), adiabatic_sweep.intermediate_detuning(scenario))

    def first_guess(self, scenario: Scenario) -> Settings:
        return scenario.phases.inner_pi or 0.0, scenario.phases.outer_pi or 0.0

    def free_settings(self, scenario: Scenario) -> list[bool]:
        return [scenario.phases.inner_pi is None, scenario.phases.outer_pi is None]

    def laser_phases_pi(self, scenario: Scenario, settings: Settings) -> tuple[float, ...]:
        pairs = zip(settings, self.free_settings(scenario), strict=True)
        return tuple(phase_pi % 2 if is_free else phase_pi for phase_pi, is_free in pairs)

    def sweep_behind(self, scenario: Scenario) -> Scenario:
        """The scenario of the adiabatic sweep that its pulse is made from."""
        return scenario

    def branch_sign(self, scenario: Scenario) -> float:
        return math.copysign(1, adiabatic_sweep.intermediate_detuning(scenario) or 1)

    def landscape(self, scenarios: Sequence[Scenario]) -> PhaseLandscape:
        systems = [system_of(each, self.one_pulse(each)) for each in scenarios]
        signs = np.array([self.branch_sign(each) for each in scenarios])
        return PhaseLandscape.of(propagators(systems), signs, systems[0].levels)

    def calibrate(self, scenario: Scenario) -> Settings:
        return (
            self.calibrate_many([scenario])[0][0] if any(self.free_settings(scenario)) else self.first_guess(scenario)
        )

    def calibrate_many(self, scenarios: Sequence[Scenario]) -> tuple[list[Settings], Complexes]:
        landscape = self.landscape(scenarios)
        given = scenarios[0].phases
        phases_pi = landscape.best(given.inner_pi, given.outer_pi)
        return [tuple(pair) for pair in phases_pi.tolist()], landscape.amplitudes(phases_pi[:, None])[:, 0]

    def at_its_best(self, scenario: Scenario) -> Scenario:
        """Fresh phases, on the best branch and through the hardware; or the scenario's own, if they do better."""
        free = scenario.without("phases")
        phases_pi = self.landscape([free]).best(anywhere=True)[0]
        if not is_ideal(free.hardware):
            phases_pi = np.round(through_hardware(free, tuple(phases_pi.tolist())).laser_phases_pi, 6)
        fresh = free.with_values(dict(zip(self.phase_keys, phases_pi, strict=True)))
        return fresh if all(self.free_settings(scenario)) else best_under_noise([fresh, scenario])

    def tuning_reach(self, scenario: Scenario) -> Settings:
        return _TUNING_REACH_PI, _TUNING_REACH_PI

    def script(self, scenario: Scenario, schedule: Schedule) -> PulseCode:
        sweep = super().script(scenario, schedule)
        to_tqd = _LCG_TQD if scenario.excitation == "dipole" else _ZCHG_TQD
        return PulseCode(f"\n{_TQD}\n{sweep.definitions}{to_tqd}", sweep.pulses)

    def warnings(self, scenario: Scenario) -> list[str]:
        shortest_us = minimum_duration_us(scenario)
        if scenario.pulse.duration_us >= shortest_us:
            return []
        return [
            f"T = {scenario.pulse.duration_us:.3g} µs is below T_min = {shortest_us:.3g} µs: the TQD pulse peaks more "
            "than 10% above the adiabatic one."
        ]


CTQD = Ctqd()
