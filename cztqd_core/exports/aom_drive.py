"""The radio-frequency samples that make an acousto-optic modulator (AOM) play the gate.

The drive a(t)·cos(2πft + θ(t)) diffracts a field of amplitude sin(a·s) and phase mθ on each pass, where m = ±1 is the
order and s is the pulse area of the sound wave at full scale. After n passes the light's envelope is therefore

    E ∝ sinⁿ(a·s)·exp(i·n·m·θ),

which is solved here for a and θ. A weakly driven modulator is linear, with a in place of sin(a·s).
"""

import math
from typing import Any

import numpy as np
import scipy

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import NS_PER_US, Complexes, Reals, to_mhz
from cztqd_core.exports.iq_samples import Envelope
from cztqd_core.exports.waveform_csv import csv_of, drive_columns
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec

# fmt: off
AOM_SPECS = {
    "carrier_mhz": Spec(label="Carrier frequency", unit="MHz", limits=(10, 5000), slider=(40, 500), default=200.0,
                        help="The modulator's centre frequency."),
    "passes": Spec(label="Passes", integer=True, limits=(1, 2), default=1, help="A single or a double pass."),
    "order": Spec(label="Diffraction order", integer=True, limits=(1, 1), either_sign=True, default=1,
                  help="+1 raises the optical frequency, and −1 lowers it."),
    "peak_efficiency": Spec(label="Efficiency at full scale", limits=(0, 1), default=0.0,
                            help="The efficiency of one pass at full drive, as a share of the modulator's best. Give "
                                 "it to correct for the saturation of diffraction; 0 takes the modulator as linear."),
}
# fmt: on


def _drive(field: Complexes, carrier_rad: Reals, passes: int, order: int, peak_efficiency: float) -> Reals:
    amplitude = (np.abs(field) / np.abs(field).max()) ** (1 / passes)
    if peak_efficiency:
        peak_field = math.sqrt(peak_efficiency)
        amplitude = np.arcsin(peak_field * amplitude) / math.asin(peak_field)
    return amplitude * np.cos(carrier_rad + order * np.unwrap(np.angle(field)) / passes)


def _check_band(envelope: Envelope, carrier_mhz: float, passes: int) -> None:
    """The drive's frequency must stay between zero and half the sample rate, or it would be aliased."""
    nyquist_mhz = envelope.rate_gsps * NS_PER_US / 2
    turns_rad = np.abs(np.angle(envelope.field[1:] * envelope.field[:-1].conj()))
    # A median over five samples leaves out the steps of the phase between pulses, which are no detuning.
    swing_mhz = scipy.ndimage.median_filter(turns_rad, 5).max(initial=0.0) / math.pi * nyquist_mhz / passes
    if carrier_mhz <= swing_mhz:
        raise InputError(
            f"a carrier of {carrier_mhz:g} MHz is too low for this gate, whose drive swings by {swing_mhz:.3g} MHz"
        )
    if carrier_mhz + swing_mhz >= nyquist_mhz:
        raise InputError(
            f"a generator of {envelope.rate_gsps:g} GS/s is too slow for a carrier of {carrier_mhz:g} MHz: this gate "
            f"needs more than {2 * (carrier_mhz + swing_mhz) / NS_PER_US:.3g} GS/s"
        )


def aom_csv(
    scenario: Scenario, sample_rate_gsps: float | None = None, **given: float
) -> tuple[str, list[str], Scenario]:
    chosen: dict[str, Any] = {name: spec.check(name, given.get(name, spec.default)) for name, spec in AOM_SPECS.items()}
    carrier_mhz = chosen.pop("carrier_mhz")
    envelope = Envelope.of(scenario, sample_rate_gsps)
    _check_band(envelope, carrier_mhz, chosen["passes"])
    carrier_rad = math.tau * carrier_mhz * envelope.times_ns / NS_PER_US

    lasers = {"rf": ("", envelope.field)}
    if scenario.excitation == "quadrupole":
        lasers = {"rf_red": (" (red)", envelope.field), "rf_blue": (" (blue)", envelope.blue.astype(np.complex128))}
    columns = {name: _drive(field, carrier_rad, **chosen) for name, (_, field) in lasers.items()}
    full_scale = " and ".join(f"Ω = {to_mhz(np.abs(field).max()):.5g} MHz{name}" for name, field in lasers.values())

    law = "The modulator is taken as linear."
    if chosen["peak_efficiency"]:
        law = f"The sine law is undone for {chosen['peak_efficiency']:.0%} of the best efficiency at full scale."
    arrangement = "a single pass" if chosen["passes"] == 1 else "a double pass"
    notes = [
        f"The file has {len(carrier_rad)} samples at {envelope.rate_gsps:g} GS/s, from −1 to 1, for {arrangement} in "
        f"the order {'+1' if chosen['order'] > 0 else '−1'}. {law}",
        f"Set the power so that full scale gives {full_scale}, and tune to resonance with a steady tone of "
        f"{carrier_mhz:g} MHz.",
    ]
    if scenario.hardware.rise_time_ns and (chosen["passes"] == 2 or chosen["peak_efficiency"]):
        notes.append(
            "The gate was calibrated for a rise time that acts on the light. This modulator is not linear and smooths "
            "the sound wave instead, so the real edges will differ somewhat."
        )
    text = csv_of({"time_ns": envelope.times_ns} | columns | drive_columns(envelope.driven))
    return text, notes + envelope.notes, envelope.scenario
