"""Files from a browser are read in child processes, a few at a time."""

import contextlib

import pytest

from cztqd_core.base import child
from pages.ui import uploads
from tests import apptest
from tests.support import LAB_FILES

QUICK = {"noise.shots": 0, "pulse.width": 0.3}
SQUARE = b"time_ns,omega_mhz\n0,10\n80,10\n"


def upload(app, key, content):
    app.file_uploader(key).set_value(("file.csv", content, "text/csv"))
    return apptest.rerun(app)


def finish(app):
    return apptest.finish(app, until=lambda: bool(app.error or apptest.tiles(app)))


def with_a_waveform():
    app = finish(upload(apptest.open_page("pages/lab.py", section="waveform", **QUICK), "waveform_file", SQUARE))
    assert apptest.tiles(app)["time"] == "0.08"
    return app


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one_byte.mat", "nested.mat", "bz.npz"])
def test_a_damaged_file_gets_a_message_and_loses_nothing(name):
    app = upload(with_a_waveform(), "waveform_file", (LAB_FILES / "damaged" / name).read_bytes())
    apptest.finish(app, until=lambda: bool(app.error))
    assert "Not read" in app.error[0].value
    assert apptest.tiles(app)["time"] == "0.08"
    assert app.session_state["session"].scenario.pulse.width == 0.3


def test_a_reader_that_overruns_is_stopped(monkeypatch, children):
    monkeypatch.setattr(uploads, "allowance_for", lambda _: child.Allowance(0.01, 500))
    app = finish(upload(apptest.open_page("pages/lab.py", section="waveform", **QUICK), "waveform_file", SQUARE))
    assert "reading the file was stopped" in app.error[0].value
    assert children
    assert all(process.returncode is not None for process in children)


def test_a_file_waits_its_turn_while_the_page_answers():
    app = apptest.open_page("pages/errors.py", section="laser", **QUICK)
    with contextlib.ExitStack() as others:
        for _ in range(uploads.QUEUE.most_at_once):
            others.enter_context(uploads.QUEUE.turn(lambda _: None))
        upload(app, "spectrum_file_0", (LAB_FILES / "analyser_dbm.csv").read_bytes())
        apptest.finish(app, until=lambda: "number 1 in the queue" in apptest.notes(app))
        assert "frequency-noise" in apptest.charts(app)
    apptest.finish(app, until=lambda: len(app.radio) > 1)
    assert [each.value for each in app.radio] == ["bell", "Hz", "dBm", None]


def test_a_scenario_is_parsed_in_a_child(children):
    app = upload(apptest.open_page("pages/learn.py", lesson="glossary"), "scenario_file", b"pulse.width = 0.4")
    assert app.session_state["session"].scenario.pulse.width == 0.4
    assert any("cztqd_core.base.child_main" in process.args for process in children)
