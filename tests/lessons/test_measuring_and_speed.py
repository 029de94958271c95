import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.lessons.in_the_lab import circuit_states
from cztqd_core.studies.measuring.circuits import parity


def contrast(ket):
    return np.ptp(parity(np.outer(ket, ket.conj()), np.linspace(0, np.pi, 181))) / 2


def test_the_bell_state_shows_a_fringe_only_after_one_atom_is_flipped():
    made = circuit_states(np.array([[1, 1, 1, -1 + 0j]]))[-1]
    assert contrast(made) == pytest.approx(0, abs=1e-12)
    assert contrast(made[[1, 0, 3, 2]]) == pytest.approx(1)


def test_the_explorers_gate_has_a_best_duration():
    """As on the Explorer's chart against gate time, the sweep is held while T changes."""
    short, best, long = (
        simulate(Scenario({"pulse.duration_us": each, "noise.sampling": "converged"})).fidelity_realistic
        for each in (0.03, 0.0625, 0.25)
    )
    assert best > max(short, long)
