"""The paper's two adiabatic sweeps, and the transitionless (TQD) pulses that follow them.

One-photon drive uses the linearly chirped Gaussian (LCG), and two-photon drive the zero-chirp hyper-Gaussian (ZCHG).
"""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.interface import SMOOTH, Controls

_BLUE_CENTRE, _RED_CENTRE = 2 / 3, 1 / 3  # red first: the counter-intuitive order of STIRAP


@dataclass(frozen=True)
class Sweep:
    """A two-level drive and its analytic derivatives.

    Ω enters through its logarithm, which keeps the formulas finite in the wings, where Ω all but vanishes.
    """

    rabi: Reals
    log_rabi_rate: Reals  # d(ln Ω)/dt
    log_rabi_curvature: Reals
    detuning: Reals
    detuning_rate: Reals
    detuning_curvature: Reals

    def _tangent(self) -> tuple[Reals, Reals]:
        """tan θ = Ω_c/Ω, and its rate of change. Neither depends on the sign of Ω."""
        gap_squared = self.detuning**2 + self.rabi**2
        gap_squared_rate = 2 * (self.detuning * self.detuning_rate + self.rabi**2 * self.log_rabi_rate)
        tangent = (self.detuning_rate - self.detuning * self.log_rabi_rate) / gap_squared
        numerator_rate = (
            self.detuning_curvature - self.detuning_rate * self.log_rabi_rate - self.detuning * self.log_rabi_curvature
        )
        return tangent, (numerator_rate - tangent * gap_squared_rate) / gap_squared

    def counterdiabatic(self) -> Reals:
        """Ω_c = (Ω Δ̇ − Δ Ω̇)/(Δ² + Ω²), the second quadrature that cancels every transition."""
        return self.rabi * self._tangent()[0]

    def transitionless(self) -> tuple[Reals, Reals]:
        """Ω̃ = √(Ω² + Ω_c²) and Δ̃ = Δ + θ̇: the same drive from one laser."""
        tangent, tangent_rate = self._tangent()
        secant_squared = 1 + tangent**2
        return np.abs(self.rabi) * np.sqrt(secant_squared), self.detuning + tangent_rate / secant_squared


@dataclass(frozen=True)
class ChirpedGaussian:
    """Ω = Ω₀ exp(−(t − T/2)²/τ²) and Δ = 2Δ₀(t − T/2)/T, or the TQD pulse that follows it for |11⟩ ↔ |+⟩."""

    duration_us: float
    peak_rabi: float
    peak_detuning: float
    width: float
    transitionless: bool

    knots = SMOOTH

    def sweep(self, fraction: Reals, *, enhancement: float) -> Sweep:
        """The adiabatic sweep, with Ω multiplied by `enhancement`: 1 for one atom, √2 for a blockaded pair."""
        time_us = (fraction - 0.5) * self.duration_us
        tau_squared = (self.width * self.duration_us) ** 2
        chirp = 2 * self.peak_detuning / self.duration_us
        return Sweep(
            rabi=enhancement * self.peak_rabi * np.exp(-(time_us**2) / tau_squared),
            log_rabi_rate=-2 * time_us / tau_squared,
            log_rabi_curvature=np.full_like(time_us, -2 / tau_squared),
            detuning=chirp * time_us,
            detuning_rate=np.full_like(time_us, chirp),
            detuning_curvature=np.zeros_like(time_us),
        )

    def controls(self, fraction: Reals) -> Controls:
        pair = self.sweep(fraction, enhancement=math.sqrt(2))
        rabi, detuning = pair.transitionless() if self.transitionless else (pair.rabi, pair.detuning)
        return Controls(rabi=rabi / math.sqrt(2), detuning=detuning, blue=np.zeros_like(rabi))


@dataclass(frozen=True)
class HyperGaussianPair:
    """Ω_ℓ = Ω_ℓ0 exp(−(t − t_ℓ)⁴/τ_ℓ⁴) for both lasers, or the TQD pair that follows it for |11⟩ ↔ |+⟩."""

    duration_us: float
    peak_blue: float
    peak_red: float
    intermediate_detuning: float
    width_blue: float
    width_red: float
    transitionless: bool

    knots = SMOOTH

    def _laser(self, fraction: Reals, peak: float, centre: float, width: float) -> tuple[Reals, Reals, Reals]:
        """Ω and the first two derivatives of ln Ω."""
        tau_us = width * self.duration_us
        offset = (fraction - centre) / width
        squared = offset * offset
        return peak * np.exp(-squared * squared), -4 * squared * offset / tau_us, -12 * squared / tau_us**2

    def controls(self, fraction: Reals) -> Controls:
        blue, blue_rate, blue_curvature = self._laser(fraction, self.peak_blue, _BLUE_CENTRE, self.width_blue)
        red, red_rate, red_curvature = self._laser(fraction, self.peak_red, _RED_CENTRE, self.width_red)
        if self.transitionless:
            blue_shift, red_shift = (rabi**2 / (4 * self.intermediate_detuning) for rabi in (blue, red))
            pair = Sweep(
                rabi=-math.sqrt(2) * blue * red / (2 * self.intermediate_detuning),
                log_rabi_rate=blue_rate + red_rate,
                log_rabi_curvature=blue_curvature + red_curvature,
                detuning=blue_shift - red_shift,
                detuning_rate=2 * (blue_shift * blue_rate - red_shift * red_rate),
                detuning_curvature=blue_shift * (4 * blue_rate**2 + 2 * blue_curvature)
                - red_shift * (4 * red_rate**2 + 2 * red_curvature),
            )
            pair_rabi, detuning = pair.transitionless()
            blue, red = self._lasers_for(pair_rabi / math.sqrt(2), detuning)
        return Controls(rabi=red, detuning=np.zeros_like(red), blue=blue)

    def _lasers_for(self, rabi: Reals, detuning: Reals) -> tuple[Reals, Reals]:
        """The blue and red Rabi frequencies that give one atom this effective Ω and Δ."""
        twice_delta = abs(2 * self.intermediate_detuning)
        stronger = np.sqrt(twice_delta * (np.hypot(detuning, rabi) + np.abs(detuning)))
        weaker = twice_delta * rabi / stronger  # from the product: the difference would cancel
        blue_is_stronger = detuning * self.intermediate_detuning >= 0
        return np.where(blue_is_stronger, stronger, weaker), np.where(blue_is_stronger, weaker, stronger)


@dataclass(frozen=True)
class ShapedBlue:
    """A one-photon pulse played with two photons. The red laser is steady, and the blue one has the pulse's shape.

    The blue laser's changing light shift is chirped out, so that one atom sees the pulse's Ω and Δ:

        Ω_B = 2|Δ_B| Ω/Ω_R,    Δ_two-photon = Δ − (Ω_B² − Ω_R²)/4Δ_B.
    """

    one_photon: ChirpedGaussian
    red: float
    intermediate_detuning: float
    blue_power: float = 1.0  # multiplies Ω_B² in the light shift, where a second ladder adds to it

    knots = SMOOTH

    @property
    def duration_us(self) -> float:
        return self.one_photon.duration_us

    def controls(self, fraction: Reals) -> Controls:
        wanted = self.one_photon.controls(fraction)
        blue = 2 * abs(self.intermediate_detuning) * np.abs(wanted.rabi) / self.red
        light_shift = (self.blue_power * blue**2 - self.red**2) / (4 * self.intermediate_detuning)
        return Controls(rabi=np.full_like(blue, self.red), detuning=wanted.detuning - light_shift, blue=blue)
