"""The intrinsic error against the offset of the second Rydberg level, which the magnetic field sets."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.gate import Gate, calibrate, design_part
from cztqd_core.fidelity import measures
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.atoms.zeeman import zeeman_of

OFFSET = "atoms.second_level_mhz"
TOLERATED_ERROR = 1e-3  # that the second level may add
_OFFSETS_MHZ = np.geomspace(2, 2000, 28)
_CLEAR_RATIO = 2  # a field is enough if the error stays tolerable from there to this many times as much
_BISECTIONS = 4
_REFINEMENTS, _MOST_CLIFFS, _CLIFF_RATIO = 3, 2, 4
_FIRST_PASS_SHARE = 0.8  # of the work


@dataclass(frozen=True)
class FieldCurve:
    """Errors without decay, noise or hardware. The one-qubit phase is set again at every point."""

    offsets_mhz: Reals  # their size; r′ is on the scenario's side of r, or else below it
    held: Reals  # with the calibration of the scenario; if that has no second level, of one that is far away
    recalibrated: Reals
    without: float  # the error if the level is far away
    needed_mhz: float | None  # the least offset that is enough, when recalibrated; None if there is none in the range
    resonance_mhz: float | None  # where the offset cancels the blockade of |r r′⟩
    mhz_per_gauss: float | None  # None where the Zeeman shift of the state is not known


def with_level_far_away(scenario: Scenario) -> Scenario:
    """The second ladder then still shifts the qubit and scatters, but r′ stays empty. It is on B's side of zero."""
    return scenario.with_values({OFFSET: math.copysign(SPECS[OFFSET].limits[1], scenario.atoms.blockade_mhz)})


def intrinsic_error_on(scenario: Scenario, gate: Gate, measure: str) -> float:
    amplitudes = FastEngine().amplitudes(system_of(scenario, gate.schedule), Shots.ideal())
    found = measures.fidelities(Outcome.from_amplitudes(amplitudes), measures.qubit_phases(amplitudes))
    return 1 - float(found.of(measure)[0])


def _refined_at_cliffs(offsets_mhz: Reals, errors: Reals) -> Reals:
    """With a point added in the middle of the steepest steps. The error drops abruptly once a sweep clears r′."""
    steps = np.abs(np.diff(np.log(np.maximum(errors, TOLERATED_ERROR / 10))))
    cliffs = np.argsort(steps)[-_MOST_CLIFFS:]
    cliffs = cliffs[steps[cliffs] > math.log(_CLIFF_RATIO)]
    return np.union1d(offsets_mhz, np.sqrt(offsets_mhz[cliffs] * offsets_mhz[cliffs + 1]))


def _least_enough_mhz(
    offsets_mhz: Reals, errors: Reals, most: float, error_at: Callable[[float], float]
) -> float | None:
    for index, offset_mhz in enumerate(offsets_mhz.tolist()):
        if (errors[index:][offsets_mhz[index:] <= _CLEAR_RATIO * offset_mhz] < most).all():
            low_mhz, high_mhz = float(offsets_mhz[max(index - 1, 0)]), offset_mhz
            for _ in range(_BISECTIONS if index else 0):
                middle_mhz = math.sqrt(low_mhz * high_mhz)
                low_mhz, high_mhz = (low_mhz, middle_mhz) if error_at(middle_mhz) < most else (middle_mhz, high_mhz)
            return high_mhz
    return None


def against_field(
    scenario: Scenario, measure: str = "bell", progress: Callable[[float], object] = lambda _: None
) -> FieldCurve:
    design, own_mhz = design_part(scenario).without("hardware"), scenario.atoms.second_level_mhz
    side = math.copysign(1, own_mhz or -1)
    far = with_level_far_away(design)
    held_gate, free = calibrate(far if own_mhz is None else design), design.without("phases")

    def at(offset_mhz: float) -> Scenario:
        return free.with_values({OFFSET: side * offset_mhz})

    @functools.cache
    def errors_at(offset_mhz: float) -> tuple[float, float]:
        """Held, and recalibrated."""
        here = at(offset_mhz)
        return intrinsic_error_on(here, held_gate, measure), intrinsic_error_on(here, calibrate(here), measure)

    resonance_mhz = -side * scenario.atoms.blockade_mhz
    is_resonant = bool(_OFFSETS_MHZ[0] < resonance_mhz < _OFFSETS_MHZ[-1])
    offsets_mhz = np.union1d(_OFFSETS_MHZ, [resonance_mhz] * is_resonant + ([abs(own_mhz)] if own_mhz else []))
    for done, _ in enumerate(parallel.imap(errors_at, offsets_mhz.tolist()), 1):
        progress(_FIRST_PASS_SHARE * done / len(offsets_mhz))
    for _ in range(_REFINEMENTS):
        errors = np.array(list(parallel.imap(errors_at, offsets_mhz.tolist())))
        offsets_mhz = _refined_at_cliffs(offsets_mhz, errors[:, 1])
    held, again = np.transpose(list(parallel.imap(errors_at, offsets_mhz.tolist())))
    without = intrinsic_error_on(far, calibrate(far.without("phases")), measure)
    needed_mhz = _least_enough_mhz(offsets_mhz, again, without + TOLERATED_ERROR, lambda each: errors_at(each)[1])
    zeeman = zeeman_of(scenario)
    slope = zeeman.mhz_per_gauss if zeeman and side < 0 else None
    return FieldCurve(offsets_mhz, held, again, without, needed_mhz, resonance_mhz if is_resonant else None, slope)
