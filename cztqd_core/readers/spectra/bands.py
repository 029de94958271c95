"""From a density at any number of frequencies to a few hundred bands, with the power kept and hardly moved.

The loss is ∫ S I df. If C(f) is the power below f, spreading a band's power evenly changes the loss by at most
max|dI/df| ∫ |ΔC| df. So bands are split where that integral is largest, at the point where ΔC is: on a spur's flank.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.scenario.spectrum import MAX_BANDS, Spectrum

SPARSE_RATIO = 1.5  # rows further apart than this are corners of a sketch, such as a datasheet's one per decade
_NODES_PER_DECADE = 200  # trapezoids this fine follow 1/f³ to 1e-4
_NODES_PER_FIRST_BAND = 20
_MOST_DECADES = 10  # below these, one band takes all that is left
_FLAT_BELOW_HZ = 1e5  # a gate of under a few µs cannot tell slower noise from a steady offset
_NEGLIGIBLE = 1e-6  # a share of the power times a relative shift in frequency


def _are_sparse(frequencies_hz: Reals, densities: Reals) -> np.ndarray:
    """For each step between rows. The first bins of an FFT are far apart in ratio, but even, and may hold a spur."""
    steps = np.diff(frequencies_hz)
    like_next = np.isclose(steps[:-1], steps[1:], rtol=0.01, atol=0)
    is_even = np.append(like_next, False) | np.insert(like_next, 0, False)
    is_positive = (frequencies_hz[:-1] > 0) & (densities[:-1] > 0) & (densities[1:] > 0)
    are_sparse: np.ndarray = (frequencies_hz[1:] > SPARSE_RATIO * frequencies_hz[:-1]) & is_positive & ~is_even
    return are_sparse


def _densities_at(nodes_hz: Reals, frequencies_hz: Reals, densities: Reals) -> Reals:
    """Straight lines, which keep the power of a bin; but power laws between sparse rows."""
    found = np.interp(nodes_hz, frequencies_hz, densities)
    step = np.minimum(np.searchsorted(frequencies_hz, nodes_hz, side="right"), len(frequencies_hz) - 1) - 1
    is_sparse = _are_sparse(frequencies_hz, densities)[step]
    low, high = step[is_sparse], step[is_sparse] + 1
    along = np.log(nodes_hz[is_sparse] / frequencies_hz[low]) / np.log(frequencies_hz[high] / frequencies_hz[low])
    found[is_sparse] = densities[low] ** (1 - along) * densities[high] ** along
    return found


@dataclass(frozen=True)
class _Band:
    start: int  # these three are indices of nodes
    end: int
    best_split: int
    first_power: float  # of the band that it was first part of
    effect_on_loss: float
    effect_on_shape: float  # on a log-log chart, where a weak spur shows as well as a strong one


def _band(nodes_hz: Reals, powers: Reals, start: int, end: int, first_power: float | None = None) -> _Band:
    own_hz, below = nodes_hz[start : end + 1], np.insert(np.cumsum(powers[start:end]), 0, 0.0)
    first_power = float(below[-1]) if first_power is None else first_power
    misplaced = np.abs(below - below[-1] * (own_hz - own_hz[0]) / (own_hz[-1] - own_hz[0]))
    moved = float(np.trapezoid(misplaced, own_hz))
    if end - start < 2 or moved <= _NEGLIGIBLE * first_power * own_hz[-1]:
        return _Band(start, end, start, first_power, 0.0, 0.0)
    best_split = start + 1 + int(np.argmax(misplaced[1:-1]))
    on_loss, on_shape = moved / (own_hz[-1] + _FLAT_BELOW_HZ), moved / own_hz[-1] / first_power
    return _Band(start, end, best_split, first_power, on_loss, on_shape)


def _rounded_edges(edges_hz: Reals) -> list[float]:
    """Short, for files and links: each moves by under a thousandth of the bands beside it."""
    widths = np.diff(edges_hz)
    room = np.minimum(np.append(widths, np.inf), np.insert(widths, 0, np.inf))
    return [round(float(edge), 3 - math.floor(math.log10(each))) for edge, each in zip(edges_hz, room, strict=True)]


def reduced(frequencies_hz: Reals, densities: Reals) -> Spectrum:
    """The frequencies rise, from 0 or more, and there are at least two."""
    highest_hz = frequencies_hz[-1]
    lowest_hz = max(frequencies_hz[0] or min(frequencies_hz[1], highest_hz / 1e3), highest_hz / 10**_MOST_DECADES)
    grid_hz = np.geomspace(lowest_hz, highest_hz, 2 + int(_NODES_PER_DECADE * math.log10(highest_hz / lowest_hz)))
    grid_hz = np.clip(grid_hz, lowest_hz, highest_hz)
    nodes_hz = np.union1d(frequencies_hz, grid_hz)
    at_nodes = _densities_at(nodes_hz, frequencies_hz, densities)
    powers = np.diff(nodes_hz) * (at_nodes[:-1] + at_nodes[1:]) / 2

    cuts = sorted({0, *np.searchsorted(nodes_hz, grid_hz[::_NODES_PER_FIRST_BAND]).tolist(), len(powers)})
    bands = [_band(nodes_hz, powers, start, end) for start, end in itertools.pairwise(cuts)]
    while len(bands) < MAX_BANDS:
        for_loss = len(bands) % 3 > 0
        worst = max(bands, key=lambda band: band.effect_on_loss if for_loss else band.effect_on_shape)
        if worst.best_split == worst.start:
            break
        bands.remove(worst)
        for start, end in ((worst.start, worst.best_split), (worst.best_split, worst.end)):
            bands.append(_band(nodes_hz, powers, start, end, worst.first_power))

    starts = sorted(band.start for band in bands)
    kept = (float(f"{power:.5g}") for power in np.add.reduceat(powers, starts))
    return Spectrum(tuple(_rounded_edges(nodes_hz[[*starts, -1]])), tuple(kept))
