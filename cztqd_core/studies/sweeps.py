"""A scenario over a grid of values."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import Any

from cztqd_core import parallel
from cztqd_core.errors import InputError
from cztqd_core.scenario import Scenario, spec_of
from cztqd_core.studies.simulation import simulate

MAX_POINTS = 100_000
_IN_FLIGHT = 256  # on an executor of unknown size


def _row(point: tuple[Scenario, tuple[str, ...]]) -> dict[str, Any]:
    scenario, keys = point
    summary = simulate(scenario).summary()
    figures = {name: value for name, value in summary.items() if value is None or isinstance(value, float)}
    return {key: scenario[key] for key in keys} | figures | summary["conditions"]


def sweep(
    scenario: Scenario, vary: Mapping[str, Iterable[object]], *, executor: Executor | None = None
) -> Iterator[dict[str, Any]]:
    """Yield one row per point of the grid, in order, with the last key varying fastest.

    Every value is checked before any work starts. Rows are the same on any executor.

    >>> rows = sweep(Scenario({"noise.shots": 0}), {"pulse.duration_us": [0.03, 0.06]})
    >>> [row["gate_time_us"] for row in rows]
    [0.12, 0.24]
    """
    axes = {
        key: [spec_of(key).check(key, value) for value in itertools.islice(values, MAX_POINTS + 1)]
        for key, values in vary.items()
    }
    if not 1 <= (count := math.prod(map(len, axes.values()))) <= MAX_POINTS:
        raise InputError(f"a sweep of {count} points is not allowed: it must have from 1 to {MAX_POINTS}")
    kinds = list(itertools.product(*(axes.get(key, [scenario[key]]) for key in ("excitation", "protocol"))))
    for key in axes:
        if not any(spec_of(key).is_used(str(excitation), str(protocol)) for excitation, protocol in kinds):
            raise InputError(f"{key} has no effect on this excitation and protocol, so it cannot be swept")

    grid = itertools.product(*axes.values())
    points = ((scenario.with_values(dict(zip(axes, values, strict=True))), tuple(axes)) for values in grid)
    if executor is None:
        return parallel.imap(_row, points)
    return parallel.in_order(lambda point: executor.submit(_row, point), points, window=_IN_FLIGHT)
