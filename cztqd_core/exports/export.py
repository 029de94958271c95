"""A scenario as a file to take away."""

from collections.abc import Callable
from dataclasses import dataclass

from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.exports.aom_drive import AOM_SPECS, aom_csv
from cztqd_core.exports.iq_samples import iq_csv
from cztqd_core.exports.pulser_sequence import pulser_json
from cztqd_core.exports.qubit_phase import qubit_phase_note
from cztqd_core.exports.qutip_script import qutip_script
from cztqd_core.exports.report import html_report
from cztqd_core.exports.waveform_csv import SAMPLE_RATE, waveform_csv
from cztqd_core.scenario import Scenario, key_warnings

_WITHOUT_RESPONSE = (
    "This is the waveform to ask for, calibrated for your hardware; the hardware's response is not in it."
)
_SIGN_OF_DETUNING = "A positive detuning means a laser below resonance, and a rising phase raises its frequency."
_OPTIONS = {
    "sample_rate_gsps": "a sample rate",
    "device": "a device",
    "carrier_mhz": "a carrier frequency",
    "passes": "a number of passes",
    "order": "an order of diffraction",
    "peak_efficiency": "an efficiency",
}
_NOT_FOR_A_GENERATOR = (
    "These are points of the ideal waveform, from its start to its end, to be joined by straight lines. A generator "
    "that holds them plays another gate than the one simulated: give it the generator samples, the iq export."
)


@dataclass(frozen=True)
class Export:
    text: str
    notes: tuple[str, ...]  # what the user should know, such as a rounded duration


def _waveform(scenario: Scenario, sample_rate_gsps: float | None = None) -> tuple[str, list[str]]:
    own_gsps = scenario.hardware.sample_rate_gsps
    rate_gsps = (own_gsps or SAMPLE_RATE.default) if sample_rate_gsps is None else sample_rate_gsps
    text = waveform_csv(scenario, SAMPLE_RATE.check("sample_rate_gsps", rate_gsps))  # type: ignore[arg-type]
    notes = [_SIGN_OF_DETUNING, qubit_phase_note(scenario)]
    return text, [_NOT_FOR_A_GENERATOR, *notes] if own_gsps else notes


@dataclass(frozen=True)
class Format:
    title: str
    file_name: str
    about: str
    write: Callable[..., tuple[str, list[str]]]  # from a scenario and the options that are given, to a text and notes
    options: tuple[str, ...] = ()  # the arguments of `export` that it takes
    is_ideal_waveform: bool = True  # without the hardware's response


# fmt: off
FORMATS = {
    "csv": Format("Waveform", "cztqd-gate.csv", "Ω, Δ and the phase against time, with units in the column names.",
                  _waveform, ("sample_rate_gsps",)),
    "iq": Format("Generator samples", "cztqd-iq.csv",
                 "I and Q, for a generator to hold: exactly the samples that are simulated.",
                 iq_csv, ("sample_rate_gsps",), is_ideal_waveform=False),
    "aom": Format("Modulator drive", "cztqd-aom.csv",
                  "The same samples on a radio-frequency carrier, to drive an acousto-optic modulator.",
                  aom_csv, ("sample_rate_gsps", *AOM_SPECS), is_ideal_waveform=False),
    "pulser": Format("Pulser sequence", "cztqd-gate.json",
                     "Pulser's JSON, for its emulator or as the start of a device sequence.",
                     lambda scenario, device="MockDevice": pulser_json(scenario, device), ("device",)),
    "qutip": Format("QuTiP script", "cztqd-gate.py", "A short script that recomputes the fidelities without cztqd.",
                    lambda scenario: (qutip_script(scenario), [qubit_phase_note(scenario)])),
    "html": Format("Report", "cztqd-gate.html",
                   "One file with the figures, charts, budget and scenario. It opens offline and prints.",
                   lambda scenario: (html_report(scenario), []), is_ideal_waveform=False),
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

    Returns:
        An export with the file's `.text`, and `.notes` with the one-qubit phase to undo and what was rounded.

    Example:
        >>> export(Scenario(), to="csv").text.splitlines()[0]
        'time_ns,omega_mhz,detuning_mhz,phase_rad'
    """
    if to not in FORMATS:
        raise not_allowed("to", to, f"one of {', '.join(FORMATS)}")
    chosen = FORMATS[to]
    options = dict(zip(_OPTIONS, (sample_rate_gsps, device, carrier_mhz, passes, order, peak_efficiency), strict=True))
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if name not in chosen.options:
            takers = ", ".join(other for other, each in FORMATS.items() if name in each.options)
            raise InputError(f"{_OPTIONS[name]} is not allowed with {to}: it is only for {takers}")
    text, notes = chosen.write(scenario, **given)
    if chosen.is_ideal_waveform and not is_ideal(scenario.hardware):
        notes = [*notes, _WITHOUT_RESPONSE]
    if to != "html":  # the report holds its own warnings
        notes = [*notes, *key_warnings.about_carried_defaults(scenario)]
    return Export(text, tuple(notes))
