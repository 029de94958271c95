"""Realistic labs drawn at random, in which the features meet as they do not on the presets."""

import math

import numpy as np

from cztqd_core import Scenario
from cztqd_core.families import FAMILIES
from cztqd_core.families.family import Peak

PROTOCOLS = ("time-optimal", "ctqd", "levine-pichler", "amplitude-robust", "pi-2pi-pi", "adiabatic", "time-optimal")
SLOW_LAB = Scenario(  # caesium at a weak blockade, where cTQD takes over 5 µs
    {
        "excitation": "quadrupole",
        "protocol": "time-optimal",
        "pulse.omega0_mhz": 3,
        "pulse.delta_blue_mhz": -2100,
        "atoms.blockade_mhz": 10.3,
    }
)


class _Draw:
    def __init__(self, seed):
        self.generator = np.random.default_rng([seed, 2026])

    def between(self, low, high):
        """Evenly in the logarithm, to the three digits that someone would type."""
        return float(f"{math.exp(self.generator.uniform(math.log(low), math.log(high))):.3g}")

    def one_of(self, *choices):
        return choices[self.generator.integers(len(choices))]

    def half_the_time(self, values):
        return values if self.generator.random() < 0.5 else {}


def _atoms_and_noise(draw, rabi_mhz):
    values = {
        "atoms.blockade_mhz": round(draw.one_of(1, -1) * draw.between(3, 150) * rabi_mhz, 1),
        "atoms.rydberg_lifetime_us": draw.between(40, 400),
        "apparatus.mass_u": draw.one_of(86.909, 132.905, 170.936),
        "apparatus.beam_profile": draw.one_of("gaussian", "gaussian", "flat-top"),
        "noise.temperature_uk": draw.between(2, 30),
        "noise.radial_sigma_um": draw.between(0.04, 0.15),
        "noise.axial_sigma_um": draw.between(0.2, 0.8),
        "noise.intensity_sigma": draw.between(0.002, 0.02),
        "noise.calibration": draw.one_of("noise-free", "noisy"),
        "noise.sampling": "converged",
    }
    values |= draw.half_the_time({"atoms.distance_um": draw.between(2, 6)})
    values |= draw.half_the_time(draw.half_the_time({"noise.t2_star_us": draw.between(3, 20)}))
    laser = {
        "laser.frequency_noise_hz2_per_hz": draw.between(5, 300),
        "laser.servo_bump_hz2_per_hz": draw.between(100, 5000),
        "laser.intensity_noise_db_per_hz": -draw.between(120, 145),
    }
    return values | draw.half_the_time(laser)


def _two_photons(draw):
    values = {
        "excitation": "quadrupole",
        "pulse.delta_blue_mhz": draw.one_of(1, -1) * draw.between(1000, 8000),
        "atoms.intermediate_lifetime_us": draw.between(0.11, 0.165),
        "apparatus.waist_blue_um": draw.between(5, 50),
        "apparatus.waist_red_um": draw.between(5, 50),
    }
    splitting_mhz = draw.one_of(6835, 9193)
    is_clear_of_the_line = abs(values["pulse.delta_blue_mhz"] + splitting_mhz) > 1500  # as any lab would be
    return values | draw.half_the_time({"apparatus.qubit_splitting_mhz": splitting_mhz * is_clear_of_the_line})


def random_lab(seed):
    """Seeds take the two excitations, and the protocols, in turn."""
    draw = _Draw(seed)
    rabi_mhz = draw.between(1.5, 15)
    values = _atoms_and_noise(draw, rabi_mhz)
    values |= _two_photons(draw) if seed % 2 else {"apparatus.waist_um": draw.between(5, 50)}
    hardware = {
        "hardware.rise_time_ns": draw.one_of(0, draw.between(3, 30), draw.between(3, 30)),
        "hardware.sample_rate_gsps": draw.one_of(0, 0.5, 1, 1.25, 2.5),
    }
    values |= draw.half_the_time(hardware)

    if seed % 3 == 2:  # drawn from nothing, so that the other values of each seed stay as they are
        values = {key: value for key, value in values.items() if "sigma_um" not in key}
        values |= {"noise.radial_trap_khz": 90 + seed % 50, "noise.axial_trap_khz": 18 + seed % 10}

    if seed % 5 == 4:
        values["atoms.second_level_mhz"] = -round(rabi_mhz * (4 + seed % 23), 1)

    family = FAMILIES[PROTOCOLS[seed % len(PROTOCOLS)]]
    lab = family.at_peak(Scenario(values), Peak(rabi_mhz, is_effective=True))
    if lab.protocol == "adiabatic":  # a few Rabi periods, where the default would be too long to be of use
        lab = lab.with_values({"pulse.duration_us": round(draw.between(3, 7) / rabi_mhz, 4)})
    if lab.uses("pulse.edge_ns"):
        shape = {"pulse.sense": draw.one_of("normal", "mirrored"), "pulse.blue_to_red": draw.between(0.5, 2)}
        lab = lab.with_values(shape | draw.half_the_time({"pulse.edge_ns": draw.between(5, 30)}))
    return lab.without(*lab.unused_keys())
