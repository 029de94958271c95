"""One shot without noise, on the fast engine."""

from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots, System
from cztqd_core.fidelity.measures import Fidelities, fidelities


def noise_free_fidelities(system: System, held_phases: Reals | None = None) -> Fidelities:
    """With the system's decay. The circuit undoes `held_phases`, or else the system's own."""
    engine, shot = FastEngine(), Shots.ideal()
    phases = engine.qubit_phases(system, shot) if held_phases is None else held_phases
    return fidelities(engine.outcome(system, shot), phases)


def noise_free_fidelity(system: System, held_phases: Reals | None = None, *, measure: str = "bell") -> float:
    return float(noise_free_fidelities(system, held_phases).of(measure)[0])
