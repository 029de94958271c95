"""A scenario as a file to take away."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.base.units import wrap_pi
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots
from cztqd_core.exports.aom_drive import AOM_SPECS, aom_csv
from cztqd_core.exports.iq_samples import iq_csv
from cztqd_core.exports.pulser_sequence import pulser_json
from cztqd_core.exports.qutip_script import qutip_script
from cztqd_core.exports.report import html_report
from cztqd_core.exports.waveform_csv import SAMPLE_RATE, waveform_csv
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import MEASURES
from cztqd_core.scenario import Scenario, key_warnings

_WITHOUT_RESPONSE = (
    "This is the waveform to ask for, calibrated for your hardware; the hardware's response is not in it."
)
_SIGN_OF_DETUNING = "A positive detuning means a laser below resonance, and a rising phase raises its frequency."
_SENSE_OF_IQ = (
    "I = cos 2πft with Q = sin 2πft must raise the optical frequency by f. If your modulator lowers it, negate Q."
)
_SAME_PHASE_PI = 1e-4  # the last digit shown
_OPTIONS = {
    "sample_rate_gsps": "a sample rate",
    "device": "a device",
    "carrier_mhz": "a carrier frequency",
    "passes": "a number of passes",
    "order": "an order of diffraction",
    "peak_efficiency": "an efficiency",
    "measure": "a measure",
    "before": "an earlier gate",
}
_NOT_FOR_A_GENERATOR = (
    "These are points of the ideal waveform, from its start to its end, to be joined by straight lines. A generator "
    "that holds them plays another gate than the one simulated: give it the generator samples instead."
)


@dataclass(frozen=True)
class Export:
    text: str
    notes: tuple[str, ...]  # what the user should know, such as a rounded duration
    instructions: tuple[str, ...] = ()  # what the lab must always do: undo the one-qubit phase, and mind the signs


def _waveform(scenario: Scenario, sample_rate_gsps: float | None = None) -> tuple[str, list[str], Scenario]:
    own_gsps = scenario.hardware.sample_rate_gsps
    rate_gsps = (own_gsps or SAMPLE_RATE.default) if sample_rate_gsps is None else sample_rate_gsps
    text = waveform_csv(scenario, SAMPLE_RATE.check("sample_rate_gsps", rate_gsps))  # type: ignore[arg-type]
    return text, [_NOT_FOR_A_GENERATOR] if own_gsps else [], scenario


def _report(
    scenario: Scenario, measure: str = "bell", before: Scenario | None = None
) -> tuple[str, list[str], Scenario]:
    if measure not in MEASURES:
        raise not_allowed("measure", measure, f"one of {', '.join(MEASURES)}")
    if before is not None and not isinstance(before, Scenario):
        raise not_allowed("before", before, "a Scenario")
    return html_report(scenario, measure, before), [], scenario


def _qubit_phase(scenario: Scenario) -> str:
    """For the gate that reaches the atoms, so with the hardware's response and the light shift of |0⟩."""
    target_pi, control_pi = FastEngine().qubit_phases(calibrate(scenario).on(scenario), Shots.ideal())[0] / np.pi
    phases = f"φ₁₀ = {control_pi:+.4f} π on each atom"
    if abs(wrap_pi(control_pi - target_pi)) > _SAME_PHASE_PI:
        phases = f"φ₁₀ = {control_pi:+.4f} π on the control atom and {target_pi:+.4f} π on the target"
    return f"The gate leaves the one-qubit phase {phases.replace('-', '−')}. To undo it, multiply |1⟩ by exp(−iφ₁₀)."


@dataclass(frozen=True)
class Format:
    title: str
    file_name: str
    about: str
    write: Callable[..., tuple[str, list[str], Scenario]]  # gives the text, notes and the scenario that is played
    options: tuple[str, ...] = ()  # the arguments of `export` that it takes
    is_ideal_waveform: bool = True  # without the hardware's response
    signs: str = ""  # which way the optical frequency goes


# fmt: off
FORMATS = {
    "csv": Format("Waveform", "cztqd-gate.csv", "Ω, Δ and the phase against time, with units in the column names.",
                  _waveform, ("sample_rate_gsps",), signs=_SIGN_OF_DETUNING),
    "iq": Format("Generator samples", "cztqd-iq.csv",
                 "I and Q, for a generator to hold: exactly the samples that are simulated.",
                 iq_csv, ("sample_rate_gsps",), is_ideal_waveform=False, signs=_SENSE_OF_IQ),
    "aom": Format("Modulator drive", "cztqd-aom.csv",
                  "The same samples on a radio-frequency carrier, to drive an acousto-optic modulator.",
                  aom_csv, ("sample_rate_gsps", *AOM_SPECS), is_ideal_waveform=False),
    "pulser": Format("Pulser sequence", "cztqd-gate.json",
                     "Pulser's JSON, for its emulator or as the start of a device sequence.",
                     lambda scenario, device="MockDevice": pulser_json(scenario, device), ("device",)),
    "qutip": Format("QuTiP script", "cztqd-gate.py", "A short script that recomputes the fidelities without cztqd.",
                    lambda scenario: (qutip_script(scenario), [], scenario)),
    "html": Format("Report", "cztqd-gate.html",
                   "One page for your group, with the error, the budget, the pulse and the inputs. It opens offline.",
                   _report, ("measure", "before"), is_ideal_waveform=False),
}
# fmt: on


def export(
    scenario: Scenario,
    *,
    to: str,
    sample_rate_gsps: float | None = None,
    device: str | None = None,
    carrier_mhz: float | None = None,
    passes: int | None = None,
    order: int | None = None,
    peak_efficiency: float | None = None,
    measure: str | None = None,
    before: Scenario | None = None,
) -> Export:
    """The calibrated gate as the text of a file. docs/lab.md describes each format.

    Args:
        scenario: The gate to export.
        to: "csv" (points of the ideal waveform), "iq" (the samples for a generator to hold), "aom" (those samples on a
            radio-frequency carrier), "pulser" (a sequence), "qutip" (a script) or "html" (a report).
        sample_rate_gsps: For "csv", "iq" and "aom", in samples per ns: by default the hardware's rate, or else 10.
        device: For "pulser": the name of one of Pulser's devices. By default "MockDevice", which has no limits.
        carrier_mhz: For "aom": the modulator's centre frequency; by default 200.
        passes: For "aom": 1, the default, or 2 for a double pass.
        order: For "aom": the order of diffraction, +1 by default, or −1.
        peak_efficiency: For "aom": the efficiency of one pass at full scale, as a share of the modulator's best. If
            it is given, the sine law of diffraction is undone.
        measure: For "html": "bell", the default, or "gate" to lead with the average gate error.
        before: For "html": an earlier gate to set beside this one, such as the one that a design started from.

    Returns:
        An export with the file's `.text`, `.notes` on what was rounded or left out, and `.instructions` with the
        one-qubit phase that the lab must undo.

    Example:
        >>> export(Scenario(), to="csv").text.splitlines()[0]
        'time_ns,omega_mhz,detuning_mhz,phase_rad'
    """
    if to not in FORMATS:
        raise not_allowed("to", to, f"one of {', '.join(FORMATS)}")
    chosen = FORMATS[to]
    values = sample_rate_gsps, device, carrier_mhz, passes, order, peak_efficiency, measure, before
    options = dict(zip(_OPTIONS, values, strict=True))
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if name not in chosen.options:
            takers = " or ".join(other for other, each in FORMATS.items() if name in each.options)
            raise InputError(f"{_OPTIONS[name]} is not allowed with {to}: only {takers} takes one")
    text, notes, played = chosen.write(scenario, **given)
    if chosen.is_ideal_waveform and not is_ideal(scenario.hardware):
        notes = [*notes, _WITHOUT_RESPONSE]
    if to != "html":  # the report holds its own warnings
        notes = [*notes, *key_warnings.about_carried_defaults(scenario)]
    instructions = [_qubit_phase(played), chosen.signs] if chosen.signs else [_qubit_phase(played)]
    return Export(text, tuple(notes), tuple(instructions))
