"""Published calculations that need nothing assumed."""

import numpy as np
import pytest

from cztqd_core import Scenario, read_waveform, simulate
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import gate_of
from cztqd_core.fidelity import measures
from cztqd_core.scenario.labs import RUBIDIUM


def test_the_gate_of_chang_and_others(tmp_path):
    """arXiv:2303.16395 finds a Bell fidelity of 0.998042, with decay and with no one-qubit correction."""
    duration_ns = 152.262
    times_ns = np.linspace(0, duration_ns, 4001)
    gaussian = np.exp(-(((times_ns - duration_ns / 2) / (0.165 * duration_ns)) ** 2))
    blue_mhz = 351.374 * (gaussian - gaussian[0]) / (1 - gaussian[0])
    rows = (
        f"{time_ns:.9f},{rabi_mhz:.9f},-500,500,0,0\n" for time_ns, rabi_mhz in zip(times_ns, blue_mhz, strict=True)
    )
    header = "time_ns,omega_blue_mhz,detuning_blue_mhz,omega_red_mhz,phase_red_rad,detuning_two_photon_mhz\n"
    (tmp_path / "chang.csv").write_text(header + "".join(rows))
    decay = {key: value for key, value in RUBIDIUM.scenario.changes().items() if "lifetime" in key or "branch" in key}
    scenario = Scenario(decay | {"excitation": "quadrupole", "atoms.blockade_mhz": 500})
    outcome = FastEngine().outcome(gate_of(scenario, read_waveform(tmp_path / "chang.csv")).on(scenario), Shots.ideal())
    assert measures.fidelities(outcome, np.zeros((1, 2))).bell[0] == pytest.approx(0.998042, abs=1e-5)


def test_recoil_costs_what_pagano_and_others_find():
    """arXiv:2202.13849 gives 0.008 to 0.011% for strontium in the ground state of a 50 kHz trap (second-hand)."""
    strontium = {"apparatus.mass_u": 87.906, "apparatus.wavelength_nm": 323, "apparatus.beam_profile": "flat-top"}
    quiet = {
        "noise.temperature_uk": 0,
        "noise.intensity_sigma": 0,
        "noise.magnetic_t2_us": 1e9,
        "noise.sampling": "converged",
    }
    gate = {"protocol": "time-optimal", "pulse.omega0_mhz": 10, "atoms.rydberg_lifetime_us": 1e9}
    classical = Scenario(strontium | quiet | gate)
    trapped = classical.with_values({"noise.axial_trap_khz": 50})
    assert 1 - simulate(classical).overlap_realistic < 1e-6
    assert 1 - simulate(trapped).overlap_realistic == pytest.approx(7.9e-5, rel=0.03)
