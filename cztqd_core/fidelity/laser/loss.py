"""The fidelity lost to laser noise: ∫S(f)·I(f) df, for the spectrum S and the gate's response I.

The integral is taken in the time domain, as Σ w(τ)·C(τ) with the weights w of `response.py`. The autocorrelation
C(τ) = ∫S(f)·cos 2πfτ df is analytic for each band of the spectrum, so no grid of frequencies is needed.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast import zero_level
from cztqd_core.engine.fast.perturbation import Disturbance, kicks, node_spacing_us
from cztqd_core.engine.interface import Shots, System
from cztqd_core.fidelity.laser.response import (
    BELL_OF_EACH_SHOT,
    LOWEST_TOP_MHZ,
    MOVED,
    ROW_COUNT,
    autocorrelations,
    coherence_changes,
    responses,
)
from cztqd_core.fidelity.measures import AVERAGE_GATE, BELL, OVERLAP, RETAINED
from cztqd_core.fidelity.noise.laser_spectra import Bands
from cztqd_core.fidelity.noise.sources import LASER_NOISES, LaserSource
from cztqd_core.scenario import Scenario

FIRST_ORDER_LIMIT = 0.2  # on the mean square by which the noise moves the state; slow noise is then overcounted by 7%
_LEAST_RETAINED = 0.25  # |00⟩ is never driven
_TINY = 1e-300


@dataclass(frozen=True)
class LaserLoss:
    by_source: dict[str, Reals]  # each source's loss in the measures of `Fidelities.table`
    moved: float = 0.0  # the mean square by which all the noise moves the final state

    @property
    def total(self) -> Reals:
        return sum(self.by_source.values(), np.zeros(MOVED))

    def taken_from(self, fidelities: Reals) -> Reals:
        """The fidelities less the loss, kept physically possible even if the noise is far past first order."""
        left = (fidelities - self.total).clip(0, 1)
        left[RETAINED] = max(left[RETAINED], left[AVERAGE_GATE], _LEAST_RETAINED)
        left[OVERLAP] = min(left[OVERLAP], left[BELL])
        return left

    def taken_from_bell(self, bell: Reals) -> Reals:
        """Each shot's Bell fidelity less the loss. If any would leave [0, 1], all are scaled to that mean instead."""
        left = bell - self.total[BELL]
        if not self.by_source or 0 <= left.min() <= left.max() <= 1:
            return left
        mean = left.mean().clip(0, 1)
        if self.total[BELL] > 0:
            return bell * mean / bell.mean()
        return 1 - (1 - bell) * (1 - mean) / max(1 - bell.mean(), _TINY)

    @property
    def warnings(self) -> list[str]:
        if self.moved <= FIRST_ORDER_LIMIT:
            return []
        return [
            "The laser noise is too strong for first order, so its loss is only a rough guide: it moves the final "
            f"state by a mean square of {self.moved:.2g}, and first order holds to about {FIRST_ORDER_LIMIT:g}."
        ]


@functools.lru_cache(maxsize=32)
def _autocorrelation(bands: Bands, lag_us: float, count: int) -> Reals:
    """C(τ) of the whole spectrum, at the first `count` multiples of `lag_us`."""
    lags_us = lag_us * np.arange(count, dtype=np.float64)
    total = np.zeros(count)
    for centre_mhz, width_mhz, power in zip(bands.centres_mhz, np.diff(bands.edges_mhz), bands.powers, strict=True):
        total += power * autocorrelations(centre_mhz, width_mhz, lags_us)[0]
    return total


def _noises(scenario: Scenario, sources: Sequence[LaserSource]) -> list[tuple[str, Bands, Disturbance]]:
    """Each independent disturbance that has a spectrum, with the name of its source."""
    noisy = []
    for source in sources:
        if bands := source.spectrum(scenario.laser):
            noisy += [(source.name, bands, each) for each in source.disturbances[scenario.excitation]]
    return noisy


def laser_coherences(scenario: Scenario, system: System) -> Complexes:
    """What all laser noise adds to ⟨a_i a_j*⟩ over the four qubit states, to first order. Phases count from |00⟩."""
    noisy = _noises(scenario, LASER_NOISES)
    total = np.zeros((4, 4), dtype=np.complex128)
    if not noisy:
        return total
    top_mhz = max(LOWEST_TOP_MHZ, *(bands.top_mhz for _, bands, _ in noisy))
    states = kicks(system, [disturbance for _, _, disturbance in noisy], top_mhz, is_rough=False)
    lag_us, count = node_spacing_us(top_mhz, is_rough=False), states[0].on_start.shape[1]
    for index, (_, bands, _) in enumerate(noisy):
        total += coherence_changes(states, index, _autocorrelation(bands, lag_us, count))
    turn = zero_level.turns(system, Shots.ideal())[0]  # the kicks leave out the steady shift of |0⟩
    return total * np.outer(turn, turn.conj())


def laser_loss(
    scenario: Scenario, system: System, sources: Sequence[LaserSource] = LASER_NOISES, *, may_be_rough: bool = False
) -> LaserLoss:
    """The loss to each source that has a spectrum. With no laser noise, nothing is solved."""
    noisy = _noises(scenario, sources)
    if not noisy:
        return LaserLoss({})
    names, spectra, disturbances = zip(*noisy, strict=True)
    top_mhz = max(bands.top_mhz for bands in spectra)
    may_be_rough = may_be_rough and scenario.excitation == "quadrupole"  # a one-photon response is cheap anyway
    found = responses(system, disturbances, top_mhz, may_be_rough=may_be_rough)
    losses = {name: np.zeros(ROW_COUNT) for name in names}
    for name, bands, response in zip(names, spectra, found, strict=True):
        lag_count = response.weights.shape[1]
        power_of_two = 1 << lag_count.bit_length()  # so that gates of similar length share the cached C(τ)
        losses[name] += response.weights @ _autocorrelation(bands, response.lag_us, power_of_two)[:lag_count]
    if scenario.noise.model == "paper":
        for loss in losses.values():
            loss[BELL] = loss[BELL_OF_EACH_SHOT]
    moved = float(sum(loss[MOVED] for loss in losses.values()))
    # A little noise can help a faulty gate. Extrapolated past first order, the gain would make the gate look perfect.
    least = 0.0 if moved > FIRST_ORDER_LIMIT else -1.0
    return LaserLoss({name: loss[:MOVED].clip(least, 1.0) for name, loss in losses.items()}, moved)
