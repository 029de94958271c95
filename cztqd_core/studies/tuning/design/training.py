"""The few shots on which a pulse design is trained.

Weak noise costs a fidelity that is quadratic in the errors, so the mean loss depends only on their mean and covariance.
Shot-to-shot noise is therefore sampled with moment matching: a few Sobol shots x, with mean m and covariance S, are
mapped to μ + (x − m) S^(−1/2) Σ^(1/2), where μ and Σ are those of the noise. Laser noise varies during the gate, and
enters by its Karhunen–Loève expansion: of n shots, the k-th is played twice, with ±√n times the k-th largest mode, so
that the mean over the shots has the covariance of the first n modes.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.units import Reals, to_mhz
from cztqd_core.engine.interface import Shots
from cztqd_core.fidelity.averages.quadrature import sobol_normals
from cztqd_core.fidelity.noise.laser_spectra import Bands
from cztqd_core.fidelity.noise.sources import LASER_NOISES, normal_count, shots_from_normals
from cztqd_core.scenario import Scenario
from cztqd_core.studies.tuning.design.ansatz import Ansatz

_MANY = 8192  # the shots that give μ and Σ
_SEED_OFFSET = 1000  # keeps these shots apart from those of the converged average
_HIGHEST_IN_RABIS = 5  # faster laser noise hardly reaches the gate, and is left to the final report
_BANDS = 256
_NO_SPREAD = 1e-7  # in a scale, or in rad/µs


@dataclass(frozen=True)
class Training:
    """The first shot has no noise: it sets the one-qubit phase. The arrays are (shot, step or 1, atom)."""

    steady: Shots  # the errors that stay constant during a gate; the last three arrays add the laser noise
    weights: Reals
    rabi_scale: Reals
    blue_scale: Reals
    shift: Reals

    @classmethod
    def of(cls, steady: Shots, weights: Reals) -> "Training":
        return cls(steady, weights, steady.rabi_scale[:, None], steady.blue_scale[:, None], steady.shift[:, None])

    @property
    def blockade_divisor(self) -> Reals:
        return self.steady.table()[:, -1]

    def without_laser_noise(self) -> "Training":
        return Training.of(self.steady, self.weights)


def _with_both_orders(table: Reals) -> Reals:
    """Each shot, and the same with its atoms exchanged. The gate treats the atoms alike, so moments count both."""
    return np.vstack([table, Shots.from_table(table).swapped().table()])


def _matrix_power(covariance: Reals, exponent: float) -> Reals:
    """Of a covariance whose diagonal is about 1, leaving out the directions in which nothing varies."""
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-9
    return (vectors[:, kept] * values[kept] ** exponent) @ vectors[:, kept].T


def _moment_matched(scenario: Scenario, count: int, seed: int) -> Training:
    normals = sobol_normals(_MANY, seed + _SEED_OFFSET, normal_count(scenario))
    many = shots_from_normals(scenario, normals).table()
    population = _with_both_orders(many)
    centre = population.mean(axis=0)
    spread = population.std(axis=0)
    if not scenario.noise.shots or spread.max() < _NO_SPREAD:
        return Training.of(Shots.ideal(), np.ones(1))
    spread = np.maximum(spread, _NO_SPREAD)  # the covariances are taken in units of each error's spread
    few = (many[:count] - _with_both_orders(many[:count]).mean(axis=0)) / spread
    sample_covariance = np.cov(_with_both_orders(few).T, bias=True)
    noise_covariance = np.cov(((population - centre) / spread).T, bias=True)
    table = centre + spread * (few @ _matrix_power(sample_covariance, -0.5) @ _matrix_power(noise_covariance, 0.5))
    table[:, -1] = np.maximum(table[:, -1], many[:, -1].min())  # the map must not change the sign of B
    shots = Shots.from_table(np.vstack([Shots.ideal().table(), table]))
    return Training.of(shots, np.append(0.0, np.full(count, 1 / count)))


def _karhunen_loeve_modes(bands: Bands, ansatz: Ansatz) -> Reals:
    """(mode, step): √λ times each eigenvector of the autocovariance C(t − t′) = Σ_bands power · cos 2πf(t − t′)."""
    nyquist_mhz = 1 / (2 * ansatz.step_us)
    top_mhz = min(_HIGHEST_IN_RABIS * to_mhz(ansatz.strongest), nyquist_mhz)
    edges_mhz = np.linspace(0, top_mhz, _BANDS + 1)
    cumulative_power = np.append(0.0, np.cumsum(bands.powers))
    powers = np.diff(np.interp(edges_mhz, bands.edges_mhz, cumulative_power))
    centres_mhz = (edges_mhz[1:] + edges_mhz[:-1]) / 2
    lags_us = ansatz.times_us - ansatz.times_us[0]
    autocovariance = np.cos(2 * np.pi * np.outer(lags_us, centres_mhz)) @ powers
    variances, shapes = np.linalg.eigh(scipy.linalg.toeplitz(autocovariance))
    return (shapes * np.sqrt(variances.clip(0))).T


def _laser_modes(ansatz: Ansatz, most: int) -> Reals:
    """(mode, error, step) for the errors of Ω, of Ω_B and of the energy of |r⟩: the laser noise's largest modes."""
    scenario = ansatz.scenario
    modes = []
    for source in LASER_NOISES if scenario.noise.shots else ():
        bands = source.spectrum(scenario.laser)
        if not bands:
            continue
        shapes = _karhunen_loeve_modes(bands, ansatz)
        for each in source.disturbances[scenario.excitation]:
            couplings = np.array([each.intensity / 2, each.blue_intensity / 2, each.rydberg_shift])  # δΩ/Ω = δI/2I
            modes.append(couplings[:, None] * shapes[:, None])
    if not modes:
        return np.zeros((0, 3, 1))
    every = np.concatenate(modes)
    relative = every / np.array([[1], [1], [ansatz.strongest]])  # a shift counts relative to the Rabi frequency
    sizes = (relative**2).sum(axis=(1, 2))
    return every[np.argsort(-sizes)[:most]]


def training_for(ansatz: Ansatz, count: int, seed: int) -> Training:
    """The noise-free shot and `count` noisy ones, which laser noise turns into `count` antithetic pairs."""
    matched = _moment_matched(ansatz.scenario, count, seed)
    modes = _laser_modes(ansatz, count)
    if not len(modes):
        return matched
    table = matched.steady.table()
    noisy = table[1:] if len(table) > 1 else table.repeat(count, axis=0)  # laser noise may be the only noise
    steady = Shots.from_table(np.vstack([table[:1], noisy, noisy]))
    weights = np.append(0.0, np.full(2 * count, 1 / (2 * count)))
    calm = Training.of(steady, weights)

    modes = np.concatenate([modes, np.zeros((count - len(modes), *modes.shape[1:]))])
    by_shot = np.sqrt(count) * np.concatenate([np.zeros_like(modes[:1]), modes, -modes])
    rabi, blue, shift = by_shot.swapaxes(0, 1)[..., None]  # both atoms see the same lasers
    return Training(steady, weights, calm.rabi_scale * (1 + rabi), calm.blue_scale * (1 + blue), calm.shift + shift)
