"""Holding one solution to another."""

import numpy as np
import pytest

from cztqd_core.engine import engine_named
from cztqd_core.engine.fast import FastEngine
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals

FAST, QUTIP = FastEngine(), engine_named("qutip")


def noisy(scenario, count):
    return shots_from_normals(scenario, np.random.default_rng(1).standard_normal((count, normal_count(scenario))))


def assert_same(amplitudes, outcome, exact_amplitudes, exact_outcome):
    """1e-6 on F0; 1e-5 on amplitudes (so on populations and phase) and on everything with decay."""
    intrinsic, exact = (measures.intrinsic_fidelity(each) for each in (amplitudes, exact_amplitudes))
    assert intrinsic == pytest.approx(exact, abs=1e-6)
    assert np.abs(amplitudes - exact_amplitudes).max() < 3e-6
    found, wanted = (
        measures.fidelities(result, measures.qubit_phases(unitary))
        for result, unitary in ((outcome, amplitudes), (exact_outcome, exact_amplitudes))
    )
    for name in ("bell", "overlap", "average_gate"):
        assert getattr(found, name) == pytest.approx(getattr(wanted, name), abs=1e-5)
    assert np.abs(outcome.response - exact_outcome.response).max() / 4 < 1e-5


def assert_engines_agree(system, shots):
    assert_same(*(solve(system, shots) for engine in (FAST, QUTIP) for solve in (engine.amplitudes, engine.outcome)))
