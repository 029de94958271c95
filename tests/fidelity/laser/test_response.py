"""The response to laser noise, against tones and sampled noise played in QuTiP."""

import numpy as np
import pytest
import scipy.linalg

from cztqd_core import Scenario, noise_response
from cztqd_core.engine.fast import perturbation
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.laser import response
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.fidelity.noise import laser_spectra
from cztqd_core.fidelity.noise.sources import FREQUENCY_NOISE, INTENSITY_NOISE
from tests.fidelity.laser.tones import mean_loss, tone_response
from tests.marks import first_quick

WEAK = {"atoms.blockade_mhz": 300}  # keeps QuTiP quick
TWO_PHOTONS = WEAK | {
    "excitation": "quadrupole",
    "protocol": "time-optimal",
    "pulse.omega0_mhz": 20,
    "pulse.delta_blue_mhz": -600,
    "apparatus.qubit_splitting_mhz": 3000,
}
FAULTY = WEAK | {"phases.inner_pi": 0.3, "phases.outer_pi": 1.5}
DIPOLE_SOURCES = {"frequency": FREQUENCY_NOISE, "intensity": INTENSITY_NOISE}
RMS = {"frequency": 0.03, "intensity": 0.003}


def system_for(values):
    scenario = Scenario(values)
    return calibrate(scenario).on(scenario)


@pytest.mark.parametrize(
    ("values", "kind", "frequency_mhz"),
    first_quick(
        2,
        [
            (FAULTY, "frequency", 13),
            (FAULTY, "intensity", 13),
            (WEAK, "frequency", 124),
            (WEAK, "intensity", 300),  # on the line to |rr⟩
            (WEAK | {"protocol": "pi-2pi-pi"}, "frequency", 9),
            (WEAK | {"protocol": "adiabatic"}, "intensity", 30),
            (WEAK | {"protocol": "levine-pichler", "hardware.rise_time_ns": 5}, "intensity", 20),
        ],
    ),
)
def test_every_measure_against_a_tone(values, kind, frequency_mhz):
    system = system_for(values)
    (found,) = response.responses(system, DIPOLE_SOURCES[kind].disturbances["dipole"], frequency_mhz)
    played = tone_response(system, kind, frequency_mhz, RMS[kind])
    assert found.in_bands(np.array([frequency_mhz]))[:4, 0] == pytest.approx(played, abs=0.01 * np.abs(played).max())


@pytest.mark.parametrize(
    ("attribute", "kind", "frequency_mhz"),
    first_quick(
        1,
        [
            ("intensity_blue", "intensity_blue", 3),
            ("intensity_blue", "intensity_blue", 120),
            ("intensity_red", "intensity", 15),
            ("frequency_blue", "frequency_blue", 15),
            ("frequency", "frequency", 15),
        ],
    ),
)
def test_each_of_two_lasers_against_a_tone(attribute, kind, frequency_mhz):
    played = tone_response(system_for(TWO_PHOTONS), kind, frequency_mhz, RMS[kind.partition("_")[0]])
    found = noise_response(Scenario(TWO_PHOTONS), frequency_mhz)
    assert getattr(found, attribute) == pytest.approx(played[measures.AVERAGE_GATE], rel=0.01)
    assert found.intensity == found.intensity_blue + found.intensity_red


@pytest.mark.slow
def test_the_loss_against_sampled_noise():
    """Each run holds 15 tones of both kinds of noise. Their signs are Hadamard rows, so cross terms average out."""
    laser = {"laser.band_mhz": 60, "laser.frequency_noise_hz2_per_hz": 2000, "laser.intensity_noise_db_per_hz": -112}
    values = WEAK | laser | {"protocol": "time-optimal"}
    tones_mhz, phases = np.arange(2, 60, 4), np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 15))

    def noise(density_per_hz, signs, phases):
        height = np.sqrt(2 * density_per_hz * 4e6)
        return lambda t: height * signs @ np.cos(2 * np.pi * np.outer(tones_mhz, t) + phases[:, None])

    runs = [
        {
            "frequency": noise(2000e-12, row[1:16], phases[0] + turn),
            "intensity": noise(10**-11.2, row[17:], phases[1] + turn),
        }
        for row in scipy.linalg.hadamard(32)
        for turn in (0, np.pi / 2)
    ]
    system = system_for(values)
    assert laser_loss(Scenario(values), system).total == pytest.approx(mean_loss(system, runs), rel=0.02)


@pytest.mark.parametrize(
    "values",
    first_quick(2, [{}, {"excitation": "quadrupole"}, {"protocol": "time-optimal", "atoms.blockade_mhz": 1e6}]),
)
def test_finer_steps_change_nothing_up_to_the_top_of_the_band(values):
    frequencies_mhz = np.linspace(0, 125, 126)
    plain, fine = (noise_response(Scenario(values), np.append(frequencies_mhz, top)) for top in (125, 1000))
    for kind in ("frequency", "intensity"):
        expected = getattr(fine, kind)[:-1]
        assert getattr(plain, kind)[:-1] == pytest.approx(expected, rel=0.01, abs=1e-5 * expected.max())


@pytest.mark.slow
def test_a_tone_on_the_line_to_p_is_not_folded_into_the_band():
    """At these Δ_B, steps chosen for the band alone would put the image of a slow tone on that line."""
    step_rate_mhz = perturbation._STEPS_PER_NODE / perturbation.node_spacing_us(125, is_rough=False)
    for delta_blue_mhz in step_rate_mhz + np.array([-100, 0, 100]):
        scenario = Scenario(TWO_PHOTONS | {"pulse.delta_blue_mhz": delta_blue_mhz, "pulse.omega0_mhz": 10})
        frequencies_mhz = np.linspace(20, 125, 43)
        plain, fine = (noise_response(scenario, [*frequencies_mhz, top]).intensity[:-1] for top in (125, 500))
        assert plain == pytest.approx(fine, rel=0.02)


@pytest.mark.parametrize(
    "laser", [{"laser.frequency_noise_hz2_per_hz": 1e3}, {"laser.intensity_noise_db_per_hz": -130}]
)
@pytest.mark.parametrize("delta_blue_mhz", [1500, 1700])  # near the rough rate of steps
def test_the_rough_loss_is_good_enough_for_a_curve(laser, delta_blue_mhz):
    values = laser | {"excitation": "quadrupole", "pulse.delta_blue_mhz": delta_blue_mhz, "atoms.blockade_mhz": 1000}
    exact, rough = (laser_loss(Scenario(values), system_for(values), may_be_rough=each) for each in (False, True))
    assert rough.total == pytest.approx(exact.total, rel=0.02)


def test_the_bump_has_a_gaussians_area_and_ends_with_the_band():
    bump = {"laser.servo_bump_hz2_per_hz": 1e4, "laser.servo_bump_centre_mhz": 5, "laser.servo_bump_width_mhz": 1}
    area_mhz2 = 1e4 * 1e6 * np.sqrt(np.pi / np.log(16)) / 1e12
    assert laser_spectra.frequency_noise(Scenario(bump).laser).powers.sum() == pytest.approx(area_mhz2)
    cut = Scenario(bump | {"laser.band_mhz": 5})
    assert laser_spectra.frequency_noise(cut.laser).powers.sum() == pytest.approx(area_mhz2 / 2)
