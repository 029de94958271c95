import functools
import json
import threading

import pytest

from cztqd_core import Scenario
from cztqd_core.base import parallel
from cztqd_core.exports.report import html_report
from cztqd_core.families.family import Limits
from cztqd_core.scenario.atoms.data import atom_in
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.comparing.frontier import frontier
from cztqd_core.studies.tuning import progress as searching
from cztqd_core.studies.tuning import tuner
from cztqd_core.studies.tuning.design import multistart
from cztqd_core.views import changes
from pages.parts.compare import frontier as compare_frontier
from pages.parts.explorer import panel as explorer_panel
from pages.ui import scenario_controls
from tests.apptest import blocks, charts, displays, finish, notes, open_page, rerun

DESIGNED = PRESETS["free-form-dipole"].scenario


def offered(app):
    return "max_bandwidth_mhz" in json.dumps([node.proto.json for node in app.get("bidi_component")])


@pytest.mark.slow
def test_design_comes_first_and_alone_has_a_bandwidth():
    designing, tuning_keys = open_page("pages/tune.py"), open_page("pages/tune.py", section="keys")
    assert (offered(designing), offered(tuning_keys)) == (True, False)
    assert "first design takes longer" in notes(designing)
    assert tuning_keys.button(key="tune-start").label == "Tune the gate"


@pytest.mark.slow
def test_stop_keeps_the_best_so_far_and_checks_it(monkeypatch):
    def never_ending(scenario, limits, seed, progress, max_steps):
        assert scenario.protocol == "free-form"
        progress(0.3, multistart.Candidate(DESIGNED, 0.99))
        while not threading.Event().wait(0.05):
            parallel.checkpoint()

    monkeypatch.setattr(tuner, "design", never_ending)
    app = open_page("pages/tune.py")
    app.button(key="design-start").click()
    finish(rerun(app), until=lambda: "The best gate so far" in notes(app))
    assert "Present gate" in charts(app)["search"]
    app.button(key="design-stop").click()
    finish(rerun(app))
    assert "never used" in notes(app)
    assert "no better" not in notes(app)
    assert [[cell for cell, _ in row[:2]] for row in blocks(app, "table")[0]["rows"]] == [
        ["Before", "cTQD"],
        ["After", "Free-form"],
    ]
    assert not any(each["pending"] for each in displays(app))

    link = {key: value[0] if isinstance(value, list) else value for key, value in app.query_params.items()}
    exporting = open_page("pages/lab.py", section="export", **link)  # a new session, as after a reload
    assert "have not taken" in exporting.warning[0].value
    rerun(next(each for each in exporting.button if each.label == "Use the gate from Tune").click().run())
    state = exporting.session_state["session"]
    assert (state.scenario, state.pinned, list(exporting.warning)) == (DESIGNED, PRESETS["headline"].scenario, [])


def test_limits_and_held_settings_come_back_from_the_link():
    link = {"format": "1", "excitation": "quadrupole", "limit.max_blue_mhz": "222.0", "limit.hold": "pulse.width_red"}
    app = open_page("pages/tune.py", section="keys", **link)
    assert '"value": 222.0' in "".join(node.proto.json for node in app.get("bidi_component"))
    assert app.session_state["hold"] == ["pulse.width_red"]
    assert app.session_state["session"].query == link


@pytest.mark.parametrize("bad", [{"limit.speed": "1"}, {"limit.max_rabi_mhz": "nan"}, {"found.pulse.width": "7"}])
def test_a_bad_limit_or_design_in_a_link_costs_only_itself(bad):
    app = open_page("pages/tune.py", format=1, pulse__width=0.3, **bad)
    assert "opened without its limits and design" in app.error[0].value
    assert app.session_state["session"].scenario.pulse.width == 0.3


def test_a_new_gate_does_not_inherit_the_measurement_of_the_old_one():
    measured = Scenario({"lab.measured_fidelity": 0.99, "noise.shots": 0})
    assert tuner.on_fresh_shots(measured, measured).scenario == measured
    tuned = tuner.on_fresh_shots(measured, measured.with_values({"pulse.width": 0.3})).scenario
    assert tuned.lab.measured_fidelity is None
    link = {"format": "1", "lab.measured_fidelity": "0.99", "noise.shots": "0", "found.pulse.width": "0.3"}
    state = open_page("pages/tune.py", **link).session_state["session"]
    state.take_design()
    assert (state.scenario, state.pinned) == (tuned, measured)
    report = html_report(tuned, before=measured)
    assert report.count("The measured average gate error") == report.count("The gate from before was measured") == 1


def test_the_modulator_and_the_gate_before_a_try_come_back_from_the_link():
    link = {"format": "1", "atoms.blockade_mhz": "0.0", "aom.passes": "2", "aom.carrier_mhz": "110.0"}
    link |= {"tried.button": "no-blockade", "tried.format": "1", "tried.pulse.width": "0.3"}
    state = open_page("app.py", **link).session_state["session"]
    assert state.query == link
    assert state.aom == {"passes": 2, "carrier_mhz": 110}
    explorer_panel.apply(state, "experiment", "no-blockade")
    assert state.scenario == Scenario({"pulse.width": 0.3})


@pytest.mark.parametrize("bad", [{"aom.passes": "3"}, {"aom.colour": "1"}, {"tried.pulse.width": "7"}])
def test_a_bad_modulator_or_try_in_a_link_costs_only_itself(bad):
    app = open_page("pages/tune.py", format=1, pulse__width=0.3, **bad)
    assert "opened without its" in app.error[0].value
    assert app.session_state["session"].scenario.pulse.width == 0.3


def test_the_report_repeats_the_warning_about_close_atoms():
    close = Scenario(
        {"excitation": "quadrupole", "protocol": "time-optimal", "noise.shots": 0}
        | {"lab.atom": "rb87", "lab.series": "s1/2", "lab.n": 66, "atoms.distance_um": 2.8}
    )
    close = close.with_values({"atoms.blockade_mhz": atom_in(close).blockade_mhz})
    assert "true shift" in html_report(close)


def test_a_worse_or_equal_gate_is_called_no_better():
    tuned = tuner.on_fresh_shots(Scenario(), Scenario({"noise.temperature_uk": 50}))
    assert "no better" in changes.change_of_error(tuned.before, tuned.after, "bell")
    assert "no better" in changes.change_of_error(tuned.before, tuned.before, "gate")
    assert "% less" in changes.change_of_error(tuned.after, tuned.before, "gate")


def test_a_design_is_for_the_noise_even_where_its_average_is_off(monkeypatch):
    def as_given(scenario, *_, **__):
        assert scenario.noise.shots
        assert scenario.noise.temperature_uk == 7
        return multistart.Candidate(scenario, 0.9)

    monkeypatch.setattr(tuner, "design", as_given)
    courses, scenario = [], Scenario({"noise.shots": 0, "noise.temperature_uk": 7})
    searching.follow(scenario, Limits(27, 0.12, 100), lambda _, course: courses.append(course), 1e9, designs=True)
    assert (courses[0].best, courses[-1].best.noise.shots) == (None, 0)
    assert courses[-1].errors == pytest.approx([0.1])


def test_the_length_is_offered_only_where_it_acts():
    def has_length(scenario):
        return any(item["key"] == "free_form.area_rad" for item in scenario_controls.groups(scenario)[0]["items"])

    assert (has_length(DESIGNED), has_length(Scenario({"protocol": "free-form"}))) == (True, False)


@pytest.mark.slow
def test_the_frontier_draws_every_compared_gate(monkeypatch):
    brief = functools.partial(frontier, count=2, rounds=[multistart.Round(1, 8, 20, is_corrected=False)])
    monkeypatch.setattr(compare_frontier, "frontier", brief)
    app = finish(open_page("pages/compare.py", section="frontier", noise__shots=0))
    assert "The least Bell error found is" in notes(app)
    assert "not a proven optimum" in notes(app)
    assert all(name in charts(app)["frontier"] for name in ("Least error found", "Amplitude-robust", "Floor from"))
