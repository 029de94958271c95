"""Slow work in the background: it reports as it goes, and stops when nobody is waiting for it."""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import streamlit as st
from cachetools import LRUCache

from cztqd_core import Scenario, parallel
from cztqd_core.engine.fast import FastEngine
from cztqd_core.errors import CancelledError, InputError
from cztqd_core.fidelity.calibration import calibrate
from cztqd_core.fidelity.monte_carlo import check_work

MAX_STEPS = 6e8  # per job: about a minute of one core, since a server may be shared by a class
_START_DELAY_S = 0.3  # a slider that is still moving cancels the job before it has cost anything
_ABANDONED_AFTER_S = 8.0
_MOST_RESULTS = 200

_Value = TypeVar("_Value")
Report = Callable[[float, _Value], None]  # takes the fraction done and the result so far; raises if cancelled
Work = Callable[[Report[_Value]], object]


@dataclass(frozen=True)
class Progress(Generic[_Value]):
    value: _Value | None = None
    fraction: float = 0.0
    is_running: bool = True
    error: str = ""


# A result is a function of its key alone, so sessions can share it.
_finished: LRUCache[Hashable, Progress[Any]] = LRUCache(_MOST_RESULTS)
_finished_lock = threading.Lock()


class _Job:
    def __init__(self, key: Hashable, work: Work[Any], share: bool) -> None:
        self.share = share
        self.key, self.stop, self.asked_at = key, threading.Event(), time.monotonic()
        self.progress: Progress[Any] = Progress()
        self.is_stopped_by_user = False
        threading.Thread(target=self._run, args=(work,), daemon=True, name="cztqd-job").start()

    def _report(self, fraction: float, value: object) -> None:
        if time.monotonic() - self.asked_at > _ABANDONED_AFTER_S:
            self.stop.set()
        parallel.checkpoint()
        self.progress = Progress(value, min(fraction, 1.0))

    def _run(self, work: Work[Any]) -> None:
        if self.stop.wait(_START_DELAY_S):
            return
        try:
            with parallel.background(self.stop):
                work(self._report)
        except CancelledError:
            return
        except InputError as error:
            self.progress = replace(self.progress, is_running=False, error=str(error))
        except Exception:  # else the page would wait for ever
            logging.getLogger(__name__).exception("background job failed")
            self.progress = Progress(is_running=False, error="This calculation failed; the server's log says why.")
        else:
            self.progress = replace(self.progress, fraction=1.0, is_running=False)
            if self.share:
                with _finished_lock:
                    _finished[self.key] = self.progress


def check_size(scenario: Scenario, runs: int) -> None:
    """Refuse a job of this many Monte Carlo runs if it is too large for a shared server."""
    check_work(runs * FastEngine().work(calibrate(scenario).on(scenario)), scenario.noise.shots, MAX_STEPS)


def _jobs() -> dict[str, _Job]:
    jobs: dict[str, _Job] = st.session_state.setdefault("jobs", {})
    return jobs


def watch(slot: str, inputs: Hashable, work: Work[_Value], *, share: bool = True) -> Progress[_Value]:
    """The progress of the work for exactly these inputs. Work in this slot for any others is cancelled.

    Large results should not `share` the server's cache.
    """
    key, job = (slot, inputs), _jobs().get(slot)
    if job and job.key == key and job.is_stopped_by_user:
        return replace(job.progress, is_running=False)
    if job and (job.key != key or job.stop.is_set()):
        cancel(slot)
        job = None
    if job is None:
        with _finished_lock:
            if key in _finished:
                return _finished[key]
        job = _jobs()[slot] = _Job(key, work, share)
    job.asked_at = time.monotonic()
    return job.progress


def on_request(slot: str, inputs: Hashable, work: Work[_Value], label: str) -> Progress[_Value]:
    """Like `watch`, behind a start button and a stop button. Stopping keeps what has been found."""
    requests: dict[str, Hashable] = st.session_state.setdefault("requests", {})

    def start() -> None:
        cancel(slot)
        requests[slot] = inputs

    def stop() -> None:
        if job := _jobs().get(slot):
            job.is_stopped_by_user = True
            job.stop.set()

    if requests.get(slot) == inputs:
        progress = watch(slot, inputs, work)
    else:
        cancel(slot)
        requests.pop(slot, None)
        progress = Progress(is_running=False)
    st.button(label, key=f"{slot}-start", type="primary", on_click=start, disabled=progress.is_running)
    st.button("Stop", key=f"{slot}-stop", on_click=stop, disabled=not progress.is_running)
    return progress


def cancel(slot: str) -> None:
    if job := _jobs().pop(slot, None):
        job.stop.set()


def cancel_running() -> None:
    for slot, job in list(_jobs().items()):
        if job.progress.is_running and not job.is_stopped_by_user:
            cancel(slot)
