"""What each kind of noise does to a shot, given standard normal draws."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base.units import Reals
from cztqd_core.engine.interface import Shots
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.traps import motional_temperature_uk, spreads_um

# The normals that sources share: x, y, z and velocity of each atom; the intensity of each laser; the field. Seeded
# results depend on this number, so a new source asks for `own_normals` in its entry.
NORMALS_PER_SHOT = 11
_STRONGEST_BLOCKADE = 1000  # times B, for the rare pair that nearly touches; more would change nothing but the cost
_LEAST_MEAN_FIELD = 0.8  # calibration makes up for no more dimming than this, from each cause: power is limited
_NORMALS = np.linspace(-6, 6, 601)  # an even grid, since a clipped intensity and a tight focus suit no polynomial
_NORMAL_WEIGHTS = np.exp(-(_NORMALS**2) / 2)


def wavenumber_per_um(scenario: Scenario) -> float:
    """k_eff. The two beams of quadrupole drive counter-propagate."""
    apparatus = scenario.apparatus
    if scenario.excitation == "dipole":
        return math.tau * 1000 / apparatus.wavelength_nm
    return math.tau * 1000 * abs(1 / apparatus.wavelength_blue_nm - 1 / apparatus.wavelength_red_nm)


def rayleigh_length_um(waist_um: float, wavelength_nm: float) -> float:
    return math.pi * waist_um**2 / (wavelength_nm / 1000)


def doppler_sigma(scenario: Scenario) -> float:
    """k_eff √(k_B T/M) in rad/µs. Given the trap along the beam, T includes the atom's zero-point motion.

    With the traps off during the gate, that is all that the photon's recoil costs: the rest of it is a steady shift,
    which calibration removes.
    """
    constants, temperature_uk = scipy.constants, scenario.noise.temperature_uk
    if trap_khz := scenario.noise.axial_trap_khz:
        temperature_uk = motional_temperature_uk(trap_khz, temperature_uk)
    speed_um_per_us = math.sqrt(
        constants.k * temperature_uk * 1e-6 / (scenario.apparatus.mass_u * constants.atomic_mass)
    )
    return wavenumber_per_um(scenario) * speed_um_per_us


def _beam_amplitude(position_um: Reals, waist_um: float, wavelength_nm: float) -> Reals:
    """The field of a Gaussian beam, relative to its focus. The last axis holds x, y and z."""
    widening = 1 + (position_um[..., 2] / rayleigh_length_um(waist_um, wavelength_nm)) ** 2
    return np.exp(-(position_um[..., :2] ** 2).sum(axis=-1) / (waist_um**2 * widening)) / np.sqrt(widening)


@dataclass(frozen=True)
class Draws:
    """Standard normal numbers, by what they stand for. One seed serves any noise level with the same draws."""

    position: Reals  # (shots, atom, x y z)
    velocity: Reals  # (shots, atom)
    intensity: Reals  # (shots, laser): that which reaches |r⟩, then the blue
    field: Reals  # (shots, 1)
    own: Reals  # (shots, the source's `own_normals`): no other source sees these

    @classmethod
    def of(cls, scenario: Scenario, normals: Reals) -> "Draws":
        """The shared draws, from the first columns. In the paper's model both atoms move as the first one does."""
        motion = normals[:, :8].reshape(-1, 2, 4)[:, [0, 0] if scenario.noise.model == "paper" else [0, 1]]
        return cls(motion[..., :3], motion[..., 3], normals[:, 8:10], normals[:, 10:11], own=normals[:, :0])

    def no_errors(self) -> Shots:
        return Shots.ideal(len(self.field))


def doppler_shift(scenario: Scenario, draws: Draws) -> Shots:
    return replace(draws.no_errors(), shift=doppler_sigma(scenario) * draws.velocity)


def magnetic_shift(scenario: Scenario, draws: Draws) -> Shots:
    shift = math.sqrt(2) / scenario.noise.magnetic_t2_us * draws.field
    return replace(draws.no_errors(), shift=shift.repeat(2, axis=1))


def dephasing_shift(scenario: Scenario, draws: Draws) -> Shots:
    """It stands in for the Doppler and the magnetic shift, and so takes their draws."""
    normals = draws.field.repeat(2, axis=1) if scenario.noise.t2_star_sharing == "shared" else draws.velocity
    return replace(draws.no_errors(), shift=math.sqrt(2) / (scenario.noise.t2_star_us or math.inf) * normals)


def _positions_um(scenario: Scenario, draws: Draws) -> Reals:
    radial_um, axial_um = spreads_um(scenario)
    return draws.position * (radial_um, radial_um, axial_um)


def blockade_spread(scenario: Scenario, draws: Draws) -> Shots:
    """The atoms stand apart along x, one of the two radial directions, and B goes as 1/r⁶."""
    positions = _positions_um(scenario, draws) / (scenario.atoms.distance_um or math.inf)
    squared = ((positions[:, 1] - positions[:, 0] + (1, 0, 0)) ** 2).sum(axis=1, keepdims=True)
    return replace(draws.no_errors(), blockade_divisor=np.maximum(squared**3, 1 / _STRONGEST_BLOCKADE))


def _beams(scenario: Scenario) -> list[tuple[float, float]]:
    """The waist in µm and the wavelength in nm of the laser that reaches |r⟩, and then of the blue."""
    beams = scenario.apparatus
    if scenario.excitation == "dipole":
        return [(beams.waist_um, beams.wavelength_nm)]
    return [(beams.waist_red_um, beams.wavelength_red_nm), (beams.waist_blue_um, beams.wavelength_blue_nm)]


def _made_up_for(scenario: Scenario, fields: Reals) -> float:
    """The factor on a laser's field that brings the mean of `fields`, given on `_NORMALS`, back to 1."""
    if scenario.noise.calibration != "noisy":
        return 1.0
    return 1 / max(float(np.average(fields, weights=_NORMAL_WEIGHTS)), _LEAST_MEAN_FIELD)


def _gain_for_position(scenario: Scenario, waist_um: float, wavelength_nm: float) -> float:
    """The mean across the beam has a closed form at each point along it."""
    radial_um, axial_um = spreads_um(scenario)
    widening = 1 + (axial_um * _NORMALS / rayleigh_length_um(waist_um, wavelength_nm)) ** 2
    return _made_up_for(scenario, np.sqrt(widening) / (widening + 2 * (radial_um / waist_um) ** 2))


def _field_at(scenario: Scenario, intensity_normals: Reals) -> Reals:
    return np.sqrt(np.maximum(1 + scenario.noise.intensity_sigma * intensity_normals, 0.0))


def _gain_for_intensity(scenario: Scenario) -> float:
    return _made_up_for(scenario, _field_at(scenario, _NORMALS))


def power_rise(scenario: Scenario) -> float:
    """The share of power that calibration adds to the laser that needs most."""
    is_gaussian = scenario.apparatus.beam_profile == "gaussian"
    for_position = max(_gain_for_position(scenario, *beam) for beam in _beams(scenario)) if is_gaussian else 1.0
    return (for_position * _gain_for_intensity(scenario)) ** 2 - 1


def dimming_by_position(scenario: Scenario, draws: Draws, calibrated_on: Scenario | None = None) -> Shots:
    """The power was set on the atoms of `calibrated_on`, which are by default the scenario's own."""
    position_um = _positions_um(scenario, draws)
    red, *blue = (
        _beam_amplitude(position_um, *beam) * _gain_for_position(calibrated_on or scenario, *beam)
        for beam in _beams(scenario)
    )
    shots = replace(draws.no_errors(), rabi_scale=red)
    return replace(shots, blue_scale=blue[0]) if blue else shots


def intensity_spread(scenario: Scenario, draws: Draws) -> Shots:
    field = _field_at(scenario, draws.intensity) * _gain_for_intensity(scenario)
    shots = replace(draws.no_errors(), rabi_scale=field[:, [0, 0]])
    return shots if scenario.excitation == "dipole" else replace(shots, blue_scale=field[:, [1, 1]])
