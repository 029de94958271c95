"""Under lab noise the Bell fidelity is that of the mean state, as a parity scan finds it."""

import numpy as np
import pytest
import qutip

from cztqd_core import Scenario, error_budget, simulate
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import Limits
from cztqd_core.fidelity.laser.loss import LaserLoss
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from cztqd_core.studies.tuning import tuner
from tests.studies.tuning.test_design import model_and_point
from tests.support import NO_DECAY, NO_NOISE

CONVERGED = {"noise.sampling": "converged"}
HOT = NO_NOISE | {"protocol": "pi-2pi-pi", "noise.temperature_uk": 300, "noise.magnetic_t2_us": 50}


def scanned_fidelity(amplitudes, qubit_phases):
    """The lab's procedure in QuTiP: populations, and the contrast of a parity fringe, each averaged over the shots."""
    hadamard, one = qutip.gates.snot(), qutip.qeye(2)
    undo = qutip.tensor(*(qutip.gates.phasegate(-phase) for phase in qubit_phases[::-1]))
    start = qutip.tensor(hadamard, hadamard) @ qutip.basis([2, 2], [1, 1])
    gates = (qutip.qdiags(each, 0, dims=[[2, 2], [2, 2]]) for each in amplitudes)
    state = sum(qutip.ket2dm(qutip.tensor(one, hadamard) @ undo @ gate @ start) for gate in gates) / len(amplitudes)
    angles = np.arange(8) * np.pi / 4  # of one atom's analysis pulse against the other's
    axes = [np.cos(each) * qutip.sigmax() + np.sin(each) * qutip.sigmay() for each in angles]
    fringe = np.array([[qutip.expect(qutip.tensor(first, second), state) for second in axes] for first in axes])
    contrast = 2 * abs(np.mean(fringe * np.exp(1j * np.subtract.outer(angles, angles))))
    return (state[1, 1] + state[2, 2]).real / 2 + contrast / 2


def scan_of(scenario, shots):
    system, engine = calibrate(scenario).on(scenario), FastEngine()
    return scanned_fidelity(engine.amplitudes(system, shots), engine.qubit_phases(system, Shots.ideal())[0])


@pytest.mark.parametrize("values", [HOT, {}, {"excitation": "quadrupole", "apparatus.qubit_splitting_mhz": 6835}])
def test_random_shots_give_what_a_parity_scan_gives(values):
    scenario = Scenario(values | NO_DECAY | {"noise.shots": 24})
    shots = shots_from_normals(scenario, np.random.default_rng(0).standard_normal((24, normal_count(scenario))))
    result = simulate(scenario)
    assert result.fidelity_realistic == pytest.approx(scan_of(scenario, shots), abs=2e-6)
    assert result.shot_fidelities.mean() == pytest.approx(result.fidelity_realistic, abs=1e-12)


@pytest.mark.parametrize(
    ("values", "error"),
    [({}, 1.613e-3), ({"protocol": "adiabatic"}, 3.63e-3), ({"excitation": "quadrupole"}, 0.111), (HOT, 7.4e-3)],
)
def test_the_converged_errors(values, error):
    """The expected values are from 4,096 quasi-random shots of a separate calculation."""
    assert 1 - simulate(Scenario(values | CONVERGED)).fidelity_realistic == pytest.approx(error, rel=0.015)


def test_the_budget_and_slow_laser_noise_count_a_wandering_phase():
    """A drift that both atoms share costs the same whether it is entered as T₂* or as a laser's spectrum."""
    quiet = NO_NOISE | NO_DECAY | CONVERGED | {"protocol": "pi-2pi-pi"}
    drift = error_budget(Scenario(quiet | {"noise.t2_star_us": 1, "noise.t2_star_sharing": "shared"}))
    variance_hz2 = 2 / (2 * np.pi) ** 2 * 1e12
    slow = quiet | {"laser.band_mhz": 0.001, "laser.frequency_noise_hz2_per_hz": variance_hz2 / 1e3}
    lab, paper = (error_budget(Scenario(slow | {"noise.model": model})) for model in ("lab", "paper"))
    assert lab.terms["laser_frequency_noise"].mean == pytest.approx(drift.terms["dephasing"].mean, rel=0.02)
    assert paper.terms["laser_frequency_noise"].mean < lab.terms["laser_frequency_noise"].mean / 2


@pytest.mark.parametrize("loss", [0.3, -0.2])
def test_the_shots_keep_their_mean_when_laser_noise_would_take_one_out_of_range(loss):
    shots = np.array([0.1, 0.6, 0.95])
    left = LaserLoss({"any": np.full(4, loss)}).taken_from_bell(shots)
    assert left.mean() == pytest.approx(shots.mean() - loss)
    assert 0 <= left.min() <= left.max() <= 1


def test_the_tuner_of_keys_aims_at_it():
    scenario = Scenario(HOT | CONVERGED)
    objective = tuner._Search(scenario, Limits(30, 0.2, 200), seed=0).infidelity(scenario, 256)
    assert objective == pytest.approx(7.4e-3, rel=0.05)


def test_the_designer_aims_at_it():
    model, point = model_and_point(NO_DECAY | {"noise.temperature_uk": 300})
    noisy = model.training.steady[1:]
    both_orders = Shots.from_table(np.vstack([noisy.table(), noisy.swapped().table()]))
    scanned = scan_of(model.ansatz.scenario_at(point), both_orders)
    assert model.loss(point, model.correction_at(point))[0] == pytest.approx(1 - scanned, abs=1e-6)
