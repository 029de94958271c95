"""An independent source of noise is one entry in NOISES."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cztqd_core import Scenario, error_budget, simulate
from cztqd_core.fidelity.noise.sources import NOISES, NoiseSource
from cztqd_core.studies.tuning import tuner
from cztqd_core.studies.tuning.limits import limits_from
from tests.support import NO_DECAY, NO_NOISE

T2_US = 2
FIELD_ALONE = NO_NOISE | NO_DECAY | {"protocol": "levine-pichler", "noise.magnetic_t2_us": T2_US, "noise.shots": 1000}
SAMPLINGS = pytest.mark.parametrize("sampling", ["random", "converged"])


def stray_shift(scenario, draws):
    """As strong as the magnetic shift, and like it common to both atoms."""
    return replace(draws.no_errors(), shift=math.sqrt(2) / scenario.noise.magnetic_t2_us * draws.own.repeat(2, axis=1))


STRAY = NoiseSource(
    name="stray",
    label="Stray field",
    remedy="shielding",
    keys=("noise.magnetic_t2_us",),
    remedy_factor=2,
    own_normals=1,
    effect=stray_shift,
)


@pytest.fixture
def add_source():
    released = list(NOISES)
    yield NOISES.append
    NOISES[:] = released


@SAMPLINGS
def test_independent_fields_add_in_quadrature(sampling, add_source):
    """Three equal, independent fields are one field √3 times as strong. A shared draw would cost 5/3 as much."""
    scenario = Scenario(FIELD_ALONE | {"noise.sampling": sampling})
    before = error_budget(scenario)
    expected = error_budget(scenario.with_values({"noise.magnetic_t2_us": T2_US / math.sqrt(3)})).total
    add_source(STRAY)
    add_source(replace(STRAY, name="other"))
    budget = error_budget(scenario)
    assert budget.terms["magnetic"] == before.terms["magnetic"]
    for found, truth in ((budget.total, expected), (budget.terms["stray"], before.terms["magnetic"])):
        error = math.hypot(found.standard_error, truth.standard_error)
        assert abs(found.mean - truth.mean) < 4 * error < 0.33 * truth.mean
    assert budget.labels["stray"] == "Stray field"


@SAMPLINGS
def test_a_source_that_does_not_apply_changes_no_bit(sampling, add_source):
    scenario = Scenario({"noise.sampling": sampling})
    before = error_budget(scenario)
    add_source(replace(STRAY, only_if=lambda scenario: False))
    assert error_budget(scenario).terms == before.terms


def test_a_new_source_leaves_the_other_sources_their_random_draws(add_source):
    before = simulate(Scenario()).shot_fidelities
    add_source(replace(STRAY, own_normals=3, effect=lambda scenario, draws: draws.no_errors()))
    assert np.array_equal(simulate(Scenario()).shot_fidelities, before)


def test_the_tuner_draws_a_new_source(add_source):
    add_source(STRAY)
    shots = tuner._Search(Scenario(FIELD_ALONE), limits_from({}), seed=0).shots
    assert shots.shift.var() == pytest.approx(2 * 2 / T2_US**2, rel=0.3)
