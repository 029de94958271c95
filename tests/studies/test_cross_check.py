import contextlib
import math
import os
import queue
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from cztqd_core import Scenario
from cztqd_core.base import child
from cztqd_core.base.errors import CancelledError
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.cross_check import cross_check
from pages.parts.lab.cross_check import MAX_CHECK_STEPS
from tests.support import HANG_GUARD_S


class Check:
    """A cross-check on a thread of its own, which goes on until it is stopped."""

    def __init__(self, threads):
        self.places = queue.SimpleQueue()
        self.is_stopped = threading.Event()
        self.outcome = threads.submit(cross_check, Scenario(), math.inf, self.while_waiting)

    def while_waiting(self, place):
        self.places.put(place)
        if self.is_stopped.is_set():
            raise CancelledError

    def next_place(self, after=None):
        place = after
        while place == after:
            place = self.places.get(timeout=HANG_GUARD_S)
        return place

    def stop(self):
        self.is_stopped.set()
        assert isinstance(self.outcome.exception(HANG_GUARD_S), CancelledError)


def test_two_checks_run_and_the_others_wait_in_order_or_leave(monkeypatch):
    def endless(task, while_waiting, **_):
        while True:
            while_waiting()
            time.sleep(0.01)

    monkeypatch.setattr(child, "call", endless)
    with ThreadPoolExecutor(5) as threads, contextlib.ExitStack() as stopping:
        checks = []
        for place in (0, 0, 1, 2, 3):
            checks.append(Check(threads))
            stopping.callback(checks[-1].is_stopped.set)
            assert checks[-1].next_place() == place
        running, _, first_waiting, second_waiting, third_waiting = checks
        first_waiting.stop()
        assert second_waiting.next_place(after=2) == 1
        assert third_waiting.next_place(after=3) == 2
        running.stop()
        assert second_waiting.next_place(after=1) == 0
        assert third_waiting.next_place(after=2) == 1


@pytest.mark.skipif(not hasattr(os, "getpriority"), reason="this system has no niceness")
def test_qutip_runs_at_low_priority(children):
    def look_and_stop(_):
        assert os.getpriority(os.PRIO_PROCESS, children[0].pid) >= 10
        raise CancelledError

    with pytest.raises(CancelledError):
        cross_check(Scenario(), math.inf, look_and_stop)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_may_be_checked_in_the_dashboard(name, monkeypatch):
    def begin(*_, **__):
        raise InterruptedError

    monkeypatch.setattr("cztqd_core.base.child.call", begin)
    with pytest.raises(InterruptedError):
        cross_check(PRESETS[name].scenario, MAX_CHECK_STEPS, lambda _: None)
