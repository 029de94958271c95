import json

import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.base.numbers import error_text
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
    assert shown["wide-realistic"] == error_text(1 - expected["fidelity_realistic"], expected["standard_error"])
    assert shown["decay"] == error_text(1 - expected["fidelity_decay"])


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
    assert apptest.tiles(app)["intrinsic"] == "1.7×10⁻³"


@pytest.mark.parametrize("seed", first_quick(2, range(300, 312)))
def test_it_draws_anywhere_on_the_sliders(seed):
    scenario = random_scenario(seed).with_values({"noise.shots": 0})
    app = apptest.open_page(**links.to_query(scenario))
    assert len(apptest.charts(app)) == 4
    assert "nan" not in str(apptest.tiles(app))


def test_edits():
    by_hand = scenario_controls.edited(Scenario(), "phases.inner_pi", "0.3")
    assert (by_hand.phases.inner_pi, by_hand.phases.outer_pi) == pytest.approx(
        (0.3, calibrate(Scenario()).laser_phases_pi[1])
    )
    assert scenario_controls.edited(by_hand, "phase_mode", "automatic") == Scenario()
    assert scenario_controls.edited(by_hand, "protocol", "adiabatic") == Scenario({"protocol": "adiabatic"})
    assert scenario_controls.edited(by_hand, "excitation", "quadrupole") == Scenario({"excitation": "quadrupole"})


@pytest.mark.parametrize("protocol", ["ctqd", "time-optimal", "levine-pichler", "pi-2pi-pi", "amplitude-robust"])
def test_held_phases_give_the_same_gate_and_stay_as_a_slider_moves(protocol):
    free = Scenario({"protocol": protocol, "atoms.blockade_mhz": 300, "noise.shots": 0})
    held = scenario_controls.edited(free, "phase_mode", "hand")
    assert simulate(held).fidelity_intrinsic == pytest.approx(simulate(free).fidelity_intrinsic, abs=1e-7)
    weaker = [links.from_query(links.to_query(each)).with_values({"atoms.blockade_mhz": 150}) for each in (free, held)]
    assert calibrate(weaker[1]).settings == pytest.approx(calibrate(free).settings, abs=1e-6)
    assert simulate(weaker[1]).fidelity_intrinsic < simulate(weaker[0]).fidelity_intrinsic - 1e-4


def test_the_users_own_family_has_a_curve_against_gate_time():
    app = apptest.finish(apptest.open_page(protocol="levine-pichler", noise__shots=4))
    names = [trace["name"] for trace in json.loads(apptest.charts(app)["infidelity"])["data"]]
    assert {"cTQD", "Adiabatic", "Levine–Pichler"} <= set(names)


def test_the_page_says_why_noise_can_help_a_broken_gate():
    broken = {"atoms.blockade_mhz": 0}
    result = simulate(Scenario(broken | {"noise.sampling": "converged"}))
    assert result.fidelity_realistic > result.fidelity_decay
    assert "Noise lowers the error" in apptest.notes(
        apptest.finish(apptest.open_page(**broken, noise__sampling="converged"))
    )
    assert "Noise lowers the error" not in apptest.notes(apptest.finish(apptest.open_page()))
