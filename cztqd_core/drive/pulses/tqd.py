"""Transitionless driving of a two-level sweep."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals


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
