"""The Rydberg-blockade CZ gate made by transitionless quantum driving.

The names here are the public interface, and stay stable. Submodules are internal.
"""

from cztqd_core.base.errors import InputError
from cztqd_core.exports.export import export
from cztqd_core.families.ctqd import minimum_duration_us
from cztqd_core.published.paper.criteria import eigenstate_overlap, is_adiabatic, is_feasible
from cztqd_core.published.paper.feasible_pulse import search_pulse
from cztqd_core.readers.spectra import read_spectrum
from cztqd_core.readers.waveforms import read_waveform
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.atoms.data import atom_data
from cztqd_core.studies.budget import error_budget
from cztqd_core.studies.comparing.comparison import compare
from cztqd_core.studies.laser_noise import noise_response
from cztqd_core.studies.measuring.benchmarks import benchmark
from cztqd_core.studies.measuring.tuning_up import tune_up
from cztqd_core.studies.parameter_scan import sweep
from cztqd_core.studies.result import Result
from cztqd_core.studies.robustness import robustness
from cztqd_core.studies.simulation import simulate
from cztqd_core.studies.tuning.tuner import tune
from cztqd_core.version import __version__

__all__ = [
    "InputError",
    "Result",
    "Scenario",
    "__version__",
    "atom_data",
    "benchmark",
    "compare",
    "eigenstate_overlap",
    "error_budget",
    "export",
    "is_adiabatic",
    "is_feasible",
    "minimum_duration_us",
    "noise_response",
    "read_spectrum",
    "read_waveform",
    "robustness",
    "search_pulse",
    "simulate",
    "sweep",
    "tune",
    "tune_up",
]
