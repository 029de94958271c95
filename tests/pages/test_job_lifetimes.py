"""Jobs in real sessions, with work that ends only when told to, and a clock and a connection that the test sets."""

import gc
import queue
import uuid
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from cztqd_core.base.errors import CancelledError
from pages.ui import jobs, shared_jobs
from tests.apptest import rerun

PATIENCE_S = 120


class SteppedWork:
    def __init__(self):
        self.inputs, self.starts = uuid.uuid4(), 0
        self._orders, self._answers = queue.Queue(), queue.Queue()

    def __call__(self, report):
        self.starts += 1
        while (value := self._orders.get(timeout=PATIENCE_S)) is not None:
            try:
                report(0.5, value)
            except CancelledError:
                self._answers.put(False)
                raise
            self._answers.put(True)

    def reports(self, value):
        """Whether the work may go on after reporting this."""
        self._orders.put(value)
        return self._answers.get(timeout=PATIENCE_S)

    def end(self):
        self._orders.put(None)


@pytest.fixture
def world(monkeypatch):
    world = SimpleNamespace(now_s=0.0, is_connected=True)
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=lambda: world.now_s))
    monkeypatch.setattr(jobs, "_is_connected", lambda _: world.is_connected)
    monkeypatch.setattr(shared_jobs, "_START_DELAY_S", 0)
    return world


@pytest.fixture
def work(world):
    work = SteppedWork()
    yield work
    work.end()


def page():
    import streamlit as st

    from pages.ui import jobs, shell

    state = st.session_state
    if state["page"] != "Tune":
        shell.start(state["page"])
    elif state["is_requested"]:
        state["seen"] = jobs.on_request("slot", state["inputs"], state["work"], "Start")
    else:
        state["seen"] = jobs.watch("slot", state["inputs"], state["work"])


def started(work, is_requested=True):
    app = AppTest.from_function(page, default_timeout=PATIENCE_S)
    for key, value in {"page": "Tune", "work": work, "inputs": work.inputs, "is_requested": is_requested}.items():
        app.session_state[key] = value
    rerun(app)
    if is_requested:
        app.button("slot-start").click()
    return rerun(app)


def seen(app):
    progress = rerun(app).session_state["seen"]
    return progress.value, progress.is_running


@pytest.mark.parametrize("is_requested", [True, False])
def test_work_goes_on_in_a_tab_that_does_not_poll(world, work, is_requested):
    app = started(work, is_requested)
    for hour in range(3):
        world.now_s += 3600
        assert work.reports(hour)
    assert (seen(app), work.starts) == ((2, True), 1)


def test_requested_work_outlasts_a_lost_connection_for_as_long_as_its_session(world, work):
    app, lifetime_s = started(work), st.get_option("server.disconnectedSessionTTL")
    for _ in range(2):  # the time away does not add up
        world.is_connected = False
        assert work.reports("dropped")
        world.now_s += lifetime_s - 1
        assert work.reports("away")
        assert (seen(app), work.starts) == (("away", True), 1)
    assert work.reports("closed")
    world.now_s += lifetime_s + 1
    assert not work.reports("expired")


def test_automatic_work_stops_soon_after_its_tab_closes_and_starts_again_if_it_returns(world, work):
    app = started(work, is_requested=False)
    world.is_connected = False
    assert work.reports(1)
    world.now_s += 30
    assert not work.reports(2)
    rerun(app)
    assert work.reports(3)
    assert (seen(app), work.starts) == ((3, True), 2)


def test_work_stops_when_its_session_is_discarded(work):
    app = started(work)
    assert work.reports(1)
    del app.session_state["jobs"]
    gc.collect()
    assert not work.reports(2)


@pytest.mark.parametrize("is_requested", [True, False])
def test_only_requested_work_outlasts_a_visit_to_another_page(work, is_requested, monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)  # this script has no pages beside it
    app = started(work, is_requested)
    assert work.reports(1)
    app.session_state["page"] = "Learn"
    rerun(app)
    assert work.reports(2) == is_requested


def test_sessions_share_a_job_until_the_last_one_stops(work):
    first, second, third = (started(work) for _ in range(3))
    assert work.reports(1)
    assert [seen(app) for app in (first, second, third)] == [(1, True)] * 3

    first.button("slot-stop").click().run()
    second.session_state["inputs"] = "others"
    rerun(second)
    assert work.reports(2)
    assert [seen(app) for app in (first, second, third)] == [(1, False), (None, False), (2, True)]

    first.button("slot-start").click().run()
    assert (seen(first), work.starts) == ((2, True), 1)
    for app in (first, third):
        app.button("slot-stop").click().run()
    assert not work.reports(3)
    assert seen(third) == (2, False)
