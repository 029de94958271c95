"""Compiling the remaining solvers into the cache, in a process of low priority.

Numba holds the GIL while it compiles, so a thread would make every slider sluggish. Run as a module, this file is
that process.
"""

import contextlib
import subprocess
import sys
import threading

from cztqd_core.base import child
from cztqd_core.engine.fast import loading

_PRIORITY = child.LOWEST
_PATIENCE_S = 20  # on a busy machine the process may hardly advance, and a page must not wait for that


class Precompiler:
    """Starts at most one process, which ends with this one."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._has_started = threading.Lock()

    def start(self) -> None:
        """Call after the first solver has loaded: Numba's cache is not made for two writers at once."""
        if not self._has_started.acquire(blocking=False):
            return
        missing = [each for each in loading.SOLVERS if not loading.is_cached(each)]
        if not missing or not loading.can_cache():
            return
        with contextlib.suppress(OSError):  # then the page that needs a solver compiles it
            self.process = child.start(
                __name__, *missing, priority=_PRIORITY, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            threading.Thread(target=self.process.wait, daemon=True).start()  # leaves no zombie

    def finish(self, patience_s: float = _PATIENCE_S) -> None:
        """Let a compilation under way end, rather than begin it again. Afterwards the process is gone."""
        if self.process is not None:
            try:
                self.process.wait(patience_s)
            except subprocess.TimeoutExpired:
                self.process.kill()
                self.process.wait()


if __name__ == "__main__":
    child.exit_with_parent()
    for solver in sys.argv[1:]:
        loading.load(solver)
