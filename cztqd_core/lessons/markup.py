"""A lesson's Markdown, with subscripts, coloured words and terms that explain themselves. Never for users' text."""

import html
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from cztqd_core.base.units import Reals
from cztqd_core.lessons.lesson import Term
from cztqd_core.views.figures.style import subscripts
from cztqd_core.views.figures.wire import colours_on_dark

_MATHS = re.compile(r"(\$\$.+?\$\$|\$[^$]+\$)", re.DOTALL)
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=(?:MHz|µs|ns)\b)")
_LIGHT_PAGE, _DARK_PAGE = "#f6f8fb", "#0b0f14"
_LEAST_CONTRAST = 4.6  # WCAG asks 4.5 of text; the rest is for rounding


def _channels(colour: str) -> Reals:
    return np.array(list(bytes.fromhex(colour[1:]))) / 255


def _contrast(first: Reals, second: Reals) -> float:
    both = np.array([first, second])
    luminances = np.where(both <= 0.04045, both / 12.92, ((both + 0.055) / 1.055) ** 2.4) @ [0.2126, 0.7152, 0.0722]
    return float((luminances.max() + 0.05) / (luminances.min() + 0.05))


def _readable(colour: str, page: str) -> str:
    """The colour, made just as much darker or lighter as lettering needs."""
    ink, paper = _channels(colour), _channels(page)
    while _contrast(ink, paper) < _LEAST_CONTRAST:
        ink += 0.03 * (1 - paper.round() - ink)
    return "#" + bytes(round(255 * channel) for channel in ink).hex()


def _inked(text: str, colour: str) -> str:
    light, dark = _readable(colour, _LIGHT_PAGE), _readable(colours_on_dark().get(colour, colour), _DARK_PAGE)
    return f'<span class="cz-ink" style="color: light-dark({light}, {dark})">{text}</span>'


def _occurrences(phrases: Iterable[str], text: str) -> list[tuple[range, str]]:
    """Whole words and symbols only, so Ω is not found in Ω_c. The longest wins, and a word may open a sentence."""
    known = {each.capitalize()[0] + each[1:]: each for each in phrases if re.match("[a-z]{3}", each)}
    known |= {each: each for each in phrases}
    patterns = [
        r"(?<![^\W\d])" * each[0].isalnum() + re.escape(each) + r"(?![\w\u0303])" * each[-1].isalnum()
        for each in sorted(known, key=len, reverse=True)
    ]
    return [(range(*match.span()), known[match[0]]) for match in re.finditer("|".join(patterns) or "(?!)", text)]


def _outside_maths(text: str) -> str:
    return _MATHS.sub(lambda match: "\0" * len(match[0]), text)


def marked(text: str, inks: Mapping[str, str] | None = None, terms: Sequence[Term] = ()) -> str:
    """Markdown with HTML in it. A term is marked where it first stands, and $LaTeX$ is left alone."""
    text = re.sub(r"(?m)^\$\$([^$]+)\$\$$", r"$$\n\1\n$$", text)  # display maths needs its fences on their own lines
    prose, inks = _outside_maths(text), inks or {}
    colours = {at: inks[phrase] for span, phrase in _occurrences(inks, prose) for at in span}
    by_spelling = {spelling: term for term in terms for spelling in term.spellings}
    firsts = {by_spelling[spelling]: span for span, spelling in reversed(_occurrences(by_spelling, prose))}
    explained = {at: term for term, span in firsts.items() for at in span}

    def coloured(places: Iterable[int]) -> str:
        pieces = []
        for (colour, is_maths), run in itertools.groupby(places, lambda at: (colours.get(at), prose[at] == "\0")):
            piece = "".join(text[at] for at in run)
            piece = piece if is_maths else subscripts(_BEFORE_A_UNIT.sub("\u00a0", piece))
            pieces.append(_inked(piece, colour) if colour else piece)
        return "".join(pieces)

    runs = itertools.groupby(range(len(text)), explained.get)
    return "".join(_explained(coloured(places), term) if term else coloured(places) for term, places in runs)


def _explained(text: str, term: Term) -> str:
    meaning = html.escape(subscripts(term.meaning)).replace("|", "&#124;")  # a bar would end a table's cell
    return f'<span class="cz-term" role="button" tabindex="0" data-meaning="{meaning}">{text}</span>'


def label(text: str) -> str:
    """For a widget's label, which takes LaTeX but no HTML."""
    parts = _MATHS.split(text)
    parts[::2] = [re.sub(r"<sub>(.*?)</sub>", r"$_\\text{\1}$", subscripts(part)) for part in parts[::2]]
    return "".join(parts)
