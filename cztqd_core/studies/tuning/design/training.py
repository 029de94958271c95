"""The shots that a design is trained on: few, and moved so that they have the noise's own mean and covariance."""

from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.units import Reals, to_mhz
from cztqd_core.engine.interface import Shots
from cztqd_core.fidelity.averages.quadrature import sobol_normals
from cztqd_core.fidelity.noise.laser_spectra import Bands
from cztqd_core.fidelity.noise.sources import LASER_NOISES, shots_from_normals
from cztqd_core.scenario import Scenario
from cztqd_core.studies.tuning.design.ansatz import Ansatz

_MANY = 8192
_SEED_OFFSET = 1000  # keeps these shots apart from those of the converged average
_HIGHEST_IN_RABIS = 5  # faster laser noise hardly reaches the gate, and is left to the final report
_BANDS = 256
_NO_SPREAD = 1e-7  # in a scale, or in rad/µs


@dataclass(frozen=True)
class Training:
    """The first shot has no noise: it sets the one-qubit phase. The arrays are (shot, step or 1, atom)."""

    steady: Shots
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
    return np.vstack([table, Shots.from_table(table).swapped().table()])


def _power(covariance: Reals, exponent: float) -> Reals:
    """Of a covariance whose diagonal is about 1, leaving out the directions in which nothing varies."""
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-9
    return (vectors[:, kept] * values[kept] ** exponent) @ vectors[:, kept].T


def _steady(scenario: Scenario, count: int, seed: int) -> Training:
    ideal = Shots.ideal().table()
    many = shots_from_normals(scenario, sobol_normals(_MANY, seed + _SEED_OFFSET)).table()
    both = _with_both_orders(many)
    centre, spread = both.mean(axis=0), both.std(axis=0)
    if not scenario.noise.shots or spread.max() < _NO_SPREAD:
        return Training.of(Shots.ideal(), np.ones(1))
    spread = np.maximum(spread, _NO_SPREAD)
    few = (many[:count] - _with_both_orders(many[:count]).mean(axis=0)) / spread
    own, wanted = (np.cov(each.T, bias=True) for each in (_with_both_orders(few), (both - centre) / spread))
    table = centre + spread * (few @ _power(own, -0.5) @ _power(wanted, 0.5))
    table[:, -1] = np.maximum(table[:, -1], many[:, -1].min())  # B keeps its sign
    return Training.of(Shots.from_table(np.vstack([ideal, table])), np.append(0.0, np.full(count, 1 / count)))


def _modes(bands: Bands, ansatz: Ansatz) -> Reals:
    """(mode, step): shapes in time whose outer products add up to the covariance of a noise with this spectrum."""
    top_mhz = min(_HIGHEST_IN_RABIS * to_mhz(ansatz.strongest), 1 / (2 * ansatz.step_us))
    edges_mhz = np.linspace(0, top_mhz, _BANDS + 1)
    powers = np.diff(np.interp(edges_mhz, bands.edges_mhz, np.append(0.0, np.cumsum(bands.powers))))
    lags_us = ansatz.times_us - ansatz.times_us[0]
    covariance = np.cos(np.pi * np.outer(lags_us, edges_mhz[1:] + edges_mhz[:-1])) @ powers
    variances, shapes = np.linalg.eigh(scipy.linalg.toeplitz(covariance))
    return (shapes * np.sqrt(variances.clip(0))).T


def _laser_modes(ansatz: Ansatz, most: int) -> Reals:
    """(mode, error, step) for the errors of Ω, of Ω_B and of the energy of |r⟩: the laser noise's largest modes."""
    scenario = ansatz.scenario
    modes = [
        np.array([[each.intensity / 2], [each.blue_intensity / 2], [each.rydberg_shift]])
        * _modes(bands, ansatz)[:, None]
        for source in LASER_NOISES
        if scenario.noise.shots and (bands := source.spectrum(scenario.laser))
        for each in source.disturbances[scenario.excitation]
    ]
    if not modes:
        return np.zeros((0, 3, 1))
    every = np.concatenate(modes)
    sizes = ((every / np.array([[1], [1], [ansatz.strongest]])) ** 2).sum(axis=(1, 2))
    return every[np.argsort(-sizes)[:most]]


def training_for(ansatz: Ansatz, count: int, seed: int) -> Training:
    """With laser noise each shot is played twice, with one mode of that noise added and then taken away."""
    plain, modes = _steady(ansatz.scenario, count, seed), _laser_modes(ansatz, count)
    if not len(modes):
        return plain
    table = plain.steady.table()
    modes = np.concatenate([modes, np.zeros((count - len(modes), *modes.shape[1:]))])
    noisy = np.resize(table[min(1, len(table) - 1) :], (count, table.shape[1]))
    steady = Shots.from_table(np.vstack([table[:1], noisy, noisy]))
    rabi, blue, shift = np.sqrt(len(modes)) * np.concatenate([0 * modes[:1], modes, -modes]).swapaxes(0, 1)[..., None]
    weights = np.append(0.0, np.full(2 * len(modes), 1 / (2 * len(modes))))
    calm = Training.of(steady, weights)
    return Training(steady, weights, calm.rabi_scale * (1 + rabi), calm.blue_scale * (1 + blue), calm.shift + shift)
