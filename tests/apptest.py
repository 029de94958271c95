"""Driving the pages with Streamlit's AppTest."""

import json
import time

from streamlit.testing.v1 import AppTest

from tests.support import HANG_GUARD_S, ROOT


def open_page(path="app.py", **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=HANG_GUARD_S)
    if path != "app.py":
        app.switch_page(path)
    app.query_params.update({key.replace("__", "."): str(value) for key, value in query.items()})
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def displays(app):
    data = [json.loads(node.proto.json)[0] for node in app.get("bidi_component")]
    return [each for each in data if "blocks" in each]


def blocks(app, kind):
    return [block for display in displays(app) for block in display["blocks"] if block["kind"] == kind]


def tiles(app):
    return {tile["name"]: tile["value"] for block in blocks(app, "tiles") for tile in block["tiles"]}


def notes(app):
    return " ".join(note["text"] for block in blocks(app, "notes") for note in block["notes"])


def charts(app):
    return {chart["name"]: chart["json"] for block in blocks(app, "charts") for chart in block["charts"]}


def job_errors(app):
    """The messages of the session's background jobs that ended in an error, by slot."""
    slots = app.session_state["jobs"] if "jobs" in app.session_state else {}  # noqa: SIM401 - it has no `get`
    return {name: slot.claim.progress.error for name, slot in slots.items() if slot.claim.progress.error}


def finish(app, until=lambda: False, *, allow_job_errors=False):
    """Rerun as the browser would, until no background work is pending. A job that ends in an error fails the test."""
    deadline = time.monotonic() + HANG_GUARD_S
    while time.monotonic() < deadline:
        is_finished = until() or not any(display["pending"] for display in displays(app))
        assert allow_job_errors or not job_errors(app), f"a background job ended in an error: {job_errors(app)}"
        if is_finished:
            return app
        time.sleep(0.2)
        rerun(app)
    raise AssertionError("the page never finished")
