"""Keeping NumPy's and SciPy's linear algebra on one thread while this package works.

Its matrices are small, and its own threads already fill the cores. BLAS threads then only spin against them, which
was measured to cost up to four times the run time. The user's own setting returns afterwards.

The usual OpenBLAS has one limit for the process, while MKL and OpenBLAS with OpenMP have one for each thread. Which
kind a library has also depends on the system and on threadpoolctl's version, so both kinds are always set:

1. The first block sets a limit from a passing thread, and the last block lifts it from another. Only a limit for the
   whole process outlives such a thread.
2. Each block sets and restores a limit on its own thread. That changes nothing where the first step has taken effect.
"""

import contextlib
import functools
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")

_lock = threading.Lock()
_threads_in_blocks: list[threading.Thread] = []  # an entry for each block in progress
_process_limits: dict[Any, Any] = {}  # by controller; each remembers the setting before it


@functools.cache
def _controller(scipy_is_loaded: bool) -> Any:
    """Finding the libraries takes milliseconds, so it is done again only once SciPy has brought its own."""
    from threadpoolctl import ThreadpoolController  # noqa: PLC0415 - not needed for the command's help

    return ThreadpoolController().select(user_api="blas")


def _limit(controller: Any) -> Any:
    """threadpoolctl obeys only the thread that set a limit, until that thread leaves a `with`. Here any may be next."""
    limit = controller.limit(limits=1)
    with controller.limit(limits=1):
        return limit


def _lift(limit: Any) -> None:
    with limit:
        pass  # leaving restores the setting that the limit found


def _on_a_passing_thread(function: Callable[[_Item], _Answer], item: _Item) -> _Answer:
    with ThreadPoolExecutor(1) as passing:
        return passing.submit(function, item).result()


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    thread = threading.current_thread()
    with _lock:
        controller = _controller("scipy.linalg" in sys.modules)
        if controller not in _process_limits:
            _process_limits[controller] = _on_a_passing_thread(_limit, controller)
        own_limit = _limit(controller)
        _threads_in_blocks.append(thread)
    try:
        yield
    finally:
        with _lock:
            _threads_in_blocks.remove(thread)
            _lift(own_limit)
            while _process_limits and not _threads_in_blocks:
                _, newest_limit = _process_limits.popitem()
                _on_a_passing_thread(_lift, newest_limit)


def with_callers_limit(function: Callable[[_Item], _Answer]) -> Callable[[_Item], _Answer]:
    """For work that goes to another thread: it runs inside `one_thread` there if the caller is inside it now."""
    with _lock:
        is_limited = threading.current_thread() in _threads_in_blocks
    return one_thread()(function) if is_limited else function
