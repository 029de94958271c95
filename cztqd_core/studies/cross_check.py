"""One scenario on both engines. QuTiP holds the GIL, so it runs in a process of its own, which can also be stopped."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from cztqd_core import child
from cztqd_core.engine import engine_named
from cztqd_core.families.calibration import Gate, calibrate, gate_of
from cztqd_core.fidelity.monte_carlo import check_work
from cztqd_core.gates.schedule import Schedule, Segment
from cztqd_core.pulses.sampled import SampledPulse
from cztqd_core.scenario import Scenario
from cztqd_core.studies.simulation import simulate_gate
from cztqd_core.waveforms import Waveform

FIGURES = {
    "fidelity_intrinsic": "Intrinsic F₀",
    "fidelity_decay": "F with decay",
    "fidelity_realistic": "F of the first noisy shot",
    "gate_fidelity_decay": "Average gate F with decay",
    "population_10": "Return of |10⟩",
    "population_11": "Return of |11⟩",
    "entangling_phase_pi": "φ_11 − 2φ_10 (π)",
}
MOST_AT_ONCE = 2  # each is a process of several hundred MB, and a whole class may ask for one
_WHAT = "the check in QuTiP"
_QUEUE_POLL_S = 0.1

_queue: list[object] = []  # a ticket for each check, in order of arrival; the first few are running
_queue_lock = threading.Lock()


@dataclass(frozen=True)
class Solved:
    figures: dict[str, float]
    seconds: float


def _solve(scenario: Scenario, gate: Gate, engine: str) -> Solved:
    engine_named(engine)  # its loading is no part of the time
    start = time.perf_counter()
    result = simulate_gate(scenario, gate, engine)
    seconds = time.perf_counter() - start
    return Solved({name: getattr(result, name) for name in FIGURES}, seconds)


def _to_plain(schedule: Schedule) -> dict[str, Any]:
    """A waveform's schedule, for JSON."""
    pulses = [cast(SampledPulse, segment.pulse) for segment in schedule.segments]
    return {
        "pulses": [[pulse.duration_us, pulse.knots.tolist(), pulse.series.view(float).tolist()] for pulse in pulses],
        "driven": [segment.driven for segment in schedule.segments],
        "intermediate_detuning": schedule.intermediate_detuning,
    }


def _from_plain(plain: dict[str, Any]) -> Schedule:
    segments = (
        Segment(SampledPulse(duration_us, np.array(knots), np.array(series).view(complex)), driven=(control, target))
        for (duration_us, knots, series), (control, target) in zip(plain["pulses"], plain["driven"], strict=True)
    )
    return Schedule(tuple(segments), plain["intermediate_detuning"])


@contextlib.contextmanager
def _turn(while_queued: Callable[[int], object]) -> Iterator[None]:
    ticket = object()
    with _queue_lock:
        _queue.append(ticket)
    try:
        while True:
            with _queue_lock:
                place = _queue.index(ticket) + 1 - MOST_AT_ONCE
            if place <= 0:
                break
            while_queued(place)
            time.sleep(_QUEUE_POLL_S)
        yield
    finally:
        with _queue_lock:
            _queue.remove(ticket)


def cross_check(
    scenario: Scenario, max_steps: float, while_waiting: Callable[[int], object], waveform: Waveform | None = None
) -> tuple[Solved, Solved]:
    """The fast engine's answer and QuTiP's. Beyond `MOST_AT_ONCE`, checks wait their turn.

    `while_waiting` gets the place in the queue, or 0 once QuTiP is solving. If it raises, the check is stopped.
    """
    scenario = scenario.with_values({"noise.shots": 1, "noise.sampling": "random"})
    gate = gate_of(scenario, waveform)
    check_work(engine_named("qutip").work(gate.on(scenario)), 1, max_steps, what=_WHAT)
    task = [scenario.to_dict(), waveform and _to_plain(gate.schedule)]
    with _turn(while_waiting):
        slow = Solved(**child.ask(__name__, task, lambda: while_waiting(0), what=_WHAT, priority=child.LOW))
    return _solve(scenario, gate, "fast"), slow


def _solve_in_qutip(task: list[Any]) -> dict[str, Any]:
    values, plain = task
    scenario = Scenario.from_dict(values)
    gate = Gate(_from_plain(plain), is_built_in=False) if plain else calibrate(scenario)
    return vars(_solve(scenario, gate, "qutip"))


if __name__ == "__main__":
    child.answer(_solve_in_qutip)
