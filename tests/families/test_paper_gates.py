import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from cztqd_core import Scenario
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.drive.pulses.interface import effective_two_level
from cztqd_core.engine import engine_named
from cztqd_core.engine.system import system_of
from cztqd_core.studies.dynamics import atom_trace


def two_level_error(scenario):
    """How far the 25-level P11 and P+ stray from the appendix's two-level model during one too-fast pulse."""
    schedule = adiabatic_sweep.single_pulse(scenario, transitionless=False)

    def derivative(time_us, state):
        controls = schedule.segments[0].controls(np.array([time_us / schedule.duration_us]))
        (rabi,), (detuning,) = effective_two_level(controls, schedule.intermediate_detuning)
        return -1j * np.array([[0, rabi / math.sqrt(2)], [rabi / math.sqrt(2), detuning]]) @ state

    times_us = np.linspace(0, schedule.duration_us, 60)
    reduced = solve_ivp(derivative, times_us[[0, -1]], [1 + 0j, 0], t_eval=times_us, rtol=1e-9, atol=1e-11).y
    full = engine_named("qutip").trajectory(system_of(scenario, schedule), times_us).pair
    return np.abs(
        np.abs([full[:, 0, 0], (full[:, 0, -1] + full[:, -1, 0]) / math.sqrt(2)]) ** 2 - np.abs(reduced) ** 2
    ).max()


@pytest.mark.slow
@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_the_two_level_model_takes_over_as_blockade_and_detuning_grow(excitation):
    errors = []
    for scale in (1, 4, 16):
        lasers = dict.fromkeys(("pulse.omega_blue_mhz", "pulse.omega_red_mhz"), 200 * math.sqrt(scale))  # Ω_eff is held
        far = {"pulse.delta_blue_mhz": 900 * scale, "atoms.blockade_mhz": 300 * scale}
        errors.append(two_level_error(Scenario({"excitation": excitation, "pulse.duration_us": 0.05} | lasers | far)))
    assert errors[0] > 3 * errors[1] > 9 * errors[2]
    assert errors[2] < 5e-3


@pytest.mark.parametrize("duration_us", [0.005, 0.03, 0.2])
def test_tqd_transfers_the_pair_at_any_speed(duration_us):
    scenario = Scenario({"pulse.duration_us": duration_us, "pulse.width": 0.2, "atoms.blockade_mhz": 1e6})
    assert (
        atom_trace(system_of(scenario, adiabatic_sweep.single_pulse(scenario, transitionless=True))).plus[-1] > 0.9999
    )
