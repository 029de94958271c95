"""What a waveform generator and a modulator make of a schedule.

Both act on the complex envelope E = Ω·exp(i(φ − ∫Δ dt)). The generator holds each sample of E for one period. The
modulator has a Gaussian response, as an acousto-optic one has to a Gaussian beam.
"""

import functools
import itertools
import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
import scipy

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US, Complexes, Reals
from cztqd_core.drive.pulses.interface import Controls
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.scenario.sections import Hardware

MAX_INTERVALS = 40_000  # samples, or intervals of integration: bounds the time and the memory
_RISE_IN_SIGMAS = 2 * NormalDist().inv_cdf(0.9)  # a step rises from 10% to 90% in 2.56σ
_TAIL_SIGMAS = 3.5  # the gate is extended by this much at each end, where the field has fallen to 2e-4
_KERNEL_SIGMAS = 6.5  # the response is cut off here, and loses 8e-11 of its weight

# Integrals use Gauss's rule on intervals. The limits on an interval are empirical margins, which
# `test_the_delivered_envelope_against_a_plain_convolution` checks.
_GAUSS_POINTS = 8
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
_NODES, _WEIGHTS = (_LEGENDRE_NODES + 1) / 2, _LEGENDRE_WEIGHTS / 2  # moved from [−1, 1] to [0, 1]
_INTERVALS_PER_SEGMENT = 16  # before any is halved
_INTERVAL_SIGMAS = 2.5  # the longest interval under the modulator's response
_TOLERANCE_RAD = 1e-10  # between an interval's integral and that of its halves
_MOST_CARRIER_TURN_RAD = 2.0

_EDGE_DECIMALS, _KNOT_DECIMALS = 11, 12  # fractions that differ only by rounding errors are merged
_ROUNDING_HEADROOM = 1.05  # a limit shown to two digits may round down by 5%, and must still be allowed
_INSIDE = 1 - 1e-9  # keeps rounding from crossing a limit
_BLOCK = 2_000_000  # kernel values held at once


@functools.lru_cache(maxsize=16)
def _accumulated_phase(asked: Schedule) -> "scipy.interpolate.PPoly":
    """∫Δ dt."""
    edges_us = _smooth_edges_us(asked)
    widths_us = np.diff(edges_us)
    detuning = asked.controls_at(edges_us[:-1, None] + widths_us[:, None] * _NODES).detuning
    by_fraction = np.linalg.solve(np.vander(_NODES), detuning.T)  # Δ as a polynomial in the fraction of each interval
    powers = np.arange(_GAUSS_POINTS)[::-1, None]
    coefficients = by_fraction / widths_us**powers
    return scipy.interpolate.PPoly(coefficients, edges_us).antiderivative()


@functools.lru_cache(maxsize=16)
def _smooth_edges_us(asked: Schedule) -> Reals:
    """Intervals with no jump inside, halved until Gauss's rule integrates Ω and Δ and the carrier turns little."""
    steps = np.arange(len(asked.segments) * _INTERVALS_PER_SEGMENT + 1) / _INTERVALS_PER_SEGMENT
    knots = [index + segment.pulse.knots for index, segment in enumerate(asked.segments)]
    fractions = np.unique(np.round(np.concatenate([steps, *knots]), _EDGE_DECIMALS))
    edges_us = np.interp(fractions, np.arange(len(asked.edges_us)), asked.edges_us)
    nodes = np.array([_NODES, _NODES / 2, (1 + _NODES) / 2])  # the whole interval, and its halves
    while len(edges_us) < MAX_INTERVALS:
        widths_us = np.diff(edges_us)
        controls = asked.controls_at(edges_us[:-1, None, None] + widths_us[:, None, None] * nodes)
        means = np.array([controls.rabi, controls.blue, controls.detuning]) @ _WEIGHTS  # (control, interval, part)
        whole_rad, first_rad, second_rad = means.T * widths_us[:, None]  # each (interval, control)
        error_rad = np.abs(whole_rad - (first_rad + second_rad) / 2).max(axis=1)
        carrier_turn_rad = np.abs(whole_rad[:, -1])
        is_rough = (error_rad > _TOLERANCE_RAD) | (carrier_turn_rad > _MOST_CARRIER_TURN_RAD)
        if not is_rough.any():
            break
        edges_us = np.union1d(edges_us, (edges_us[:-1] + widths_us / 2)[is_rough])
    return edges_us


def _carrier(asked: Schedule, times_us: Reals) -> Complexes:
    """exp(−i∫Δ dt)."""
    return np.exp(-1j * _accumulated_phase(asked)(np.clip(times_us, 0, asked.duration_us)))


def envelope(asked: Schedule, times_us: Reals) -> Complexes:
    """E of the laser that reaches |r⟩, then of the blue laser, on a new first axis."""
    controls = asked.controls_at(times_us)
    return np.array([controls.rabi * _carrier(asked, times_us), controls.blue])


@dataclass(frozen=True)
class DeliveredPulse:
    """A run of segments after the hardware. It keeps the asked-for Δ, so all distortion shows in Ω and φ."""

    asked: Schedule
    sigma_us: float
    period_us: float

    @property
    def delay_us(self) -> float:
        return _TAIL_SIGMAS * self.sigma_us

    @property
    def _sample_count(self) -> int:
        return max(round(self.asked.duration_us / self.period_us), 1)

    @property
    def _played_us(self) -> float:
        return self._sample_count * self.period_us if self.period_us else self.asked.duration_us

    @property
    def duration_us(self) -> float:
        return self._played_us + 2 * self.delay_us

    @property
    def _jumps_us(self) -> Reals:
        return np.arange(self._sample_count + 1.0) * self.period_us if self.period_us else self.asked.edges_us

    @functools.cached_property
    def knots(self) -> Reals:
        edges_us = self.asked.edges_us
        tail_ends_us = np.add.outer(edges_us, [-self.delay_us, self.delay_us]).ravel()  # a modulator spreads each jump
        near_us = tail_ends_us if self.sigma_us else self._jumps_us
        fractions = np.clip((np.concatenate([edges_us, near_us]) + self.delay_us) / self.duration_us, 0, 1)
        # Knots that differ only by rounding errors are merged. The rest stay exact, to lie on the jumps.
        fractions = np.append([0.0, 1.0], fractions)
        return fractions[np.unique(np.round(fractions, _KNOT_DECIMALS), return_index=True)[1]]

    def _generated(self, times_us: Reals) -> Complexes:
        if self.period_us:
            sample = np.floor(times_us / self.period_us).clip(0, self._sample_count - 1)
            times_us = (sample + 0.5) * self.period_us  # each sample holds the value at its middle
        return envelope(self.asked, times_us)

    def samples(self) -> Complexes:
        """What the generator holds, as (laser, sample)."""
        return self._generated((np.arange(self._sample_count, dtype=float) + 0.5) * self.period_us)

    @property
    def carrier_rad(self) -> float:
        """∫Δ dt over the run."""
        return float(_accumulated_phase(self.asked)(self.asked.duration_us))

    @functools.cached_property
    def _quadrature(self) -> tuple[Reals, Complexes]:
        """Times and weighted values that integrate the generator's output against the modulator's response."""
        count = math.ceil(self._played_us / (_INTERVAL_SIGMAS * self.sigma_us))
        edges_us = self._jumps_us if self.period_us else _smooth_edges_us(self.asked)
        edges_us = np.union1d(edges_us, np.linspace(0, self._played_us, count + 1))
        widths_us = np.diff(edges_us)[:, None]
        times_us = (edges_us[:-1, None] + widths_us * _NODES).ravel()
        return times_us, self._generated(times_us) * (widths_us * _WEIGHTS).ravel()

    def _filtered(self, times_us: Reals) -> Complexes:
        """The convolution with the modulator's response. Each time needs only a band of the sources near it."""
        sources_us, weighted = self._quadrature
        reach_us = _KERNEL_SIGMAS * self.sigma_us
        first = np.searchsorted(sources_us, times_us - reach_us)
        last = np.searchsorted(sources_us, times_us + reach_us)
        band = np.arange(max(int((last - first).max()), 1))  # one width for all: the widest
        first = np.minimum(first, len(sources_us) - len(band))
        block_count = len(times_us) * len(band) // _BLOCK + 1
        blocks = []
        for part in np.array_split(np.arange(len(times_us)), block_count):
            near = first[part, None] + band
            lag_sigmas = (times_us[part, None] - sources_us[near]) / self.sigma_us
            response = np.exp(-(lag_sigmas**2) / 2)
            blocks.append(np.einsum("ltn,tn->lt", weighted[:, near], response))
        return np.concatenate(blocks, axis=1, dtype=np.complex128) / (self.sigma_us * math.sqrt(math.tau))

    def controls(self, fraction: Reals) -> Controls:
        times_us = fraction.ravel() * self.duration_us - self.delay_us
        field, blue = self._filtered(times_us) if self.sigma_us else self._generated(times_us)
        inside = (times_us >= 0) & (times_us <= self.asked.duration_us)
        detuning = np.where(inside, self.asked.controls_at(times_us).detuning, 0.0)
        rabi = field * _carrier(self.asked, times_us).conj()
        return Controls(
            rabi.reshape(fraction.shape), detuning.reshape(fraction.shape), blue.real.reshape(fraction.shape)
        )


def response_us(hardware: Hardware) -> tuple[float, float]:
    """The σ of the modulator's response, and the length of the tail that it adds at each end."""
    sigma_us = hardware.rise_time_ns / NS_PER_US / _RISE_IN_SIGMAS
    return sigma_us, _TAIL_SIGMAS * sigma_us


def is_ideal(hardware: Hardware) -> bool:
    return not hardware.rise_time_ns and not hardware.sample_rate_gsps


def shortest_rise_time_ns(gate_time_us: float) -> float:
    """The quickest modulator, other than an ideal one, that a gate this long can be solved with."""
    return gate_time_us * NS_PER_US * _RISE_IN_SIGMAS / (_INTERVAL_SIGMAS * MAX_INTERVALS)


def longest_to_ask_us(delivered_us: float, hardware: Hardware) -> float:
    """The longest run of pulses that the hardware accepts, and delivers within `delivered_us`."""
    rise_time_ns, samples_per_us = hardware.rise_time_ns, NS_PER_US * hardware.sample_rate_gsps
    tails_us = 2 * _TAIL_SIGMAS * rise_time_ns / NS_PER_US / _RISE_IN_SIGMAS
    longest_us = delivered_us - tails_us
    if rise_time_ns:
        solvable_us = rise_time_ns / shortest_rise_time_ns(gate_time_us=1.0)  # that limit is proportional to the time
        longest_us = min(longest_us, solvable_us) * _INSIDE
    if samples_per_us:
        whole_samples = min(math.floor(longest_us * samples_per_us), MAX_INTERVALS)
        longest_us = whole_samples / samples_per_us * _INSIDE
    return longest_us


def deliver(asked: Schedule, hardware: Hardware) -> Schedule:
    """Pulses on different atoms go through the hardware apart, and each waits for the tail of the last."""
    if is_ideal(hardware):
        return asked
    sigma_us, _ = response_us(hardware)
    samples = asked.duration_us * NS_PER_US * hardware.sample_rate_gsps
    if samples and not 1 <= samples <= MAX_INTERVALS:
        raise InputError(
            f"hardware.sample_rate_gsps = {hardware.sample_rate_gsps:g} is not allowed for this gate: it makes "
            f"{samples:.4g} samples, and must make from 1 to {MAX_INTERVALS}; 0 is an ideal generator"
        )
    shortest_ns = shortest_rise_time_ns(asked.duration_us)
    if 0 < hardware.rise_time_ns < shortest_ns:
        raise InputError(
            f"hardware.rise_time_ns = {hardware.rise_time_ns:g} is not allowed for this gate: it must be at least "
            f"{_ROUNDING_HEADROOM * shortest_ns:.2g} ns, or 0 for an ideal modulator"
        )
    period_us = 1 / (NS_PER_US * hardware.sample_rate_gsps) if samples else 0.0
    segments = [
        Segment(DeliveredPulse(replace(asked, segments=tuple(run)), sigma_us, period_us), driven=driven)
        for driven, run in itertools.groupby(asked.segments, lambda segment: segment.driven)
    ]
    return replace(asked, segments=tuple(segments))
