"""The errors that callers are expected to handle, and what the checks of input share."""

import difflib
import numbers
from collections.abc import Iterable
from typing import TypeGuard

_LONGEST_QUOTE = 60


class InputError(ValueError):
    """Bad input. The message is one line that names the cause and what is allowed.

    Example:
        >>> from cztqd_core import Scenario
        >>> Scenario({"pulse.widht": 0.3})
        Traceback (most recent call last):
        cztqd_core.base.errors.InputError: unknown key 'pulse.widht': did you mean pulse.width?
    """


class TooMuchWorkError(InputError):
    """The input is allowed, but solving it would pass a limit on work."""


class CancelledError(Exception):
    """Background work was stopped because nobody waits for it any more."""


def quote(value: object) -> str:
    """Show a user's value on one short line, whatever it holds."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def not_allowed(name: str, value: object, allowed: str) -> InputError:
    return InputError(f"{name} = {quote(value)} is not allowed: it must be {allowed}")


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    matches = difflib.get_close_matches(word[:_LONGEST_QUOTE].lower(), list(known), n=1, cutoff=0.55)
    return matches[0] if matches else None
