"""The one-sided spectra of a scenario's lasers, each in the unit of its response: MHz², or relative variance."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base.units import Reals
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.sections import Laser
from cztqd_core.scenario.spectrum import Spectrum

HZ_PER_MHZ = 1e6
_WIDTH_IN_SIGMAS = 2 * math.sqrt(2 * math.log(2))  # of a Gaussian, at half its height
_BUMP_EDGES_SIGMAS = np.linspace(-6, 6, 121)  # bands of σ/10 widen the bump by 4e-4, and 2e-9 of it lies outside


@dataclass(frozen=True, eq=False)
class Bands:
    """Variances, each spread evenly between two edges."""

    edges_mhz: Reals
    powers: Reals

    @property
    def top_mhz(self) -> float:
        """Above this there is no noise."""
        return float(self.edges_mhz[np.flatnonzero(self.powers)[-1] + 1])

    @property
    def centres_mhz(self) -> Reals:
        return (self.edges_mhz[:-1] + self.edges_mhz[1:]) / 2

    def cut_at(self, edges_mhz: Reals) -> "Bands":
        """The same spectrum on finer edges, which must include its own."""
        densities = np.concatenate([[0.0], self.powers / np.diff(self.edges_mhz), [0.0]])
        owner = np.searchsorted(self.edges_mhz, edges_mhz[:-1], side="right")
        return Bands(edges_mhz, densities[owner] * np.diff(edges_mhz))


def _bands(edges_mhz: Reals, powers: Reals) -> Bands | None:
    return Bands(edges_mhz, powers) if powers.any() else None


def _measured(spectrum: Spectrum, scale: float) -> Bands | None:
    return _bands(np.array(spectrum.edges_hz) / HZ_PER_MHZ, np.array(spectrum.powers) * scale)


@functools.lru_cache(maxsize=32)
def frequency_noise(laser: Laser) -> Bands | None:
    """None if there is none."""
    if laser.frequency_spectrum:
        return _measured(laser.frequency_spectrum, HZ_PER_MHZ**-2)
    centre_mhz, sigma_mhz = laser.servo_bump_centre_mhz, laser.servo_bump_width_mhz / _WIDTH_IN_SIGMAS
    bump_edges_mhz = centre_mhz + sigma_mhz * _BUMP_EDGES_SIGMAS if laser.servo_bump_hz2_per_hz else np.zeros(0)
    edges_mhz = np.union1d([0, laser.band_mhz], np.clip(bump_edges_mhz, 0, laser.band_mhz))
    sigmas = ((edges_mhz - centre_mhz) / sigma_mhz).clip(*_BUMP_EDGES_SIGMAS[[0, -1]])
    bump_area_mhz = math.sqrt(math.tau) * sigma_mhz * np.diff(scipy.special.ndtr(sigmas))
    areas = laser.frequency_noise_hz2_per_hz * np.diff(edges_mhz) + laser.servo_bump_hz2_per_hz * bump_area_mhz
    return _bands(edges_mhz, areas / HZ_PER_MHZ)  # Hz²/Hz × MHz, in MHz²


@functools.lru_cache(maxsize=32)
def intensity_noise(laser: Laser) -> Bands | None:
    """Of each laser. None if there is none."""
    if laser.intensity_spectrum:
        return _measured(laser.intensity_spectrum, 1.0)
    if laser.intensity_noise_db_per_hz is None:
        return None
    variance = 10 ** (laser.intensity_noise_db_per_hz / 10) * laser.band_mhz * HZ_PER_MHZ
    return _bands(np.array([0, laser.band_mhz]), np.array([variance]))


def halved(scenario: Scenario, key: str) -> object:
    """The value of a key that halves its share of a spectrum."""
    value = scenario[key]
    if isinstance(value, Spectrum):
        return replace(value, powers=tuple(power / 2 for power in value.powers))
    if value is not None and key.endswith("db_per_hz"):
        return max(value - 10 * math.log10(2), SPECS[key].limits[0])
    return value and value / 2
