"""The realistic curves against gate time: converged, beside 100 random shots a point."""

import statistics
import time
from collections import deque

from cztqd_core import Scenario, benchmark, error_budget, simulate
from cztqd_core.families import SWEPT
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.gate_time import intrinsic_curve, realistic_curves
from tests.benchmarks.measure import target

ROUNDS = 3


def filled(scenario, curves):
    start = time.perf_counter()
    (points,) = deque(realistic_curves(scenario, curves), maxlen=1)
    return time.perf_counter() - start, points


def run(options):
    verdicts = []
    for excitation, least in (("dipole", 1), ("quadrupole", 5)):
        random = Scenario({"excitation": excitation})
        converged = random.with_values({"noise.sampling": "converged"})
        simulate(converged)
        curves = [intrinsic_curve(random, family) for family in SWEPT]
        rounds = [(filled(random, curves), filled(converged, curves)) for _ in range(ROUNDS)]
        slow_s, quick_s = (statistics.median(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
        _, points = rounds[0][1]
        text = (
            f"{excitation}: {quick_s:.2f} s converged, {slow_s:.2f} s random: {slow_s / quick_s:.1f} times (≥ {least})"
        )
        verdicts.append(target(text, slow_s >= least * quick_s))
        worst = max(
            abs(
                (1 - points[curve.family.name, index].mean) / (1 - noise_average(converged, gate.on(random)).bell.mean)
                - 1
            )
            for curve in curves
            for index, gate in enumerate(curve.gates)
        )
        verdicts.append(target(f"  the worst point is {worst:.1%} from the full average (≤ 5%)", worst <= 0.05))
    return [*verdicts, *benchmark_against_budget()]


def benchmark_against_budget():
    """Each round has a new temperature, so that nothing but the calibration comes from a cache."""
    for name in ("headline", "lab-rb"):
        scenario = PRESETS[name].scenario.with_values({"noise.sampling": "converged"})
        benchmark(scenario)
        seconds = {benchmark: [], error_budget: []}
        for step, study in enumerate([*seconds] * ROUNDS, 1):
            start = time.perf_counter()
            study(scenario.with_values({"noise.temperature_uk": scenario.noise.temperature_uk + step / 100}))
            seconds[study].append(time.perf_counter() - start)
        curves_s, budget_s = map(statistics.median, seconds.values())
        text = (
            f"{name}: benchmark curves {curves_s:.2f} s, budget {budget_s:.2f} s: {curves_s / budget_s:.1f} times (≤ 3)"
        )
        yield target(text, curves_s <= 3 * budget_s)
