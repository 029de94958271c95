"""The zero-chirp hyper-Gaussian (ZCHG) pair of two-photon drive."""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.shape import SMOOTH, Controls
from cztqd_core.drive.pulses.tqd import Sweep

_BLUE_CENTRE, _RED_CENTRE = 2 / 3, 1 / 3  # red first: the counter-intuitive order of STIRAP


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
