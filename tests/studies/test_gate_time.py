import numpy as np
import pytest
from scipy.signal import argrelmin

from cztqd_core import InputError, Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families import ADIABATIC, CTQD, FAMILIES, SWEPT
from cztqd_core.fidelity.averages.average import least_shots, noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies import gate_time
from pages.ui import jobs
from tests.support import summary


def test_the_gate_time_grid_resolves_the_quadrupole_oscillation():
    scenario = Scenario({"excitation": "quadrupole"})
    curve = gate_time.intrinsic_curve(scenario, ADIABATIC)
    late = curve.gate_times_us > 0.6
    troughs_us = curve.gate_times_us[late][argrelmin(curve.intrinsic[late], order=3)]
    assert np.diff(troughs_us).mean() == pytest.approx(0.19, abs=0.005)
    assert ADIABATIC.ripple_period_us(scenario) == pytest.approx(0.19, abs=0.005)
    assert np.diff(curve.gate_times_us).max() < 0.19 / 10


@pytest.mark.parametrize("protocol", ["ctqd", "adiabatic"])
def test_a_point_of_the_curve_is_that_gate(protocol):
    curve = gate_time.intrinsic_curve(Scenario(), FAMILIES[protocol])
    duration_us = curve.gate_times_us[5] / curve.family.pulse_count
    alone = summary(protocol=protocol, pulse__duration_us=duration_us, noise__shots=0)
    assert curve.intrinsic[5] == pytest.approx(alone["fidelity_intrinsic"], abs=1e-6)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"noise.model": "paper"},
        {"excitation": "quadrupole"},
        {"excitation": "quadrupole", "apparatus.qubit_splitting_mhz": 6835},
    ],
)
def test_a_realistic_point_is_that_gates_own_average(values):
    scenario = Scenario(values | {"noise.sampling": "converged"})
    curves = [gate_time.intrinsic_curve(scenario, family, np.array([0.12, 0.2, 0.3])) for family in SWEPT]
    *_, points = gate_time.realistic_curves(scenario, curves)
    for curve in curves:
        for index, gate in enumerate(curve.gates):
            alone = noise_average(scenario, gate.on(scenario), accuracy=FOR_CURVES).bell
            assert points[curve.family.name, index].mean == pytest.approx(alone.mean, abs=2e-5)


def test_curves_that_are_too_much_work_keep_their_coarsest_points():
    scenario = Scenario({"noise.sampling": "converged"})
    curve = gate_time.intrinsic_curve(scenario, CTQD)
    steps = len(curve.gates) * FastEngine().work(curve.gates[16].on(scenario)) * least_shots(scenario, FOR_CURVES)
    *_, points = gate_time.realistic_curves(scenario, [curve], max_steps=0.3 * steps)
    assert len(points) == len(curve.gates) / 4
    assert {0, 8, 16, 24, 31} <= {index for _, index in points}
    with pytest.raises(InputError, match="over the limit"):
        next(gate_time.realistic_curves(scenario, [curve], max_steps=0.1 * steps))


@pytest.mark.slow
def test_the_rubidium_lab_gets_realistic_curves_within_the_dashboards_limit():
    scenario = PRESETS["lab-rb"].scenario
    curves = [gate_time.intrinsic_curve(scenario, family) for family in gate_time.families_to_draw(scenario)]
    assert next(gate_time.realistic_curves(scenario, curves, max_steps=jobs.MAX_STEPS))
