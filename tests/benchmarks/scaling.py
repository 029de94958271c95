"""More cores, and more shots."""

import os
import tracemalloc
from unittest import mock

from cztqd_core import simulate
from cztqd_core.scenario.presets import PAPER_ROWS
from tests.benchmarks.measure import best_time, target

RESULT_BYTES_PER_SHOT = 5 * 8 + 8  # the five real numbers of `Fidelities`, and room for the noise of the measurement


def peak_bytes(scenario):
    tracemalloc.start()
    simulate(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run(options):
    verdicts = []
    for name, row in PAPER_ROWS.items():
        shots = 2000 if row.scenario.excitation == "dipole" else 200
        few, many = (
            row.scenario.with_values({"noise.model": "lab", "noise.shots": count}) for count in (shots, 10 * shots)
        )

        def seconds(scenario, threads):
            with mock.patch.dict(os.environ, CZTQD_THREADS=str(threads)):
                return best_time(lambda: simulate(scenario))[0]

        one_few, one_many, two_many = seconds(few, 1), seconds(many, 1), seconds(many, 2)
        with mock.patch.dict(os.environ, CZTQD_THREADS="1"):
            extra = (peak_bytes(many) - peak_bytes(few)) / (9 * shots)
        verdicts += [
            target(f"{name}: two cores give {one_many / two_many:.2f}× (≥ 1.7)", one_many >= 1.7 * two_many),
            target(
                f"  {10 * shots} shots take {one_many / one_few:.1f}× the time of {shots} (≤ 11)",
                one_many <= 11 * one_few,
            ),
            target(
                f"  peak memory grows {extra:.0f} bytes a shot (≤ {RESULT_BYTES_PER_SHOT})",
                extra <= RESULT_BYTES_PER_SHOT,
            ),
        ]
    return verdicts
