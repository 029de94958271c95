"""A gate's channels over its slow noise, with decay and laser noise, as a weighted set."""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.fast.lanes import LANES
from cztqd_core.engine.interface import Shots, System
from cztqd_core.fidelity.averages.converged import FULL, weighted_shots
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, check_work
from cztqd_core.fidelity.laser.loss import laser_coherences, laser_loss
from cztqd_core.fidelity.measures import phase_correction
from cztqd_core.fidelity.noise.sources import NOISES
from cztqd_core.scenario import Scenario
from cztqd_core.studies.measuring.circuits import channels_of

_SHOTS_WITH_JUMPS = 4 * LANES
_MOST_SHOTS = 512  # solved; each brings 34 channels of 4 kB
_ENGINE = FastEngine()


@dataclass(frozen=True)
class Ensemble:
    """Each channel is (16, 16), with the one-qubit phase undone. The weights sum to 1, and some are negative."""

    channels: Complexes
    weights: Reals
    warnings: tuple[str, ...] = ()

    def averaged(self) -> "Ensemble":
        """The one channel of a gate whose noise is drawn anew each time."""
        return Ensemble(np.tensordot(self.weights, self.channels, 1)[None], np.ones(1), self.warnings)

    @property
    def average_gate_error(self) -> float:
        mean = self.averaged().channels[0]
        signs = np.array([1, 1, 1, -1])
        process = (np.diag(mean) @ np.outer(signs, signs).ravel()).real / 16
        retained = np.einsum("kkii", mean.reshape(4, 4, 4, 4)).real / 4
        return float(1 - (4 * process + retained) / 5)


def _undoing(phases: Reals) -> Complexes:
    """The factor on each entry of ρ, as (shots, 16)."""
    turn = phase_correction(phases)
    return (turn[:, :, None] * turn[:, None, :].conj()).reshape(-1, 16)


def _solved(system: System, shots: Shots, held_phases: Reals | None) -> Complexes:
    def solve(start: int) -> Complexes:
        batch = shots[start : start + LANES]
        phases = _ENGINE.qubit_phases(system, batch) if held_phases is None else held_phases
        return _ENGINE.channel(system, batch).reshape(-1, 16, 16) * _undoing(phases)[:, :, None]

    return np.concatenate(list(parallel.imap(solve, range(0, len(shots), LANES))))


def ensemble_of(scenario: Scenario, system: System, max_steps: float = MAX_STEPS) -> Ensemble:
    """The shots are those of the converged average, which are solved without quantum jumps.

    Jumps and laser noise each add one small matrix to every shot's channel: the first is the mean difference from the
    master equation on a few shots, and the second is of first order in the spectrum. What that leaves out is their
    product with the slow noise.
    """
    phases, steps = _ENGINE.qubit_phases(system, Shots.ideal()), _ENGINE.work(system)
    check_work(steps, FULL.first_shots * bool(scenario.noise.shots), max_steps, what="the benchmark")
    if not scenario.noise.shots:
        return Ensemble(_solved(system, Shots.ideal(), phases), np.ones(1))
    shots = weighted_shots(scenario, system, NOISES, min(max_steps, _MOST_SHOTS * steps))
    channels = channels_of(shots.amplitudes)
    few = slice(_SHOTS_WITH_JUMPS)
    exact = _solved(system, shots.solved[few], phases if scenario.noise.model == "lab" else None)
    channels += np.average(exact - channels[few], axis=0, weights=shots.solved_weights[few])
    channels += np.diag(laser_coherences(scenario, system).ravel() * _undoing(phases)[0])
    return Ensemble(channels, shots.weights, tuple(laser_loss(scenario, system).warnings))
