"""The fast engine's step sizes, from a-priori error estimates. Rates and energies are in rad/µs.

On a panel of duration T, across which H varies by δH, three errors limit the step h:

1. Interpolation of the step's propagator K_h(t) in t needs δH·h ≲ 1 (`smooth_counts`).
2. K_h is doubled up from base steps, each the Taylor series of a fourth-order Magnus exponential. With n base steps,
   the series needs ‖H‖·T/n ≲ 1, and the Magnus error is about δH·T·(‖H‖·T)²/720n⁴ (`doublings`).
3. Quantum jumps are integrated by the trapezoid rule. By the Euler–Maclaurin formula, a jump rate A·cos ωt leaves an
   error of up to A·ω·h²/12 at each edge of a segment (`jump_step_us`).

These are estimates, not proven bounds, and a constant marked *empirical* is a margin with no derivation. Two tests over
the sliders' range hold them to the engine's accuracy (10⁻⁶ on F0, 10⁻⁵ with decay):

- `test_random_noisy_shots_agree_with_qutip`, for gates short enough for QuTiP;
- `test_steps_have_converged_over_the_whole_range`, which solves again with stricter constants where marked *tightened*.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.units import Complexes, Integers, Reals
from cztqd_core.engine.atom import RABI as INTO_RYDBERG
from cztqd_core.engine.atom import TWIN
from cztqd_core.engine.fast.panels import Panels
from cztqd_core.engine.fast.program import BLUE, RABI
from cztqd_core.engine.interface import System

# 1. Interpolation.
# δH·h. K_h then turns by about a radian across the panel, which a low-degree polynomial follows. Empirical, tightened.
_MAX_STEP_VARIATION_RAD = 1.0
_ROUGH_STEP_VARIATION_RAD = 3.0
# Light shifts go as Ω²/4Δ_B, so they follow the lasers more weakly by about Ω/Δ_B. An empirical floor on that factor.
_LEAST_LIGHT_SHIFT_FACTOR = 0.35

# 2. The base step.
# ‖H‖·h. The Taylor series stops at order 12, so the first term left out is 1/13! = 1.6e-10.
_MAX_BASE_STEP_RAD = 1.0
# The series errs most on the far-detuned levels, which are nearly empty. It is stable up to ‖H‖·h = 3.3.
_ROUGH_BASE_STEP_RAD = 2.5
_MAGNUS_TOLERANCE = 3e-7  # per panel: about a third of the 10⁻⁶ allowed on F0. Empirical, tightened.
_ROUGH_MAGNUS_TOLERANCE = 1e-3  # empirical: the rough panels err more
# Controls that change across a panel or a segment act like an oscillation through this much phase. Empirical.
_POLYNOMIAL_RAD = 8.0

# 3. The quantum jumps.
# The whole 10⁻⁵ allowed with decay, since the estimate adds all errors with one sign. Tightened.
_JUMP_TOLERANCE = 1e-5
# A blockaded pair oscillates at √2 Ω, here rounded up.
_PAIR_RABI_FACTOR = 1.5
# ω·h for the slow dynamics: about four steps to a period. Empirical.
_SLOW_STEP_RAD = 1.5
# ω·h for the beat. At 2π the beat is aliased to a constant. The margin below 2π is empirical, tightened.
_ALIAS_FREE_RAD = 5.5
# A level detuned by this many times the slow frequency follows the slow states adiabatically. Empirical.
_FAST_RATIO = 10.0
# A second Rydberg level moves the pair states by up to twice its offset, which must leave three quarters of their gap.
_LEAST_BLOCKADE_IN_OFFSETS = 8.0
# The steps ignore a beat whose estimated probability of a jump is below these: for one atom, and for both at once.
# Empirical: both exceed the tolerance, and so rely on the estimate being too high. The first is tightened.
_NEGLIGIBLE_BEAT = 8e-5
_NEGLIGIBLE_DOUBLE_BEAT = 1e-3
# A quantum jump is itself sudden, and so excites a beat in this share of the later jump rate. Empirical.
_REJUMP_SHARE = 3e-4
# How much of the beat's estimated amplitude counts in the error at the segments' edges. Empirical.
_BEAT_SHARE_AT_EDGES = 0.03


@dataclass(frozen=True)
class Bounds:
    """Upper limits on the noise of the shots that share a plan."""

    scale: float = 1.0  # of the Rabi frequencies
    shift: float = 0.0  # of |r⟩
    blockade_scale: float = 1.0
    is_rough: bool = False  # for shots that an exact solution will correct

    def widened_for(self, systems: tuple[System, ...]) -> "Bounds":
        """A second Rydberg level counts as a stronger drive and a larger shift. The estimates below know one ladder."""
        strength = max(math.sqrt(system.atom.power_of(INTO_RYDBERG)) for system in systems)
        return replace(self, scale=self.scale * strength, shift=self.shift + max(map(_second_offset, systems)))


def _second_offset(system: System) -> float:
    return abs(system.second_level.offset) if system.second_level else 0.0


def _peaks(panels: Panels, bounds: Bounds) -> tuple[Reals, Reals, Reals]:
    """The largest Rabi frequency, blue Rabi frequency and detuning in any shot, each as (variant, panel)."""
    rabi, blue, detuning = np.abs(panels.controls).max(axis=3).swapaxes(0, 1)
    return bounds.scale * rabi, bounds.scale * blue, detuning + bounds.shift


def _total_decay_rate(system: System) -> float:
    return sum(decay.rate for decay in system.decays if decay.source not in TWIN.values())


def _variation_rad(panels: Panels, bounds: Bounds) -> Reals:
    """δH·T of each panel. δH is the furthest that the two-atom H strays from the mean of its values at the ends."""
    mean_of_ends = (panels.controls[..., :1] + panels.controls[..., -1:]) / 2
    one_atom = np.abs(panels.controls - mean_of_ends).max(axis=3).sum(axis=1)
    both_atoms = 2 * max(bounds.scale, 1.0) * one_atom
    return (both_atoms * panels.durations_us).max(axis=0)


def smooth_counts(panels: Panels, systems: tuple[System, ...], bounds: Bounds) -> Reals:
    """The fewest steps per panel that interpolation allows."""
    variation_rad = _variation_rad(panels, bounds)
    delta_blue = min(abs(system.schedule.intermediate_detuning or 0.0) for system in systems)
    if delta_blue:
        # Far from |p⟩ the slow energies follow the lasers only through their light shifts.
        rabi, blue, _ = _peaks(panels, bounds)
        light_shift_factor = np.hypot(rabi, blue).max(axis=0) / delta_blue
        variation_rad *= np.clip(light_shift_factor, _LEAST_LIGHT_SHIFT_FACTOR, 1.0)
    allowed_rad = _ROUGH_STEP_VARIATION_RAD if bounds.is_rough else _MAX_STEP_VARIATION_RAD
    return np.maximum(variation_rad / allowed_rad, 1.0)


def _undriven_norm(system: System, bounds: Bounds) -> float:
    """‖H‖ with the lasers off: the energy of |rr⟩ or of |pp⟩, and the loss."""
    both_in_p = 0.0 if system.is_reduced else 2 * abs(system.schedule.intermediate_detuning or 0.0)
    return max(bounds.blockade_scale * abs(system.blockade), both_in_p) + _total_decay_rate(system)


def doublings(panels: Panels, counts: Integers, systems: tuple[System, ...], bounds: Bounds) -> Integers:
    """How many times the base step is doubled on each panel, to make the panel's `counts` steps."""
    rabi, blue, detuning = _peaks(panels, bounds)
    undriven = np.array([_undriven_norm(system, bounds) for system in systems])
    norm = undriven[:, None] + 2 * detuning + rabi + blue  # each of two atoms adds Δ + Ω/2 + Ω_B/2
    norm_rad = (norm * panels.durations_us).max(axis=0)
    error_in_one_step = _variation_rad(panels, bounds) * (norm_rad + _POLYNOMIAL_RAD) ** 2 / 720

    steps_for_taylor = norm_rad / (_ROUGH_BASE_STEP_RAD if bounds.is_rough else _MAX_BASE_STEP_RAD)
    tolerance = _ROUGH_MAGNUS_TOLERANCE if bounds.is_rough else _MAGNUS_TOLERANCE
    steps_for_magnus = (error_in_one_step / tolerance) ** (1 / 4)
    base_steps_per_step = np.maximum(steps_for_taylor, steps_for_magnus) / counts
    return np.ceil(np.log2(np.maximum(base_steps_per_step, 1.0))).astype(np.int64)


def _as_played(panels: Panels, phase_rad: float, backwards: bool) -> tuple[Complexes, Reals]:
    """A segment's lasers as (laser, panel, node), and its panels' durations, in the order of time."""
    drive = panels.controls[0, [RABI, BLUE]]
    durations_us = panels.durations_us[0]
    if backwards:
        drive = drive[:, ::-1, ::-1].conj()
        durations_us = durations_us[::-1]
    drive[RABI] *= np.exp(1j * phase_rad)
    return drive, durations_us


def _sudden_drive(system: System, cuts: list[Panels], gap: float) -> float:
    """The drive's discontinuities and kinks, summed as a Rabi frequency. Only these excite the far-detuned levels.

    Integrating Ω e^{i·gap·t} by parts shows that a change of slope acts like a discontinuity of that change ÷ `gap`.
    """
    laser_on_1 = BLUE if system.schedule.intermediate_detuning else RABI  # the only one felt as the gate starts or ends
    total = 0.0
    last_values = np.zeros(2, dtype=np.complex128)
    last_driven = None
    for segment, panels in zip(system.schedule.segments, cuts, strict=True):
        drive, durations_us = _as_played(panels, segment.phase_rad, segment.backwards)
        starts = drive[:, :, 0]  # (laser, panel)
        ends = drive[:, :, -1]
        slopes = (ends - starts) / durations_us
        kinks_at_ends = np.abs(slopes[:, [0, -1]]).sum()
        sharpest_kink_inside = np.abs(np.diff(slopes)).max(initial=0.0)
        total += np.abs(starts[:, 1:] - ends[:, :-1]).sum()  # discontinuities between panels
        total += (kinks_at_ends + sharpest_kink_inside) / gap

        first_values = starts[:, 0]
        if last_driven is None:
            total += abs(first_values[laser_on_1])
        elif last_driven == segment.driven:
            total += np.abs(first_values - last_values).sum()
        else:  # off on one atom, and on at the other
            total += np.abs(first_values).sum() + np.abs(last_values).sum()
        last_values = ends[:, -1]
        last_driven = segment.driven
    return float(total + abs(last_values[laser_on_1]))


def _jump_rate(system: System, level: str) -> float:
    """Decay into |g⟩ is plain loss, which the propagators hold exactly."""
    return sum(decay.rate for decay in system.decays if decay.source == level and decay.destination != "g")


def _frequencies(system: System, drive: float, detuning: float) -> tuple[float, list[float]]:
    """The highest frequency of the slow dynamics, and the detunings of the far-detuned levels, |p⟩ first."""
    delta_blue = abs(system.schedule.intermediate_detuning or 0.0)
    blockade = abs(system.blockade)
    coupling = _PAIR_RABI_FACTOR * drive
    if delta_blue:
        coupling = min(drive**2 / (2 * delta_blue), coupling)  # two atoms' light shifts, of Ω²/4Δ_B each
    slow = 2 * detuning + _total_decay_rate(system) + coupling
    far_levels = [delta_blue] if delta_blue else []
    offset = _second_offset(system)  # part of `detuning`, but constant, so it does not disturb the following
    if blockade > max(_FAST_RATIO * (slow - 2 * offset), _LEAST_BLOCKADE_IN_OFFSETS * offset):
        return slow, [*far_levels, blockade]
    return slow + blockade, far_levels


def _trapezoid_step_us(amplitude: float, frequency: float, edge_count: int) -> float:
    """The step h at which the errors A·ω·h²/12 of all the edges add up to the tolerance."""
    return math.sqrt(12 * _JUMP_TOLERANCE / (amplitude * frequency * edge_count))


def jump_step_us(system: System, cuts: list[Panels], bounds: Bounds) -> float:
    """The longest step at which the trapezoid rule still integrates the quantum jumps. `cuts` follows the segments.

    The jump rate has a slow part, and a beat between the slow states and the far-detuned |p⟩ and |rr⟩. The steps
    resolve this GHz beat only if the drive is sudden enough to excite the far-detuned levels.
    """
    from_r, from_p = _jump_rate(system, "r"), _jump_rate(system, "p")
    if from_r + from_p == 0:
        return math.inf
    peaks = [_peaks(panels, bounds) for panels in cuts]
    drive = max(float(np.hypot(rabi, blue).max()) for rabi, blue, _ in peaks)
    detuning = max(float(detuning.max()) for _, _, detuning in peaks)
    duration_us = system.schedule.duration_us
    segment_count = len(cuts)
    edge_count = segment_count + 1

    slow, far_levels = _frequencies(system, drive, detuning)
    slow += _POLYNOMIAL_RAD * segment_count / duration_us
    gap = far_levels[0] if far_levels else math.inf
    dressing = min(drive / (2 * gap), 1.0)  # the far level's amplitude in a slow state, to first order
    rate = from_r + from_p * dressing**2
    slow_step_us = min(_SLOW_STEP_RAD / slow, _trapezoid_step_us(rate, slow, edge_count))
    if not far_levels:
        return slow_step_us

    # A discontinuity of Ω leaves the amplitude Ω/(2·gap) in the far level. The segments add with random phases.
    sudden = bounds.scale * _sudden_drive(system, cuts, gap)
    excited = min(sudden / (2 * gap) / math.sqrt(segment_count), 1.0)
    beat_from_drive = (from_r + from_p) * dressing * excited
    beat_from_jumps = rate * duration_us * from_p * dressing**2 * _REJUMP_SHARE
    beat = beat_from_drive + beat_from_jumps  # the amplitude of the jump rate's fast part
    if beat * duration_us <= _NEGLIGIBLE_BEAT:
        return slow_step_us

    fast = max(far_levels) + drive / 2 + slow  # the drive shifts a level by at most Ω/2
    if beat * excited**2 * duration_us > _NEGLIGIBLE_DOUBLE_BEAT:  # both atoms beat at once
        fast *= 2
    beat_step_us = _trapezoid_step_us(beat * _BEAT_SHARE_AT_EDGES, fast, edge_count)
    return min(slow_step_us, _ALIAS_FREE_RAD / fast, beat_step_us)
