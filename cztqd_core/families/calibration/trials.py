"""Choosing between versions of a gate as a lab would: by trying each on the noisy atoms."""

import math
from collections.abc import Iterable

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.scenario import Scenario

_TRIAL_SHOTS = 48
_TRIAL_STEPS = 3e5  # a converged average stops here, or after its first round: only the order of the trials counts


def _under_noise(trial: Scenario) -> float:
    """Random shots are not the scenario's own, so that the choice does not flatter the figure reported on those."""
    noisy = trial.with_values({"noise.shots": _TRIAL_SHOTS, "noise.seed": (trial.noise.seed + 1) % 2**32})
    try:
        return noise_average(noisy, calibrate(trial).on(trial), accuracy=FOR_CURVES, max_steps=_TRIAL_STEPS).bell.mean
    except InputError:
        return -math.inf


def best_under_noise(trials: Iterable[Scenario]) -> Scenario:
    """Each is calibrated and judged through its hardware. If none can be played the first is returned, to say why."""
    distinct = list(dict.fromkeys(trials))
    if len(distinct) == 1:
        return distinct[0]
    fidelities = list(parallel.imap(_under_noise, distinct))
    return distinct[fidelities.index(max(fidelities))]
