"""A photodiode's trace in place of the amplitude of the scenario's gate."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray

from cztqd_core.base.errors import InputError, quote
from cztqd_core.base.units import NS_PER_US, Reals, from_mhz, to_mhz
from cztqd_core.drive.measured_amplitude import Amplitude, unresolved_jumps_us, with_amplitude, with_jumps
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.interface import System
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.fitting import fit_settings
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.families.family import family_of
from cztqd_core.fidelity.resources import resources
from cztqd_core.readers.waveforms.photodiode import Recovery
from cztqd_core.scenario import Scenario
from cztqd_core.studies.traces.trace_noise import Uncertain, fidelity_of, spread

LASERS = ("blue", "red")
_GRID_POINTS = 8000  # over the gate
_MOST_LENGTH_RATIO = 20
_NEAR_THE_BEST = 0.97  # of the overlap of the two shapes
_UNLIKE = 0.3  # rms difference over rms amplitude
_CLEARLY = 0.03  # of the same
_NEGLIGIBLE = 1e-5  # in F0
_SCALE_REACH, _DETUNING_REACH, _SETTING_REACH = 0.3, 0.5, 1.0  # of Ω; of the peak effective Ω; in a setting's units


@dataclass(frozen=True, eq=False)
class Aligned:
    """A trace on the clock of a gate, and in its units."""

    programmed: Gate
    laser: str | None
    times_us: Reals  # over the gate
    asked_mhz: Reals
    measured: Amplitude
    draws: tuple[Amplitude, ...]
    gate: Gate  # with the measured amplitude, and its calibration held
    description: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Verdict:
    """Intrinsic fidelities. The errors are those that the trace's noise leaves."""

    programmed: float
    before: Uncertain
    after: Uncertain
    gate: Gate  # calibrated again
    amplitude_scale: float
    extra_detuning_mhz: float
    has_new_settings: bool

    @property
    def changes(self) -> str:
        refit = "fits the programmed phase and detuning anew"
        if self.amplitude_scale == 1 and not self.extra_detuning_mhz:
            if self.has_new_settings:
                return f"Calibrating again {refit}, at the same power."
            return "Nothing needs calibrating again."
        steps = f"power by {self.amplitude_scale**2 - 1:+.2%} and the detuning by {self.extra_detuning_mhz:+.3g} MHz"
        text = f"Calibrating again changes the laser's {steps.replace('-', '−')}"
        return f"{text}, and {refit}." if self.has_new_settings else f"{text}."


def _check_laser(scenario: Scenario, laser: str | None) -> None:
    if scenario.excitation == "dipole" and laser is not None:
        raise InputError(f"this gate has one laser, so the trace cannot be of the laser {quote(laser)}: leave that out")
    if scenario.excitation != "dipole" and laser not in LASERS:
        raise InputError("this gate has two lasers: say which the trace shows, with --trace-laser blue or red")


def _delay_us(times_us: Reals, asked: Reals, recovery: Recovery) -> float:
    """The time in the record at which the gate starts."""
    step_us = times_us[1] - times_us[0]
    grid_us = np.arange(recovery.times_us[0], recovery.times_us[-1], step_us)
    measured = np.interp(grid_us, recovery.times_us, recovery.rabi_mhz)
    overlap = np.pad(scipy.signal.correlate(measured, asked, method="fft"), 1)
    # Flat pulses of unequal length overlap equally well over a range, so take the middle of the top, not its peak.
    level, best = _NEAR_THE_BEST * overlap.max(), overlap.argmax()
    below = np.flatnonzero(overlap < level)
    left, right = below[below < best][-1], below[below > best][0]
    rise = np.interp(level, overlap[[left, left + 1]], [left, left + 1])
    fall = np.interp(level, overlap[[right, right - 1]], [right, right - 1])
    return float(grid_us[0] + ((rise + fall) / 2 - len(asked)) * step_us - times_us[0])


def _matching_scale(asked: Reals, measured: Reals) -> float:
    """The median ratio where the laser is bright, which slow edges and overshoot leave alone."""
    is_lit = (measured > 0) & (asked > 0)
    return float(np.quantile(asked[is_lit] / measured[is_lit], 0.5, weights=asked[is_lit] ** 4, method="inverted_cdf"))


def _unlikeness(times_us: Reals, asked: Reals, recovery: Recovery) -> float:
    """The sine of the angle between the two shapes, once they are aligned."""
    measured = np.interp(times_us + _delay_us(times_us, asked, recovery), recovery.times_us, recovery.rabi_mhz, 0, 0)
    cosine = float(measured @ asked / (np.linalg.norm(measured) * np.linalg.norm(asked)))
    return math.sqrt(max(1 - cosine**2, 0.0))


def align(scenario: Scenario, recovery: Recovery, laser: str | None = None, *, keep_scale: bool = False) -> Aligned:
    """Unless `keep_scale`, the trace is scaled to agree with the gate where the laser is bright."""
    _check_laser(scenario, laser)
    programmed = calibrate(scenario)
    gate_us, trace_us = programmed.schedule.duration_us, float(np.ptp(recovery.times_us))
    lengths = f"the pulse in the trace lasts {trace_us * NS_PER_US:.4g} ns, and the gate {gate_us * NS_PER_US:.4g} ns"
    if not 1 / _MOST_LENGTH_RATIO < trace_us / gate_us < _MOST_LENGTH_RATIO:
        raise InputError(f"{lengths}: check the unit of time, and that the trace is of this gate")
    times_us = (np.arange(_GRID_POINTS) + 0.5) * gate_us / _GRID_POINTS
    controls = programmed.schedule.controls_at(times_us)
    asked = np.abs(controls.blue if laser == "blue" else controls.rabi)
    if not asked.any():
        raise InputError("the gate leaves this laser off, so there is nothing for a trace to stand in for")

    delay_us = _delay_us(times_us, asked, recovery)
    own_times_us = recovery.times_us - delay_us

    def scaled(rabi_mhz: Reals) -> Amplitude:
        raw = Amplitude(own_times_us, from_mhz(rabi_mhz), is_blue=laser == "blue")
        return raw if keep_scale else replace(raw, rabi=raw.rabi * _matching_scale(asked, raw.at(times_us)))

    measured = scaled(recovery.rabi_mhz)
    jumps_us = unresolved_jumps_us(programmed.schedule, measured)
    # ∫(measured − asked)² dt over all time, light outside the gate included.
    outside = np.trapezoid(measured.rabi**2 * (np.abs(own_times_us - gate_us / 2) > gate_us / 2), own_times_us)
    mismatch = np.sqrt((np.mean((measured.at(times_us) - asked) ** 2) + outside / gate_us) / np.mean(asked**2))
    description = (
        f"The trace stands in for the amplitude of the {laser + ' ' if laser else ''}laser. The phase and the detuning "
        "are as programmed, and taken to be in step with it.",
        f"The gate starts at {delay_us * NS_PER_US:.6g} ns of the record, where the two shapes overlap best.",
        f"{'As given' if keep_scale else 'Scaled to agree with the gate where the laser is bright'}, it peaks at "
        f"{to_mhz(measured.rabi.max()):.4g} MHz, and the gate at {to_mhz(asked.max()):.4g} MHz. "
        f"They differ by {mismatch:.1%} rms.",
    )
    sharpened = ("Edges that are quicker than the sampling were taken to be as sharp as programmed.",)
    measured = with_jumps(measured, jumps_us)
    warnings = []
    if mismatch > _UNLIKE:
        warnings.append(f"The trace does not look like this gate: {lengths}, and they differ by {mismatch:.0%} rms.")
    other = np.abs(controls.rabi if laser == "blue" else controls.blue)
    if other.any() and _unlikeness(times_us, other, recovery) + _CLEARLY < _unlikeness(times_us, asked, recovery):
        warnings.append(f"The trace was taken as the {laser} laser's, but it looks more like the other's.")
    return Aligned(
        programmed=programmed,
        laser=laser,
        times_us=times_us,
        asked_mhz=to_mhz(asked),
        measured=measured,
        draws=tuple(with_jumps(scaled(draw), jumps_us) for draw in recovery.draws_mhz),
        gate=Gate(with_amplitude(programmed.schedule, measured), is_built_in=False),
        description=description + sharpened * bool(len(jumps_us)),
        warnings=tuple(warnings),
    )


def _adjustable(scenario: Scenario, gate: Gate) -> list[int]:
    """The gate's free settings, but for those that time its pulses: the trace has fixed that."""
    family, settings = family_of(scenario), np.array(gate.settings)
    nudged = (tuple((settings + nudge).tolist()) for nudge in 1e-3 * np.eye(len(settings)))
    return [
        index
        for index, (is_free, each) in enumerate(zip(family.free_settings(scenario), nudged, strict=False))
        if is_free and family.schedule(scenario, each).duration_us == gate.asked.duration_us
    ]


def judge(scenario: Scenario, aligned: Aligned) -> Verdict:
    """Calibrate again what a lab can turn without changing the pulse's shape.

    The gate's own settings come first. If they do not restore it, the laser's power and frequency are fitted too.
    """
    programmed = aligned.programmed
    adjustable = _adjustable(scenario, programmed)
    unit = from_mhz(resources(programmed.asked).peak_effective_rabi_mhz)
    reach = np.array([_SCALE_REACH, _DETUNING_REACH, *[_SETTING_REACH] * len(adjustable)])
    held = np.zeros_like(reach)

    def schedules(changes: Reals, *amplitudes: Amplitude) -> list[Schedule]:
        settings = np.array(programmed.settings)
        settings[adjustable] += changes[2:]
        schedule = Gate.of(scenario, tuple(settings.tolist())).schedule
        scaled = (replace(each, rabi=each.rabi * (1 + changes[0])) for each in amplitudes)
        return [with_amplitude(schedule, each, changes[1] * unit) for each in scaled]

    def fitted(is_free: NDArray[np.bool_]) -> Reals:
        def changes_for(chosen: Reals) -> Reals:
            changes = held.copy()
            changes[is_free] = chosen
            return changes

        def system_for(chosen: Reals) -> System:
            return system_of(scenario, *schedules(changes_for(chosen), aligned.measured))

        return changes_for(fit_settings(system_for, [held[is_free]], reach[is_free]))

    def fidelity_with(changes: Reals) -> float:
        return fidelity_of(scenario, *schedules(changes, aligned.measured))

    ideal = fidelity_of(scenario, programmed.schedule)
    before = spread(scenario, *schedules(held, aligned.measured, *aligned.draws))
    # Power, frequency and phases can nearly undo each other, so a fit of all goes far for gains that mean nothing.
    trials = [fitted(np.arange(len(held)) >= 2) if adjustable else held]
    if fidelity_with(trials[0]) < ideal - before.uncertainty - _NEGLIGIBLE:
        trials.append(fitted(np.full(len(held), True)))
    best = max([held, *trials], key=fidelity_with)  # what the fit lowers is not quite 1 − F0
    schedule, *draws = schedules(best, aligned.measured, *aligned.draws)
    after = spread(scenario, schedule, *draws) if best.any() else before
    return Verdict(
        programmed=ideal,
        before=before,
        after=after,
        gate=Gate(schedule, is_built_in=False),
        amplitude_scale=float(1 + best[0]),
        extra_detuning_mhz=to_mhz(float(best[1] * unit)),
        has_new_settings=bool(best[2:].any()),
    )
