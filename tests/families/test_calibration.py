import math
from dataclasses import replace

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, simulate
from cztqd_core.engine.fast import FastEngine, propagators
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.families import CTQD
from cztqd_core.families.calibration import fitting
from cztqd_core.families.calibration.gate import calibrate, through_hardware
from cztqd_core.studies.simulation import simulate_gate
from tests.marks import first_quick
from tests.support import summary, with_hardware


@pytest.mark.parametrize(
    ("duration_us", "phases"), [(0.03, (0.416, 1.920)), (0.06, (0.480, 1.986)), (0.12, (0.507, 0.016))]
)
def test_calibrated_phases(duration_us, phases):
    figures = summary(pulse__duration_us=duration_us, noise__shots=0)
    assert (figures["inner_pi"], figures["outer_pi"]) == pytest.approx(phases, abs=1e-3)
    assert 1 - figures["fidelity_intrinsic"] < 5e-5


@pytest.mark.parametrize(("duration_us", "fidelity"), [(0.06, 0.998), (0.2, 0.996)])
def test_calibrated_quadrupole_gates(duration_us, fidelity):
    figures = summary(excitation="quadrupole", pulse__duration_us=duration_us, noise__shots=0)
    assert figures["fidelity_intrinsic"] == pytest.approx(fidelity, abs=5e-4)


@pytest.mark.parametrize(
    ("excitation", "key", "values"),
    first_quick(
        2,
        [
            ("dipole", "pulse.duration_us", np.geomspace(0.005, 2, 200)),
            ("dipole", "pulse.omega0_mhz", np.linspace(1, 100, 120)),
            ("dipole", "pulse.delta0_mhz", np.linspace(0, 200, 120)),
            ("dipole", "pulse.width", np.linspace(0.1, 0.8, 120)),
            ("dipole", "atoms.blockade_mhz", np.geomspace(100, 5000, 120)),
            ("quadrupole", "pulse.duration_us", np.geomspace(0.02, 0.3, 120)),
            ("quadrupole", "pulse.omega_blue_mhz", np.linspace(100, 450, 160)),
            ("quadrupole", "pulse.width_red", np.linspace(0.25, 0.5, 80)),
        ],
    ),
)
def test_calibration_keeps_to_its_branch(excitation, key, values):
    """The branches lie π apart in φr, so a hop would be five times this bound."""
    phases_pi = CTQD.landscape([Scenario({"excitation": excitation, key: value}) for value in values]).best()
    assert np.abs((np.diff(phases_pi, axis=0) + 1) % 2 - 1).max() < 0.2


def test_one_given_phase_is_kept_and_the_other_calibrated():
    figures = summary(phases__inner_pi=0.4, noise__shots=0)
    assert figures["inner_pi"] == 0.4
    assert figures["fidelity_intrinsic"] > 0.99895  # what the printed outer phase gives


def test_the_work_of_a_calibration_is_bounded(monkeypatch):
    steps = []

    def counted(systems):
        steps.append(math.ceil(len(systems) / LANES) * FastEngine().work(replace(systems[0], decays=())))
        return propagators(systems)

    monkeypatch.setattr(fitting, "propagators", counted)
    pulse = {"pulse.omega0_mhz": 0.5, "pulse.blue_to_red": 20, "pulse.delta_blue_mhz": 100_000}
    scenario = with_hardware(1, 1, excitation="quadrupole", protocol="amplitude-robust", **pulse)
    gate = calibrate(scenario)
    assert 0 < sum(steps) < fitting.MAX_STEPS
    assert gate.settings == calibrate(scenario.without("hardware.sample_rate_gsps")).settings
    assert "calibrated for an ideal waveform generator" in gate.warnings[0]


def test_thousands_of_samples_hardly_move_a_calibration(monkeypatch):
    slow = {"protocol": "levine-pichler", "pulse.omega0_mhz": 1.5, "pulse.edge_ns": 10}
    scenario = with_hardware(0, 2.5, **slow)
    with_samples = simulate(scenario)
    monkeypatch.setattr(fitting, "MAX_STEPS", 1e5)
    without = simulate_gate(scenario, through_hardware(scenario, calibrate(scenario.without("hardware")).settings))
    assert len(without.warnings) == len(with_samples.warnings) + 1
    assert without.fidelity_intrinsic == pytest.approx(with_samples.fidelity_intrinsic, abs=1e-4)


def test_a_calibration_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(fitting, "MAX_STEPS", 100)
    with pytest.raises(InputError, match=r"calibrating this gate needs .* over the limit"):
        calibrate(Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 3.1415}))
