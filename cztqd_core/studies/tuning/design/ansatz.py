"""The pulse's parameters, and the laser fields and the scenario that they stand for.

The amplitude and the phase are cubic B-splines, Ω(t) = Ω_max e(t) Σ a_k B_k(s) and φ(t) = Σ c_k B_k(s), where e(t) has
sin² edges and s(t) is the share of the area under e that has passed. With two photons the amplitude shapes the blue
laser and the phase is the red laser's. The optimiser moves a *point*: the differences c_{k+1} − c_k, then the a_k, and
with two photons Ω_B, Ω_R and |Δ_B| as shares of their limits. A B-spline stays within the range of its coefficients,
and its slope within that of their differences, so the limits on power and detuning are box bounds on the point.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.units import NS_PER_US, Complexes, Reals, from_mhz, to_mhz
from cztqd_core.drive import hardware
from cztqd_core.drive.adiabatic_sweep import intermediate_detuning
from cztqd_core.drive.pulses.flat import with_edges
from cztqd_core.drive.pulses.spline import EXTRA_COEFFICIENTS, spline_basis
from cztqd_core.engine.atom import RABI, SecondLevel, atom_for
from cztqd_core.engine.system import second_level_of
from cztqd_core.families.family import Limits
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.atoms.zeeman import blue_power
from cztqd_core.scenario.traps import spreads_um

HOLDABLE_KEY = "pulse.delta_blue_mhz"  # a design replaces every other key of the pulse
INTERVALS = 24  # of each spline, unless the bandwidth allows fewer
MOST_LASER_RATIO = 0.95 * SPECS["pulse.blue_to_red"].limits[1]
_STEPS_PER_INTERVAL = 4
_LONGEST_STEP_RAD = 0.7  # ‖H‖ × the time step
_FASTEST_PHASE_RAD = 0.8  # per step; a faster phase is too far from piecewise constant
_STRONG_BLOCKADE = 12  # B/Ω above which |rr⟩ is adiabatically eliminated
_FAIR_BLOCKADE = 4  # B/Ω at which that elimination still serves the rare shot whose atoms stand far apart
_DISTANCE_SIGMAS = 3  # sets the range of B that is planned for; a valid scenario keeps the atoms over 4σ apart
_FAR_IN_OWN_RABIS = 20  # the offset of a second Rydberg level that the model leaves out, over that level's Ω
_LEAST_FAR_IN_RABIS = 6  # and over the Ω of |r⟩, which sets how far the pulse's spectrum reaches
_SECOND_LEVEL_CYCLES = 3  # of a far level's offset, in an edge
_WEAKEST_LASER = 0.2  # as a share of the limit, with two photons
_EDGE_CYCLES = 15  # of Δ_B, in the blue laser's edge: a sin² edge this long leaves under 10⁻⁶ of its share in |p⟩
_DECIMALS = 5  # of the stored coefficients
_COEFFICIENT_MARGIN = 1e-3  # the room that the limit on detuning leaves for rounding the coefficients
_DIGITS_MARGIN = 3e-7  # more than rounding to eight digits can add
_FARTHEST_MHZ = 5000.0  # the largest |Δ_B|, unless the scenario's is larger
_NEAREST_IN_PEAKS = 3  # the least |Δ_B|/Ω_max, which keeps |p⟩ nearly empty
_MOST_AREA_RAD = 45.0  # also limits |Δ_B| from below, since more pulse area only costs steps


def _farthest_delta_blue_mhz(scenario: Scenario, limits: Limits) -> float:
    own_mhz = abs(scenario.pulse.delta_blue_mhz)
    return own_mhz if HOLDABLE_KEY in limits.held else max(_FARTHEST_MHZ, own_mhz)


def _blockade_range(scenario: Scenario) -> tuple[float, float]:
    """The least and the most |B| in rad/µs. Given the atoms' distance, it varies from shot to shot as 1/r⁶."""
    blockade = abs(from_mhz(scenario.atoms.blockade_mhz))
    if scenario.atoms.distance_um is None or scenario.noise.model == "paper" or not scenario.noise.shots:
        return blockade, blockade
    reach = _DISTANCE_SIGMAS * math.sqrt(2) / scenario.atoms.distance_um  # per µm of one atom's spread
    across, along = (reach * sigma_um for sigma_um in spreads_um(scenario))
    return blockade / max(1 + across, math.hypot(1, along)) ** 6, blockade / (1 - across) ** 6


def _is_near(second: SecondLevel, rabi: float) -> bool:
    return abs(second.offset) < rabi * max(_FAR_IN_OWN_RABIS * second.coupling, _LEAST_FAR_IN_RABIS)


def weakest_drive_mhz(scenario: Scenario, limits: Limits) -> float:
    """One atom's Rabi frequency at full power; with two photons, at the farthest Δ_B that a design may take."""
    if scenario.excitation == "quadrupole":
        return math.prod(limits.lasers_mhz) / (2 * _farthest_delta_blue_mhz(scenario, limits))
    return limits.rabi_mhz


@dataclass(frozen=True)
class Fields:
    """The lasers at the middle of each step, in rad/µs, with all detuning folded into the phase."""

    field: Complexes  # Ω e^{iφ} of the laser that reaches |r⟩
    blue: Reals  # Ω_B; empty with one photon
    delta_blue: float


class Ansatz:
    """The pulses of one duration that keep the limits. Frequencies are in rad/µs unless a name says otherwise."""

    def __init__(self, scenario: Scenario, limits: Limits, duration_us: float, intervals: int = INTERVALS) -> None:
        self.scenario = scenario
        self.duration_us = duration_us
        self.is_two_photon = scenario.excitation == "quadrupole"
        second = second_level_of(scenario)
        self.atom = atom_for(intermediate_detuning(scenario), second)
        self._blue_power = blue_power(scenario)
        self.peak = from_mhz(limits.rabi_mhz)  # Ω_max with one photon
        self.blue_peak, self.red_peak = map(from_mhz, limits.lasers_mhz)
        most_light_shift = 0.0
        self.strongest = self.peak  # the largest Rabi frequency between |1⟩ and |r⟩
        bandwidth_mhz = limits.bandwidth_mhz or math.inf
        edge_us = max(scenario.pulse.edge_ns / NS_PER_US, 0.5 / bandwidth_mhz)
        laser_bounds = []
        if self.is_two_photon:
            nearest_mhz, farthest_mhz = self._delta_blue_range_mhz(limits)
            self.farthest = math.copysign(from_mhz(farthest_mhz), scenario.pulse.delta_blue_mhz)
            self.strongest = self.blue_peak * self.red_peak / (2 * from_mhz(nearest_mhz))
            # Only the blue laser's light shift changes during the pulse.
            most_light_shift = self._blue_power * self.blue_peak**2 / (4 * from_mhz(nearest_mhz))
            edge_us = max(edge_us, _EDGE_CYCLES / farthest_mhz)
            weakest = self._weakest_share(lit_us=duration_us - min(edge_us, duration_us / 2))
            weakest_blue = max(weakest, self.red_peak / self.blue_peak / MOST_LASER_RATIO)
            weakest_red = max(weakest, self.blue_peak / self.red_peak / MOST_LASER_RATIO)
            laser_bounds = [(weakest_blue, 1.0), (weakest_red, 1.0), (nearest_mhz / farthest_mhz, 1.0)]
        # A near second Rydberg level is in the model. A far one is not, and smooth edges keep the atoms out of it.
        self.levels = "1r"
        self._offset = 0.0
        if second and _is_near(second, self.strongest):
            self.levels = "1sr"
            self._offset = second.offset
        elif second:
            edge_us = max(edge_us, _SECOND_LEVEL_CYCLES / to_mhz(abs(second.offset)))
        self.edge_us = min(edge_us, 0.49 * duration_us, SPECS["pulse.edge_ns"].limits[1] / NS_PER_US)
        if limits.bandwidth_mhz:
            intervals = max(min(intervals, int(2 * bandwidth_mhz * (duration_us - self.edge_us))), 1)
        self.count = intervals + EXTRA_COEFFICIENTS  # of each spline's coefficients
        self._lay_out_steps(intervals)

        detuning_left = max(from_mhz(limits.detuning_mhz) - most_light_shift, 0.0)
        phase_rate = min(detuning_left, from_mhz(bandwidth_mhz)) * (1 - _COEFFICIENT_MARGIN)
        phase_rate = min(phase_rate, _FASTEST_PHASE_RAD / self.step_us)
        reach_rad = phase_rate * (duration_us - self.edge_us) / intervals
        self.bounds = np.array([(-reach_rad, reach_rad)] * (self.count - 1) + [(0.0, 1.0)] * self.count + laser_bounds)

    def _weakest_share(self, lit_us: float) -> float:
        """A search that gives up dims both lasers. This bound keeps the Rabi frequency and the area valid even then."""
        least_for_area = SPECS["free_form.area_rad"].limits[0] / lit_us
        least_rabi = max(from_mhz(SPECS["pulse.omega0_mhz"].limits[0]), least_for_area)
        least_product = least_rabi * abs(2 * self.farthest) / (self.blue_peak * self.red_peak)
        return min(max(_WEAKEST_LASER, 1.001 * math.sqrt(least_product)), 1.0)

    def _delta_blue_range_mhz(self, limits: Limits) -> tuple[float, float]:
        farthest_mhz = _farthest_delta_blue_mhz(self.scenario, limits)
        if HOLDABLE_KEY in limits.held:
            return farthest_mhz, farthest_mhz
        blue_mhz, red_mhz = limits.lasers_mhz
        nearest_mhz = max(
            _NEAREST_IN_PEAKS * max(blue_mhz, red_mhz),
            blue_mhz**2 / (2 * limits.detuning_mhz),  # the light shift may take half of the limit on detuning
            math.pi * (blue_mhz * red_mhz) * self.duration_us / _MOST_AREA_RAD,
            blue_mhz * red_mhz / (2 * SPECS["pulse.omega0_mhz"].limits[1]),
            SPECS["pulse.delta_blue_mhz"].limits[0],
        )
        return min(nearest_mhz, farthest_mhz), farthest_mhz

    def _lay_out_steps(self, intervals: int) -> None:
        """Choose the time steps, and build the matrices from coefficients to samples and from samples to steps."""
        duration_us = self.duration_us
        weakest_blockade, strongest_blockade = _blockade_range(self.scenario)
        # The steps resolve a blockade up to this one. In a shot with a stronger one, |rr⟩ is eliminated.
        # A second level on the other side of zero weakens the blockade of r′r′ by twice its offset.
        margin = 2 * abs(self._offset) * (self._offset * self.scenario.atoms.blockade_mhz < 0)
        self.resolved_blockade = min(strongest_blockade, _STRONG_BLOCKADE * self.strongest + margin)
        usual_blockade = abs(from_mhz(self.scenario.atoms.blockade_mhz)) - margin
        if min(usual_blockade / _STRONG_BLOCKADE, (weakest_blockade - margin) / _FAIR_BLOCKADE) > self.strongest:
            self.resolved_blockade = 0.0
        drive = self.strongest * (2 if self.is_two_photon else 1) * math.sqrt(self.atom.power_of(RABI))
        norm = drive + self.resolved_blockade + abs(self._offset) * (2 if self.resolved_blockade else 1)
        steps_for_spline = _STEPS_PER_INTERVAL * max(intervals, INTERVALS // 2)
        steps = max(steps_for_spline, math.ceil(norm * duration_us / _LONGEST_STEP_RAD))
        self.step_us = duration_us / steps
        sigma_us, tail_us = hardware.response_us(self.scenario.hardware)
        tail_steps = math.ceil(tail_us / self.step_us)
        self.times_us = (np.arange(-tail_steps, steps + tail_steps) + 0.5) * self.step_us

        # The generator holds each sample, and the modulator blurs it with a Gaussian. Only slow samples are modelled;
        # the mean over a step then adds a variance of step²/12.
        generated = round(duration_us * NS_PER_US * self.scenario.hardware.sample_rate_gsps)
        is_held = 0 < generated < 2 * steps
        borders_us = np.linspace(0, duration_us, (generated if is_held else steps) + 1)
        self._sampled_us = (borders_us[1:] + borders_us[:-1]) / 2
        blur_us = math.hypot(sigma_us, self.step_us / math.sqrt(12) if is_held else 1e-9 * self.step_us)
        self._response = np.diff(scipy.special.ndtr((borders_us - self.times_us[:, None]) / blur_us), axis=1)
        self._envelope, passed = with_edges(self._sampled_us / duration_us, self.edge_us / duration_us)
        self._amplitude_basis = spline_basis(self.count, passed)
        self._phase_basis = self._amplitude_basis @ np.tri(self.count, self.count - 1, -1)  # sums the differences

    def split(self, point: Reals) -> tuple[Reals, Reals, Reals]:
        """The differences of the phase's coefficients, the amplitude's coefficients, and the lasers' shares."""
        return point[: self.count - 1], point[self.count - 1 : 2 * self.count - 1], point[2 * self.count - 1 :]

    def _lasers(self, shares: Reals) -> tuple[float, float, float, float]:
        """Ω_B, Ω_R, Δ_B, and the detuning (Ω_R² − Ω_B²)/4Δ_B that compensates the differential light shift."""
        blue, red, delta_blue = (shares * (self.blue_peak, self.red_peak, self.farthest)).tolist()
        return blue, red, delta_blue, (red**2 - self._blue_power * blue**2) / (4 * delta_blue)

    def carrier_rad(self, point: Reals) -> float:
        """∫Δ dt, by which |r⟩ turns between the engine's frame and this one."""
        return self._lasers(self.split(point)[2])[3] * self.duration_us if self.is_two_photon else 0.0

    def fields(self, point: Reals) -> tuple[Fields, Callable[[Fields], Reals]]:
        """The fields, and the function that takes their adjoints to the gradient. `by_x` is ∂loss/∂x."""
        steps_rad, amplitude, shares = self.split(point)
        shape = self._envelope * (self._amplitude_basis @ amplitude)
        phase_rad = self._phase_basis @ steps_rad
        if not self.is_two_photon:
            phasor = self.peak * np.exp(1j * phase_rad)

            def one_photon_gradient(adjoint: Fields) -> Reals:
                by_shape = (adjoint.field @ self._response) * phasor  # its imaginary part belongs to the phase
                by_steps = -(by_shape.imag * shape) @ self._phase_basis
                by_amplitude = (by_shape.real * self._envelope) @ self._amplitude_basis
                return np.append(by_steps, by_amplitude)

            return Fields(self._response @ (shape * phasor), np.zeros(0), 0.0), one_photon_gradient

        blue, red, delta_blue, compensation = self._lasers(shares)
        field = red * np.exp(1j * (phase_rad - compensation * self._sampled_us))

        def two_photon_gradient(adjoint: Fields) -> Reals:
            by_log_field = (adjoint.field @ self._response) * field
            by_blue = adjoint.blue @ self._response
            by_compensation = by_log_field.imag @ self._sampled_us
            by_lasers = (
                (by_blue @ shape - by_compensation * self._blue_power * blue / (2 * delta_blue)) * self.blue_peak,
                (by_log_field.real.sum() / red + by_compensation * red / (2 * delta_blue)) * self.red_peak,
                (adjoint.delta_blue - by_compensation * compensation / delta_blue) * self.farthest,
            )
            by_amplitude = (blue * by_blue * self._envelope) @ self._amplitude_basis
            return np.concatenate([-by_log_field.imag @ self._phase_basis, by_amplitude, by_lasers])

        return Fields(self._response @ field, blue * (self._response @ shape), delta_blue), two_photon_gradient

    def scenario_at(self, point: Reals) -> Scenario:
        """The scenario that plays this pulse. Values are rounded for a file, downwards where they have a limit."""
        steps_rad, amplitude, shares = self.split(point)
        values: dict[str, object] = {"pulse.edge_ns": round(self.edge_us * NS_PER_US, 6)}
        rabi_mhz = to_mhz(self.peak)
        if self.is_two_photon:
            blue, red, delta_blue, _ = map(to_mhz, self._lasers(shares))
            rabi_mhz = blue * red / abs(2 * delta_blue)
            values |= {"pulse.blue_to_red": _rounded(blue / red), "pulse.delta_blue_mhz": _rounded(delta_blue)}
        rabi_mhz = _rounded(rabi_mhz * (1 - _DIGITS_MARGIN))
        area_rad = from_mhz(rabi_mhz) * (self.duration_us - self.edge_us) * (1 - _DIGITS_MARGIN)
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
