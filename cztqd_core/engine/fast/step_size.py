"""How long the steps may be, from the scenario's own scales.

The constants are safety margins on the error terms named beside them. tests/test_engine_accuracy.py checks the
result over the whole range of the sliders.
"""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.engine.fast.panels import Panels
from cztqd_core.engine.interface import System
from cztqd_core.units import Integers, Reals

_MAX_STEP_VARIATION_RAD = 1.0  # how much H·h may change across a panel while K_h stays easy to interpolate
_LEAST_RESPONSE = 0.35
_MAX_BASE_STEP_RAD = 1.0  # ‖H‖·h that the Taylor series handles
_MAGNUS_TOLERANCE = 3e-7  # per panel
_POLYNOMIAL_RAD = 8.0  # the variation of the controls themselves acts like this much phase across a panel
_JUMP_TOLERANCE = 1e-5
_ALIAS_FREE_RAD = 5.5  # the trapezoid rule integrates e^{iωt} well while ω·h stays clear of 2π
_NEGLIGIBLE_BEAT = 8e-5  # upper bounds on weights that, measured, stay a hundred times lower
_NEGLIGIBLE_DOUBLE_BEAT = 1e-3
_REJUMP_SHARE = 3e-4  # a jump is itself sudden, and makes later jumps beat
_BEAT_SHARE_AT_EDGES = 0.03
_SLOW_STEP_RAD = 1.5
_FAST_RATIO = 10.0  # a level this many times further off than the slow dynamics only dresses them


@dataclass(frozen=True)
class Bounds:
    """Upper limits on the noise of the shots that share a plan."""

    scale: float = 1.0
    shift: float = 0.0


def _peaks(panels: Panels, bounds: Bounds) -> tuple[Reals, Reals, Reals]:
    rabi, blue, detuning = np.abs(panels.controls).max(axis=3).swapaxes(0, 1)
    return bounds.scale * rabi, bounds.scale * blue, detuning + bounds.shift


def _variation_rad(panels: Panels, bounds: Bounds) -> Reals:
    """How far the two-atom H strays across each panel, times the panel's duration."""
    centred = panels.controls - (panels.controls[..., :1] + panels.controls[..., -1:]) / 2
    spread = np.abs(centred).max(axis=3).sum(axis=1)
    return (2 * max(bounds.scale, 1.0) * spread * panels.durations_us).max(axis=0)


def smooth_counts(panels: Panels, systems: tuple[System, ...], bounds: Bounds) -> Reals:
    """The fewest steps per panel that interpolation allows."""
    variation_rad = _variation_rad(panels, bounds)
    if delta_blue := min(system.schedule.intermediate_detuning or 0.0 for system in systems):
        # Far from |p⟩ the slow energies follow the lasers only through their light shifts.
        rabi, blue, _ = _peaks(panels, bounds)
        variation_rad *= np.clip(np.hypot(rabi, blue).max(axis=0) / delta_blue, _LEAST_RESPONSE, 1.0)
    return np.maximum(variation_rad / _MAX_STEP_VARIATION_RAD, 1.0)


def doublings(panels: Panels, counts: Integers, systems: tuple[System, ...], bounds: Bounds) -> Integers:
    """How often a step must be halved before one Magnus exponential is exact."""
    rabi, blue, detuning = _peaks(panels, bounds)
    highest = [
        max(system.blockade, 2 * (system.schedule.intermediate_detuning or 0.0))
        + sum(decay.rate for decay in system.decays)
        for system in systems
    ]
    norm_rad = ((np.array(highest)[:, None] + 2 * detuning + rabi + blue) * panels.durations_us).max(axis=0)
    magnus_error = _variation_rad(panels, bounds) * (norm_rad + _POLYNOMIAL_RAD) ** 2 / 720
    base_steps = np.maximum(norm_rad / _MAX_BASE_STEP_RAD, (magnus_error / _MAGNUS_TOLERANCE) ** 0.25)
    return np.ceil(np.log2(np.maximum(base_steps / counts, 1.0))).astype(np.int64)


def _sudden_drive(system: System, cuts: list[Panels], gap: float) -> float:
    """The jumps and kinks of the drive, summed as a Rabi frequency. Only these excite the far-detuned levels."""
    total = 0.0
    previous = None
    for segment, panels in zip(system.schedule.segments, cuts, strict=True):
        drive = panels.controls[0, :2].copy()  # (laser, panel, node)
        durations_us = panels.durations_us[0]
        if segment.backwards:
            drive, durations_us = drive[:, ::-1, ::-1].conj(), durations_us[::-1]
        drive[0] *= np.exp(1j * segment.phase_rad)
        slope = (drive[:, :, -1] - drive[:, :, 0]) / durations_us
        total += np.abs(drive[:, 1:, 0] - drive[:, :-1, -1]).sum()
        total += (np.abs(slope[:, [0, -1]]).sum() + np.abs(np.diff(slope)).max(initial=0.0)) / gap
        if previous is None:
            total += abs(drive[-1 if system.schedule.intermediate_detuning else 0, 0, 0])  # the laser on |1⟩
        elif previous[1] == segment.driven:
            total += np.abs(drive[:, 0, 0] - previous[0]).sum()
        else:
            total += np.abs(drive[:, 0, 0]).sum() + np.abs(previous[0]).sum()
        previous = drive[:, -1, -1], segment.driven
    return float(total + abs(drive[-1 if system.schedule.intermediate_detuning else 0, -1, -1]))


def jump_step_us(system: System, cuts: list[Panels], bounds: Bounds) -> float:
    """The longest step at which the trapezoid rule still integrates the quantum jumps. `cuts` follows the segments.

    The jump rate has a slow part, and a beat between the slow states and the far-detuned |p⟩ and |rr⟩. The beat
    needs GHz steps, but only if the drive is sudden enough to excite it.
    """
    from_r, from_p = (
        sum(decay.rate for decay in system.decays if decay.source == level and decay.destination != "g")
        for level in "rp"
    )
    if from_r + from_p == 0:
        return math.inf
    rabi, blue, detuning = np.concatenate([np.array(_peaks(panels, bounds))[:, 0] for panels in cuts], axis=1)
    strongest = float(np.hypot(rabi, blue).max())
    delta_blue = system.schedule.intermediate_detuning
    duration_us = system.schedule.duration_us

    slow = 2 * float(detuning.max()) + sum(decay.rate for decay in system.decays)
    slow += 1.5 * strongest if delta_blue is None else min(strongest**2 / (2 * delta_blue), 1.5 * strongest)
    far_levels = [delta_blue] if delta_blue else []
    if system.blockade > _FAST_RATIO * slow:
        far_levels.append(system.blockade)
    else:
        slow += system.blockade
    dressing = min(strongest / (2 * (delta_blue or min(far_levels, default=math.inf))), 1.0)
    rate = from_r + from_p * dressing**2

    def trapezoid_step_us(amplitude: float, frequency: float) -> float:
        """Every edge between segments leaves an error of amplitude × frequency × h²/12."""
        return math.sqrt(12 * _JUMP_TOLERANCE / (amplitude * frequency * (len(cuts) + 1)))

    slow += _POLYNOMIAL_RAD * len(cuts) / duration_us
    step_us = min(_SLOW_STEP_RAD / slow, trapezoid_step_us(rate, slow))
    if not far_levels:
        return step_us

    gap = delta_blue or far_levels[0]
    excited = min(bounds.scale * _sudden_drive(system, cuts, gap) / (2 * gap) / math.sqrt(len(cuts)), 1.0)
    beat = (from_r + from_p) * dressing * excited + rate * duration_us * from_p * dressing**2 * _REJUMP_SHARE
    if beat * duration_us > _NEGLIGIBLE_BEAT:
        fast = max(far_levels) + strongest / 2 + slow
        if beat * excited**2 * duration_us > _NEGLIGIBLE_DOUBLE_BEAT:  # both atoms beat at once
            fast *= 2
        step_us = min(step_us, _ALIAS_FREE_RAD / fast, trapezoid_step_us(beat * _BEAT_SHARE_AT_EDGES, fast))
    return step_us
