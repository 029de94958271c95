"""Keeping NumPy's and SciPy's linear algebra on one thread while this package works.

Its matrices are small, and its own threads already fill the cores. BLAS threads then only spin against them, which
was measured to cost up to four times the run time. The user's own setting returns afterwards.
"""

import contextlib
import functools
import sys
import threading
from collections.abc import Iterator
from typing import Any

_lock = threading.Lock()
_limits: list[Any] = []  # one for each block in progress; the first remembers the user's setting


@functools.cache
def _controller(scipy_is_loaded: bool) -> Any:
    """Finding the libraries takes milliseconds, so it is done again only once SciPy has brought its own."""
    from threadpoolctl import ThreadpoolController  # noqa: PLC0415 - not needed for the command's help

    return ThreadpoolController()


def _limit() -> Any:
    """threadpoolctl obeys only the thread that set a limit, until that thread leaves a `with`. Here any may be last."""
    controller = _controller("scipy.linalg" in sys.modules)
    limit = controller.limit(limits=1, user_api="blas")
    with controller.limit(limits=1, user_api="blas"):
        return limit


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    with _lock:
        _limits.append(None if _limits else _limit())
    try:
        yield
    finally:
        with _lock, _limits.pop() or contextlib.nullcontext():
            pass  # leaving the first block's limit restores the user's setting
