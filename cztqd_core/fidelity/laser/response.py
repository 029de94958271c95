"""A gate's response I(f) to laser noise, which is its filter function: a spectrum S(f) costs ∫S(f)·I(f) df of fidelity.

The method is time-dependent perturbation theory, to first order in the noise's variance; docs/laser.md derives it. With
the noise x_j and the kicks W_j of `perturbation.py`, the return amplitude a = ⟨i|U|i⟩ of each qubit state changes by

    δa₁ = −i Σ_j x_j ⟨χ|W_j|i⟩    and    δa₂ = −Σ_{j>k} x_j x_k ⟨χ|W_j W_k|i⟩ + terms at equal times.

The mean of δa₁ is zero, so a fidelity with gradient g and Hessian M in the amplitudes gains g·⟨δa₂⟩ + ⟨δa₁·M·δa₁⟩/2.
Both terms are linear in the autocorrelation C(τ) = ⟨x(t + τ) x(t)⟩, so the loss is Σ w(τ)·C(τ) over the lags τ between
nodes. A tone of unit variance has C(τ) = cos 2πfτ, and so I(f) = Σ w(τ)·cos 2πfτ.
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
LOWEST_TOP_MHZ = 125.0  # a band's top is rounded up from here in steps of √2, so that most bands share a response
# For finite differences, which are exact for the quadratic measures. For a single shot's Bell fidelity this step errs
# by 2e-4, and rounds off the cone that |ρ1001| has where a gate does not entangle.
_AMPLITUDE_STEP = 0.05
_COSINES_AT_ONCE = 1_000_000  # bounds the memory
_CACHE_BYTES = 64e6
_KEY_BYTES = 1e5  # a key in the cache keeps its pulse in memory


@dataclass(frozen=True, eq=False)
class Response:
    lag_us: float
    weights: Reals  # w(τ) at the multiples of `lag_us`, as (row, lag)

    def in_bands(self, centres_mhz: Reals, widths_mhz: Reals | float = 0.0) -> Reals:
        """The mean of I(f) over each band, as (row, band). The mean is analytic, so a band may have any width."""
        lags_us = self.lag_us * np.arange(self.weights.shape[1], dtype=np.float64)
        bands = np.stack(np.broadcast_arrays(centres_mhz, widths_mhz), axis=1)
        parts = np.array_split(bands, len(bands) * len(lags_us) // _COSINES_AT_ONCE + 1)
        return np.hstack([self.weights @ autocorrelations(part[:, 0], part[:, 1], lags_us).T for part in parts])


def autocorrelations(centres_mhz: Reals, widths_mhz: Reals, lags_us: Reals) -> Reals:
    """C(τ) of noise with unit variance spread evenly over each band, as (band, lag)."""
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
    up_up, up_down, down_up, down_down = values.swapaxes(0, 1)  # central differences in each pair of coordinates
    gradient = np.diagonal(up_up - down_down, axis1=1, axis2=2) / (2 * _AMPLITUDE_STEP)
    hessian = (up_up - up_down - down_up + down_down) / _AMPLITUDE_STEP**2
    return gradient, hessian


def _correlation(later: Complexes | Reals, earlier: Complexes | Reals) -> Complexes:
    """Σ_j ⟨later[j + lag]|earlier[j]⟩ for each lag from 0, by FFT. The last two axes are node and component."""
    node_count = later.shape[-2]
    padded = scipy.fft.next_fast_len(2 * node_count)  # so that no lag wraps around
    product = scipy.fft.fft(later, padded, axis=-2) * scipy.fft.fft(earlier, padded, axis=-2).conj()
    return np.conj(scipy.fft.ifft(product.sum(axis=-1))[..., :node_count])


def _over_all_pairs(left: Complexes | Reals, right: Complexes | Reals) -> Reals:
    """The weight of each lag in Σ_jk x_j x_k ⟨left[j]|right[k]⟩, for a Hermitian form."""
    weights = _correlation(left, right).real
    weights[..., 1:] *= 2  # for j > k and for j < k
    return weights


def _second_order(state: Kicks, disturbance: int) -> Complexes:
    """The weight of each lag in ⟨δa₂⟩.

    A constant x gives δa₂ = −x²⟨χ|W²/2 + iΦ|i⟩. The weights must sum to that coefficient, which fixes the one at lag 0.
    """
    later = state.on_returning[disturbance]
    earlier = state.on_start[disturbance]
    weights = -_correlation(later, earlier)
    for_constant = -np.vdot(later.sum(axis=0), earlier.sum(axis=0)) / 2 - 1j * state.curvature[disturbance]
    weights[0] = for_constant - weights[1:].sum()
    return weights


def _weights(states: list[Kicks], disturbance: int) -> Reals:
    """w(τ) for the disturbance with this index, as (row, lag). `states` are 01, 10 and 11."""
    amplitudes = np.array([state.returning[0] for state in states]).conj()
    one_qubit = np.exp(-1j * np.angle(amplitudes[:2]))  # undoes the one-qubit phases, as calibrated without noise
    correction = np.append(one_qubit, one_qubit.prod())
    gradient, hessian = _derivatives(correction * amplitudes)

    first = correction * np.transpose([-1j * state.on_start[disturbance] @ state.returning.conj() for state in states])
    second = correction * np.transpose([_second_order(state, disturbance) for state in states])
    first_parts = np.hstack([first.real, first.imag])  # δa₁, as (node, coordinate)
    second_parts = np.hstack([second.real, second.imag])  # ⟨δa₂⟩, as (lag, coordinate)
    gain = gradient @ second_parts.T + _over_all_pairs(first_parts @ hessian, first_parts) / 2

    kicked = np.hstack([state.on_start[disturbance] for state in states])
    moved = _over_all_pairs(kicked, kicked) / 4  # the mean over four qubit states, of which |00⟩ does not move
    return np.insert(-gain, MOVED, moved, axis=0)


def _bytes_held(found: tuple[Response, ...]) -> float:
    return sum(each.weights.nbytes for each in found) + _KEY_BYTES


@cached(LRUCache(_CACHE_BYTES, _bytes_held), lock=threading.Lock())
def _responses(
    system: System, disturbances: tuple[Disturbance, ...], top_mhz: float, is_rough: bool
) -> tuple[Response, ...]:
    states = kicks(system, disturbances, top_mhz, is_rough=is_rough)
    lag_us = node_spacing_us(top_mhz, is_rough=is_rough)
    return tuple(Response(lag_us, _weights(states, index)) for index in range(len(disturbances)))


def responses(
    system: System, disturbances: tuple[Disturbance, ...], top_mhz: float, *, may_be_rough: bool = False
) -> tuple[Response, ...]:
    """The response to each of up to three disturbances, valid from 0 to `top_mhz`. Decay is left out."""
    half_octaves = math.ceil(2 * math.log2(max(top_mhz / LOWEST_TOP_MHZ, 1.0)))
    top_mhz = LOWEST_TOP_MHZ * 2 ** (half_octaves / 2)
    is_rough = may_be_rough and half_octaves == 0  # a wider band may end on a resonance, where the response is large
    return _responses(replace(system, decays=()), disturbances, top_mhz, is_rough)


def coherence_changes(states: list[Kicks], disturbance: int, autocorrelation: Reals) -> Complexes:
    """By how much noise with this C(τ) changes ⟨a_i a_j*⟩, for the return amplitudes of the four qubit states."""
    amplitudes = np.conj([1, *(state.returning[0] for state in states)])
    first = np.transpose([-1j * state.on_start[disturbance] @ state.returning.conj() for state in states])
    second = np.array([0, *(_second_order(state, disturbance) @ autocorrelation for state in states)])
    changes = np.outer(second, amplitudes.conj()) + np.outer(amplitudes, second.conj())
    changes[1:, 1:] += first.T @ scipy.linalg.matmul_toeplitz(autocorrelation, first.conj())
    return changes
