"""Scenario files: TOML or JSON, told apart by their content."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from cztqd_core.base import text
from cztqd_core.base.errors import InputError, quote

MAX_BYTES = 100_000
_MOST_DOTS = 20
_STRING_OR_COMMENT = re.compile(
    r""" "{3}(?:\\.|[^\\])*?(?:"{3,5}|\Z) | '{3}.*?(?:'{3,5}|\Z) | "(?:\\.|[^"\\\n])*"? | '[^'\n]*'? | \#[^\n]* """,
    re.VERBOSE | re.DOTALL,
)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name, value in pairs:
        if name in table:
            raise ValueError(f"the key {quote(name)} is given twice")
        table[name] = value
    return table


def _has_a_deep_key(toml: str) -> bool:
    """Python's reader takes time and memory as the square of the number of parts in a dotted key."""
    bare = _STRING_OR_COMMENT.sub("", toml)
    return any(part.count(".") > _MOST_DOTS for part in re.split(r"[,=\n]", bare))


def parse(raw: bytes) -> dict[str, Any]:
    content = text.decode(raw, what="scenario", max_bytes=MAX_BYTES)
    if not content.strip():
        raise InputError("the scenario file is empty")
    is_json = content.lstrip().startswith("{")
    if not is_json and _has_a_deep_key(content):
        raise InputError("the scenario file is nested too deeply")
    try:
        return dict(json.loads(content, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(content))
    except RecursionError:
        raise InputError("the scenario file is nested too deeply") from None
    except ValueError as error:
        cause = " ".join(str(error).split())[:160]
        raise InputError(f"the scenario file is not valid {'JSON' if is_json else 'TOML'}: {cause}") from None


def read(path: str | Path) -> dict[str, Any]:
    return parse(text.read_bytes(path, max_bytes=MAX_BYTES))


def render(data: Mapping[str, Any], suffix: str = ".toml") -> str:
    return json.dumps(data, indent=2) + "\n" if suffix.lower() == ".json" else tomli_w.dumps(data)
