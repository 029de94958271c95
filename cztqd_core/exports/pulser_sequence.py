"""The gate as a Pulser sequence. Pulser's g is our |1⟩; its detuning and phase have the opposite sign."""

import math
from typing import Any

import numpy as np

from cztqd_core.base.errors import InputError
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.exports.pulser_device import channel_of, check_limits, device_named, pulser_module, spacing
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import Scenario
from cztqd_core.studies.simulation import simulate

_FEW_SAMPLES = 20
_SQUARE_EDGE = 0.2  # of the peak Rabi frequency
_PADDING_NS = 8  # Pulser's emulator joins samples by a spline, which needs zeros on both sides to keep an edge's area
_SAME_PHASE_RAD = 1e-9


def _per_nanosecond(segment: Segment, count: int) -> tuple[Reals, Reals, float]:
    """Ω and Δ at the middle of each ns, and the starting phase. Pulser has one phase a pulse: the rest is detuning."""
    stretch = segment.pulse.duration_us * NS_PER_US / count  # scaling both by this keeps the pulse's areas
    middles = segment.controls((np.arange(count) + 0.5) / count)
    borders = segment.controls(np.linspace(0, 1, count + 1)).rabi.astype(complex)
    for end in (0, -1):
        if borders[end] == 0:  # a soft edge ends without a phase, and a made-up one would become a spike of detuning
            borders[end] = middles.rabi[end]
    phase_rad = np.unwrap(np.angle(borders))
    return np.abs(middles.rabi) * stretch, middles.detuning * stretch - np.diff(phase_rad) * NS_PER_US, phase_rad[0]


def _on_the_clock(duration_ns: float, channel: Any) -> int:
    clock_ns = channel.clock_period
    return int(max(round(duration_ns / clock_ns), math.ceil(channel.min_duration / clock_ns)) * clock_ns)


def _sampling_notes(segment: Segment, count: int) -> list[str]:
    notes, duration_ns = [], segment.pulse.duration_us * NS_PER_US
    if abs(count - duration_ns) > 1e-6:
        notes.append(
            f"A pulse of {duration_ns:.6g} ns is rounded to Pulser's {count} ns; Ω, Δ and B are scaled to match."
        )
    if count < _FEW_SAMPLES:
        notes.append(f"A pulse has only {count} samples at Pulser's 1 ns, so expect a different fidelity.")
    return notes


def _clocked(schedule: Schedule, channel: Any) -> tuple[list[int], float]:
    """Each pulse's length in ns on the device's clock, and the factor by which that lengthens the gate."""
    counts = [_on_the_clock(segment.pulse.duration_us * NS_PER_US, channel) for segment in schedule.segments]
    return counts, sum(counts) / (schedule.duration_us * NS_PER_US)


def _placed(scenario: Scenario, device: Any, stretch: float) -> tuple[Scenario, float, str]:
    """The scenario at the blockade that the device can give, the atoms' distance, and a note on both."""
    wanted_mhz = scenario.atoms.blockade_mhz / stretch  # scaled like Ω and Δ, so the stretched gate is the same gate
    distance_um, blockade_mhz = spacing(device, wanted_mhz)
    opening = f"The atoms stand {distance_um:.4g} µm apart"
    if blockade_mhz == wanted_mhz:
        return scenario, distance_um, f"{opening}, which gives this blockade on Pulser's {device.name}."
    placed = scenario.with_values({"atoms.blockade_mhz": blockade_mhz * stretch, "noise.shots": 0})
    note = (
        f"{opening}, the nearest that {device.name} allows to your blockade. That gives B = {blockade_mhz:.4g} MHz; "
        f"calibrated for it, the gate has F₀ = {fidelity_text(simulate(placed).fidelity_intrinsic)}."
    )
    return placed, distance_um, note


def _fill(sequence: Any, schedule: Schedule, samples: list[tuple[Reals, Reals, float]], padding_ns: int) -> list[int]:
    """Add the pulses, and return the pause in ns at each step of the phase between two of them."""
    pulser = pulser_module()
    if padding_ns:
        sequence.delay(padding_ns, "rydberg")
    pauses_ns = []
    last_phase_rad = samples[0][2]
    for segment, (rabi, detuning, phase_rad) in zip(schedule.segments, samples, strict=True):
        last_end_ns = sequence.get_duration()
        if not schedule.drives_atoms_alike:
            sequence.target("control" if segment.driven[0] else "target", "rydberg")
        if abs(math.remainder(phase_rad - last_phase_rad, math.tau)) > _SAME_PHASE_RAD:
            pauses_ns.append(sequence.get_duration() - last_end_ns)
        pulse = pulser.Pulse(pulser.CustomWaveform(rabi), pulser.CustomWaveform(-detuning), -phase_rad)
        sequence.add(pulse, "rydberg", protocol="no-delay")  # a pause at a step of the phase would change the gate
        last_phase_rad = phase_rad
    if padding_ns:
        sequence.delay(padding_ns, "rydberg")
    return pauses_ns


def _modulator_notes(device: Any, channel: Any, phase_pauses_ns: list[int]) -> list[str]:
    notes = []
    if channel.rise_time:  # Pulser's is that of the field amplitude, as ours is
        notes.append(
            f"The device's modulator takes about {channel.rise_time} ns from 10% to 90% of the field amplitude. "
            f"Set hardware.rise_time_ns = {channel.rise_time} to calibrate for it."
        )
    if phase_pauses_ns and min(phase_pauses_ns) < channel.phase_jump_time:
        notes.append(
            f"{device.name} needs {channel.phase_jump_time} ns between pulses to change the phase (its "
            f"phase_jump_time), but the sequence leaves {min(phase_pauses_ns)} ns, because a pause would change the "
            "gate. On the device a pulse may therefore begin at the wrong phase, which lowers the fidelity. "
            "A gate of one pulse, such as time-optimal, has no such step."
        )
    return notes


def pulser_json(scenario: Scenario, device_name: str) -> tuple[str, list[str], Scenario]:
    if scenario.excitation != "dipole":
        raise InputError("excitation = 'quadrupole' is not allowed with pulser, which has no |p⟩: it must be dipole")
    if scenario.atoms.blockade_mhz < 0:
        raise InputError("a negative atoms.blockade_mhz is not allowed with pulser, whose atoms repel each other")
    pulser, device = pulser_module(), device_named(device_name)
    schedule = calibrate(scenario).asked
    channel_name, channel = channel_of(device, is_global=schedule.drives_atoms_alike)
    scenario, distance_um, placing = _placed(scenario, device, _clocked(schedule, channel)[1])
    schedule, notes = calibrate(scenario).asked, [placing]
    counts, stretch = _clocked(schedule, channel)
    samples = list(map(_per_nanosecond, schedule.segments, counts))
    peak_rabi = max(rabi.max() for rabi, _, _ in samples)
    peak_detuning = max(np.abs(detuning).max() for _, detuning, _ in samples)
    check_limits(scenario, device, channel, (peak_rabi, peak_detuning), stretch)
    is_square = max(samples[0][0][0], samples[-1][0][-1]) > _SQUARE_EDGE * peak_rabi
    padding_ns = _on_the_clock(_PADDING_NS, channel) if is_square else 0
    if device.max_sequence_duration and sum(counts) + 2 * padding_ns > device.max_sequence_duration:
        raise InputError(
            f"the gate does not fit {device.name}: it lasts {sum(counts) + 2 * padding_ns} ns, and must be made "
            f"shorter than {device.max_sequence_duration} ns"
        )

    register = pulser.Register({"control": (-distance_um / 2, 0.0), "target": (distance_um / 2, 0.0)})
    sequence = pulser.Sequence(register, device)
    sequence.declare_channel("rydberg", channel_name, None if schedule.drives_atoms_alike else "control")
    try:
        phase_pauses_ns = _fill(sequence, schedule, samples, padding_ns)
    except ValueError as error:  # a limit of Pulser's that is not checked above
        raise InputError(f"the gate does not fit {device.name}: {error}") from None

    notes += [note for pair in zip(schedule.segments, counts, strict=True) for note in _sampling_notes(*pair)]
    if padding_ns:
        notes.append(f"It waits {padding_ns} ns at each end, without which Pulser's emulator shaves the square edges.")
    if waits_ns := sequence.get_duration() - sum(counts) - 2 * padding_ns:
        notes.append(f"{device.name} adds {waits_ns} ns of waiting between the pulses.")
    notes += _modulator_notes(device, channel, phase_pauses_ns)
    if scenario.atoms.second_level_mhz is not None:
        notes.append(
            "Pulser cannot hold the second Rydberg level. The pulse is calibrated with that level, and Pulser's "
            "emulator will play it without, so its fidelity will differ from the one here."
        )
    return str(sequence.to_abstract_repr(seq_name="cztqd CZ gate")), list(dict.fromkeys(notes)), scenario
