"""The core's messages are written for files, links and flags. These functions put them into the words of a page."""

import re

from cztqd_core.exports.aom_drive import AOM_SPECS
from cztqd_core.families import FAMILIES
from cztqd_core.scenario import SPECS
from cztqd_core.studies.tuning.limits import LIMIT_SPECS

# What the user typed is quoted, and must stay as typed.
_QUOTED_OR_NAME = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b[a-z_]+\.[a-z0-9_]+|\b[a-z]+(?:_[a-z]+)+\b""")
_ARGUMENTS = {name: spec.label for name, spec in (LIMIT_SPECS | AOM_SPECS).items()} | {
    "sample_rate_gsps": "Sample rate"
}
_OUT_OF_RANGE = re.compile(r"(?P<name>[^=]+) = (?P<value>.+?) is not allowed: it must be (?P<allowed>.+)")
_REFUSED = re.compile(r"(?P<name>[^=]+) = (?P<value>.+?) is not allowed(?P<rest>.*)")
_PLAIN = {
    "excitation = 'quadrupole' is not allowed with pulser, which has no |p⟩: it must be dipole": (
        "Pulser has no intermediate level, so it takes one-photon gates only"
    ),
    " to 1e+09 µs": " µs up to ∞",
    "1e+06": "1,000,000",
    "1e+09": "10⁹",
    "--signs pulser": "Pulser's signs, from the menu",
    "--hold": "“Held” in the menu",
    "--sample-interval-ns X": "“Sample interval” above",
    "--photodiode-peak-mhz X, where X is the peak Rabi frequency": "a peak Rabi frequency, above",
}


def with_labels(message: str) -> str:
    """With the label of each key and argument in place of its name, and the page's control in place of each flag."""

    def label(found: re.Match[str]) -> str:
        return SPECS[found[0]].label if found[0] in SPECS else _ARGUMENTS.get(found[0], found[0])

    for words, plain in _PLAIN.items():
        message = message.replace(words, plain)
    for name, family in FAMILIES.items():
        message = message.replace(f"protocol = {name},", f"the {family.label} gate,")
    return _QUOTED_OR_NAME.sub(label, message)


def in_page_words(refusal: str) -> str:
    """The message of an `InputError` as a sentence."""
    text = with_labels(refusal).rstrip(".")
    if parts := _OUT_OF_RANGE.fullmatch(text):
        text = f"{parts['name']} cannot be {parts['value']}. It must be {parts['allowed']}"
    elif parts := _REFUSED.fullmatch(text):
        text = f"{parts['name']} cannot be {parts['value']}{parts['rest']}"
    return f"{text[:1].upper() if text[:1].isascii() else text[:1]}{text[1:]}." if text else ""
