"""A scenario as a file to take away."""

from collections.abc import Callable
from dataclasses import dataclass

from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.exports.iq_samples import iq_csv
from cztqd_core.exports.pulser_sequence import pulser_json
from cztqd_core.exports.qutip_script import qutip_script
from cztqd_core.exports.report import html_report
from cztqd_core.exports.waveform_csv import SAMPLE_RATE, waveform_csv
from cztqd_core.scenario import Scenario, key_warnings

_WITHOUT_RESPONSE = (
    "This is the waveform to ask for, calibrated for your hardware; the hardware's response is not in it."
)
_NOT_FOR_A_GENERATOR = (
    "These are points of the ideal waveform, from its start to its end, to be joined by straight lines. A generator "
    "that holds them plays another gate than the one simulated: give it the I/Q export (--to iq)."
)


@dataclass(frozen=True)
class Export:
    text: str
    notes: tuple[str, ...]  # what the user should know, such as a rounded duration


def _waveform(scenario: Scenario, sample_rate_gsps: float | None) -> tuple[str, list[str]]:
    own_gsps = scenario.hardware.sample_rate_gsps
    rate_gsps = (own_gsps or SAMPLE_RATE.default) if sample_rate_gsps is None else sample_rate_gsps
    text = waveform_csv(scenario, SAMPLE_RATE.check("sample_rate_gsps", rate_gsps))  # type: ignore[arg-type]
    return text, [_NOT_FOR_A_GENERATOR] if own_gsps else []


@dataclass(frozen=True)
class Format:
    title: str
    file_name: str
    about: str
    write: Callable[..., tuple[str, list[str]]]  # from a scenario, and its option if it has one, to a text and notes
    option: str = ""  # the argument of `export` that it takes
    is_ideal_waveform: bool = True  # without the hardware's response


# fmt: off
FORMATS = {
    "csv": Format("Waveform", "cztqd-gate.csv", "Ω, Δ and the phase against time, with units in the column names.",
                  _waveform, "sample_rate_gsps"),
    "iq": Format("Generator samples", "cztqd-iq.csv",
                 "I and Q, for a generator to hold: exactly the samples that are simulated.",
                 iq_csv, "sample_rate_gsps", is_ideal_waveform=False),
    "pulser": Format("Pulser sequence", "cztqd-gate.json",
                     "Pulser's JSON, for its emulator or as the start of a device sequence.", pulser_json, "device"),
    "qutip": Format("QuTiP script", "cztqd-gate.py", "A short script that recomputes the fidelities without cztqd.",
                    lambda scenario: (qutip_script(scenario), [])),
    "html": Format("Report", "cztqd-gate.html",
                   "One file with the figures, charts, budget and scenario. It opens offline and prints.",
                   lambda scenario: (html_report(scenario), []), is_ideal_waveform=False),
}
# fmt: on


def export(scenario: Scenario, *, to: str, sample_rate_gsps: float | None = None, device: str | None = None) -> Export:
    """The calibrated gate as the text of a file. docs/lab.md describes each format.

    Args:
        scenario: The gate to export.
        to: "csv" (points of the ideal waveform), "iq" (the samples for a generator to hold), "pulser" (a sequence),
            "qutip" (a script) or "html" (a report).
        sample_rate_gsps: For "csv" and "iq", in samples per ns: by default the hardware's rate, or else 10.
        device: For "pulser": the name of one of Pulser's devices. By default "MockDevice", which has no limits.

    Returns:
        An export with the file's `.text`, and `.notes` on what was rounded or left out.

    Example:
        >>> export(Scenario(), to="csv").text.splitlines()[0]
        'time_ns,omega_mhz,detuning_mhz,phase_rad'
    """
    if to not in FORMATS:
        raise not_allowed("to", to, f"one of {', '.join(FORMATS)}")
    chosen = FORMATS[to]
    if sample_rate_gsps is not None and chosen.option != "sample_rate_gsps":
        raise InputError(f"a sample rate is not allowed with {to}: only csv and iq have one to choose")
    if device is not None and chosen.option != "device":
        raise InputError(f"a device is not allowed with {to}: only pulser has one to choose")
    options = {"sample_rate_gsps": sample_rate_gsps, "device": "MockDevice" if device is None else device}
    text, notes = chosen.write(scenario, options[chosen.option]) if chosen.option else chosen.write(scenario)
    if chosen.is_ideal_waveform and not is_ideal(scenario.hardware):
        notes = [*notes, _WITHOUT_RESPONSE]
    if to != "html":  # the report holds its own warnings
        notes = [*notes, *key_warnings.about_carried_defaults(scenario)]
    return Export(text, tuple(notes))
