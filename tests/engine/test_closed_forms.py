import math

import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.interface import Decay, Shots, System
from tests.engine.agreement import FAST
from tests.engine.flat import Flat
from tests.support import PRINTED_PHASES


def test_rabi_formula_and_the_blockaded_root_two():
    rabi, detuning, duration_us = 90.0, 35.0, 0.11
    system = System(Schedule((Segment(Flat(duration_us, rabi, detuning)),)), blockade=1e9)
    populations = np.abs(FAST.amplitudes(system, Shots.ideal())[0]) ** 2
    for state, coupling in ((2, rabi), (3, math.sqrt(2) * rabi)):
        gap = math.hypot(coupling, detuning)
        assert populations[state] == pytest.approx(
            1 - (coupling / gap * math.sin(gap * duration_us / 2)) ** 2, abs=1e-6
        )


def test_a_driven_decaying_atom_reaches_the_optical_bloch_steady_state():
    rabi, rate = 3.0, 2.0
    system = System(Schedule((Segment(Flat(12.0, rabi)),)), 0.0, (Decay("r", "1", rate),))
    ground = 1 - rabi**2 / (rate**2 + 2 * rabi**2)
    response = FAST.outcome(system, Shots.ideal()).response[0]
    assert np.diag(response).real == pytest.approx([1, ground, ground, ground**2], abs=1e-5)


def test_without_blockade_nothing_is_entangled():
    summary = simulate(Scenario({"atoms.blockade_mhz": 0, **PRINTED_PHASES})).summary()
    assert summary["entangling_phase_pi"] == pytest.approx(0, abs=1e-6)
    assert summary["fidelity_intrinsic"] <= 0.5
