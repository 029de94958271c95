"""A scenario as a file to take away."""

from dataclasses import dataclass

from cztqd_core.base.errors import InputError, quote
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.exports.iq_samples import iq_csv
from cztqd_core.exports.pulser_sequence import pulser_json
from cztqd_core.exports.qutip_script import qutip_script
from cztqd_core.exports.report import html_report
from cztqd_core.exports.waveform_csv import SAMPLE_RATE, waveform_csv
from cztqd_core.scenario import Scenario, key_warnings

SUFFIXES = {"csv": ".csv", "iq": ".csv", "pulser": ".json", "qutip": ".py", "html": ".html"}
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


def _as_asked(scenario: Scenario, to: str, sample_rate_gsps: float | None, device: str | None) -> tuple[str, list[str]]:
    if to == "pulser":
        return pulser_json(scenario, "MockDevice" if device is None else device)
    if to == "qutip":
        return qutip_script(scenario), []
    own_gsps = scenario.hardware.sample_rate_gsps
    rate_gsps = (own_gsps or SAMPLE_RATE.default) if sample_rate_gsps is None else sample_rate_gsps
    text = waveform_csv(scenario, SAMPLE_RATE.check("sample_rate_gsps", rate_gsps))  # type: ignore[arg-type]
    return text, [_NOT_FOR_A_GENERATOR] if own_gsps else []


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
    if to not in SUFFIXES:
        raise InputError(f"to = {quote(to)} is not allowed: it must be one of {', '.join(SUFFIXES)}")
    if sample_rate_gsps is not None and to not in ("csv", "iq"):
        raise InputError(f"a sample rate is not allowed with {to}: only csv and iq have one to choose")
    if device is not None and to != "pulser":
        raise InputError(f"a device is not allowed with {to}: only pulser has one to choose")
    if to == "html":
        return Export(html_report(scenario), ())
    if to == "iq":
        text, notes = iq_csv(scenario, sample_rate_gsps)
    else:
        text, notes = _as_asked(scenario, to, sample_rate_gsps, device)
        notes += [] if is_ideal(scenario.hardware) else [_WITHOUT_RESPONSE]
    return Export(text, (*notes, *key_warnings.about_carried_defaults(scenario)))
