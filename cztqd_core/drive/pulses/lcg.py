"""The linearly chirped Gaussian (LCG) of one-photon drive."""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.shape import SMOOTH, Controls
from cztqd_core.drive.pulses.tqd import Sweep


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
