"""A pulse of constant strength."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.pulses.shape import SMOOTH, Controls
from cztqd_core.units import Reals


@dataclass(frozen=True)
class FlatPulse:
    """Constant Ω and Δ, with the phase φ = swing × sin(winding × (t/T − 1/2))."""

    duration_us: float
    rabi: float
    detuning: float = 0.0
    blue: float = 0.0
    swing_rad: float = 0.0
    winding_rad: float = 0.0

    knots = SMOOTH

    def controls(self, fraction: Reals) -> Controls:
        phase_rad = self.swing_rad * np.sin(self.winding_rad * (fraction - 0.5))
        return Controls(
            self.rabi * np.exp(1j * phase_rad), np.full_like(fraction, self.detuning), np.full_like(fraction, self.blue)
        )
