import itertools

import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.studies.result import no_loss_standard_error
from tests.support import PRINTED_PHASES


@pytest.mark.slow
def test_average_gate_fidelity_against_qutips_process():
    import qutip

    from cztqd_core.engine.reference import QUBIT_STATES, ket

    scenario = Scenario(
        {"atoms.blockade_mhz": 60, "atoms.rydberg_lifetime_us": 1, "apparatus.branch_r_to_0": 0.4} | PRINTED_PHASES
    )
    system, slow = calibrate(scenario).on(scenario), engine_named("qutip")
    kets, process = [ket(state) for state in QUBIT_STATES], np.zeros((4, 4, 4, 4), dtype=complex)
    for row, column in itertools.combinations_with_replacement(range(4), 2):
        final = slow.evolve(system, Shots.ideal(), kets[row] @ kets[column].dag())
        process[:, :, column, row] = [[final.matrix_element(bra, each) for bra in kets] for each in kets]
        process[:, :, row, column] = process[:, :, column, row].conj().T  # a channel preserves Hermiticity
    channel = qutip.Qobj(process.reshape(16, 16), dims=[[[4], [4]], [[4], [4]]], superrep="super")
    _, a01, a10, _ = slow.amplitudes(system, Shots.ideal())[0]
    ideal = qutip.Qobj(np.diag(np.exp(1j * np.angle([1, a01, a10, -a01 * a10]))))
    leaked = 1 - np.einsum("iijj", process).real / 4  # QuTiP's formula assumes that nothing leaves
    expected = qutip.average_gate_fidelity(channel, ideal) - leaked / 5
    assert leaked > 0.01
    assert simulate(scenario).summary()["gate_fidelity_decay"] == pytest.approx(expected, abs=1e-6)


def test_the_overlap_is_named_apart_and_lower():
    figures = simulate(Scenario(PRINTED_PHASES)).summary()
    assert (figures["fidelity_intrinsic"], figures["overlap_intrinsic"]) == pytest.approx((0.99895, 0.99852), abs=6e-6)


def test_the_closed_form_of_f0_equals_the_circuit():
    generator = np.random.default_rng(0)
    amplitudes = generator.uniform(0, 1, (50, 4)) * np.exp(1j * generator.uniform(0, 7, (50, 4)))
    amplitudes[:, 0] = 1
    circuit = measures.fidelities(Outcome.from_amplitudes(amplitudes), measures.qubit_phases(amplitudes))
    assert measures.intrinsic_fidelity(amplitudes) == pytest.approx(circuit.bell)
    corrected = amplitudes * measures.phase_correction(measures.qubit_phases(amplitudes))
    assert measures.fidelities_without_jumps(corrected[:, 1:]).table() == pytest.approx(circuit.table())
    assert (circuit.overlap <= circuit.bell).all()


def test_the_no_loss_fidelity_has_its_own_error_bar():
    leaky = {"protocol": "time-optimal", "noise.intensity_sigma": 0.3, "noise.shots": 50}
    results = [simulate(Scenario(leaky | {"noise.seed": seed})) for seed in range(40)]
    scatter = np.std([each.gate_fidelity_no_loss_realistic for each in results], ddof=1)
    assert np.mean([no_loss_standard_error(each) for each in results]) == pytest.approx(scatter, rel=0.3)
    assert np.mean([each.gate_standard_error for each in results]) > 2 * scatter
