"""Seeded Monte Carlo over the noise."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.errors import TooMuchWorkError
from cztqd_core.base.units import Reals
from cztqd_core.engine.interface import Engine, Shots, System
from cztqd_core.fidelity.measures import Fidelities, fidelities
from cztqd_core.fidelity.noise.effects import NORMALS_PER_SHOT
from cztqd_core.fidelity.noise.sources import NOISES, NoiseSource, shots_from_normals, with_own_normals
from cztqd_core.scenario import Scenario

MAX_STEPS = 3e9  # a few minutes of one core
_STEPS_PER_BATCH = 200_000  # about 20 ms: long enough to hide Python, short enough to cancel
_BATCH_SIZES = (4, 256)


@dataclass(frozen=True)
class Estimate:
    """A mean and its standard error, which one shot cannot give."""

    mean: float
    standard_error: float | None

    @classmethod
    def of(cls, values: Reals) -> "Estimate":
        error = float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else None
        return cls(float(values.mean()), error)


def check_work(steps_per_shot: float, shots: int, limit: float = MAX_STEPS, *, what: str = "") -> None:
    """Refuse at once what would take too long. `what` names work whose size is not set by noise.shots."""
    steps = steps_per_shot * max(shots, _BATCH_SIZES[0])
    if steps > limit:
        fitting = int(limit // steps_per_shot)
        advice = f"use at most {fitting} shots, or shorten the gate"
        if what or fitting < _BATCH_SIZES[0]:
            advice = "shorten the gate, or lower the blockade or Δ_B"
        what = what or f"noise.shots = {shots}"
        raise TooMuchWorkError(f"{what} needs {steps:.2g} solver steps, over the limit of {limit:.2g}: {advice}")


def batch_size(steps_per_shot: float) -> int:
    """Set by the scenario alone, so that results do not depend on the number of threads."""
    smallest, largest = _BATCH_SIZES
    return int(np.clip(_STEPS_PER_BATCH / steps_per_shot // smallest * smallest, smallest, largest))


def _draw(scenario: Scenario, size: int, sources: Sequence[NoiseSource]) -> Iterator[Shots]:
    """A source's own normals come from a stream seeded by its name, so no other source can change them."""
    seed = scenario.noise.seed
    streams = [(np.random.default_rng(seed), NORMALS_PER_SHOT)]
    for source in with_own_normals(scenario, sources):
        streams.append((np.random.default_rng([seed, *source.name.encode()]), source.own_normals))
    for start in range(0, scenario.noise.shots, size):
        count = min(size, scenario.noise.shots - start)
        normals = np.hstack([stream.standard_normal((count, columns)) for stream, columns in streams])
        yield shots_from_normals(scenario, normals, sources)


def run_shots(
    scenario: Scenario,
    system: System,
    engine: Engine,
    progress: Callable[[float], object] | None = None,
    *,
    sources: Sequence[NoiseSource] = NOISES,
) -> Fidelities:
    """The fidelities of the scenario's shots. Only these stay in memory; `progress` gets the fraction done."""
    steps_per_shot = engine.work(system)
    check_work(steps_per_shot, scenario.noise.shots)
    calibrated_once = engine.qubit_phases(system, Shots.ideal()) if scenario.noise.model == "lab" else None

    def solve(shots: Shots) -> Fidelities:
        phases = engine.qubit_phases(system, shots) if calibrated_once is None else calibrated_once
        return fidelities(engine.outcome(system, shots), phases)

    count = scenario.noise.shots
    shots = Fidelities(np.empty(count), np.empty(count, dtype=np.complex128), np.empty(count), np.empty(count))
    done = 0
    for batch in parallel.imap(solve, _draw(scenario, batch_size(steps_per_shot), sources)):
        part = slice(done, done + len(batch.retained))
        shots.populations[part] = batch.populations
        shots.coherence[part] = batch.coherence
        shots.average_gate[part] = batch.average_gate
        shots.retained[part] = batch.retained
        done = part.stop
        if progress:
            progress(done / count)
    return shots.averaged_first() if scenario.noise.model == "lab" else shots
