import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import links
from pages.parts.explorer import view
from pages.ui import scenario_controls
from tests import apptest
from tests.marks import first_quick
from tests.support import random_scenario


def test_it_opens_on_the_headline_gate_and_monte_carlo_follows():
    app = apptest.open_page(noise__seed=77)
    assert list(apptest.charts(app)) == ["pulses", "populations", "phase", "infidelity"]
    assert apptest.tiles(app)["time"] == "0.12"
    assert apptest.tiles(app)["wide-realistic"] == "computing…"
    expected = simulate(Scenario({"noise.seed": 77})).summary()
    shown = apptest.tiles(apptest.finish(app))
    assert shown["wide-realistic"] == fidelity_text(expected["fidelity_realistic"], expected["standard_error"])
    assert shown["decay"] == fidelity_text(expected["fidelity_decay"])


def test_a_noise_change_drops_the_old_result_and_recomputes_nothing_noise_free():
    app = apptest.finish(apptest.open_page(noise__shots=8))
    computed = view._noise_free.cache_info().misses
    app.query_params["noise.temperature_uk"] = "41"
    assert apptest.tiles(apptest.rerun(app))["wide-realistic"] == "computing…"
    assert view._noise_free.cache_info().misses == computed


@pytest.mark.parametrize("bad", [{"pulse.wdth": "0.3"}, {"pulse.width": "nan"}, {"format": "2"}, {"`![x](y)": "1"}])
def test_a_bad_link_is_explained_and_changes_nothing(bad):
    app = apptest.open_page(pulse__duration_us=0.05, noise__shots=0)
    app.query_params.update(bad)
    apptest.rerun(app)
    assert "This link was not opened" in app.error[0].value
    assert app.error[0].value.count("`") == 2
    assert apptest.tiles(app)["time"] == "0.2"


def test_heavy_work_is_refused_on_the_page():
    app = apptest.open_page(excitation="quadrupole", noise__shots=100_000)
    apptest.finish(app, until=lambda: "over the limit" in apptest.notes(app), allow_job_errors=True)
    assert "over the limit" in apptest.notes(app)
    assert apptest.tiles(app)["intrinsic"] == "0.99830"


@pytest.mark.parametrize("seed", first_quick(2, range(300, 312)))
def test_it_draws_anywhere_on_the_sliders(seed):
    scenario = random_scenario(seed).with_values({"noise.shots": 0})
    app = apptest.open_page(**links.to_query(scenario))
    assert len(apptest.charts(app)) == 4
    assert "nan" not in str(apptest.tiles(app))


def test_edits():
    by_hand = scenario_controls.edited(Scenario(), "phases.inner_pi", "0.3")
    assert (by_hand.phases.inner_pi, by_hand.phases.outer_pi) == (0.3, calibrate(Scenario()).laser_phases_pi[1])
    assert scenario_controls.edited(by_hand, "phase_mode", "automatic") == Scenario()
    assert scenario_controls.edited(by_hand, "protocol", "adiabatic") == Scenario({"protocol": "adiabatic"})
    assert scenario_controls.edited(by_hand, "excitation", "quadrupole") == Scenario({"excitation": "quadrupole"})
