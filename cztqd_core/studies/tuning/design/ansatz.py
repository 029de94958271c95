"""The numbers that the optimiser moves, and the lasers and the scenario that they stand for."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.units import NS_PER_US, Complexes, Reals, from_mhz
from cztqd_core.drive import hardware
from cztqd_core.drive.pulses.flat import with_edges
from cztqd_core.drive.pulses.spline import EXTRA_COEFFICIENTS, spline_basis
from cztqd_core.families.family import Limits
from cztqd_core.scenario import SPECS, Scenario

INTERVALS = 24  # of each spline, unless the bandwidth allows fewer
_STEPS_PER_INTERVAL = 4
_LONGEST_STEP_RAD = 0.7  # ‖H‖·h
_FASTEST_PHASE_RAD = 0.8  # per step: beyond it the held steps no longer stand for the smooth pulse
_STRONG_BLOCKADE = 12  # times Ω: from here |rr⟩ is eliminated
_FAIR_BLOCKADE = 4  # times Ω: that is still good enough for the rare shot in which the atoms stand far apart
_DISTANCE_SIGMAS = 3  # the range of B that is planned for; a scenario keeps the atoms four apart
_WEAKEST_LASER = 0.2  # of the limit, with two photons
_EDGE_CYCLES = 15  # of Δ_B, in the blue laser's edge: a sin² edge this long leaves under 10⁻⁶ of its share in |p⟩
_DECIMALS, _ROUNDING_MARGIN = 5, 1e-3  # of the stored coefficients, and the room that a limit on them leaves for that
_MARGIN = 3e-7  # more than rounding to eight digits can add
_FARTHEST_MHZ = 5000.0  # |Δ_B|, unless the scenario's own is larger
_NEAREST_IN_PEAKS, _MOST_AREA_RAD = (
    3,
    45.0,
)  # limit |Δ_B| from below: |p⟩ must stay empty, and more area only costs steps


def _farthest_delta_blue_mhz(scenario: Scenario) -> float:
    return max(_FARTHEST_MHZ, abs(scenario.pulse.delta_blue_mhz))


def _blockade_range(scenario: Scenario) -> tuple[float, float]:
    """The least and the most |B| in rad/µs. Given the atoms' distance, it varies from shot to shot as 1/r⁶."""
    blockade = abs(from_mhz(scenario.atoms.blockade_mhz))
    if scenario.atoms.distance_um is None or scenario.noise.model == "paper" or not scenario.noise.shots:
        return blockade, blockade
    reach = _DISTANCE_SIGMAS * math.sqrt(2) / scenario.atoms.distance_um  # per µm of one atom's spread
    across, along = reach * scenario.noise.radial_sigma_um, reach * scenario.noise.axial_sigma_um
    return blockade / max(1 + across, math.hypot(1, along)) ** 6, blockade / (1 - across) ** 6


def weakest_drive_mhz(scenario: Scenario, limits: Limits) -> float:
    """One atom's Rabi frequency at full power; with two photons, at the farthest Δ_B that a design may take."""
    if scenario.excitation == "quadrupole":
        return limits.rabi_mhz**2 / (2 * _farthest_delta_blue_mhz(scenario))
    return limits.rabi_mhz


@dataclass(frozen=True)
class Fields:
    """The lasers at the middle of each step, in rad/µs, with all detuning folded into the phase."""

    field: Complexes  # of the laser that reaches |r⟩
    blue: Reals
    delta_blue: float


class Ansatz:
    """A point holds the steps of the phase's coefficients, then the amplitude's; with two photons, then Ω_B, Ω_R and
    |Δ_B| as shares of their limits. Every limit on the pulse is a bound on one of these."""

    def __init__(self, scenario: Scenario, limits: Limits, duration_us: float, intervals: int = INTERVALS) -> None:
        self.scenario, self.duration_us = scenario, duration_us
        self.is_two_photon, self.peak = scenario.excitation == "quadrupole", from_mhz(limits.rabi_mhz)
        self.edge_us, self.strongest, laser_bounds = scenario.pulse.edge_ns / NS_PER_US, self.peak, []
        if self.is_two_photon:
            nearest_mhz, farthest_mhz = self._delta_blue_range_mhz(limits)
            self.farthest = math.copysign(from_mhz(farthest_mhz), scenario.pulse.delta_blue_mhz)
            self.strongest = self.peak**2 / (2 * from_mhz(nearest_mhz))
            self.edge_us = max(self.edge_us, _EDGE_CYCLES / farthest_mhz)
            lit_us = duration_us - min(max(self.edge_us, 0.5 / (limits.bandwidth_mhz or math.inf)), duration_us / 2)
            least_rabi = max(  # that a scenario can hold, for a start that gives up and dims the lasers
                from_mhz(SPECS["pulse.omega0_mhz"].limits[0]), SPECS["free_form.area_rad"].limits[0] / lit_us
            )
            least_product = least_rabi * abs(2 * self.farthest) / self.peak**2
            weakest = min(max(_WEAKEST_LASER, 1.001 * math.sqrt(least_product)), 1.0)
            laser_bounds = [(weakest, 1.0), (weakest, 1.0), (nearest_mhz / farthest_mhz, 1.0)]
        if limits.bandwidth_mhz:
            self.edge_us = max(self.edge_us, 1 / (2 * limits.bandwidth_mhz))
        self.edge_us = min(self.edge_us, 0.49 * duration_us, SPECS["pulse.edge_ns"].limits[1] / NS_PER_US)
        if limits.bandwidth_mhz:
            intervals = max(min(intervals, int(2 * limits.bandwidth_mhz * (duration_us - self.edge_us))), 1)
        self.count = intervals + EXTRA_COEFFICIENTS
        self._lay_out_steps(intervals)

        light_shift = self.strongest / 2 if self.is_two_photon else 0.0  # at most
        fastest = min(
            max(from_mhz(limits.detuning_mhz) - light_shift, 0.0) * (1 - _ROUNDING_MARGIN),
            from_mhz(limits.bandwidth_mhz or math.inf) * (1 - _ROUNDING_MARGIN),
            _FASTEST_PHASE_RAD / self.step_us,
        )
        reach_rad = fastest * (duration_us - self.edge_us) / intervals
        self.bounds = np.array([(-reach_rad, reach_rad)] * (self.count - 1) + [(0.0, 1.0)] * self.count + laser_bounds)

    def _delta_blue_range_mhz(self, limits: Limits) -> tuple[float, float]:
        peak_mhz = limits.rabi_mhz
        nearest_mhz = max(
            _NEAREST_IN_PEAKS * peak_mhz,
            peak_mhz**2 / (2 * limits.detuning_mhz),  # the light shift may take half of the limit on detuning
            math.pi * peak_mhz**2 * self.duration_us / _MOST_AREA_RAD,
            peak_mhz**2 / (2 * SPECS["pulse.omega0_mhz"].limits[1]),
            SPECS["pulse.delta_blue_mhz"].limits[0],
        )
        farthest_mhz = _farthest_delta_blue_mhz(self.scenario)
        return min(nearest_mhz, farthest_mhz), farthest_mhz

    def _lay_out_steps(self, intervals: int) -> None:
        """Where the pulse is sampled, and the matrix that takes those samples through the hardware to the steps."""
        duration_us = self.duration_us
        weakest_blockade, strongest_blockade = _blockade_range(self.scenario)
        # The steps resolve a blockade up to this one. In a shot with more, |rr⟩ only follows the other states.
        self.resolved_blockade = min(strongest_blockade, _STRONG_BLOCKADE * self.strongest)
        usual_blockade = abs(from_mhz(self.scenario.atoms.blockade_mhz))
        if min(usual_blockade / _STRONG_BLOCKADE, weakest_blockade / _FAIR_BLOCKADE) > self.strongest:
            self.resolved_blockade = 0.0
        norm = self.strongest * (2 if self.is_two_photon else 1) + self.resolved_blockade
        samples = max(
            _STEPS_PER_INTERVAL * max(intervals, INTERVALS // 2), math.ceil(norm * duration_us / _LONGEST_STEP_RAD)
        )
        self.step_us = duration_us / samples
        sigma_us, delay_us = hardware.response_us(self.scenario.hardware)
        tail_steps = math.ceil(delay_us / self.step_us)
        self.times_us = (np.arange(-tail_steps, samples + tail_steps) + 0.5) * self.step_us
        generated = round(duration_us * NS_PER_US * self.scenario.hardware.sample_rate_gsps)
        is_held = 0 < generated < 2 * samples
        edges_us = np.linspace(0, duration_us, (generated if is_held else samples) + 1)
        self._sampled_us = (edges_us[1:] + edges_us[:-1]) / 2
        blur_us = math.hypot(sigma_us, self.step_us / math.sqrt(12) if is_held else 1e-9 * self.step_us)
        self._response = np.diff(scipy.special.ndtr((edges_us - self.times_us[:, None]) / blur_us), axis=1)
        self._envelope, passed = with_edges(self._sampled_us / duration_us, self.edge_us / duration_us)
        self._amplitude_basis = spline_basis(self.count, passed)
        self._phase_basis = self._amplitude_basis @ np.tri(self.count, self.count - 1, -1)

    def split(self, point: Reals) -> tuple[Reals, Reals, Reals]:
        return point[: self.count - 1], point[self.count - 1 : 2 * self.count - 1], point[2 * self.count - 1 :]

    def _lasers(self, shares: Reals) -> tuple[float, float, float, float]:
        """Ω_B, Ω_R, Δ_B, and the detuning that compensates their light shifts."""
        blue, red, delta_blue = (shares * (self.peak, self.peak, self.farthest)).tolist()
        return blue, red, delta_blue, (red**2 - blue**2) / (4 * delta_blue)

    def carrier_rad(self, point: Reals) -> float:
        """∫Δ dt, by which |r⟩ turns between the engine's frame and this one."""
        return self._lasers(self.split(point)[2])[3] * self.duration_us if self.is_two_photon else 0.0

    def fields(self, point: Reals) -> tuple[Fields, Callable[[Fields], Reals]]:
        """The fields, and the function that turns their adjoints into the gradient."""
        steps_rad, amplitude, shares = self.split(point)
        shape, phase_rad = self._envelope * (self._amplitude_basis @ amplitude), self._phase_basis @ steps_rad
        if not self.is_two_photon:
            turning = self.peak * np.exp(1j * phase_rad)

            def one_photon_gradient(adjoint: Fields) -> Reals:
                along = (adjoint.field @ self._response) * turning
                return np.append(
                    -(along.imag * shape) @ self._phase_basis, (along.real * self._envelope) @ self._amplitude_basis
                )

            return Fields(self._response @ (shape * turning), np.zeros(0), 0.0), one_photon_gradient

        blue, red, delta_blue, compensation = self._lasers(shares)
        field = red * np.exp(1j * (phase_rad - compensation * self._sampled_us))

        def two_photon_gradient(adjoint: Fields) -> Reals:
            along, by_blue = (adjoint.field @ self._response) * field, adjoint.blue @ self._response
            by_compensation = along.imag @ self._sampled_us
            by_lasers = (
                (by_blue @ shape - by_compensation * blue / (2 * delta_blue)) * self.peak,
                (along.real.sum() / red + by_compensation * red / (2 * delta_blue)) * self.peak,
                (adjoint.delta_blue - by_compensation * compensation / delta_blue) * self.farthest,
            )
            by_amplitude = (blue * by_blue * self._envelope) @ self._amplitude_basis
            return np.concatenate([-along.imag @ self._phase_basis, by_amplitude, by_lasers])

        return Fields(self._response @ field, blue * (self._response @ shape), delta_blue), two_photon_gradient

    def scenario_at(self, point: Reals) -> Scenario:
        """Values are rounded to what a file needs, and downwards where they have a limit."""
        steps_rad, amplitude, shares = self.split(point)
        values: dict[str, object] = {"pulse.edge_ns": round(self.edge_us * NS_PER_US, 6)}
        rabi_mhz = self.peak / math.tau
        if self.is_two_photon:
            blue, red, delta_blue, _ = (each / math.tau for each in self._lasers(shares))
            rabi_mhz = blue * red / abs(2 * delta_blue)
            values |= {"pulse.blue_to_red": _rounded(blue / red), "pulse.delta_blue_mhz": _rounded(delta_blue)}
        rabi_mhz = _rounded(rabi_mhz * (1 - _MARGIN))
        area_rad = from_mhz(rabi_mhz) * (self.duration_us - self.edge_us) * (1 - _MARGIN)
        values |= {
            "protocol": "free-form",
            "pulse.omega0_mhz": rabi_mhz,
            "free_form.area_rad": _rounded(area_rad),
            "free_form.phase_rad": np.round(np.append(0.0, np.cumsum(steps_rad)), _DECIMALS).tolist(),
            "free_form.amplitude": [] if amplitude.min() == 1 else np.round(amplitude, _DECIMALS).tolist(),
        }
        designed = self.scenario.without("pulse", "phases", "free_form").with_values(values)
        return designed.without(*designed.unused_keys())


def _rounded(value: float) -> float:
    return float(f"{value:.8g}")
