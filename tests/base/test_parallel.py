import threading

import pytest

from cztqd_core.base import parallel
from cztqd_core.base.errors import CancelledError
from tests.support import HANG_GUARD_S


@pytest.mark.parametrize("imap", [parallel.imap, parallel.imap_unordered])
def test_background_work_stops_when_told(imap):
    stop, done = threading.Event(), []

    def step(index):
        done.append(index)
        stop.set()

    with parallel.background(stop), pytest.raises(CancelledError):
        list(imap(step, range(1000)))
    assert len(done) <= parallel.thread_count()


def start_background_work():
    """The event is set once the work has passed a checkpoint."""
    has_passed = threading.Event()

    def work():
        with parallel.background(threading.Event()):
            parallel.checkpoint()
        has_passed.set()

    threading.Thread(target=work).start()
    return has_passed


def test_background_work_waits_for_the_foreground(monkeypatch):
    monkeypatch.setattr(parallel, "_LONGEST_PAUSE_S", HANG_GUARD_S)
    monkeypatch.setattr(parallel, "_PRIORITY_S", HANG_GUARD_S)
    with parallel.foreground():
        has_passed = start_background_work()
        assert not has_passed.wait(0.1)
    assert has_passed.wait(HANG_GUARD_S / 2)


def test_a_long_step_loses_its_priority(monkeypatch):
    monkeypatch.setattr(parallel, "_LONGEST_PAUSE_S", HANG_GUARD_S)
    monkeypatch.setattr(parallel, "_PRIORITY_S", 0.0)
    with parallel.foreground():
        has_passed = start_background_work()
        assert has_passed.wait(HANG_GUARD_S / 2)


def test_background_work_advances_though_the_foreground_never_rests():
    with parallel.foreground(), parallel.background(threading.Event()):
        assert list(parallel.imap(abs, [-1, -2])) == [1, 2]


def test_a_job_ahead_of_the_queue_stays_on_its_thread():
    with parallel.background(threading.Event()):
        with parallel.ahead_of_queue():
            assert list(parallel.imap(lambda _: threading.get_ident(), [0])) == [threading.get_ident()]
        assert list(parallel.imap(lambda _: threading.get_ident(), [0])) != [threading.get_ident()]


def test_unordered_work_goes_on_past_a_slow_item(monkeypatch):
    monkeypatch.setenv("CZTQD_THREADS", "2")
    last_has_run = threading.Event()

    def step(index):
        if index == 49:
            last_has_run.set()
        assert index or last_has_run.wait(HANG_GUARD_S)
        return index

    assert sorted(parallel.imap_unordered(step, range(50))) == list(range(50))
