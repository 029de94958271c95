import contextlib

import pytest

from cztqd_core import InputError
from cztqd_core.studies import cross_check
from tests import apptest


@pytest.mark.parametrize("section", ["hardware", "apparatus", "export", "waveform"])
def test_the_lab_page_with_two_photons_and_hardware(section):
    query = {"excitation": "quadrupole", "protocol": "levine-pichler", "hardware.rise_time_ns": 4, "noise.shots": 4}
    app = apptest.finish(apptest.open_page("pages/lab.py", section=section, **query))
    assert not app.error
    assert section != "export" or any("one-photon gates only" in each.value for each in app.text)


def cross_checking():
    app = apptest.finish(apptest.open_page("pages/lab.py", section="export", noise__shots=0))
    app.button(key="cross-check-start").click()
    return apptest.rerun(app)


@pytest.fixture
def refusing_qutip(monkeypatch):
    def refuse(*_, **__):
        raise InputError("QuTiP refuses")

    monkeypatch.setattr(cross_check.child, "call", refuse)


@pytest.mark.usefixtures("refusing_qutip")
def test_a_job_that_is_refused_shows_why_and_fails_a_test_that_does_not_expect_it():
    app = apptest.finish(cross_checking(), allow_job_errors=True)
    assert "QuTiP refuses" in apptest.notes(app)
    with pytest.raises(AssertionError, match="QuTiP refuses"):
        apptest.finish(app)


@pytest.mark.usefixtures("refusing_qutip")
def test_a_cross_check_on_a_busy_server_says_that_it_waits_and_can_be_stopped():
    with contextlib.ExitStack() as others:
        for _ in range(cross_check.QUEUE.most_at_once):
            others.enter_context(cross_check.QUEUE.turn(lambda _: None))
        app = cross_checking()
        apptest.finish(app, until=lambda: "waiting its turn" in apptest.notes(app))
        assert "number 1 in the queue" in apptest.notes(app)
        app.button(key="cross-check-stop").click()
        assert "waiting its turn" not in apptest.notes(apptest.finish(apptest.rerun(app)))
