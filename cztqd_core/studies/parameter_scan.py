"""A scenario over a grid of values."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import Any

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.drive.hardware import deliver
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.system import system_of
from cztqd_core.families import family_of
from cztqd_core.fidelity.averages.average import check_average
from cztqd_core.scenario import Scenario, spec_of
from cztqd_core.scenario.keys import is_used
from cztqd_core.scenario.spec import Value
from cztqd_core.studies.simulation import simulate

MAX_POINTS = 100_000
# Scripts may read the earlier columns by position.
_AFTER_THE_CONDITIONS = ("gate_fidelity_no_loss_decay", "gate_fidelity_no_loss_realistic")
_IN_FLIGHT = 256  # on an executor of unknown size


def _row(point: tuple[Scenario, tuple[str, ...]]) -> dict[str, Any]:
    scenario, keys = point
    result = simulate(scenario)
    figures = {name: value for name, value in result.summary().items() if value is None or isinstance(value, float)}
    last = {name: figures.pop(name) for name in _AFTER_THE_CONDITIONS} | {"warnings": result.warnings}
    return {key: scenario[key] for key in keys} | figures | vars(result.conditions) | last


def _check(scenario: Scenario) -> None:
    """Refuse what `simulate` would, without solving. Calibration changes a gate's length too little to matter."""
    family = family_of(scenario)
    asked = family.schedule(scenario, family.first_guess(scenario))
    deliver(asked, scenario.hardware)
    check_average(scenario, FastEngine().work(system_of(scenario, asked)))


def sweep(
    scenario: Scenario, vary: Mapping[str, Iterable[object]], *, executor: Executor | None = None
) -> Iterator[dict[str, Any]]:
    """Yield one row per point of the grid, in order, with the last key varying fastest.

    The whole grid is checked before any point is solved.

    Args:
        scenario: Gives every key that is not varied.
        vary: Dotted keys, each with its values; up to 100,000 points in all.
        executor: Any `concurrent.futures.Executor`; by default this machine's cores. Rows are the same on all.

    Returns:
        An iterator of dicts: the varied keys, the numbers of `Result.summary`, `c1` to `c3`, and a list of `warnings`.

    Example:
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
        if not any(is_used(key, str(excitation), str(protocol)) for excitation, protocol in kinds):
            raise InputError(f"{key} has no effect on this excitation and protocol, so it cannot be swept")

    def grid() -> Iterator[dict[str, Value]]:
        return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))

    for values in grid():
        try:
            _check(scenario.with_values(values))
        except InputError as error:
            point = ", ".join(f"{key} = {value}" for key, value in values.items())
            raise InputError(f"the sweep cannot run at {point}: {error}") from None

    points = ((scenario.with_values(values), tuple(axes)) for values in grid())
    if executor is None:
        return parallel.imap(_row, points)
    return parallel.in_order(lambda point: executor.submit(_row, point), points, window=_IN_FLIGHT)
