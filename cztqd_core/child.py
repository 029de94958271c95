"""Running one of this package's modules in a child Python, which has the same source and ends with its parent."""

import contextlib
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, cast

from cztqd_core.errors import InputError

_SOURCE_ROOT = Path(__file__).resolve().parents[1]
_POLL_S = 0.1


@dataclass(frozen=True)
class Priority:
    niceness: int
    windows_class: int


NORMAL = Priority(0, 0)
LOW = Priority(10, getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0))
LOWEST = Priority(19, getattr(subprocess, "IDLE_PRIORITY_CLASS", 0))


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
    """The module should call `exit_with_parent` or `answer`. Closing the child's standard input then ends it."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],  # without -P, Python searches the working directory first
        env=os.environ | {"PYTHONPATH": _search_path()},
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        creationflags=priority.windows_class,
    )
    if hasattr(os, "setpriority"):
        with contextlib.suppress(OSError):  # the child may have inherited a lower priority, which it cannot raise
            os.setpriority(os.PRIO_PROCESS, process.pid, priority.niceness)
    return process


def _exchange(process: subprocess.Popen[bytes], request: bytes) -> bytes:
    """`communicate` will not do, because it closes standard input."""
    to_child = cast(IO[bytes], process.stdin)
    try:
        to_child.write(request)
        to_child.flush()
    except OSError:  # the child has died, and its exit status says how
        with contextlib.suppress(OSError):
            to_child.close()  # drops what is unsent, which would fail again later
    reply = cast(IO[bytes], process.stdout).read()
    process.wait()
    return reply


def ask(module: str, task: Any, while_waiting: Callable[[], object], *, what: str, priority: Priority) -> Any:
    """What a module that calls `answer` makes of `task`. Both travel as JSON, and `what` names the work in messages.

    If `while_waiting` raises, the child is stopped.
    """
    request = json.dumps(task).encode() + b"\n"
    try:
        process = start(module, priority=priority, stdout=subprocess.PIPE)
    except OSError as error:
        raise InputError(f"{what} could not start its process ({error.strerror}): try again later") from None
    with process, ThreadPoolExecutor(1) as courier:  # a full pipe blocks, and this thread must stay free to stop
        try:
            exchange = courier.submit(_exchange, process, request)
            while not wait([exchange], _POLL_S).done:
                while_waiting()
        finally:
            process.kill()
    if process.returncode or not exchange.result():
        raise InputError(
            f"{what} ended without an answer (exit status {process.returncode}), as it does when memory runs out: "
            "try again later, or look for the cause in the server's log"
        )
    reply = json.loads(exchange.result())
    if "refusal" in reply:
        raise InputError(reply["refusal"])
    return reply["answer"]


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


def answer(work: Callable[[Any], Any]) -> None:
    """In the child: do the task that `ask` sent. An `InputError` is raised again in the parent."""
    request = sys.stdin.buffer.readline()
    if not request.endswith(b"\n"):  # the parent has ended already
        sys.exit(1)
    exit_with_parent()
    try:
        with contextlib.redirect_stdout(sys.stderr):  # what a library prints must not spoil the reply
            reply = {"answer": work(json.loads(request))}
    except InputError as error:
        reply = {"refusal": str(error)}
    print(json.dumps(reply))
