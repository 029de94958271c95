"""The child's side of `child.call`: it takes one task from standard input, and writes the reply to standard output."""

import contextlib
import math
import os
import pickle
import re
import sys
from pathlib import Path

from cztqd_core.base import child
from cztqd_core.base.errors import InputError


def _limit_resources(allowance: child.Allowance) -> None:
    """The parent keeps the time. The limit on processor time is for a child stuck in C after its parent has died."""
    if sys.platform == "win32":
        return
    import resource  # noqa: PLC0415 - Windows has none

    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: math.ceil(2 * allowance.seconds)}
    if sys.platform == "linux":
        with contextlib.suppress(OSError):  # without /proc, the memory in use is not known
            used_kb = int(re.findall(r"VmData:\s*(\d+)", Path("/proc/self/status").read_text())[0])
            limits[resource.RLIMIT_DATA] = 1024 * used_kb + int(1e6 * allowance.megabytes)
    for kind, limit in limits.items():
        with contextlib.suppress(ValueError):  # a lower limit was inherited
            resource.setrlimit(kind, (limit, limit))


def _main() -> None:
    try:
        task, allowance = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):  # the parent has ended already
        sys.exit(1)
    child.exit_with_parent()
    if allowance:
        _limit_resources(allowance)
    try:
        with contextlib.redirect_stdout(sys.stderr):  # what a library prints must not spoil the reply
            try:
                reply = task()
            except InputError as error:
                reply = error
        pickle.dump(reply, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    except MemoryError:
        os._exit(child.OUT_OF_MEMORY)


if __name__ == "__main__":
    _main()
