"""Vary keys over a grid and write one CSV row per point."""

import argparse
import contextlib
import csv
import math
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

import numpy as np
from tqdm import tqdm

from cztqd_core.base.errors import InputError, quote
from cztqd_core.cli.options import add_scenario, check_output, read_scenario, split_setting, writing
from cztqd_core.scenario import Scenario, spec_of
from cztqd_core.studies.descriptions import describe_sampling, sampling_advice
from cztqd_core.studies.parameter_scan import MAX_POINTS, sweep

_CONNECT_TIMEOUT_S = 5
_WARNINGS_PRINTED = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument(
        "--vary", action="append", required=True, metavar="KEY=FIRST:LAST:COUNT", help="or KEY=A,B,C; repeat for a grid"
    )
    parser.add_argument("--out", required=True, metavar="CSV")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler (needs the dask extra)")


def _values(key: str, text: str) -> list[object]:
    spec = spec_of(key)
    if ":" not in text:
        return [spec.parse(key, part) for part in text.split(",")]
    *ends, count = (part.strip() for part in text.split(":"))
    limits = [spec.parse(key, end) for end in ends]
    numbers = [limit for limit in limits if isinstance(limit, float | int)]
    if len(numbers) != 2 or len(limits) != 2 or not count.isdecimal() or not 1 <= float(count) <= MAX_POINTS:
        raise InputError(
            f"--vary {key} = {quote(text)} is not allowed: it must be FIRST:LAST:COUNT with COUNT from 1 to "
            f"{MAX_POINTS}, or a list such as A,B,C"
        )
    return [float(f"{value:.12g}") for value in np.linspace(numbers[0], numbers[1], int(count))]


@contextlib.contextmanager
def _executor(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise InputError('--scheduler needs Dask: install the extra with pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler = {quote(address)} cannot be reached: {error}") from None
    with client:
        if not client.nthreads():
            raise InputError(f"--scheduler = {quote(address)} has no workers: start one first")
        yield client.get_executor()


def _on_random_shots(scenario: Scenario, axes: dict[str, list[object]]) -> list[str]:
    if "noise.sampling" in axes:  # then each row names its own
        return []
    if "noise.shots" in axes:
        has_shots = any(axes["noise.shots"])
        scenario = scenario.with_values({"noise.shots": int(has_shots)})
    is_varied = "noise.shots" in axes or "noise.seed" in axes
    details = "" if is_varied else f" ({describe_sampling(scenario)})"
    return [f"The realistic figures come from random shots{details}. {advice}" for advice in sampling_advice(scenario)]


def run(options: argparse.Namespace) -> None:
    scenario = read_scenario(options)
    settings = [split_setting("--vary", setting) for setting in options.vary]
    axes = {key: _values(key, text) for key, text in settings}
    if len(axes) < len(settings):
        raise InputError("--vary names a key twice: give each once")
    check_output(options.out, options.file)
    count = math.prod(map(len, axes.values()))
    with _executor(options.scheduler) as executor:
        rows = sweep(scenario, axes, executor=executor)
        warnings: Counter[str] = Counter()

        def flattened(row: dict[str, Any]) -> dict[str, Any]:
            warnings.update(row["warnings"])
            return row | {"warnings": " ".join(row["warnings"])}

        first = flattened(next(rows))  # an older file is kept if even this one fails
        with writing(options.out), open(options.out, "w", newline="", encoding="utf-8", buffering=1) as file:
            writer = csv.DictWriter(file, list(first))
            writer.writeheader()
            writer.writerow(first)
            for row in tqdm(rows, initial=1, total=count, unit="point", disable=None):
                writer.writerow(flattened(row))  # line-buffered, so an interrupted run keeps its rows
    for warning, rows_warned in warnings.most_common(_WARNINGS_PRINTED):
        print(f"Warning, on {rows_warned} of {count} rows: {warning}")
    if len(warnings) > _WARNINGS_PRINTED:
        print("The column named warnings has the others.")
    print(*_on_random_shots(scenario, axes), f"Wrote {count} rows to {options.out}", sep="\n")
