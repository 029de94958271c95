"""Arguments that several commands share."""

import argparse
import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from cztqd_core.errors import InputError, quote
from cztqd_core.scenario import Scenario, spec_of


def add_scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a scenario in TOML or JSON (default: the headline gate)"
    )
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change a key; may be repeated")


def split_setting(flag: str, setting: str) -> tuple[str, str]:
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"{flag} {quote(setting)} is not allowed: it must be KEY=VALUE, such as pulse.width=0.3")
    return key.strip(), text


def read_scenario(options: argparse.Namespace) -> Scenario:
    scenario = Scenario() if options.file is None else Scenario.load(options.file)
    settings = [split_setting("--set", setting) for setting in options.set]
    return scenario.with_values({key: spec_of(key).parse(key, text) for key, text in settings})


@contextlib.contextmanager
def writing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {quote(str(path))}: {error.strerror}") from None


def check_output(out: str, *inputs: str | None) -> None:
    """Fail before the work rather than after it, and never write over an input."""
    path = Path(out)
    with writing(out):
        if any(name and path.exists() and path.samefile(name) for name in inputs):
            raise InputError(f"--out {quote(out)} is also an input: choose another name")
        if path.is_dir() or not path.parent.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {quote(out)}: it must be a file in a folder that exists and is writable")
