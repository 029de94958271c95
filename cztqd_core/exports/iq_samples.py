"""The generator's own samples: exactly those that the hardware model plays."""

import math
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.numbers import error_text
from cztqd_core.base.units import NS_PER_US, Complexes, Reals, to_mhz
from cztqd_core.drive.hardware import DeliveredPulse
from cztqd_core.drive.schedule import Schedule
from cztqd_core.exports.waveform_csv import SAMPLE_RATE, csv_of, drive_columns
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import Scenario
from cztqd_core.studies.simulation import simulate

_RATE = "hardware.sample_rate_gsps"
_MOST_SAMPLES_BY_DEFAULT = 5400  # a gate that would have more gets a slower generator


def _with_generator(scenario: Scenario, sample_rate_gsps: float | None) -> Scenario:
    if sample_rate_gsps is None and not scenario[_RATE]:
        most_gsps = _MOST_SAMPLES_BY_DEFAULT / (calibrate(scenario).asked.duration_us * NS_PER_US)
        sample_rate_gsps = next((each for each in (10.0, 5.0, 2.0, 1.0, 0.5) if each <= most_gsps), 0.1)
    if sample_rate_gsps is None:
        return scenario
    return scenario.with_values({_RATE: SAMPLE_RATE.check("sample_rate_gsps", sample_rate_gsps)})


def _samples(delivered: Schedule) -> tuple[Complexes, Reals]:
    """The fields as (laser, sample), and which atoms each sample drives, as (sample, atom)."""
    fields, driven = [], []
    # A later pulse on an atom takes up the phase where the last left it.
    carriers_rad: dict[tuple[bool, bool], float] = {}
    for index, segment in enumerate(delivered.segments):
        run = segment.pulse
        assert isinstance(run, DeliveredPulse)
        own, before_rad = run.samples(), carriers_rad.get(segment.driven, 0.0)
        own[0] *= np.exp(-1j * before_rad)
        carriers_rad[segment.driven] = before_rad + run.carrier_rad
        wait = math.ceil(run.delay_us / run.period_us)  # for the modulator's tail, before another atom is addressed
        fields.append(np.pad(own, ((0, 0), (wait * (index > 0), wait * (index < len(delivered.segments) - 1)))))
        driven.append(np.tile(segment.driven, (fields[-1].shape[1], 1)))
    return np.hstack(fields), np.vstack(driven).astype(float)


@dataclass(frozen=True)
class Envelope:
    """The samples of a gate that was calibrated for the generator that plays them."""

    scenario: Scenario  # with that generator
    field: Complexes  # I + iQ of the laser that reaches |r⟩, in rad/µs
    blue: Reals
    driven: Reals  # (sample, atom)
    notes: list[str]

    @property
    def rate_gsps(self) -> float:
        return self.scenario.hardware.sample_rate_gsps

    @property
    def times_ns(self) -> Reals:
        return np.arange(len(self.field)) / self.rate_gsps

    @classmethod
    def of(cls, scenario: Scenario, sample_rate_gsps: float | None) -> "Envelope":
        played = _with_generator(scenario, sample_rate_gsps)
        (field, blue), driven = _samples(calibrate(played).schedule)
        notes = []
        if played[_RATE] != scenario[_RATE]:
            notes.append(
                "The scenario has no generator of this rate, so the gate was calibrated for one of "
                f"{played[_RATE]:g} GS/s."
            )
        return cls(played, field, blue.real, driven, notes)


def samples_csv(delivered: Schedule, rate_gsps: float) -> str:
    """The samples from which a generator of this rate has made the delivered gate."""
    (field, blue), driven = _samples(delivered)
    columns = {"time_ns": np.arange(len(field)) / rate_gsps}
    if delivered.intermediate_detuning is None:
        columns |= {"i_mhz": to_mhz(field.real), "q_mhz": to_mhz(field.imag)}
    else:
        columns |= {
            "i_red_mhz": to_mhz(field.real),
            "q_red_mhz": to_mhz(field.imag),
            "omega_blue_mhz": to_mhz(blue.real),
            "detuning_blue_mhz": np.full(len(field), to_mhz(delivered.intermediate_detuning)),
        }
    return csv_of(columns | drive_columns(driven))


def iq_csv(scenario: Scenario, sample_rate_gsps: float | None = None) -> tuple[str, list[str], Scenario]:
    envelope = Envelope.of(scenario, sample_rate_gsps)
    found = simulate(envelope.scenario.with_values({"noise.shots": 0}))
    rise_time_ns = scenario.hardware.rise_time_ns
    through = f" through a rise time of {rise_time_ns:g} ns" if rise_time_ns else ""
    notes = [
        f"The file has {len(envelope.field)} samples at {envelope.rate_gsps:g} GS/s, each held from its time for "
        f"{1 / envelope.rate_gsps:g} ns. I + iQ = Ω·exp(i(φ − ∫Δ dt)), so set the laser on resonance.",
        f"Played{through}, the samples have an intrinsic Bell error of {error_text(1 - found.fidelity_intrinsic)}.",
    ]
    if rise_time_ns:
        notes.append("The light outlasts the samples, and the gate time includes that tail of the modulator.")
    text = samples_csv(calibrate(envelope.scenario).schedule, envelope.rate_gsps)
    return text, notes + envelope.notes, envelope.scenario
