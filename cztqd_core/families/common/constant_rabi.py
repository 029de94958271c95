"""What the gates of constant Rabi frequency share. Their settings are in units of Ω, and start from published ones."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US
from cztqd_core.drive.adiabatic_sweep import intermediate_detuning
from cztqd_core.drive.lasers import Lasers, effective_rabi_mhz
from cztqd_core.drive.pulses.flat import EDGE_SHAPES, FlatPulse
from cztqd_core.drive.pulses.interface import Pulse
from cztqd_core.drive.pulses.spline import ShapedPulse
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.fitting import fit_settings
from cztqd_core.families.calibration.trials import best_under_noise
from cztqd_core.families.common.paper_gates import two_photon_ranges
from cztqd_core.families.family import GateFamily, Limits, Peak, Range, Settings
from cztqd_core.families.script import PulseCode
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.spec import Spec, Value

PulseMaker = Callable[
    ..., Pulse
]  # takes the area Ωt; perhaps Δ/Ω, a swing, winding and offset of the phase, and splines

_EDGE_CYCLES = 4  # of Δ_B: a sin² edge this long leaves in |p⟩ under 10⁻³ of what a square one does
_LEAST_AREA_RAD = 1.0
_AREA_REACH = 0.15  # for Tune: as a share of the published area
_PROFILE_REACH = 0.4  # and in radians, or in units of Ω

_FLAT = """
def flat(duration, rabi, detuning, blue, swing, winding, edge, blackman, offset):
    t = np.linspace(0, duration, POINTS)
    x = np.pi * np.clip(np.minimum(t, duration - t) / edge, 0, 1) if edge else np.pi + 0 * t
    envelope = np.sin(x / 2) ** 2 - 2 * blackman * np.sin(x) ** 2
    area = np.cumsum(envelope) - (envelope + envelope[0]) / 2
    field = rabi * np.exp(1j * swing * np.sin(winding * (area / area[-1] - 0.5) + offset))
    return t, field if blue else field * envelope, detuning + 0 * t, blue * envelope

"""

_SHAPED = """
def spline(coefficients, position):
    distance = abs(position[:, None] * (len(coefficients) - 3) + 1 - np.arange(len(coefficients)))
    return ((2 - distance).clip(0) ** 3 - 4 * (1 - distance).clip(0) ** 3) @ coefficients / 6  # a cubic B-spline


def shaped(pulse, phase, amplitude):
    t, field, detuning, blue = pulse
    envelope = blue if blue.any() else abs(field)
    area = np.cumsum(envelope) - (envelope + envelope[0]) / 2
    field, factor = field * np.exp(1j * spline(phase, area / area[-1])), spline(amplitude, area / area[-1])
    return t, field if blue.any() else field * factor, detuning, blue * factor

"""


def _code(pulse: Pulse) -> str:
    if isinstance(pulse, ShapedPulse):
        return f"shaped({_code(pulse.flat)}, {list(pulse.phase_rad)}, {list(pulse.amplitude or (1,) * 4)})"
    return f"flat({', '.join(f'{value:.12g}' for value in vars(pulse).values())})"


class ConstantFamily(GateFamily):
    published: Settings  # exact at infinite blockade
    area_count: int  # how many of the settings, from the first, are pulse areas Ωt
    setting_names: tuple[str, ...] = ()  # in words, for the help of its profile
    calibration_changes_pulse = True

    def __init__(self) -> None:
        self.profile_key = f"phases.{self.name.replace('-', '_')}"
        profile = Spec(
            label=f"{self.label} profile",
            limits=(-100, 100),
            most_items=len(self.published),
            default=None,
            set_by_gate=True,
            help=f"Holds the settings that calibration would choose: {', '.join(self.setting_names)}.",
        )
        self.own_keys = {**self.own_keys, self.profile_key: profile}

    @abstractmethod
    def segments(self, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]: ...

    def segments_for(self, scenario: Scenario, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]:
        """For a family whose own keys shape its pulses."""
        return self.segments(pulse, settings)

    def keys(self, excitation: str) -> tuple[str, ...]:
        return (
            "pulse.omega0_mhz",
            "pulse.blue_to_red",
            "pulse.edge_ns",
            "pulse.edge_shape",
            "pulse.sense",
            self.profile_key,
        )

    def schedule(self, scenario: Scenario, settings: Settings) -> Schedule:
        lasers, edge_us = Lasers.of(scenario), scenario.pulse.edge_ns / NS_PER_US
        sense = -1 if scenario.pulse.sense == "mirrored" else 1
        if edge_us > (shortest_us := self.least_area(scenario) / lasers.effective):
            raise InputError(
                f"pulse.edge_ns = {scenario.pulse.edge_ns:g} is not allowed for this gate: at this Rabi frequency it "
                f"must be at most {0.999 * shortest_us * NS_PER_US:.3g} ns, or the pulse never reaches its peak"
            )

        def pulse(
            area: float,
            detuning: float = 0.0,
            swing_rad: float = 0.0,
            winding_rad: float = 0.0,
            offset_rad: float = 0.0,
            *,
            phase_rad: Sequence[float] = (),
            amplitude: tuple[float, ...] = (),
        ) -> Pulse:
            square_us = area / lasers.effective
            own_edge_us = min(edge_us, square_us)
            blackman = EDGE_SHAPES[scenario.pulse.edge_shape]
            flat = FlatPulse(
                duration_us=square_us + (1 + 2 * blackman) * own_edge_us,  # for the same area
                rabi=lasers.into_rydberg,
                detuning=sense * detuning * lasers.effective + lasers.compensation,
                blue=lasers.blue,
                swing_rad=sense * swing_rad,
                winding_rad=winding_rad,
                edge_us=own_edge_us,
                blackman=blackman,
                offset_rad=offset_rad,
            )
            return ShapedPulse(flat, tuple(sense * each for each in phase_rad), amplitude) if phase_rad else flat

        segments = (
            replace(each, phase_rad=sense * each.phase_rad) for each in self.segments_for(scenario, pulse, settings)
        )
        return Schedule(tuple(segments), intermediate_detuning(scenario))

    def least_area(self, scenario: Scenario) -> float:
        return min(self.published[: self.area_count])

    def first_guess(self, scenario: Scenario) -> Settings:
        held: Settings | None = scenario[self.profile_key]
        if held is None:
            return self.published
        if len(held) != len(self.published) or min(held[: self.area_count]) < _LEAST_AREA_RAD:
            raise InputError(
                f"{self.profile_key} is not allowed: it must have {len(self.published)} values "
                f"({', '.join(self.setting_names)}), and each area must be at least {_LEAST_AREA_RAD:g} rad"
            )
        return held

    def free_settings(self, scenario: Scenario) -> list[bool]:
        return [scenario[self.profile_key] is None] * len(self.first_guess(scenario))

    def holding(self, scenario: Scenario, settings: Settings) -> dict[str, Value]:
        return {self.profile_key: tuple(round(float(each), 7) for each in settings)} if settings else {}

    def calibrate(self, scenario: Scenario) -> Settings:
        """Refit the published settings to this blockade and, for two photons, to the real |p⟩."""
        if scenario[self.profile_key] is not None:
            return self.first_guess(scenario)
        published = np.array(self.published)
        is_area = np.arange(len(published)) < self.area_count
        if scenario.excitation == "dipole":
            shifts = [0.0, -0.6, 0.6]
        else:  # a square pulse leaves a beat with |p⟩, so the starts are spread over one period of it
            share = scenario.pulse.omega0_mhz / abs(scenario.pulse.delta_blue_mhz)
            published = published * (1 + min(share, 0.3) * is_area)
            shifts = [min(math.tau * share / 3, 0.6) * step for step in (0, -1, 1)]
        fitted = fit_settings(
            lambda each: system_of(scenario, self.schedule(scenario, tuple(each.tolist()))),
            [published + shift * is_area for shift in shifts],
            reach=np.where(is_area, 0.4 * published, 1.5),
        )
        return tuple(fitted.tolist())

    def at_peak(self, scenario: Scenario, peak: Peak) -> Scenario:
        rabi_mhz = peak.rabi_mhz if peak.is_effective else effective_rabi_mhz(scenario, peak.rabi_mhz)
        return scenario.with_values({"protocol": self.name, "pulse.omega0_mhz": float(f"{rabi_mhz:.7g}")})

    def at_its_best(self, scenario: Scenario) -> Scenario:
        """Freshly calibrated; or with the scenario's own profile, if that does better."""
        fresh = self._with_best_edges(scenario.without(self.profile_key))
        return best_under_noise([fresh, scenario]) if self.held_keys(scenario) else fresh

    def _with_best_edges(self, scenario: Scenario) -> Scenario:
        """Edges that fit its shortest pulse. With two photons, the better sense, and smooth edges if they help."""
        longest_ns = 0.99 * NS_PER_US * self.least_area(scenario) / Lasers.of(scenario).effective
        edge_ns = min(scenario.pulse.edge_ns, longest_ns)
        if scenario.excitation == "dipole":
            return scenario.with_values({"pulse.edge_ns": edge_ns})
        smooth_ns = min(_EDGE_CYCLES * NS_PER_US / abs(scenario.pulse.delta_blue_mhz), longest_ns / 2)
        edges_ns = [max(edge_ns, float(f"{smooth_ns:.3g}"))]
        # A step of the red laser between two pulses also fills |p⟩, and square edges can be timed to undo that.
        if len(self.schedule(scenario.without("pulse.edge_ns"), self.published).segments) > 1:
            edges_ns.append(edge_ns)
        return best_under_noise(
            scenario.with_values({"pulse.edge_ns": edge, "pulse.sense": sense})
            for edge in edges_ns
            for sense in SPECS["pulse.sense"].choices
        )

    def tuning_ranges(self, scenario: Scenario, limits: Limits) -> dict[str, Range]:
        if scenario.excitation == "dipole":
            return {"pulse.omega0_mhz": Range(limits.rabi_mhz / 10, limits.rabi_mhz)}
        return two_photon_ranges(scenario, limits)

    def tuning_reach(self, scenario: Scenario) -> Settings:
        areas = self.published[: self.area_count]
        return *(_AREA_REACH * area for area in areas), *[_PROFILE_REACH] * (len(self.published) - len(areas))

    def script(self, scenario: Scenario, schedule: Schedule) -> PulseCode:
        pulses = [segment.pulse for segment in schedule.segments]
        is_shaped = any(isinstance(pulse, ShapedPulse) for pulse in pulses)
        return PulseCode("\n" + _FLAT + _SHAPED * is_shaped, tuple(map(_code, pulses)))
