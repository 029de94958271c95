"""The four noise sources, each drawn once per shot."""

import math

import numpy as np
from scipy import constants

from cztqd_core.engine.interface import Shots
from cztqd_core.scenario import Scenario
from cztqd_core.units import Reals

NORMALS_PER_SHOT = 11  # x, y, z and velocity of each atom; the intensity of each laser; the field


def wavenumber_per_um(scenario: Scenario) -> float:
    """k_eff. The two beams of quadrupole drive counter-propagate."""
    apparatus = scenario.apparatus
    if scenario.excitation == "dipole":
        return math.tau * 1000 / apparatus.wavelength_nm
    return math.tau * 1000 * abs(1 / apparatus.wavelength_blue_nm - 1 / apparatus.wavelength_red_nm)


def rayleigh_length_um(waist_um: float, wavelength_nm: float) -> float:
    return math.pi * waist_um**2 / (wavelength_nm / 1000)


def doppler_sigma(scenario: Scenario) -> float:
    """k_eff √(k_B T/M) in rad/µs."""
    speed_um_per_us = math.sqrt(
        constants.k * scenario.noise.temperature_uk * 1e-6 / (scenario.apparatus.mass_u * constants.atomic_mass)
    )
    return wavenumber_per_um(scenario) * speed_um_per_us


def _beam_amplitude(position_um: Reals, waist_um: float, wavelength_nm: float) -> Reals:
    """The field of a Gaussian beam, relative to its focus. The last axis holds x, y and z."""
    widening = 1 + (position_um[..., 2] / rayleigh_length_um(waist_um, wavelength_nm)) ** 2
    return np.exp(-(position_um[..., :2] ** 2).sum(axis=-1) / (waist_um**2 * widening)) / np.sqrt(widening)


def shots_from_normals(scenario: Scenario, normals: Reals) -> Shots:
    """Scale standard normal draws, (shots, NORMALS_PER_SHOT). One seed serves any noise level with the same draws."""
    noise, apparatus = scenario.noise, scenario.apparatus
    motion = normals[:, :8].reshape(-1, 2, 4)[:, [0, 0] if noise.model == "paper" else [0, 1]]
    position_um = motion[..., :3] * (noise.radial_sigma_um, noise.radial_sigma_um, noise.axial_sigma_um)
    field = np.sqrt(np.maximum(1 + noise.intensity_sigma * normals[:, 8:10], 0.0))
    shift = doppler_sigma(scenario) * motion[..., 3] + math.sqrt(2) / noise.magnetic_t2_us * normals[:, 10:]
    if scenario.excitation == "dipole":
        rabi = field[:, :1] * _beam_amplitude(position_um, apparatus.waist_um, apparatus.wavelength_nm)
        return Shots(rabi, np.ones_like(rabi), shift)
    red = field[:, :1] * _beam_amplitude(position_um, apparatus.waist_red_um, apparatus.wavelength_red_nm)
    blue = field[:, 1:] * _beam_amplitude(position_um, apparatus.waist_blue_um, apparatus.wavelength_blue_nm)
    return Shots(red, blue, shift)
