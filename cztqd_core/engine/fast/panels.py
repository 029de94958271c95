"""Cut a pulse into panels on which its controls are polynomials, to the accuracy of the engine."""

import functools
import threading
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache, cached

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive.pulses.interface import Pulse

SMOOTH_NODES, SAMPLED_NODES = 12, 6
_SAMPLED_FROM_KNOTS = 64  # between so many knots a low degree is enough
# The phase that a panel's polynomials may miss. An empirical margin below the 10⁻⁶ allowed on F0, which
# `test_steps_have_converged_over_the_whole_range` tightens.
_TOLERANCE_RAD = 4e-7
_FASTEST_DECAY = 0.02  # empirical: the coefficients are not trusted to fall by more than this in two degrees
_FIRST_PANELS = 4  # for a pulse without knots, so that the first look has enough nodes to see a narrow peak
_MAX_HALVINGS = 24  # ends the halving at a jump that no knot marks, at 6e-8 of the first width
_MOST_PANELS = 20_000  # bounds the time and the memory
_CACHE_BYTES = 64e6  # the cache holds 32 cuts, or fewer if they have thousands of samples
_TINY = 1e-300  # keeps 0/0 from a control that is zero
_INSET = 1e-9  # of a panel: keeps its end nodes on the right side of a jump


@functools.cache
def lobatto_nodes(count: int) -> Reals:
    return (1 - np.cos(np.pi * np.arange(count) / (count - 1))) / 2


@functools.cache
def _last_coefficients(count: int) -> Reals:
    """The matrix from values at the nodes to the four highest Chebyshev coefficients."""
    vandermonde = np.polynomial.chebyshev.chebvander(2 * lobatto_nodes(count) - 1, count - 1)
    return np.ascontiguousarray(np.linalg.inv(vandermonde)[-4:].T)


def node_count_for(pulses: tuple[Pulse, ...]) -> int:
    return SAMPLED_NODES if max(len(pulse.knots) for pulse in pulses) >= _SAMPLED_FROM_KNOTS else SMOOTH_NODES


@dataclass(frozen=True)
class Panels:
    """One cut, shared by the variants of a pulse that are solved side by side."""

    variants: tuple[Pulse, ...]
    starts: Reals  # fractions of the pulse
    widths: Reals
    controls: Complexes  # (variant, control, panel, node) in rad/µs: Rabi frequency, blue, detuning

    @property
    def durations_us(self) -> Reals:
        """(variant, panel)."""
        return np.array([pulse.duration_us for pulse in self.variants])[:, None] * self.widths

    def selected(self, which: np.ndarray) -> "Panels":
        return Panels(self.variants, self.starts[which], self.widths[which], self.controls[:, :, which])

    def subdivided(self, parts: np.ndarray) -> "Panels":
        """Each panel cut into its number of equal parts."""
        widths = np.repeat(self.widths / parts, parts)
        first_part = np.repeat(np.cumsum(parts) - parts, parts)
        place_in_panel = np.arange(len(widths)) - first_part
        starts = np.repeat(self.starts, parts) + place_in_panel * widths
        return _sample(self.variants, starts, widths, node_count=self.controls.shape[-1])


def _sample(variants: tuple[Pulse, ...], starts: Reals, widths: Reals, node_count: int) -> Panels:
    fraction = starts[:, None] + widths[:, None] * np.clip(lobatto_nodes(node_count), _INSET, 1 - _INSET)
    controls = np.empty((len(variants), 3, *fraction.shape), dtype=np.complex128)
    for values, pulse in zip(controls, variants, strict=True):
        sampled = pulse.controls(fraction)
        values[0], values[1], values[2] = sampled.rabi, sampled.blue, sampled.detuning
    return Panels(variants, starts, widths, controls)


def _residual_rad(panels: Panels) -> Reals:
    """The first Chebyshev coefficients left out, judged from the decay of the last four kept, times the duration."""
    kept = np.abs(np.einsum("vcpn,nk->kvcp", panels.controls, _last_coefficients(panels.controls.shape[-1])))
    # In pairs, because a symmetric control has every other coefficient zero.
    before, last = np.maximum(kept[0], kept[1]), np.maximum(kept[2], kept[3])
    decay = np.clip(last / (before + _TINY), _FASTEST_DECAY, 1.0)
    omitted = last * decay
    return (omitted.max(axis=1) * panels.durations_us).max(axis=0)


@cached(LRUCache(_CACHE_BYTES, lambda panels: max(panels.controls.nbytes, _CACHE_BYTES / 32)), lock=threading.Lock())
def cut(variants: tuple[Pulse, ...], node_count: int, tolerance_rad: float | None = None) -> Panels:
    knots = variants[0].knots
    if len(knots) == 2:
        knots = np.linspace(0, 1, _FIRST_PANELS + 1)
    trial = _sample(variants, knots[:-1], np.diff(knots), node_count)
    if getattr(variants[0], "is_piecewise_polynomial", False) and len(variants[0].knots) > _SAMPLED_FROM_KNOTS:
        return trial  # of a degree that the nodes hold exactly
    accepted = []
    for halvings_left in range(_MAX_HALVINGS, -1, -1):
        resolved = (_residual_rad(trial) <= (tolerance_rad or _TOLERANCE_RAD)) | (halvings_left == 0)
        accepted.append(trial.selected(resolved))
        if resolved.all():
            break
        if 2 * (~resolved).sum() > _MOST_PANELS:
            raise InputError(
                f"the pulse has finer detail than {_MOST_PANELS} panels can hold: smooth it, or shorten it"
            )
        starts, half = trial.starts[~resolved], trial.widths[~resolved] / 2
        trial = _sample(variants, np.concatenate([starts, starts + half]), np.concatenate([half, half]), node_count)
    starts = np.concatenate([part.starts for part in accepted])
    widths = np.concatenate([part.widths for part in accepted])
    controls = np.concatenate([part.controls for part in accepted], axis=2)
    return Panels(variants, starts, widths, controls).selected(np.argsort(starts))
