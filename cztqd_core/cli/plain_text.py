"""Symbols spelt out in ASCII, for output whose encoding lacks them, as when it is redirected on Windows."""

import codecs
import io
import re
import unicodedata
from typing import Any, TextIO, cast

# Keyed by Unicode name, since several of these cannot be told from their neighbours in print.
_SYMBOLS = {
    "ALMOST EQUAL TO": "~",
    "CIRCLED TIMES": "(x)",
    "COMBINING DOT ABOVE": "_dot",
    "COMBINING MACRON": "_bar",
    "BLACK RIGHT-POINTING SMALL TRIANGLE": ">",
    "COMBINING TILDE": "~",
    "DAGGER": "^dag",
    "DEGREE SIGN": " deg",
    "DIVISION SIGN": "/",
    "DOUBLE VERTICAL LINE": "||",
    "EM DASH": "--",
    "EN DASH": "-",
    "GREATER-THAN OR EQUAL TO": ">=",
    "HORIZONTAL ELLIPSIS": "...",
    "INCREMENT": "Delta",
    "INFINITY": "inf",
    "INTEGRAL": "integral ",
    "LATIN SMALL LETTER E WITH GRAVE": "e",
    "LATIN SMALL LETTER H WITH STROKE": "hbar",
    "LATIN SMALL LETTER O WITH DIAERESIS": "oe",
    "LEFT DOUBLE QUOTATION MARK": '"',
    "LEFT RIGHT ARROW": "<->",
    "LEFT SINGLE QUOTATION MARK": "'",
    "LEFTWARDS ARROW": "<-",
    "LESS-THAN OR EQUAL TO": "<=",
    "LESS-THAN OR EQUIVALENT TO": "<~",
    "MASCULINE ORDINAL INDICATOR": " deg",
    "MATHEMATICAL LEFT ANGLE BRACKET": "<",
    "MATHEMATICAL RIGHT ANGLE BRACKET": ">",
    "MICRO SIGN": "u",
    "MIDDLE DOT": "*",
    "MINUS SIGN": "-",
    "MODIFIER LETTER CAPITAL T": "^T",
    "MULTIPLICATION SIGN": "x",
    "NOT EQUAL TO": "!=",
    "PARTIAL DIFFERENTIAL": "d",
    "PLUS-MINUS SIGN": "+/-",
    "PRIME": "'",
    "PROPORTIONAL TO": "~",
    "RIGHT DOUBLE QUOTATION MARK": '"',
    "RIGHT SINGLE QUOTATION MARK": "'",
    "RIGHTWARDS ARROW": "->",
    "RING ABOVE": " deg",
    "SCRIPT SMALL L": "l",
    "SQUARE ROOT": "sqrt ",
}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵖ]+")
_GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
_COLUMN_GAP = re.compile("( {2,})")


def _spell(character: str) -> str:
    name = unicodedata.name(character, "")
    if greek := _GREEK_LETTER.fullmatch(name):
        letter = greek[2].replace("LAMDA", "LAMBDA")  # Unicode's own spelling
        return letter.lower() if greek[1] == "SMALL" else letter.capitalize()
    if "SUBSCRIPT" in name or "FULLWIDTH" in name:
        return unicodedata.normalize("NFKC", character)
    return _SYMBOLS.get(name, character)


def _spell_all(text: str) -> str:
    text = _SUPERSCRIPTS.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
    return "".join(map(_spell, text))


def _spell_line(line: str) -> str:
    """What a column gains in width comes out of the gaps after it, so that a table stays aligned."""
    spelt, excess = "", 0
    for piece in _COLUMN_GAP.split(line):
        new = " " * max(len(piece) - excess, 2) if _COLUMN_GAP.fullmatch(piece) else _spell_all(piece)
        excess += len(new) - len(piece)
        spelt += new
    return spelt


def spell_out(text: str) -> str:
    """Greek letters and mathematical signs in ASCII. Other letters, as in the name of a file, stay.

    >>> spell_out("φ = 0.4π ± 10⁻³, F₀ after 2 µs")
    'phi = 0.4pi +/- 10^-3, F0 after 2 us'
    """
    return text if text.isascii() else "\n".join(map(_spell_line, text.split("\n")))


class _SpellingStream:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(spell_out(text))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def readable(stream: TextIO) -> TextIO:
    """The stream itself if it takes Unicode, and otherwise one that spells the symbols out."""
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")  # a user's own text may hold anything
    is_unicode = codecs.lookup(stream.encoding).name.startswith("utf")
    return stream if is_unicode else cast(TextIO, _SpellingStream(stream))
