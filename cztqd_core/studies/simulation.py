"""One scenario, solved."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.calibration import Gate, gate_of
from cztqd_core.fidelity.measures import Fidelities
from cztqd_core.fidelity.monte_carlo import Estimate, check_work, run_shots
from cztqd_core.scenario import Scenario
from cztqd_core.studies.resources import resources
from cztqd_core.studies.validity import Conditions, warnings_for
from cztqd_core.units import Complexes, Reals
from cztqd_core.waveforms import Waveform

_MEASURE_NAMES = {"bell": "fidelity", "overlap": "overlap", "average_gate": "gate_fidelity"}


def intrinsic_summary(gate: Gate, amplitudes: Complexes) -> dict[str, Any]:
    """The figures that need neither noise nor decay. `amplitudes` is (1, 4)."""
    _, population_01, population_10, population_11 = map(float, np.abs(amplitudes[0]) ** 2)
    phase_pi = float(measures.entangling_phase_pi(amplitudes)[0])
    intrinsic = measures.fidelities(Outcome.from_amplitudes(amplitudes), measures.qubit_phases(amplitudes))
    return {
        "gate_time_us": gate.schedule.duration_us,
        **named_fidelities(intrinsic, "intrinsic"),
        "population_10": population_10,
        "population_11": population_11,
        "entangling_phase_pi": phase_pi,
        "conditions": asdict(Conditions.of(population_11, min(population_01, population_10), phase_pi)),
        "inner_pi": gate.inner_pi,
        "outer_pi": gate.outer_pi,
        **asdict(resources(gate.schedule)),
    }


def named_fidelities(values: Fidelities | None, kind: str) -> dict[str, float | None]:
    return {
        f"{name}_{kind}": None if values is None else float(np.clip(getattr(values, measure).mean(), 0, 1))
        for measure, name in _MEASURE_NAMES.items()
    }


def realistic_summary(shots: Fidelities | None) -> dict[str, float | None]:
    errors = {
        "standard_error": None if shots is None else Estimate.of(shots.bell).standard_error,
        "gate_standard_error": None if shots is None else Estimate.of(shots.average_gate).standard_error,
    }
    return named_fidelities(shots, "realistic") | errors


@dataclass(frozen=True)
class Result:
    """What `simulate` found, and how. Read it with `summary()` and `shot_fidelities`."""

    scenario: Scenario
    engine: str
    _gate: Gate
    _amplitudes: Complexes
    _with_decay: Fidelities
    _shots: Fidelities | None

    @property
    def shot_fidelities(self) -> Reals:
        """The Bell fidelity of each noisy shot."""
        return np.zeros(0) if self._shots is None else self._shots.bell.copy()

    def summary(self) -> dict[str, Any]:
        """The figures, as plain values. docs/python.md describes each."""
        unused = self.scenario.unused_keys()
        return {
            **intrinsic_summary(self._gate, self._amplitudes),
            **named_fidelities(self._with_decay, "decay"),
            **realistic_summary(self._shots),
            "warnings": warnings_for(
                self.scenario, resources(self._gate.schedule), built_in_pulse=self._gate.is_built_in
            )
            + [f"{key} has no effect on this excitation and protocol." for key in unused],
            "engine": self.engine,
            "scenario": self.scenario.to_dict(),
        }


def simulate(scenario: Scenario, *, engine: str = "fast", waveform: Waveform | None = None) -> Result:
    """Calibrate the scenario's gate, then solve it alone, with decay, and with decay and noise.

    `engine` is "fast" or "qutip". A `waveform` takes the place of the pulse.
    Raises `InputError` if the work is over the limit.

    >>> printed = Scenario.from_dict({"phases": {"inner_pi": 0.4, "outer_pi": 1.9}})
    >>> round(simulate(printed).summary()["fidelity_intrinsic"], 5)
    0.99895
    """
    return simulate_gate(scenario, gate_of(scenario, waveform), engine)


def simulate_gate(scenario: Scenario, gate: Gate, engine: str = "fast") -> Result:
    solver = engine_named(engine)
    system = gate.on(scenario)
    check_work(solver.work(system), scenario.noise.shots)
    amplitudes = solver.amplitudes(system, Shots.ideal())
    with_decay = measures.fidelities(solver.outcome(system, Shots.ideal()), measures.qubit_phases(amplitudes))
    shots = run_shots(scenario, system, solver) if scenario.noise.shots else None
    return Result(scenario, engine, gate, amplitudes, with_decay, shots)
