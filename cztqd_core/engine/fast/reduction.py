"""A cheaper stand-in for two photons with a second Rydberg level, whose five levels cost twelve times as much as three.

The stand-in eliminates p and p′ to second order, and is anchored to one exact solution: its kets are turned and shifted
so that, without noise, they are the exact ones. What it then misses is the elimination's error times the noise. No
reported figure rests on it alone. It guides searches, and serves the converged average as a control variate.
"""

import functools
from dataclasses import replace

import numpy as np

from cztqd_core.base.units import Complexes
from cztqd_core.engine.fast.engine import FastEngine, Kets
from cztqd_core.engine.fast.panels import cut, node_count_for
from cztqd_core.engine.fast.program import BLUE, RABI
from cztqd_core.engine.interface import Shots, System

_LEAST_DETUNING_IN_PEAKS = 6  # |Δ_B| over the stronger laser; the elimination then errs by about 1% of Ω


def reduced(system: System) -> System:
    """The stand-in, or the system itself where none is needed or none would be near enough."""
    delta_blue = system.schedule.intermediate_detuning
    if delta_blue is None or system.second_level is None:
        return system
    pulses = {segment.pulse for segment in system.schedule.segments}
    peak = max(np.abs(cut((pulse,), node_count_for((pulse,))).controls[0, [RABI, BLUE]]).max() for pulse in pulses)
    return replace(system, is_reduced=abs(delta_blue) > _LEAST_DETUNING_IN_PEAKS * peak)


def on_levels(kets: Kets, levels: str, wanted: str) -> Kets:
    """The amplitudes of those of its levels that are wanted."""
    kept = [levels.index(level) for level in wanted]
    pair = kets.pair.reshape(-1, len(levels), len(levels))[:, kept][:, :, kept]
    return Kets(kets.control[:, kept], kets.target[:, kept], pair.reshape(len(pair), -1))


@functools.lru_cache(maxsize=32)
def _anchors(stand_in: System) -> list[tuple[Complexes, Complexes]]:
    """For each of the three kets: the turn and then the shift that take it to the exact one."""
    whole = replace(stand_in, is_reduced=False)
    exact = on_levels(FastEngine().without_jumps(whole, Shots.ideal()), whole.levels, stand_in.levels)
    rough = FastEngine().without_jumps(stand_in, Shots.ideal())
    anchors = []
    for wanted, found in zip(vars(exact).values(), vars(rough).values(), strict=True):
        turn = np.exp(1j * np.angle(np.vdot(found, wanted)))
        anchors.append((turn, wanted - turn * found))
    return anchors


def anchored_kets(stand_in: System, shots: Shots, *, is_rough: bool = False) -> Kets:
    """`FastEngine.without_jumps` for what `reduced` returns, over that system's levels."""
    if not stand_in.is_reduced:
        return FastEngine().without_jumps(stand_in, shots, is_rough=is_rough)
    kets = vars(FastEngine().without_jumps(stand_in, shots)).values()
    return Kets(*(turn * ket + shift for ket, (turn, shift) in zip(kets, _anchors(stand_in), strict=True)))
