"""The Rydberg-blockade CZ gate made by transitionless quantum driving.

The names here are the public interface, and stay stable. Submodules are internal.
"""

from cztqd_core.errors import InputError
from cztqd_core.scenario import Scenario
from cztqd_core.studies.simulation import Result, simulate
from cztqd_core.version import __version__

__all__ = ["InputError", "Result", "Scenario", "__version__", "simulate"]
