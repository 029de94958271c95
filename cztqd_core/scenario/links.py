"""A scenario as the query of a link: the format, and every key that differs from its default.

A pinned scenario follows in the same form, with "pin." before each name.
"""

import difflib
import re
from collections import Counter
from collections.abc import Mapping

from cztqd_core.scenario import SPECS, spec_of
from cztqd_core.scenario.model import FORMAT, Scenario, check_format
from cztqd_core.scenario.spec import as_text

_PIN = "pin."
_LONG_NAME = 8
_SLIP_LIKENESS = 0.7  # difflib's ratio: two letters swapped in "seed" leave 0.75, and common trackers reach about 0.6


def _words(name: str) -> set[str]:
    return set(re.findall("[a-z]{3,}", name))


def _is_foreign(name: str) -> bool:
    """Whether a parameter can be neither a key nor a slip for one, like those that mail and social sites append."""
    name = name.lower()
    if name.startswith("utm_"):
        return True
    if not re.fullmatch(r"[\w$\[\]-]*", name):  # a dotted key, perhaps of a later release, or a damaged link
        return False
    keys = ["format", *(key for key in SPECS if not key.startswith("lab."))]  # "n" or "lab" could be anybody's
    is_shortened = any(_words(name) and _words(name) <= _words(key) for key in keys)  # "lifetime", "pulse_omega"
    spellings = {*keys, *(part for key in keys for part in key.split("."))}
    # difflib can miss two swapped letters, or one dropped from a name that repeats itself
    is_shuffled = any(
        len(name) >= max(len(each) - 1, min(len(each), _LONG_NAME))
        and not Counter(name) - Counter(each.replace(".", "_"))
        for each in spellings
    )
    return (
        not is_shortened and not is_shuffled and not difflib.get_close_matches(name, spellings, cutoff=_SLIP_LIKENESS)
    )


def without_foreign(query: Mapping[str, str]) -> dict[str, str]:
    """The parameters that are meant for the scenario. Misspelt keys stay, so that they are refused."""
    return {name: text for name, text in query.items() if not _is_foreign(name)}


def to_query(scenario: Scenario, pinned: Scenario | None = None) -> dict[str, str]:
    query = {"format": str(FORMAT)} | {key: as_text(value) for key, value in scenario.changes().items()}
    return query | ({_PIN + name: text for name, text in to_query(pinned).items()} if pinned else {})


def under(prefix: str, query: Mapping[str, str]) -> dict[str, str]:
    """The parameters that begin with this prefix, without it."""
    return {name.removeprefix(prefix): text for name, text in query.items() if name.startswith(prefix)}


def pinned_from_query(query: Mapping[str, str]) -> Scenario | None:
    pin = under(_PIN, query)
    return _parse(pin) if pin else None


def from_query(query: Mapping[str, str]) -> Scenario:
    return _parse({name: text for name, text in without_foreign(query).items() if not name.startswith(_PIN)})


def _parse(query: Mapping[str, str]) -> Scenario:
    check_format(query.get("format", FORMAT))
    return Scenario({key: spec_of(key).parse(key, text) for key, text in query.items() if key != "format"})
