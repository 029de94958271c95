import functools
import math

import numpy as np
import pytest
from scipy.interpolate import BSpline

from cztqd_core import InputError, Scenario, simulate, tune
from cztqd_core.drive.pulses.spline import spline
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import Limits
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.fidelity.measures import fidelities_without_jumps
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import links
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.robustness import offset_fidelities
from cztqd_core.studies.tuning import tuner
from cztqd_core.studies.tuning.design import multistart
from cztqd_core.studies.tuning.design.ansatz import Ansatz
from cztqd_core.studies.tuning.design.objective import Model, _bell_loss
from cztqd_core.studies.tuning.design.training import training_for
from tests.support import NO_DECAY, NO_NOISE

FREE, TWO_PHOTONS = {"protocol": "free-form", "noise.sampling": "converged"}, {"excitation": "quadrupole"}
IDEAL = FREE | {"atoms.blockade_mhz": 1e6, "noise.shots": 0}
RABI_MHZ = 10
CASES = [
    {"hardware.rise_time_ns": 5, "hardware.sample_rate_gsps": 0.5, "laser.frequency_noise_hz2_per_hz": 1e3},
    {"atoms.blockade_mhz": -100, "noise.model": "paper"},
    TWO_PHOTONS | {"apparatus.qubit_splitting_mhz": 9000, "laser.intensity_noise_db_per_hz": -110},
    TWO_PHOTONS | {"pulse.delta_blue_mhz": -3000, "atoms.distance_um": 3, "hardware.rise_time_ns": 4},
    {"atoms.second_level_mhz": -60, "laser.intensity_noise_db_per_hz": -110},
    {"atoms.second_level_mhz": -60, "atoms.blockade_mhz": 150},
    {"atoms.second_level_mhz": 900},
    TWO_PHOTONS | {"atoms.second_level_mhz": -24, "apparatus.qubit_splitting_mhz": 9000},
    TWO_PHOTONS | {"atoms.second_level_mhz": -3000},
]


def model_and_point(values):
    scenario = Scenario(FREE | values)
    limits = Limits(400, 0.2, 200) if scenario.excitation == "quadrupole" else Limits(27, 0.1, 200)
    ansatz = Ansatz(scenario, limits, limits.gate_time_us)
    point = 0.95 * multistart.random_start(ansatz, np.random.default_rng(1))
    return Model(ansatz, training_for(ansatz, 8, 0)), point


def designed(values, area_rad, rounds=multistart.QUICK, **limits):
    limits = Limits(RABI_MHZ, area_rad / (math.tau * RABI_MHZ), **{"detuning_mhz": 200} | limits)
    return multistart.design(Scenario(values), limits, 0, lambda *_: None, rounds).scenario


def test_the_spline_is_scipys():
    coefficients, position = np.random.default_rng(0).standard_normal(9), np.linspace(0, 1, 50)
    assert spline(coefficients, position) == pytest.approx(BSpline(np.arange(-3, 10) / 6, coefficients, 3)(position))


@pytest.mark.parametrize("values", CASES)
def test_the_gradient_is_exact_and_the_model_is_near_the_engine(values):
    model, point = model_and_point(values)
    correction = model.correction_at(point)
    assert np.abs(correction.offset).max() < 0.06
    assert np.abs(np.angle(correction.turn)).max() < 0.15
    steps = 1e-6 * np.eye(len(point))[[0, 9, 30, 45, -3, -2, -1]]
    differences = [
        (model.loss(point + each, correction)[0] - model.loss(point - each, correction)[0]) / 2 for each in steps
    ]
    assert differences == pytest.approx(steps @ model.loss(point, correction)[1], rel=1e-5, abs=1e-13)


@pytest.mark.parametrize("is_lab", [True, False])
def test_the_loss_is_the_bell_infidelity_of_the_measures(is_lab):
    generator = np.random.default_rng(0)
    returned = generator.uniform(0.1, 1, (20, 3)) * np.exp(1j * generator.uniform(0, 7, (20, 3)))
    phases = np.angle(returned[:1, :2] if is_lab else returned[:, :2])
    corrected = returned * np.exp(-1j * np.column_stack([phases, phases.sum(axis=1)]))
    found = fidelities_without_jumps(np.vstack([corrected, corrected[:, [1, 0, 2]]]))
    bell = found.averaged_first().bell if is_lab else found.bell
    assert _bell_loss(returned, np.full(20, 1 / 20), is_lab)[0] == pytest.approx(1 - bell.mean(), abs=1e-14)


def test_the_shortest_exact_gate_is_found_from_random_starts():
    rounds = (multistart.Round(4, 1, 300, is_corrected=False, holds_amplitude=True), *[multistart.Round(1, 1, 300)] * 3)
    exact, short = (1 - simulate(designed(IDEAL | NO_DECAY, area, rounds)).fidelity_intrinsic for area in (7.62, 7.55))
    assert exact < 1e-8
    assert short > 1e-5


def test_the_least_rydberg_time_is_found_from_random_starts():
    rounds = (multistart.Round(4, 1, 300, is_corrected=False, holds_amplitude=True), *[multistart.Round(1, 1, 300)] * 2)
    gate = designed(IDEAL | {"atoms.rydberg_lifetime_us": 1000}, 8, rounds)
    assert atom_trace(calibrate(gate).on(gate)).rydberg_time_us * math.tau * RABI_MHZ == pytest.approx(2.94, abs=0.012)


def test_the_laser_noise_in_the_design_is_that_of_the_response():
    quiet = Scenario(FREE | NO_NOISE | NO_DECAY)
    ansatz = Ansatz(quiet, Limits(RABI_MHZ, 1, 200), 0.14)
    point = multistart.descend(
        Model(ansatz, training_for(ansatz, 1, 0)), multistart.random_start(ansatz, np.random.default_rng(0)), 200
    )
    for values in ({"laser.frequency_noise_hz2_per_hz": 300}, {"laser.intensity_noise_db_per_hz": -110}):
        noisy = Ansatz(quiet.with_values(values), Limits(RABI_MHZ, 1, 200), 0.14)
        gate = noisy.scenario_at(point)
        expected = laser_loss(gate, calibrate(gate).on(gate)).total[0]
        assert Model(noisy, training_for(noisy, 24, 0)).loss(point)[0] == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(("blockade_mhz", "distance_um"), [(200, 3), (-400, 2), (3000, 1.5)])
def test_the_model_follows_the_engine_in_every_shot_when_the_distance_makes_the_blockade_vary(
    blockade_mhz, distance_um
):
    ansatz = Ansatz(
        Scenario(FREE | {"atoms.blockade_mhz": blockade_mhz, "atoms.distance_um": distance_um}),
        Limits(27, 0.1, 200),
        0.1,
    )
    model, point = Model(ansatz, training_for(ansatz, 48, 0)), multistart.random_start(ansatz, np.random.default_rng(1))
    assert np.ptp(np.log10(model.training.blockade_divisor)) > 1
    correction = model.correction_at(point)
    assert correction.share == pytest.approx(1, abs=1e-3)
    assert np.abs(correction.offset).max() < 0.1


@pytest.mark.slow
def test_a_design_under_a_varying_blockade_beats_the_time_optimal_gate():
    lab = Scenario(FREE | {"atoms.blockade_mhz": 200, "atoms.distance_um": 3})
    gate = multistart.design(lab, Limits(24.92, 0.08, 100), 0, lambda *_: None, multistart.QUICK).scenario
    assert simulate(gate).fidelity_realistic > simulate(lab).fidelity_realistic


@pytest.mark.parametrize("unsound", [math.nan, math.inf, -3.0])
def test_a_loss_that_no_gate_can_have_is_never_accepted(unsound, monkeypatch):
    monkeypatch.setattr(Model, "loss", lambda self, point, correction=None: (unsound, np.zeros_like(point)))
    reported = []
    with pytest.raises(InputError, match="found no pulse"):
        multistart.design(
            Scenario(FREE), Limits(27, 0.1, 200), 0, lambda _, best: reported.append(best), multistart.QUICK
        )
    assert set(reported) == {None}


def test_tune_keeps_a_gate_that_the_design_does_not_beat(monkeypatch):
    brief = (multistart.Round(1, 4, 3),)
    monkeypatch.setattr(tuner, "design", functools.partial(multistart.design, rounds=brief))
    preset = PRESETS["free-form-dipole"].scenario
    assert tune(preset, max_rabi_mhz=27.06, max_gate_time_us=0.12).scenario == preset
    assert tune(preset, max_rabi_mhz=27.06, max_gate_time_us=0.09).after.gate_time_us <= 0.09


def test_a_design_keeps_its_limits():
    rounds = (multistart.Round(2, 8, 40, is_corrected=False), multistart.Round(1, 8, 20))
    gate = designed(FREE | {"hardware.rise_time_ns": 6}, 16, rounds, detuning_mhz=9, bandwidth_mhz=25)
    played = calibrate(gate)
    assert played.schedule.duration_us <= 16 / (math.tau * RABI_MHZ)
    assert resources(played.asked).peak_rabi_mhz <= RABI_MHZ
    assert 3 < resources(played.asked).peak_detuning_mhz <= 9
    assert gate.pulse.edge_ns >= 20
    assert (played.asked.duration_us - 0.02) / (len(gate["free_form.phase_rad"]) - 3) >= 1 / (2 * 25)
    assert Scenario.from_dict(gate.to_dict()) == links.from_query(links.to_query(gate)) == gate


@pytest.mark.slow
def test_a_design_reaches_its_target():
    tuned = tune(Scenario({"protocol": "free-form"}), max_rabi_mhz=27.06, max_gate_time_us=0.12)
    assert 1 - tuned.after.fidelity_realistic < 1.3e-4
    assert tuned.after.gate_time_us <= 0.12


@pytest.mark.parametrize(
    ("name", "most", "peak_mhz", "time_us"),
    [("free-form-dipole", 1.25e-4, 27.06, 0.12), ("free-form-quadrupole", 7.5e-4, 494, 0.24)],
)
def test_the_presets(name, most, peak_mhz, time_us):
    result = simulate(PRESETS[name].scenario)
    assert 1 - result.fidelity_realistic < most
    assert result.peak_rabi_mhz <= peak_mhz
    assert result.gate_time_us <= time_us


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_without_coefficients_it_is_the_time_optimal_gate(excitation):
    free, plain = (
        calibrate(Scenario({"excitation": excitation, "protocol": each})) for each in ("free-form", "time-optimal")
    )
    assert free == plain


def test_the_amplitude_robust_gate_has_no_first_order_response():
    losses = {}
    for protocol in ("amplitude-robust", "time-optimal"):
        scenario = Scenario({"protocol": protocol} | NO_DECAY)
        system = calibrate(scenario).on(scenario)
        losses[protocol] = (
            (1 - offset_fidelities(system, np.array([-0.01, 0.01, -0.02, 0.02]), np.zeros(4))[0])
            .reshape(2, 2)
            .mean(axis=1)
        )
    small, large = losses["amplitude-robust"]
    assert small < losses["time-optimal"][0] / 1000
    assert large / small > 10  # 4 for a first-order response, and 16 for none
    assert simulate(Scenario({"protocol": "amplitude-robust"})).gate_time_us * math.tau * 24.92 == pytest.approx(
        14.32, abs=0.04
    )


@pytest.mark.parametrize(
    ("values", "limits", "words"),
    [
        (FREE, {"max_gate_time_us": 0.02}, "raise one of these limits"),
        (FREE, {"max_rabi_mhz": 1000}, "at most 300 MHz"),
        (FREE | TWO_PHOTONS, {}, "gives one atom"),
        (FREE | {"hardware.rise_time_ns": 60}, {}, "raise one of these limits"),
        ({}, {"max_bandwidth_mhz": 50}, "whose shape is fixed"),
    ],
)
def test_limits_that_cannot_be_met(values, limits, words):
    with pytest.raises(InputError, match=words):
        tune(Scenario(values), **{"max_rabi_mhz": 27, "max_gate_time_us": 0.12} | limits)


@pytest.mark.parametrize(
    ("key", "words"), [("free_form.phase_rad", "at least four"), ("free_form.amplitude", "at least four")]
)
def test_too_few_coefficients(key, words):
    with pytest.raises(InputError, match=words):
        simulate(Scenario(FREE | {key: [0.5, 0.5]}))


@pytest.mark.slow
def test_a_design_learns_to_avoid_the_second_level():
    second = {"atoms.second_level_mhz": -30}
    unaware, aware = (designed(FREE | values, 17).with_values(second) for values in ({}, second))
    assert 1 - simulate(aware).fidelity_intrinsic < 3e-4
    assert 1 - simulate(aware).fidelity_realistic < (1 - simulate(unaware).fidelity_realistic) / 5


def test_a_weakly_coupled_level_at_eleven_rabi_frequencies_costs_the_model_no_steps():
    """Rubidium at 20 G. Modelling the level would also force the steps to resolve a blockade of 190 MHz."""
    lab = Scenario(FREE | {"excitation": "quadrupole", "pulse.delta_blue_mhz": 5000, "atoms.distance_um": 3})
    lab = lab.with_values({"atoms.blockade_mhz": 190, "noise.radial_sigma_um": 0.06, "noise.axial_sigma_um": 0.3})
    limits = Limits(224, 0.6, 100, held=("pulse.delta_blue_mhz",))
    without, near, far = (
        Ansatz(lab.with_values({"atoms.second_level_mhz": offset_mhz}), limits, 0.6) for offset_mhz in (None, -24, -56)
    )
    assert near.levels == "1sr"
    assert len(far.times_us) == len(without.times_us)
