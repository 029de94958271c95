"""A pulse whose phase and amplitude are splines."""

import functools
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.flat import FlatPulse, with_edges
from cztqd_core.drive.pulses.interface import Controls
from cztqd_core.drive.pulses.spline import EXTRA_COEFFICIENTS, slope, spline


@dataclass(frozen=True)
class ShapedPulse:
    """A flat pulse, with a phase added to the laser that reaches |r⟩ and a factor on the laser that leaves |1⟩."""

    flat: FlatPulse
    phase_rad: tuple[float, ...]
    amplitude: tuple[float, ...] = ()  # empty for a constant one

    @property
    def duration_us(self) -> float:
        return self.flat.duration_us

    @functools.cached_property
    def knots(self) -> Reals:
        """Those of the edges, and those of the splines that lie between the edges."""
        edge = self.flat.edge_us / self.duration_us
        passed = [
            np.linspace(0, 1, len(each) - EXTRA_COEFFICIENTS + 1) for each in (self.phase_rad, self.amplitude) if each
        ]
        inner = edge / 2 + (1 - edge) * np.concatenate(passed)
        return np.unique(np.round(np.append(self.flat.knots, inner[(inner > edge) & (inner < 1 - edge)]), 12))

    def phase_rate(self, fraction: Reals) -> Reals:
        """dφ/dt of the spline, which acts as a detuning of the opposite sign."""
        envelope, passed = with_edges(fraction, self.flat.edge_us / self.duration_us)
        return slope(self.phase_rad, passed) * envelope / (self.duration_us - self.flat.edge_us)

    def controls(self, fraction: Reals) -> Controls:
        plain, passed = self.flat.controls(fraction), with_edges(fraction, self.flat.edge_us / self.duration_us)[1]
        rabi = plain.rabi * np.exp(1j * spline(self.phase_rad, passed))
        factor = spline(self.amplitude, passed) if self.amplitude else 1.0
        return Controls(rabi if self.flat.blue else rabi * factor, plain.detuning, plain.blue * factor)
