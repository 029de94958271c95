import numpy as np
import plotly.graph_objects as go
import pytest

import cztqd_core
from cztqd_core import Scenario, simulate
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.noise.effects import doppler_sigma
from cztqd_core.views.figures import errors
from tests.support import NO_DECAY, NO_NOISE


def test_robustness_holds_the_calibration():
    scenario = Scenario({"protocol": "pi-2pi-pi", "atoms.blockade_mhz": 1e5, "noise.shots": 20} | NO_DECAY)
    found = cztqd_core.robustness(scenario)
    centre = len(found.rabi_errors) // 2
    # A Rabi error ε leaves cos(πε) of |01⟩ and |10⟩; in |11⟩ the errors of the two π pulses cancel.
    returned = np.cos(np.pi * found.rabi_errors)
    assert found.fidelity[centre] == pytest.approx(((1 + returned) / 2) ** 2, abs=2e-3)
    refitted = simulate(scenario.with_values({"atoms.blockade_mhz": found.blockades_mhz[20]})).summary()
    assert found.against_blockade[20] < refitted["fidelity_decay"] - 1e-3
    assert found.against_temperature[2].mean == pytest.approx(simulate(scenario).summary()["fidelity_realistic"])
    assert all(go.Figure(figure).data for figure in errors.robustness_figures(scenario, found, "red").values())


def test_atoms_that_warm_in_their_trap_keep_the_power_that_was_set_on_the_cold_ones():
    """Against shots written out here: a Gaussian beam, with the power that makes the cold atoms' mean field 1."""
    values = NO_NOISE | NO_DECAY | {"protocol": "time-optimal", "noise.calibration": "noisy", "noise.temperature_uk": 5}
    scenario = Scenario(values | {"noise.radial_sigma_um": 0.24, "noise.sampling": "converged"})
    found = cztqd_core.robustness(scenario)

    generator, count, waist_um = np.random.default_rng(0), 20_000, scenario.apparatus.waist_um
    across_um = generator.normal(0, 0.24 * np.sqrt(35 / 5), (count, 2, 2))
    field = np.exp(-(across_um**2).sum(axis=2) / waist_um**2) * (1 + 2 * (0.24 / waist_um) ** 2)
    shifts = generator.normal(0, doppler_sigma(scenario) * np.sqrt(35 / 5), (count, 2))
    system, engine = calibrate(scenario).on(scenario), FastEngine()
    outcome = Outcome.from_amplitudes(engine.amplitudes(system, Shots(field, field, shifts)))
    held = measures.fidelities(outcome, engine.qubit_phases(system, Shots.ideal())).averaged_first().bell.mean()
    at_35_uk = found.against_temperature_in_trap[list(found.temperatures_uk).index(35)]
    assert 1 - at_35_uk.mean == pytest.approx(1 - held, rel=0.05)
