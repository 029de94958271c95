"""Scenario files: TOML or JSON, told apart by their content."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from cztqd_core import text
from cztqd_core.errors import InputError, quote

MAX_BYTES = 100_000


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name, value in pairs:
        if name in table:
            raise ValueError(f"the key {quote(name)} is given twice")
        table[name] = value
    return table


def parse(raw: bytes) -> dict[str, Any]:
    content = text.decode(raw, what="scenario", max_bytes=MAX_BYTES)
    if not content.strip():
        raise InputError("the scenario file is empty")
    is_json = content.lstrip().startswith("{")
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
