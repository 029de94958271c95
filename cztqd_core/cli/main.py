"""Reads the command line and turns bad input into one line and exit status 2."""

import argparse
import contextlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from cztqd_core.base.errors import InputError
from cztqd_core.cli import benchmark, dashboard, export, reproduce, simulate, sweep, tune
from cztqd_core.cli.plain_text import readable
from cztqd_core.version import __version__

_COMMANDS = (simulate, sweep, reproduce, tune, export, benchmark)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: object) -> None:
        super().__init__(**options, allow_abbrev=False)  # type: ignore[arg-type]  # a new flag must break no script

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="cztqd", description="Rydberg CZ gates by transitionless driving. Alone, opens the dashboard."
    )
    parser.add_argument("--version", action="version", version=f"cztqd {__version__}")
    dashboard.add_arguments(parser)
    parser.set_defaults(run=dashboard.run)
    commands = parser.add_subparsers(metavar="COMMAND")
    for module in _COMMANDS:
        command = commands.add_parser(
            module.__name__.rpartition(".")[2], help=module.__doc__, description=module.__doc__
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    with contextlib.redirect_stdout(readable(sys.stdout)), contextlib.redirect_stderr(readable(sys.stderr)):
        return _run(arguments)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options = _parser().parse_args(arguments)
        options.run(options)
    except InputError as error:
        print(f"cztqd: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0
