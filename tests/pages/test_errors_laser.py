import json

import pytest

from cztqd_core import Scenario, error_budget, noise_response, simulate
from cztqd_core.base.numbers import loss_text
from cztqd_core.studies.comparing.entrants import standard_families
from tests import apptest

FEW_SHOTS = {"noise.shots": 2, "noise.sampling": "random"}


def errors_page(values, **query):
    return apptest.finish(apptest.open_page("pages/errors.py", **FEW_SHOTS | values, **query))


def rows(app):
    return [[text for text, _ in row] for row in apptest.blocks(app, "table")[0]["rows"]]


@pytest.mark.slow
def test_with_no_noise_every_protocols_response_is_shown():
    app = errors_page({}, section="laser")
    assert set(apptest.charts(app)) == {"frequency-noise", "intensity-noise"}
    assert [row[1:3] for row in rows(app)] == [["none set"] * 2] * len(standard_families(Scenario()))
    assert float(rows(app)[0][3]) == pytest.approx(noise_response(Scenario(), 0).frequency, rel=0.01)


@pytest.mark.slow
def test_a_bump_is_found_where_it_is_and_costs_what_the_budget_says():
    bump = {"laser.servo_bump_hz2_per_hz": 1e4, "laser.servo_bump_centre_mhz": 2, "laser.servo_bump_width_mhz": 0.2}
    budget = error_budget(Scenario(FEW_SHOTS | bump), measure="gate")
    (term,) = (term for name, term in budget.terms.items() if "frequency" in name)
    # A tenth of a Gaussian lies beyond 1.28σ on each side.
    assert f"costs {loss_text(term.mean)}, 80% of it from 1.89 MHz to 2.11 MHz" in apptest.notes(
        errors_page(bump, section="laser")
    )


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "curves"), [("gaussian", {"The spread in the trap alone"}), ("flat-top", set())])
def test_a_measured_t2_star_draws_no_flat_curve_against_temperature(profile, curves):
    app = errors_page({"noise.t2_star_us": 3, "apparatus.beam_profile": profile})
    chart = json.loads(apptest.charts(app).get("temperature", '{"data": []}'))
    assert {trace["name"] for trace in chart["data"]} == curves
    assert "holds at one temperature" in apptest.notes(app)
    with_decay = simulate(Scenario({"noise.shots": 0}))
    raw, kept = 1 - with_decay.gate_fidelity_decay, 1 - with_decay.gate_fidelity_no_loss_decay
    assert kept < raw
    assert [row[2] for row in rows(app)[1:]] == [loss_text(raw), loss_text(kept)]
