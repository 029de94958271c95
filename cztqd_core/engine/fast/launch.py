"""The one door to the compiled kernels. Numba is slow to import, so it is imported when they are first needed."""

import threading
from typing import Any

from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import cache  # noqa: F401 - notes the source now, before an upgrade can change it
from cztqd_core.engine.fast.program import Carried, Program

_import_lock = threading.Lock()  # Numba's modules import each other in circles, which is safe in one thread only
_level_counts_run: set[int] = set()


def _kernel() -> Any:
    with _import_lock:
        from cztqd_core.engine.fast import kernels  # noqa: PLC0415
    return kernels.solve


def adjoint_kernels() -> Any:
    with _import_lock:
        from cztqd_core.engine.fast import adjoint  # noqa: PLC0415
    return adjoint


def solve(levels: str, program: Program, carried: Carried, shots: Reals, out: Reals, longest_visit: int) -> None:
    """Run `kernels.solve`. The first call for a number of levels compiles it, or reads it from the cache."""
    _kernel()((0,) * len(levels), program, carried, shots, out, longest_visit)
    _level_counts_run.add(len(levels))


def can_cache() -> bool:
    return _kernel().stats.cache_path is not None


def is_cached(levels: str) -> bool:
    kernel = _kernel()
    from cztqd_core.engine.fast.compiler import cached_signatures  # noqa: PLC0415

    return any(len(signature[0]) == len(levels) for signature in cached_signatures(kernel))


def has_run(levels: str) -> bool:
    return len(levels) in _level_counts_run
