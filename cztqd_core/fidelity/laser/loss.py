"""What the lasers' noise takes from each fidelity: ∫S(f)·I(f) df."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.engine.interface import System
from cztqd_core.fidelity.laser.response import BELL_OF_EACH_SHOT, MOVED, ROW_COUNT, autocorrelations, responses
from cztqd_core.fidelity.measures import AVERAGE_GATE, BELL, OVERLAP, RETAINED
from cztqd_core.fidelity.noise.laser_spectra import Bands
from cztqd_core.fidelity.noise.sources import LASER_NOISES, LaserSource
from cztqd_core.scenario import Scenario

FIRST_ORDER_LIMIT = 0.2  # on the mean square by which the noise moves the state; slow noise is then overcounted by 7%
_LEAST_RETAINED = 0.25  # |00⟩ is never driven
_TINY = 1e-300


@dataclass(frozen=True)
class LaserLoss:
    by_source: dict[str, Reals]  # each over the measures of `Fidelities`
    moved: float = 0.0

    @property
    def total(self) -> Reals:
        return sum(self.by_source.values(), np.zeros(MOVED))

    def taken_from(self, fidelities: Reals) -> Reals:
        """Each measure stays within what any gate could give, however far past first order the noise is."""
        left = (fidelities - self.total).clip(0, 1)
        left[RETAINED] = max(left[RETAINED], left[AVERAGE_GATE], _LEAST_RETAINED)
        left[OVERLAP] = min(left[OVERLAP], left[BELL])
        return left

    def taken_from_bell(self, bell: Reals) -> Reals:
        """From each shot. Where that would take one out of range, all move in proportion, which keeps their mean."""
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
    lags_us, total = lag_us * np.arange(count, dtype=np.float64), np.zeros(count)
    for centre_mhz, width_mhz, power in zip(bands.centres_mhz, np.diff(bands.edges_mhz), bands.powers, strict=True):
        total += power * autocorrelations(centre_mhz, width_mhz, lags_us)[0]
    return total


def laser_loss(
    scenario: Scenario, system: System, sources: Sequence[LaserSource] = LASER_NOISES, *, may_be_rough: bool = False
) -> LaserLoss:
    """With no laser noise, nothing is solved."""
    noisy = [
        (source.name, bands, disturbance)
        for source in sources
        if (bands := source.spectrum(scenario.laser))
        for disturbance in source.disturbances[scenario.excitation]
    ]
    if not noisy:
        return LaserLoss({})
    names, spectra, disturbances = zip(*noisy, strict=True)
    may_be_rough = may_be_rough and scenario.excitation == "quadrupole"  # only two photons are dear
    found = responses(system, disturbances, max(bands.top_mhz for bands in spectra), may_be_rough=may_be_rough)
    losses = {name: np.zeros(ROW_COUNT) for name in names}
    for name, bands, response in zip(names, spectra, found, strict=True):
        count = response.weights.shape[1]  # rounded up below, so that the gates of a curve share the autocorrelation
        losses[name] += response.weights @ _autocorrelation(bands, response.lag_us, 1 << count.bit_length())[:count]
    if scenario.noise.model == "paper":
        for loss in losses.values():
            loss[BELL] = loss[BELL_OF_EACH_SHOT]
    moved = float(sum(loss[MOVED] for loss in losses.values()))
    # A little noise can help a faulty gate. Drawn out past first order, that gain would make it look perfect.
    least = 0.0 if moved > FIRST_ORDER_LIMIT else -1.0
    return LaserLoss({name: loss[:MOVED].clip(least, 1.0) for name, loss in losses.items()}, moved)
