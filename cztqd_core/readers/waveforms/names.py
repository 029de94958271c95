"""What a column's heading says: which quantity, and in what unit."""

import math
import re
import unicodedata
from dataclasses import dataclass

SECONDS_US = {"s": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3, "ps": 1e-6}
_CYCLIC = {"hz": 1e-6 * math.tau, "khz": 1e-3 * math.tau, "mhz": math.tau, "ghz": 1e3 * math.tau}
_RATES = _CYCLIC | {f"rad/{unit}": 1 / factor for unit, factor in SECONDS_US.items()}
_RATES |= {"krad/s": 1e-3, "mrad/s": 1.0, "grad/s": 1e3}
_ANGLES = {"rad": 1.0, "mrad": 1e-3, "deg": math.pi / 180, "pi": math.pi, "cycles": math.tau}
# To µs, rad/µs and rad. The other quantities need no unit.
FACTORS = {"time": SECONDS_US, "phase": _ANGLES}
FACTORS |= dict.fromkeys(("omega", "detuning", "i", "q", "omega_blue", "detuning_blue", "detuning_red"), _RATES)

SKIP = "-"
_OFFERED_RATES = ("mhz", "hz", "khz", "ghz", "rad/us", "rad/ns", "rad/s")
# Each quantity that `columns` can name, with its units, the usual one first: "time" and "ns" make "time_ns".
VOCABULARY: dict[str, tuple[str, ...]] = {
    "time": ("ns", "us", "ms", "s", "ps"),
    "omega": _OFFERED_RATES,
    "detuning": _OFFERED_RATES,
    "phase": ("rad", "deg", "pi", "cycles"),
    "signal": (),
    **dict.fromkeys(("i", "q", "omega_blue", "detuning_blue", "detuning_red"), _OFFERED_RATES),
    "drives_control": (),
    "drives_target": (),
    SKIP: (),
}
LABELS = {
    "time": "Time",
    "omega": "Rabi frequency",
    "detuning": "Detuning",
    "phase": "Phase",
    "signal": "Photodiode",
    "i": "In-phase part I",
    "q": "Quadrature Q",
    "omega_blue": "Blue Rabi frequency",
    "detuning_blue": "Blue detuning",
    "detuning_red": "Red detuning",
    "drives_control": "Drives the control",
    "drives_target": "Drives the target",
    SKIP: "Leave out",
}
SPELLING = {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz", "us": "µs", "rad/us": "rad/µs", "pi": "π"}
SPELLING |= {"mrad/s": "Mrad/s", "grad/s": "Grad/s"}

_OMEGA = r"omega|ω|rabi( omega| ω)?"
_NAMES = {
    "time": r"time|t",
    "omega": rf"{_OMEGA}|amplitude|amp",
    "detuning": r"detuning|delta|δ",
    "phase": r"phase|phi|φ",
    "omega_blue": rf"({_OMEGA}|amp|amplitude) (blue|b)|blue ({_OMEGA}|amp|amplitude)",
    "detuning_blue": r"(detuning|delta|δ) (blue|b)|(blue|intermediate) (detuning|delta|δ)",
    "drives_control": r"drives control",
    "drives_target": r"drives target",
}
# These give way to a column that has one of the names above.
_OTHER_NAMES = {
    "time": r"times|time ?stamps?|tlist|(time|x) axis|x|zeit|temps|tiempo|(relative|elapsed) time",
    "omega": rf"({_OMEGA}) (r|0|amp|amplitude|rate)|(abs|mag) ({_OMEGA})|amplitudes|amps|magnitude|envelope",
    "detuning": r"det|detune|detunings|deltas|detuning (delta|δ)",
    "phase": r"phases|ph|varphi|xi|ξ|(var)?theta|θ|phase (phi|φ|xi|ξ|theta|θ)|arg( omega| ω)?",
    "i": rf"(({_OMEGA}) )?(i|re|real|in ?phase)( part)?( ({_OMEGA}))?|({_OMEGA}) x",
    "q": rf"(({_OMEGA}) )?(q|im|imag|imaginary|quadrature)( part)?( ({_OMEGA}))?|({_OMEGA}) y",
}
_FILLERS = re.compile(r"\b(laser|pulse|drive|red|two photon|freq|frequency|angle)\b")
_RED_DETUNING = re.compile(r"(detuning|delta|δ) (red|r)( laser)?|red( laser)? (detuning|delta|δ)")
_PHOTODIODE = re.compile(r"\b(a?pd\d?|photo ?(diode|detector)|intensity|power|light)\b")
_CHANNEL = re.compile(r"\b(ch|chan|channel|c|input|math|trace) ?(\d+|[a-h])v?\b|\b(signal|ampl|volts?|voltage)\b")
_BYSTANDER = re.compile(
    r"\b(index|idx|no|nr|row|samples?|points?|sequence|unnamed|trig|trigger|ttl|sync|marker|clock|temp|temperature|"
    r"pressure|humidity|notes?|comments?|id|shot|run|segment|population)\d*\b|^n$"
)
_SIGNAL_UNITS = re.compile(r"[munk]?(v|volts?|w|watts?)|[mun]a|a\.? ?u\.?|arb\.?( units?| u\.)?|counts|adc|lsb")
_OTHER_UNITS = re.compile(r"\w (um|mm|nm|cm|[mu]?k|°? ?c|dbm?|ohms?|mt|gauss|mbar|torr|pa|percent)$")
_SYNONYMS = {
    r"\b(?:(m)illi|(n)ano|(p)ico|([mnpu]))?sec(?:ond)?s?\b": r"\1\2\3\4s",
    r"\b(microsec(ond)?s?|m?u s|mus)\b": "us",
    r"\bradians?\b": "rad",
    r"\bdegrees?\b": "deg",
    r"\bturns\b": "cycles",
    r"\b(over|per|div) ": "/",
    r" ?/ ?": "/",
    r"rad ([mnpu]?s)( ?\^? ?1)?$": r"rad/\1",
    r"/2 pi": "/2pi",
    r"(?<=[ /])pi rad$": "pi",
}


@dataclass(frozen=True)
class Role:
    """`quantity` is a key of VOCABULARY, or None if the name is not known. `unit` is None if it is not clear."""

    quantity: str | None
    unit: str | None = None
    name: str = ""  # without the unit
    is_usual_name: bool = True

    def __str__(self) -> str:
        """As `columns` takes it, with a question mark for what is not known."""
        return f"{self.quantity}_{self.unit or '?'}" if self.quantity in FACTORS else self.quantity or "?"

    @property
    def is_clear(self) -> bool:
        return self.quantity is not None and (self.quantity not in FACTORS or self.unit is not None)

    @property
    def is_photodiode(self) -> bool:
        return bool(_PHOTODIODE.search(self.name))


def words(heading: str) -> str:
    """Lower case, without LaTeX or brackets, and with one spelling of each unit."""
    text = re.sub(r"\^\{?\\circ|\\degree|[°º˚](?![CF]\b)", " deg ", heading[:200].replace("∆", "Δ"))
    text = re.sub(r"\\[dt]?frac\{(.*?)\}\{(.*?)\}", r"\1/\2", text)
    text = re.sub(r"\\(mathrm|text|rm|left|right|[,;!])|\( ?t ?\)", " ", text)
    text = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("π", "pi")
    text = re.sub(r"[\s_()\[\]{},#%$\\|:\"'~·−-]+", " ", text).strip()
    for pattern, plain in _SYNONYMS.items():
        text = re.sub(pattern, plain, text)
    return text


def _name_and_unit(text: str) -> tuple[str, str | None]:
    for start in [0, *(gap.end() for gap in re.finditer("[ /]", text))]:
        if (unit := text[start:]) in SECONDS_US | _RATES | _ANGLES or _SIGNAL_UNITS.fullmatch(unit):
            return re.sub(r"(\b(in|units of) ?)+$", "", text[:start].strip(" /")).strip(), unit
    if joined := re.fullmatch(r"(time|omega|rabi|detuning|delta|phase)([mnpu]s|[kmg]?hz|rad|deg)", text):
        return joined[1], joined[2]
    return text, None


def clock_of(name: str) -> str | None:
    """The control that a name such as "detuning time" or "t omega" gives the times of."""
    control, count = re.subn(r"^(t|times?)( of| for)? | (t|times?)$", "", name)
    quantity = _quantity(control)[0] if count == 1 else None
    return None if quantity == "time" else quantity


def _quantity(name: str) -> tuple[str | None, bool]:
    if _RED_DETUNING.fullmatch(name):
        return "detuning_red", True
    name = " ".join(_FILLERS.sub("", name).split())
    for names in (_NAMES, _OTHER_NAMES):
        for quantity, pattern in names.items():
            if re.fullmatch(pattern, name):
                return quantity, names is _NAMES
    return None, False


def role_of(heading: str) -> Role:
    """The unit is left open wherever a factor of 2π would be a guess, or the heading gives two."""
    text = words(re.sub(r"(?<=[a-z)\]])\.\d$", "", heading))  # pandas numbers a name that is repeated
    name, unit = _name_and_unit(text)
    is_signal = bool(unit and _SIGNAL_UNITS.fullmatch(unit))
    if unit and (again := _name_and_unit(name))[1]:  # in the name, and again in a row of units
        name, unit = again[0], unit if again[1] == unit else None
    name, is_over_2pi = re.subn("/2pi$", "", name)
    name, is_doubtful = (
        re.subn(r"[ /](x ?|× ?)?(2 ?pi( ?[x×*])?|1)$", "", name) if unit and not is_signal else (name, 0)
    )
    quantity, is_usual = _quantity(name)
    if quantity is None and (clock_of(name) or re.fullmatch(r"(t|time) ?\.?\d", name)):
        quantity = "time"
    if is_over_2pi and quantity == "phase" and unit is None:
        unit = "cycles"
    elif is_doubtful or (is_over_2pi and unit not in _CYCLIC):
        unit = None
    if quantity not in (None, "omega", "i", "q") or (quantity and not is_signal):
        return Role(quantity, unit if unit in FACTORS.get(quantity or "", ()) else None, name, is_usual)
    if (_BYSTANDER.search(name) or _OTHER_UNITS.search(name)) and unit not in SECONDS_US | _RATES | _ANGLES:
        return Role(SKIP, unit, name)
    if is_signal or (unit is None and (_PHOTODIODE.search(name) or _CHANNEL.search(name))):
        return Role("signal", unit, name)
    return Role(None, unit, name)


def is_known(heading: str) -> bool:
    """Whether it has the name of a quantity, and not only a unit."""
    role = role_of(heading)
    return role.quantity not in (None, SKIP) and bool(role.name)
