"""Work in a child Python, which has the same source and ends with its parent.

A child can be stopped at any moment, can be held to limits on time and memory, and takes nothing with it if it crashes.
"""

import contextlib
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeVar, cast

from cztqd_core.base.errors import InputError

_Answer = TypeVar("_Answer")
_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_POLL_S = 0.1
_WORKER = "cztqd_core.base.child_main"
OUT_OF_MEMORY = 3  # the child's exit status


@dataclass(frozen=True)
class Priority:
    niceness: int
    windows_class: int


NORMAL = Priority(0, 0)
LOW = Priority(10, getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0))
LOWEST = Priority(19, getattr(subprocess, "IDLE_PRIORITY_CLASS", 0))


@dataclass(frozen=True)
class Allowance:
    """What a child may use. Only Linux enforces the limit on memory."""

    seconds: float
    megabytes: float  # beyond what Python and this package take by themselves


class Queue:
    """Lets a few threads work at once. The others wait their turn, in order of arrival."""

    def __init__(self, most_at_once: int) -> None:
        self.most_at_once = most_at_once
        self._tickets: list[object] = []
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def turn(self, while_queued: Callable[[int], object]) -> Iterator[None]:
        """`while_queued` gets the place in the queue, from 1. If it raises, the place is given up."""
        ticket = object()
        with self._lock:
            self._tickets.append(ticket)
        try:
            while True:
                with self._lock:
                    place = self._tickets.index(ticket) + 1 - self.most_at_once
                if place <= 0:
                    break
                while_queued(place)
                time.sleep(_POLL_S)
            yield
        finally:
            with self._lock:
                self._tickets.remove(ticket)


def _search_path() -> str:
    """This process's own, without the working directory, where any file could pose as a library."""
    folders = [Path(entry).resolve() for entry in sys.path]
    if _SOURCE_ROOT not in folders:
        folders.insert(0, _SOURCE_ROOT)
    working_directory = Path.cwd().resolve()
    return os.pathsep.join(str(each) for each in folders if each == _SOURCE_ROOT or each != working_directory)


def start(
    module: str, *arguments: str, priority: Priority, stdout: int | None = None, stderr: int | None = None
) -> subprocess.Popen[bytes]:
    """The module should call `exit_with_parent`. Closing the child's standard input then ends it."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],  # without -P, Python searches the working directory first
        env=os.environ | {"PYTHONPATH": _search_path(), "OPENBLAS_NUM_THREADS": "1"},  # each thread reserves memory
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        creationflags=priority.windows_class,
    )
    if hasattr(os, "setpriority"):
        with contextlib.suppress(OSError):  # the child may have inherited a lower priority, which it cannot raise
            os.setpriority(os.PRIO_PROCESS, process.pid, priority.niceness)
    return process


def _exchange(process: subprocess.Popen[bytes], request: object) -> bytes:
    """`communicate` will not do, because it closes standard input."""
    to_child = cast(IO[bytes], process.stdin)
    try:
        pickle.dump(request, to_child, pickle.HIGHEST_PROTOCOL)
        to_child.flush()
    except OSError:  # the child has died, and its exit status says how
        with contextlib.suppress(OSError):
            to_child.close()  # drops what is unsent, which would fail again later
    reply = cast(IO[bytes], process.stdout).read()
    process.wait()
    return reply


def call(
    task: Callable[[], _Answer],
    *,
    what: str,
    priority: Priority = NORMAL,
    allowance: Allowance | None = None,
    while_waiting: Callable[[], object] = lambda: None,
    advice: str = "try again later, or look for the cause in the server's log",
) -> _Answer:
    """The result of `task`, which is a module's function or a `functools.partial` of one. An `InputError` passes on.

    The task and its result travel as pickles between our own two processes. If the child dies or overruns, the
    `InputError` names the work by `what`, and ends with `advice`. If `while_waiting` raises, the child is stopped.
    """
    try:
        process = start(_WORKER, priority=priority, stdout=subprocess.PIPE)
    except OSError as error:
        raise InputError(f"{what} could not start its process ({error.strerror}): try again later") from None
    seconds = allowance.seconds if allowance else math.inf
    deadline = time.monotonic() + seconds
    with process, ThreadPoolExecutor(1) as courier:  # a full pipe blocks, and this thread must stay free to stop
        try:
            exchange = courier.submit(_exchange, process, (task, allowance))
            while not wait([exchange], _POLL_S).done:
                while_waiting()
                if time.monotonic() > deadline:
                    raise InputError(f"{what} was stopped after {seconds:.0f} s, which is its limit: {advice}")
        finally:
            process.kill()
    if process.returncode == OUT_OF_MEMORY:
        limit = f"its limit of {allowance.megabytes:.0f} MB" if allowance else "is free"
        raise InputError(f"{what} needs more memory than {limit}: {advice}")
    if process.returncode or not exchange.result():
        raise InputError(f"{what} ended without an answer (exit status {process.returncode}): {advice}")
    reply = pickle.loads(exchange.result())
    if isinstance(reply, InputError):
        raise reply
    return cast(_Answer, reply)


def exit_with_parent() -> None:
    """In the child: end the process once the pipe from the parent closes, as it does however the parent ends.

    The pipe first moves off standard input. On Windows, NumPy's and SciPy's libraries inspect standard input as they
    load, and would wait there behind a read in progress.
    """
    pipe = os.dup(sys.stdin.fileno())
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())

    def watch() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
