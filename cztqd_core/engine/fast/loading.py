"""Compiling the kernels, or loading them from the cache, ahead of their first use."""

from cztqd_core.engine.fast import kernels
from cztqd_core.engine.fast.engine import propagators
from cztqd_core.engine.system import system_of
from cztqd_core.gates import swept
from cztqd_core.scenario import Scenario

_LEVEL_COUNTS = {"dipole": 2, "quadrupole": 3}


def is_loaded(excitation: str) -> bool:
    return any(len(signature[0]) == _LEVEL_COUNTS[excitation] for signature in kernels.solve.signatures)


def load(excitation: str) -> None:
    scenario = Scenario({"excitation": excitation})
    propagators([system_of(scenario, swept.single_pulse(scenario, transitionless=False))])
