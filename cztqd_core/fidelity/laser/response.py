"""A gate's response to noise against frequency. docs/laser.md derives it.

To first order in the noise's variance, each fidelity falls by a weighted sum of the noise's autocorrelation over lags.
A tone of unit variance has the autocorrelation cos 2πfτ, which gives I(f).
"""

import itertools
import math
import threading
from dataclasses import dataclass, replace

import numpy as np
import scipy
from cachetools import LRUCache, cached

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast.perturbation import Disturbance, Kicks, kicks, node_spacing_us
from cztqd_core.engine.interface import System
from cztqd_core.fidelity.measures import fidelities_without_jumps

# A response has a row for each measure of `Fidelities.table`, where the Bell fidelity is that of the mean state. Then
# come the mean square by which the noise moves the final state, and the paper's mean of each shot's Bell fidelity.
MOVED, BELL_OF_EACH_SHOT, ROW_COUNT = 4, 5, 6
_LOWEST_TOP_MHZ = 125.0  # the top is rounded up from here in steps of √2, so that most bands share a response
# Exact for the measures that are quadratic. For a single shot's Bell fidelity it errs by 2e-4, and rounds off the cone
# that |ρ1001| has where a gate does not entangle.
_AMPLITUDE_STEP = 0.05
_BLOCK = 1_000_000  # cosines held at once
_CACHE_BYTES, _KEY_BYTES = 64e6, 1e5  # a key keeps its pulse alive


@dataclass(frozen=True, eq=False)
class Response:
    lag_us: float
    weights: Reals  # (row, lag)

    def in_bands(self, centres_mhz: Reals, widths_mhz: Reals | float = 0.0) -> Reals:
        """The mean of I(f) over each band, as (row, band). It is a closed form, so no band is too wide."""
        lags_us = self.lag_us * np.arange(self.weights.shape[1], dtype=np.float64)
        bands = np.stack(np.broadcast_arrays(centres_mhz, widths_mhz), axis=1)
        parts = np.array_split(bands, len(bands) * len(lags_us) // _BLOCK + 1)
        return np.hstack([self.weights @ autocorrelations(part[:, 0], part[:, 1], lags_us).T for part in parts])


def autocorrelations(centres_mhz: Reals, widths_mhz: Reals, lags_us: Reals) -> Reals:
    """Of unit variance spread evenly over each band, as (band, lag)."""
    return np.cos(math.tau * np.outer(centres_mhz, lags_us)) * np.sinc(np.outer(widths_mhz, lags_us))


def _derivatives(amplitudes: Complexes) -> tuple[Reals, Reals]:
    """The gradient and Hessian of each measure, in the real and then the imaginary parts of the three amplitudes."""
    steps = _AMPLITUDE_STEP / 2 * np.vstack([np.eye(3), 1j * np.eye(3)])
    signs = np.array(list(itertools.product((1, -1), repeat=2)))
    points = amplitudes + signs[:, :1, None, None] * steps[:, None] + signs[:, 1:, None, None] * steps
    found = fidelities_without_jumps(points.reshape(-1, 3))
    # The noise moves the phase of the mean coherence too, but the Bell fidelity is flat in that phase.
    bell_phase_rad = fidelities_without_jumps(amplitudes[None]).averaged_first().bell_phase_rad
    values = np.vstack([found.read_at(bell_phase_rad).table(), found.bell]).reshape(-1, 4, 6, 6)
    up, across, back, down = values.swapaxes(0, 1)
    gradient = np.diagonal(up - down, axis1=1, axis2=2) / (2 * _AMPLITUDE_STEP)
    return gradient, (up - across - back + down) / _AMPLITUDE_STEP**2


def _by_lag(later: Complexes | Reals, earlier: Complexes | Reals) -> Complexes:
    """Σ_j ⟨later[j + lag]|earlier[j]⟩ for each lag from 0. The last two axes are node and component."""
    count = later.shape[-2]
    size = scipy.fft.next_fast_len(2 * count)
    product = scipy.fft.fft(later, size, axis=-2) * scipy.fft.fft(earlier, size, axis=-2).conj()
    return np.conj(scipy.fft.ifft(product.sum(axis=-1))[..., :count])


def _both_ways(by_lag: Reals) -> Reals:
    """A sum over all pairs of nodes meets each lag but 0 twice."""
    return by_lag * np.append(1, np.full(by_lag.shape[-1] - 1, 2))


def _second_order(state: Kicks, which: int) -> Complexes:
    """The mean change of ⟨i|U|i⟩, by lag: −⟨χ|∫∫ x(t) x(t′) dW(t) dW(t′)|i⟩ over t > t′.

    That of a constant x is known exactly. The rest goes with C(τ) − C(0), to which equal times add nothing.
    """
    later, earlier = state.on_returning[which], state.on_start[which]
    change = -_by_lag(later, earlier)
    constant = -np.vdot(later.sum(axis=0), earlier.sum(axis=0)) / 2 - 1j * state.curvature[which]
    change[0] = constant - change[1:].sum()
    return change


def _weights(states: list[Kicks], which: int) -> Reals:
    amplitudes = np.array([state.returning[0] for state in states]).conj()
    held = np.exp(-1j * np.angle(amplitudes[:2]))  # the one-qubit phases, calibrated without noise
    undo = np.append(held, held.prod())
    gradient, hessian = _derivatives(undo * amplitudes)
    first = undo * np.transpose([-1j * state.on_start[which] @ state.returning.conj() for state in states])
    second = undo * np.transpose([_second_order(state, which) for state in states])
    first_parts, second_parts = (np.hstack([each.real, each.imag]) for each in (first, second))
    gained = gradient @ second_parts.T + _both_ways(_by_lag(first_parts @ hessian, first_parts).real) / 2
    starts = np.hstack([state.on_start[which] for state in states])
    moved = _both_ways(_by_lag(starts, starts).real) / 4
    return np.insert(-gained, MOVED, moved, axis=0)


def _bytes_held(found: tuple[Response, ...]) -> float:
    return sum(each.weights.nbytes for each in found) + _KEY_BYTES


@cached(LRUCache(_CACHE_BYTES, _bytes_held), lock=threading.Lock())
def _responses(
    system: System, disturbances: tuple[Disturbance, ...], top_mhz: float, is_rough: bool
) -> tuple[Response, ...]:
    states = kicks(system, disturbances, top_mhz, is_rough=is_rough)
    lag_us = node_spacing_us(top_mhz, is_rough=is_rough)
    return tuple(Response(lag_us, _weights(states, which)) for which in range(len(disturbances)))


def responses(
    system: System, disturbances: tuple[Disturbance, ...], top_mhz: float, *, may_be_rough: bool = False
) -> tuple[Response, ...]:
    """To each of up to three disturbances, good from 0 to `top_mhz`. Decay is left out."""
    half_octaves = math.ceil(2 * math.log2(max(top_mhz / _LOWEST_TOP_MHZ, 1.0)))
    top_mhz = _LOWEST_TOP_MHZ * 2 ** (half_octaves / 2)
    is_rough = may_be_rough and not half_octaves  # a wider band may end on a line, where the response is large
    return _responses(replace(system, decays=()), disturbances, top_mhz, is_rough)
