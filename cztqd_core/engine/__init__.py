"""Solving a schedule. Two engines stand behind one interface."""

import warnings

from cztqd_core.base.errors import not_allowed
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Engine

ENGINES = ("fast", "qutip")


def engine_named(name: str) -> Engine:
    if name == "fast":
        return FastEngine()
    if name != "qutip":
        raise not_allowed("engine", name, f"one of {', '.join(ENGINES)}")
    warnings.filterwarnings("ignore", "matplotlib not found", UserWarning, "qutip")  # nothing here draws with QuTiP
    from cztqd_core.engine.reference import QutipEngine  # noqa: PLC0415 - QuTiP takes a second to import

    return QutipEngine()
