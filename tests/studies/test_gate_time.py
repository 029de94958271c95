import numpy as np
import pytest
from scipy.signal import argrelmin

from cztqd_core import Scenario
from cztqd_core.families import ADIABATIC, FAMILIES, SWEPT
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.studies import gate_time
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
