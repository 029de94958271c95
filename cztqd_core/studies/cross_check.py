"""One scenario on both engines. QuTiP holds the GIL, so it runs in a process of its own, which can also be stopped."""

import functools
import time
from collections.abc import Callable
from dataclasses import dataclass

from cztqd_core.base import child
from cztqd_core.engine import engine_named
from cztqd_core.families.calibration.gate import Gate, gate_of
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import Scenario
from cztqd_core.studies.simulation import simulate_gate

FIGURES = {
    "fidelity_intrinsic": "Intrinsic F₀",
    "fidelity_decay": "F with decay",
    "fidelity_realistic": "F of the first noisy shot",
    "gate_fidelity_decay": "Average gate F with decay",
    "population_10": "Return of |10⟩",
    "population_11": "Return of |11⟩",
    "entangling_phase_pi": "φ_11 − 2φ_10 (π)",
}
QUEUE = child.Queue(most_at_once=2)  # each check is a process of several hundred MB, and a whole class may ask for one
_WHAT = "the check in QuTiP"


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


def cross_check(
    scenario: Scenario, max_steps: float, while_waiting: Callable[[int], object], waveform: Waveform | None = None
) -> tuple[Solved, Solved]:
    """The fast engine's answer and QuTiP's. A check may have to wait its turn.

    `while_waiting` gets the place in the queue, or 0 once QuTiP is solving. If it raises, the check is stopped.
    """
    scenario = scenario.with_values({"noise.shots": 1, "noise.sampling": "random"})
    gate = gate_of(scenario, waveform)
    check_work(engine_named("qutip").work(gate.on(scenario)), 1, max_steps, what=_WHAT)
    task = functools.partial(_solve, scenario, gate, "qutip")
    with QUEUE.turn(while_waiting):
        slow = child.call(task, what=_WHAT, priority=child.LOW, while_waiting=lambda: while_waiting(0))
    return _solve(scenario, gate, "fast"), slow
