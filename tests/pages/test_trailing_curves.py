"""The curves against gate time follow a step from the background."""

import json
import threading

import pytest

from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.time_optimal import TIME_OPTIMAL
from cztqd_core.scenario import links
from cztqd_core.scenario.presets import PRESETS
from pages.parts.explorer import curves
from pages.ui import shared_jobs
from tests.apptest import blocks, charts, displays, finish, open_page, rerun, tiles
from tests.support import HANG_GUARD_S


def move(app, key, value, *, is_moving):
    session = app.session_state["session"]
    session.scenario = session.scenario.with_values({key: value})
    app.session_state["scenario-panel"].is_moving = is_moving
    return rerun(app)


def is_stale(app):
    return any(chart.get("stale") for chart in blocks(app, "charts")[0]["charts"])


def curve_opacities(app):
    traces = json.loads(charts(app)["infidelity"])["data"]
    return [trace.get("opacity", 1) for trace in traces if trace["line"]["dash"] == "dash"]


@pytest.mark.slow
def test_curves_trail_a_drag_and_catch_up():
    app = finish(open_page(noise__shots=0))
    fresh = finish(open_page(noise__shots=0, pulse__omega0_mhz=31))
    move(app, "pulse.omega0_mhz", 31, is_moving=True)
    assert is_stale(app)
    assert max(curve_opacities(app)) < 0.5
    assert displays(app)[0]["pending"]
    assert charts(app)["populations"] == charts(fresh)["populations"]
    assert tiles(app)["intrinsic"] == tiles(fresh)["intrinsic"]
    assert "intrinsic curves" not in app.session_state["jobs"]

    finish(move(app, "pulse.omega0_mhz", 31, is_moving=False))
    assert not is_stale(app)
    assert charts(app) == charts(fresh)

    move(app, "pulse.duration_us", 0.04, is_moving=True)  # T moves the mark along the same curves
    assert not is_stale(app)
    assert min(curve_opacities(app)) == 1


def test_the_realistic_curves_are_asked_for_on_release_and_not_before():
    app = finish(open_page(noise__shots=4))
    move(app, "pulse.omega0_mhz", 31.5, is_moving=True)
    assert "curve" not in app.session_state["jobs"]
    with curves._ONE_AT_A_TIME:  # holds back the intrinsic curves
        move(app, "pulse.omega0_mhz", 31.5, is_moving=False)
        assert is_stale(app)
        assert "curve" in app.session_state["jobs"]
    assert charts(finish(app)) == charts(finish(open_page(noise__shots=4, pulse__omega0_mhz=31.5)))


def test_a_paused_job_waits_at_its_report_until_another_session_wants_it(monkeypatch):
    monkeypatch.setattr(shared_jobs, "_PAUSE_S", HANG_GUARD_S)
    is_paused, has_reported = threading.Event(), threading.Event()

    def work(report):
        is_paused.wait(HANG_GUARD_S)
        report(0.5, "half")
        has_reported.set()

    first = shared_jobs.Claim("paused", work, lambda: True, keep_result=False, at_once=True)
    first.pause()
    is_paused.set()
    assert not has_reported.wait(0.2)
    second = shared_jobs.Claim("paused", work, lambda: True, keep_result=False)
    assert has_reported.wait(HANG_GUARD_S / 2)
    assert second.progress.value == "half"


@pytest.mark.slow
def test_a_drag_on_five_levels_holds_the_calibration_and_says_so():
    lab = PRESETS["lab-rb"].scenario.with_values({"noise.shots": 0})
    app = finish(open_page(**links.to_query(lab)))
    faster = lab.with_values({"pulse.omega0_mhz": 5})
    held = faster.with_values(TIME_OPTIMAL.holding(lab, calibrate(lab).settings))
    for is_moving, shown in ((True, held), (False, faster)):
        move(app, "pulse.omega0_mhz", 5, is_moving=is_moving)
        assert ("keeps its last calibration" in json.dumps(displays(app))) == is_moving
        assert tiles(app)["intrinsic"] == tiles(open_page(**links.to_query(shown)))["intrinsic"]
    assert calibrate(held).settings != pytest.approx(calibrate(faster).settings, abs=1e-3)
