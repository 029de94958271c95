"""Spreading work over the cores. The kernels release the GIL, so threads are enough."""

import contextlib
import functools
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, as_completed, wait
from typing import TypeVar

from cztqd_core.base import blas
from cztqd_core.base.errors import CancelledError, not_allowed

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
_BACKGROUND_NICENESS = 10
_LONGEST_PAUSE_S = 0.1  # a few slider steps; jobs must advance on a server that is never idle
_PRIORITY_S = 0.5  # a step that takes longer is no longer a slider's, and must not hold up other people's jobs


class _ThreadState(threading.local):
    stop: threading.Event | None = None  # set in background jobs, and in the workers that serve them
    is_worker = False


_state = _ThreadState()
_priority_ends: list[float] = []  # for each thread in the foreground, on the monotonic clock
_foreground_changed = threading.Condition()


def thread_count() -> int:
    """CZTQD_THREADS, or every core that this process may use."""
    if text := os.environ.get("CZTQD_THREADS"):
        if not text.isdecimal() or not 1 <= int(text) <= 1024:
            raise not_allowed("CZTQD_THREADS", text, "a whole number from 1 to 1024")
        return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _yield_to_foreground() -> None:
    if sys.platform == "linux":  # elsewhere niceness belongs to the whole process
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _BACKGROUND_NICENESS)


def _start_worker(is_background: bool) -> None:
    _state.is_worker = True
    if is_background:
        _yield_to_foreground()


@functools.cache
def _pool(threads: int, is_background: bool, process_id: int) -> Executor:
    """Two pools, so that a slider never queues behind Monte Carlo. A forked process needs its own."""
    return ThreadPoolExecutor(threads, "cztqd", _start_worker, (is_background,))


@contextlib.contextmanager
def background(stop: threading.Event) -> Iterator[None]:
    """Work started in this block goes to low-priority threads, and raises `CancelledError` once `stop` is set."""
    _state.stop = stop
    try:
        yield
    finally:
        _state.stop = None


@contextlib.contextmanager
def ahead_of_queue() -> Iterator[None]:
    """For a short job that someone waits for: it stays on this thread, and not behind the long ones in the pool."""
    was_worker, _state.is_worker = _state.is_worker, True
    try:
        yield
    finally:
        _state.is_worker = was_worker


@contextlib.contextmanager
def foreground() -> Iterator[None]:
    """Background work pauses at its checkpoints during the first moment of this block.

    Low priority is not enough. The Python between two kernels holds the GIL, and NumPy gives the GIL up so often that a
    slider step would wait for it hundreds of times.
    """
    ends = time.monotonic() + _PRIORITY_S
    with _foreground_changed:
        _priority_ends.append(ends)
    try:
        yield
    finally:
        with _foreground_changed:
            _priority_ends.remove(ends)
            _foreground_changed.notify_all()


def _is_foreground_clear() -> bool:
    return max(_priority_ends, default=0.0) <= time.monotonic()


def checkpoint() -> None:
    if _state.stop is None:
        return
    if _priority_ends:
        with _foreground_changed:
            _foreground_changed.wait_for(_is_foreground_clear, _LONGEST_PAUSE_S)
    if _state.stop.is_set():
        raise CancelledError


def _call(stop: threading.Event | None, function: Callable[[_Item], _Answer], item: _Item) -> _Answer:
    _state.stop = stop
    checkpoint()
    return function(item)


def in_order(submit: Callable[[_Item], "Future[_Answer]"], items: Iterable[_Item], *, window: int) -> Iterator[_Answer]:
    """Yield results in order with at most `window` items in flight, which bounds memory and shares the pool fairly."""
    pending: deque[Future[_Answer]] = deque()
    try:
        for item in items:
            pending.append(submit(item))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _as_ready(
    submit: Callable[[_Item], "Future[_Answer]"], items: Iterable[_Item], *, window: int
) -> Iterator[_Answer]:
    """As `in_order`, but each result comes when it is ready."""
    pending: set[Future[_Answer]] = set()
    try:
        for item in items:
            pending.add(submit(item))
            if len(pending) >= window:
                done, pending = wait(pending, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in done)
        yield from (future.result() for future in as_completed(pending))
    finally:
        for future in pending:
            future.cancel()


def _on_all_cores(
    collect: Callable[..., Iterator[_Answer]], function: Callable[[_Item], _Answer], items: Iterable[_Item]
) -> Iterator[_Answer]:
    stop, threads = _state.stop, thread_count()
    if _state.is_worker or (threads == 1 and stop is None):
        return (_call(stop, function, item) for item in items)
    function = blas.with_callers_limit(function)
    pool = _pool(threads, stop is not None, os.getpid())
    return collect(lambda item: pool.submit(_call, stop, function, item), items, window=2 * threads)


def imap(function: Callable[[_Item], _Answer], items: Iterable[_Item]) -> Iterator[_Answer]:
    """`map` on all cores. Inside a worker it runs in place, so nested use cannot deadlock."""
    return _on_all_cores(in_order, function, items)


def imap_unordered(function: Callable[[_Item], _Answer], items: Iterable[_Item]) -> Iterator[_Answer]:
    """`imap` for items of very uneven cost: answers come as they are ready, so no core waits behind a slow one."""
    return _on_all_cores(_as_ready, function, items)
