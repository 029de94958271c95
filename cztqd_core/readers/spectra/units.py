"""The units of a spectrum, and how each becomes a density of frequency noise in Hz²/Hz or of RIN in 1/Hz."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from cztqd_core.base.errors import InputError, not_allowed, quote
from cztqd_core.base.units import Reals

FREQUENCY_KEY, INTENSITY_KEY = "laser.frequency_spectrum", "laser.intensity_spectrum"
FREQUENCY_UNITS_HZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
HIGHEST_RBW_HZ = 1e9
_LONGEST_HEADING = 200
# Units that cannot be read, or that a plainer one hides in: multiples of hertz, angular frequencies, volts and watts.
_OTHER_UNIT = re.compile(
    r"\b[kmg]hz\S*/\S*hz|(?<!/)\bhz\S*/\S*[kmg]hz|\(?\brad ?/ ?[mnuµμ]?s(ec)?\b[^\s,;]*|rad\S* ?/ ?s\S* ?/ ?hz|"
    r"\b(rad|deg)\w*/ ?(√|sqrt|rt)\(?hz|\bdeg\S*/hz|\bdb[muµμ]?[vw]\b(/\S*hz)?|\bdb ?rad\S*|\bdbfs\S*|"
    r"\b[mnuµμ]?[vwa](rms)?(\^?2|²)?/\S*hz|\bdb ?\(?(re 1 )?hz\S*|"
    r"(?<![a-z])1/ ?(√|sqrt|rt)(\(hz\)|hz)|\bdbc(?! ?/| per|_per)\b"
)
_ANY_DENSITY = re.compile(r"[(\[]([^()\[\]]*(?:hz ?[\^²]|/ ?√? ?hz|rad ?[\^²])[^()\[\]]*)[)\]]\s*$", re.IGNORECASE)
_UNIT_BY_NAME = {r"\basd\b": "Hz/√Hz", r"\bs_?(phi|φ)\b": "rad²/Hz"}


@dataclass(frozen=True)
class Unit:
    name: str
    quantity: str
    key: str  # empty for an analyser's power, which may show either kind of noise
    formula: str  # of `density`, with x for the file's value
    density: Callable[[Reals, Reals], Reals]  # from the values and their frequencies in Hz
    is_decibels: bool = False
    fixes_sides: bool = False  # whether its definition leaves no choice of one or two sides

    @property
    def is_power(self) -> bool:
        return not self.key


# A phase φ(t) is a frequency φ̇/2π, so S = f² S_φ. IEEE 1139 defines L(f) as half of the one-sided S_φ.
_UNITS = (
    Unit("Hz²/Hz", "Frequency noise", FREQUENCY_KEY, "x", lambda x, _: x),
    Unit("Hz/√Hz", "Frequency noise", FREQUENCY_KEY, "x²", lambda x, _: x**2),
    Unit("rad²/Hz", "Phase noise", FREQUENCY_KEY, "f² x", lambda x, f: f**2 * x),
    Unit("dBc/Hz", "Single-sideband L(f)", FREQUENCY_KEY, "2 f² 10^(x/10)",
         lambda x, f: 2 * f**2 * 10 ** (x / 10), is_decibels=True, fixes_sides=True),
    Unit("1/Hz", "Intensity noise (RIN)", INTENSITY_KEY, "x", lambda x, _: x),
    Unit("dB/Hz", "Intensity noise (RIN)", INTENSITY_KEY, "10^(x/10)",
         lambda x, _: 10 ** (x / 10), is_decibels=True),
    *(Unit(name, "An analyser's trace", "", "10^(x/10) mW",
           lambda x, _: 1e-3 * 10 ** (x / 10), is_decibels=True, fixes_sides=True) for name in ("dBm/Hz", "dBm")),
)  # fmt: skip
UNITS = {unit.name: unit for unit in _UNITS}


def _plain(text: str) -> str:
    """One spelling for Hz²/Hz, hz^2/hz and hz2_per_hz, and for Hz/√Hz, Hz/sqrt(Hz) and Hz/rtHz."""
    text = unicodedata.normalize("NFKC", text).lower()
    text = re.sub(r"[\s_]per[\s_]", "/", text)
    text = re.sub(r"[\s_^*(){}$]|\\mathrm|rms", "", text)
    text = re.sub(r"hz-(1/2|0\.5)|/hz(1/2|0\.5)", "/√hz", text)
    return re.sub(r"\\?sqrt|root|(?<=/)rt", "√", text)


def unit_named(name: object) -> Unit:
    for unit in _UNITS:
        if isinstance(name, str) and _plain(name).removeprefix("rin") == _plain(unit.name):
            return unit
    fault = "the spectrum's unit is not given" if name is None else f"unit = {quote(name)} is not allowed"
    raise InputError(
        f"{fault}: it must be Hz^2/Hz, Hz/sqrt(Hz), rad^2/Hz or dBc/Hz; for intensity noise 1/Hz or dB/Hz; or for an "
        "analyser's trace dBm or dBm/Hz"
    )


def _without_brackets_around(unit: str) -> str:
    unit = unit.rstrip("]")
    if unit.count(")") > unit.count("("):
        return unit.removesuffix(")")
    return unit[1:-1] if re.fullmatch(r"\([^()]*\)", unit) else unit


def unit_in(heading: str) -> str | None:
    """The unit of a density that a heading names, to hold against the one that the user gave."""
    heading = heading[:_LONGEST_HEADING]
    if other := _OTHER_UNIT.search(heading.lower()):
        return _without_brackets_around(heading[other.start() : other.end()])
    plain = _plain(heading)
    if known := next((unit.name for unit in _UNITS if _plain(unit.name) in plain), None):
        return known
    if bracketed := _ANY_DENSITY.search(heading):
        return bracketed[1]
    return next((unit for pattern, unit in _UNIT_BY_NAME.items() if re.search(pattern, heading, re.I)), None)


def frequency_unit_named(name: object) -> str:
    for unit in FREQUENCY_UNITS_HZ:
        if isinstance(name, str) and name.strip().lower() == unit.lower() and name.strip() != "mHz":
            return unit
    raise not_allowed("frequency_unit", name, "Hz, kHz, MHz or GHz")


def frequency_unit_in(heading: str) -> str | None:
    """None unless the heading names just one, and not as part of a density or of a setting such as "RBW 1 kHz"."""
    # ω/2π is a plain frequency.
    heading = re.sub(r"(/|[ _]over[ _])\(?2 ?\*?(π|pi)\)?", " ", heading[:_LONGEST_HEADING])
    named = re.findall(r"(?<![a-z])[kmg]?hz(?![a-z])", heading.replace("Hertz", "Hz").replace("hertz", "Hz"), re.I)
    if len({each.lower() for each in named}) != 1 or "mHz" in named or unit_in(heading):
        return None
    return None if re.search(r"\d|log|√|\^|π", heading.lower()) else frequency_unit_named(named[0])
