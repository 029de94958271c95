"""The server's background jobs. Sessions that ask for the same work share one job, which runs while any wants it."""

import logging
import threading
import time
import weakref
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from cachetools import LRUCache

from cztqd_core.base import parallel
from cztqd_core.base.errors import CancelledError, InputError

_START_DELAY_S = 0.3  # a slider that is still moving cancels the job before it has cost anything
_PAUSE_S = 0.3  # renewed by each step of a drag
_PAUSE_CHECK_S = 0.05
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
_running: dict[Hashable, "_Job"] = {}
_finished: LRUCache[Hashable, Progress[Any]] = LRUCache(_MOST_RESULTS)
_lock = threading.Lock()  # guards both, and each job's claims


def running_count() -> int:
    return len(_running)


class _Job:
    def __init__(self, key: Hashable, work: Work[Any], keep_result: bool, delay_s: float) -> None:
        self.key, self.keep_result = key, keep_result
        self.claims: weakref.WeakSet[Claim] = weakref.WeakSet()  # a session that is discarded takes its claims along
        self.progress: Progress[Any] = Progress()
        self.stop = threading.Event()
        threading.Thread(target=self._run, args=(work, delay_s), daemon=True, name="cztqd-job").start()

    def stop_if_unwanted(self) -> None:
        with _lock:
            if _running.get(self.key) is self and not any(claim.is_wanted() for claim in self.claims):
                del _running[self.key]
                self.stop.set()

    def _is_paused(self) -> bool:
        with _lock:
            return min((claim.paused_until for claim in self.claims), default=0.0) > time.monotonic()

    def _report(self, fraction: float, value: object) -> None:
        self.stop_if_unwanted()
        while self._is_paused():
            self.stop.wait(_PAUSE_CHECK_S)
        parallel.checkpoint()
        self.progress = Progress(value, min(fraction, 1.0))

    def _run(self, work: Work[Any], delay_s: float) -> None:
        if self.stop.wait(delay_s):
            return
        try:
            with parallel.background(self.stop):
                work(self._report)
        except CancelledError:
            return
        except InputError as error:
            self._end(replace(self.progress, is_running=False, error=str(error)))
        except Exception:  # else the page would wait for ever
            logging.getLogger(__name__).exception("background job failed")
            self._end(Progress(is_running=False, error="This calculation failed; the server's log says why."))
        else:
            self._end(replace(self.progress, fraction=1.0, is_running=False))

    def _end(self, outcome: Progress[Any]) -> None:
        with _lock:
            if self.stop.is_set():  # the work may have been cut short, and another job may hold the key by now
                return
            del _running[self.key]
            self.progress = outcome
            if self.keep_result and not outcome.error:
                _finished[self.key] = outcome


class Claim:
    """One session's share in the work for `key`: a known result, the job that is under way, or else a new job.

    The job asks `is_wanted`, from its own thread, whenever it reports.
    """

    def __init__(
        self, key: Hashable, work: Work[Any], is_wanted: Callable[[], bool], *, keep_result: bool, at_once: bool = False
    ) -> None:
        self.key, self.is_wanted = key, is_wanted
        self.paused_until = 0.0
        self._source: _Job | Progress[Any]
        with _lock:
            if key in _finished:
                self._source = _finished[key]
                return
            if key not in _running:
                _running[key] = _Job(key, work, keep_result, 0 if at_once else _START_DELAY_S)
            self._source = _running[key]
            self._source.claims.add(self)

    @property
    def progress(self) -> Progress[Any]:
        return self._source.progress if isinstance(self._source, _Job) else self._source

    @property
    def has_lapsed(self) -> bool:
        """Whether the job gave up because no session wanted it."""
        return isinstance(self._source, _Job) and self._source.stop.is_set()

    def pause(self) -> None:
        """Let the job rest for a moment at its next report, unless another session is waiting for it."""
        self.paused_until = time.monotonic() + _PAUSE_S

    def release(self) -> None:
        """Keep what has been found so far, and leave the job to the other sessions, if there are any."""
        job = self._source
        if isinstance(job, _Job):
            self._source = replace(job.progress, is_running=False)
            with _lock:
                job.claims.discard(self)
            job.stop_if_unwanted()
