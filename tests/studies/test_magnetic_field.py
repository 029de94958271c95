import numpy as np
import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.studies.magnetic_field import OFFSET, TOLERATED_ERROR, against_field
from pages.parts.lab.apparatus_edits import edited
from tests import apptest


def error_at(scenario, offset_mhz):
    return 1 - simulate(scenario.with_values({OFFSET: -offset_mhz, "noise.shots": 0})).fidelity_intrinsic


def test_the_curves_are_those_of_single_solutions_and_the_needed_field_is_just_enough():
    scenario = Scenario({OFFSET: -100})
    curve, own = against_field(scenario), simulate(scenario.with_values({"noise.shots": 0}))
    held = scenario.with_values({"phases.inner_pi": own.inner_pi, "phases.outer_pi": own.outer_pi})
    for index in (5, 20):
        assert curve.held[index] == pytest.approx(error_at(held, curve.offsets_mhz[index]), abs=1e-6)
        assert curve.recalibrated[index] == pytest.approx(error_at(scenario, curve.offsets_mhz[index]), abs=1e-6)
    most = curve.without + TOLERATED_ERROR
    assert error_at(scenario, curve.needed_mhz) < most < error_at(scenario, 0.97 * curve.needed_mhz)
    assert curve.mhz_per_gauss == pytest.approx(1.866, abs=1e-3)


def test_the_curve_shows_where_the_offset_cancels_the_blockade():
    curve = against_field(Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 5, "atoms.blockade_mhz": 400}))
    (at,) = np.flatnonzero(curve.offsets_mhz == curve.resonance_mhz)
    assert curve.held[at] > 10 * max(curve.held[at - 2], curve.held[at + 2])


def test_the_field_fills_in_the_level_where_the_state_is_known():
    def second_level(*edits):
        scenario = Scenario()
        for key, text in edits:
            scenario = edited(scenario, key, text)
        return scenario.atoms.second_level_mhz, scenario.atoms.second_level_coupling

    rubidium, field = ("lab.atom", "rb87"), ("lab.field_gauss", "10")
    assert second_level(field) == pytest.approx((-18.66, 3**-0.5))
    assert second_level(rubidium, field) == pytest.approx((-28.0, 1 / 3), rel=1e-3)
    assert second_level(rubidium, field, ("lab.series", "p3/2")) == second_level(field)
    assert second_level(rubidium, field, ("lab.series", "d5/2")) == (None, None)
    assert second_level(rubidium, field, ("lab.field_gauss", "none")) == (None, None)


def test_the_page_says_what_field_the_gate_needs():
    app = apptest.finish(apptest.open_page("pages/errors.py", section="field"))
    assert "this gate needs a field of about" in apptest.notes(app)
    assert "Magnetic field (G)" in apptest.charts(app)["field"]
