"""A pulse of constant strength."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.drive.pulses.interface import SMOOTH, Controls

EDGE_SHAPES = {"sine": 0.0, "blackman": 0.08}  # the values of `blackman`


def edge_knots(edge: float) -> Reals:
    """`edge` is a share of the duration, up to a half."""
    return np.unique([0.0, edge, 1 - edge, 1.0]) if edge else SMOOTH


def with_edges(fraction: Reals, edge: float, blackman: float = 0.0) -> tuple[Reals, Reals]:
    """The envelope, which is 1 between its edges, and the share of its area that has passed.

    Over an edge, as x runs from 0 to π, the envelope is sin²(x/2) − 2a·sin²x. Here a is `blackman`.
    """
    if not edge:
        return np.ones_like(fraction), fraction
    from_end = np.minimum(fraction, 1 - fraction)
    angle = np.pi * np.minimum(from_end / edge, 1.0)
    in_edge = (angle - np.sin(angle)) / 2 - blackman * (angle - np.sin(2 * angle) / 2)
    area = (edge * in_edge / np.pi + np.maximum(from_end - edge, 0.0)) / (1 - (1 + 2 * blackman) * edge)
    return np.sin(angle / 2) ** 2 - 2 * blackman * np.sin(angle) ** 2, np.where(fraction < 0.5, area, 1 - area)


@dataclass(frozen=True)
class FlatPulse:
    """Constant Ω and Δ, with the phase φ = swing × sin(winding × (t/T − 1/2) + offset).

    The laser on |1⟩ may rise and fall smoothly. The phase then keeps step with the pulse's area, and not with time.
    """

    duration_us: float
    rabi: float
    detuning: float = 0.0
    blue: float = 0.0
    swing_rad: float = 0.0
    winding_rad: float = 0.0
    edge_us: float = 0.0  # within the duration
    blackman: float = 0.0
    offset_rad: float = 0.0

    @property
    def lit_us(self) -> float:
        """The length of a square pulse with the same area."""
        return self.duration_us - (1 + 2 * self.blackman) * self.edge_us

    def envelope(self, fraction: Reals) -> tuple[Reals, Reals]:
        return with_edges(fraction, self.edge_us / self.duration_us, self.blackman)

    @property
    def knots(self) -> Reals:
        return edge_knots(self.edge_us / self.duration_us)

    def controls(self, fraction: Reals) -> Controls:
        envelope, passed = self.envelope(fraction)
        rabi = self.rabi * np.exp(1j * self.swing_rad * np.sin(self.winding_rad * (passed - 0.5) + self.offset_rad))
        return Controls(
            rabi if self.blue else rabi * envelope, np.full_like(fraction, self.detuning), self.blue * envelope
        )
