import numpy as np
import pytest
import qutip
from scipy.spatial.transform import Rotation

from cztqd_core import InputError, Scenario, benchmark, export, read_waveform, simulate
from cztqd_core.engine import reference
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.quadrature import sobol_normals
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from cztqd_core.studies.measuring import circuits
from cztqd_core.studies.measuring.channels import ensemble_of
from tests import apptest
from tests.engine.agreement import FAST, QUTIP, noisy
from tests.fidelity.laser import tones
from tests.marks import first_quick
from tests.random_labs import random_lab

STILL = {"noise.radial_sigma_um": 0, "noise.axial_sigma_um": 0, "noise.intensity_sigma": 0, "noise.temperature_uk": 0}
PERFECT = Scenario(
    STILL
    | {
        "protocol": "time-optimal",
        "pulse.omega0_mhz": 4.6,
        "atoms.blockade_mhz": 1e5,
        "atoms.rydberg_lifetime_us": 1e9,
        "noise.magnetic_t2_us": 1e9,
    }
)
LOSSY = {
    "atoms.rydberg_lifetime_us": 0.6,
    "atoms.blockade_mhz": 150,
    "apparatus.branch_r_to_0": 0.4,
    "apparatus.branch_r_to_1": 0.3,
}
CZ = np.diag([1, 1, 1, -1])


@pytest.mark.parametrize(
    "values",
    first_quick(
        1,
        [
            {"protocol": "levine-pichler"},
            {"protocol": "pi-2pi-pi", "atoms.second_level_mhz": -40},
            {
                "protocol": "time-optimal",
                "excitation": "quadrupole",
                "pulse.delta_blue_mhz": 900,
                "apparatus.branch_r_to_p": 0.2,
            },
        ],
    ),
)
def test_the_whole_channel_agrees_with_qutip(values):
    scenario = Scenario(LOSSY | values)
    system, shot = calibrate(scenario).on(scenario), noisy(scenario, 1)
    found = FAST.channel(system, shot)
    assert np.abs(found - QUTIP.channel(system, shot)).max() < 2e-5
    assert found[0, 0, 0, 3, 3].real > 1e-5  # both atoms decay into |0⟩


@pytest.mark.parametrize(
    ("method", "draws", "lost"),
    [
        ("echo", "frozen", 0.0157),
        ("echo", "redrawn", 0.0305),
        ("global", "frozen", 0.0311),
        ("global", "redrawn", 0.0319),
    ],
)
def test_an_echo_hides_half_of_a_slow_dephasing_as_a_separate_calculation_finds(method, draws, lost):
    found = benchmark(PERFECT.with_values({"noise.t2_star_us": 3}), method=method, gates=[0, 20], draws=draws)
    assert 1 - found.return_probability == pytest.approx([0, lost], rel=0.01, abs=1e-9)
    assert found.average_gate_error == pytest.approx(0.00163, rel=0.01)


def test_closed_forms_for_loss_and_for_steady_phases():
    gates, one = [2, 6, 14], np.ones(1)
    kept = 0.98 * circuits.channels_of(np.array([[1, 1, -1]]))
    for method in ("echo", "global"):
        found = circuits.CIRCUITS[method](kept, one, gates)
        assert found.returned == pytest.approx(0.98 ** np.array(gates)) == found.kept
    turn = np.exp(0.3j)
    turned = circuits.channels_of(np.array([[turn, turn, -(turn**2)]]))
    assert circuits.with_echo(turned, one, gates).returned == pytest.approx(1)
    # One gate on a random product state: each atom returns with 1 − sin²(φ/2) sin²θ,
    # where ⟨sin²θ⟩ = 2/3 and ⟨sin⁴θ⟩ = 8/15.
    tilt = np.sin(0.15) ** 2
    assert circuits.without_echo(turned, one, [1]).returned == pytest.approx(1 - 4 / 3 * tilt + 8 / 15 * tilt**2)
    # The echo turns an error θ of the entangling phase into exp(iθZZ/2), which the train repeats.
    overturned = circuits.channels_of(np.array([[1, 1, -np.exp(0.1j)]]))
    assert circuits.with_echo(overturned, one, [2]).returned == pytest.approx(1 - 0.8 * np.sin(0.05) ** 2)
    # An odd train keeps one gate's one-qubit phase, so this gate has the error exp(−iθZZ/4) alone.
    only_zz = circuits.channels_of(np.array([[np.exp(0.05j), np.exp(0.05j), -1]]))
    losses = 1 - circuits.train(only_zz, one, [5, 9, 13]).returned
    assert losses == pytest.approx(np.sin(np.array([5, 9, 13]) * 0.1 / 4) ** 2)


def on_both(rotation):
    x, y, z, w = rotation.as_quat()
    one = np.array([[w - 1j * z, -y - 1j * x], [y - 1j * x, w + 1j * z]])
    return np.kron(one, one)


@pytest.mark.slow
def test_circuits_played_gate_by_gate_in_qutip():
    """Each gate is a master equation of its own. The icosahedral group has the Haar mean of each single rotation."""
    scenario = Scenario(
        LOSSY | {"protocol": "time-optimal", "pulse.omega0_mhz": 40, "atoms.blockade_mhz": 100, "noise.shots": 0}
    )
    system = calibrate(scenario).on(scenario)
    undo = np.diag(measures.phase_correction(QUTIP.qubit_phases(system, Shots.ideal()))[0])
    kets = np.hstack([reference.ket(state).full() for state in reference.QUBIT_STATES])
    hamiltonian = reference.hamiltonian(system, system.schedule.segments[0], Shots.ideal(), 501)
    solver = qutip.MESolver(hamiltonian, reference.collapse_operators(system), options={"normalize_output": False})

    def gate(state):
        whole = qutip.Qobj(kets @ state @ kets.T, dims=[[5, 5], [5, 5]])
        final = solver.run(whole, [0, system.schedule.duration_us]).final_state
        return undo @ kets.T @ final.full() @ kets @ undo.conj()

    flip = np.fliplr(np.eye(4))

    def played(rotations, has_echo):
        state, ideal = np.diag([1.0, 0, 0, 0]), np.eye(4)[0]
        for turn in map(on_both, rotations):
            state, ideal = gate(turn @ state @ turn.conj().T), CZ @ turn @ ideal
            if has_echo:
                state, ideal = gate(flip @ state @ flip), CZ @ flip @ ideal
        return (ideal.conj() @ state @ ideal).real

    group = Rotation.create_group("I")
    exact = np.mean([played([each], has_echo=True) for each in group])
    assert benchmark(scenario, "echo", [2]).return_probability == pytest.approx([exact], abs=1e-5)
    for method, rounds in (("echo", 2), ("global", 4)):
        runs = [played(Rotation.random(rounds, rng=seed), method == "echo") for seed in range(60)]
        assert benchmark(scenario, method, [4]).return_probability == pytest.approx(
            [np.mean(runs)], abs=3 * np.std(runs) / 60**0.5
        )

    state, ideal = gate(np.full((4, 4), 0.25)), CZ @ np.full(4, 0.5)
    for _ in range(4):
        state, ideal = gate(flip @ state @ flip), CZ @ flip @ ideal
    assert benchmark(scenario, "bell", [5]).return_probability == pytest.approx(
        [(ideal @ state @ ideal).real], abs=2e-4
    )


@pytest.mark.parametrize("seed", first_quick(1, [0, 2, 6, 8, 10]))
def test_curves_are_within_3_percent_of_many_exact_shots_on_a_random_lab(seed):
    lab = random_lab(seed).without("laser", "hardware", "atoms.distance_um")
    system = calibrate(lab).on(lab)
    shots = shots_from_normals(lab, sobol_normals(2048, 99, normal_count(lab)))
    turn = measures.phase_correction(FAST.qubit_phases(system, Shots.ideal()))[0]
    channels = FAST.channel(system, shots).reshape(-1, 16, 16) * np.outer(turn, turn.conj()).reshape(16, 1)
    for method, circuit in circuits.CIRCUITS.items():
        found = benchmark(lab, method)
        exact = circuit(channels, np.full(2048, 1 / 2048), found.gates.tolist())
        assert 1 - found.return_probability == pytest.approx(1 - exact.returned, rel=0.03, abs=1e-9)


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_the_channel_with_laser_noise_has_the_average_gate_error_of_the_result(excitation):
    lasers = {"laser.frequency_noise_hz2_per_hz": 3000, "laser.intensity_noise_db_per_hz": -112}
    gate = {
        "excitation": excitation,
        "protocol": "time-optimal",
        "pulse.omega0_mhz": 8,
        "apparatus.qubit_splitting_mhz": 9000,
    }
    quiet = Scenario(STILL | gate | {"pulse.edge_ns": 10, "noise.sampling": "converged"})
    added = benchmark(quiet.with_values(lasers)).average_gate_error - benchmark(quiet).average_gate_error
    expected = simulate(quiet).gate_fidelity_realistic - simulate(quiet.with_values(lasers)).gate_fidelity_realistic
    assert added == pytest.approx(expected, rel=0.01)
    assert added > 1e-3


def test_laser_noise_changes_the_channel_as_a_tone_played_in_qutip_does():
    tone = {"edges_hz": [2.999e6, 3.001e6], "powers": [0.1e6**2]}
    scenario = PERFECT.with_values({"atoms.blockade_mhz": 300})
    system = calibrate(scenario).on(scenario)
    with_tone, without = (
        ensemble_of(each, system).averaged().channels[0]
        for each in (scenario.with_values({"laser.frequency_spectrum": tone}), scenario)
    )
    quiet = tones.amplitudes(system)
    runs = [
        tones.amplitudes(system, frequency=lambda t, phase=phase: 0.1 * np.sqrt(2) * np.cos(2 * np.pi * 3 * t + phase))
        for phase in np.pi / 2 * np.arange(4)
    ]
    undo = measures.phase_correction(measures.qubit_phases(quiet))
    played = (
        circuits.channels_of((np.vstack(runs) * undo)[:, 1:]).mean(axis=0)
        - circuits.channels_of((quiet * undo)[:, 1:])[0]
    )
    assert with_tone - without == pytest.approx(played, abs=0.02 * np.abs(played).max())


def test_the_fringe_has_the_contrast_of_the_bell_fidelity_and_loss_can_be_discarded():
    found = benchmark(
        PERFECT.with_values(
            {"atoms.rydberg_lifetime_us": 20, "apparatus.branch_r_to_0": 0, "apparatus.branch_r_to_1": 0}
        ),
        "bell",
    )
    assert np.ptp(found.parity, axis=1) / 2 == pytest.approx(found.return_probability, abs=2e-3)
    assert found.error_per_gate == pytest.approx(2.958 / (2 * np.pi * 4.6 * 20), rel=0.02)  # the mean Rydberg time
    assert found.error_per_gate_no_loss < found.error_per_gate / 20


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "ramsey"}, "one of echo, global, bell"),
        ({"draws": ["frozen"]}, "one of frozen, redrawn"),
        ({"gates": [0, 3]}, "must be even"),
        ({"method": "bell", "gates": [0, 4]}, "must be odd"),
        *(({"gates": bad}, "whole numbers") for bad in ([], [0], [-2], [2.5], 20, "20", [10**9], range(10**9))),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        benchmark(Scenario(), **arguments)


def test_the_command_takes_a_waveform(cli, tmp_path):
    (tmp_path / "gate.csv").write_text(export(Scenario(), to="csv", sample_rate_gsps=50).text, encoding="utf-8")
    printed = cli("benchmark", "--method", "global", "--gates", "8", "0", "--waveform", tmp_path / "gate.csv", "--json")
    assert printed["gates"] == [8, 0]
    assert printed["error_per_gate"] == pytest.approx(benchmark(Scenario(), "global", [0, 8]).error_per_gate, rel=0.03)
    assert (
        printed["error_per_gate"]
        == benchmark(Scenario(), "global", [8, 0], waveform=read_waveform(tmp_path / "gate.csv")).error_per_gate
    )
    assert "Error per gate" in cli("benchmark")


def test_the_page_says_why_the_methods_differ():
    app = apptest.finish(
        apptest.open_page("pages/errors.py", section="benchmarks", **PERFECT.changes(), noise__t2_star_us=3)
    )
    assert "the echo cancels a steady error of the one-qubit phase, and so hides 50%" in apptest.notes(app)
    assert list(apptest.charts(app)) == ["decay", "decay-no-loss", "parity"]
