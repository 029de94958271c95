"""Start the dashboard."""

import argparse
import os
import socket
import sys
from pathlib import Path

from cztqd_core.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: 8501, or the next that is free")
    parser.add_argument("--headless", action="store_true", help="do not open a browser")


def _app_path() -> Path:
    """A wheel carries the pages inside the package; a clone has them beside it."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "dashboard" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def _check_port(port: int) -> None:
    if not 1 <= port <= 65535:
        raise InputError(f"--port = {port} is not allowed: it must be a whole number from 1 to 65535")
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise InputError(f"--port = {port} cannot be used: {os.strerror(error.errno or 0)}") from None


def run(options: argparse.Namespace) -> None:
    from streamlit.web import cli  # noqa: PLC0415 - the only use of Streamlit here; the library never imports it

    flags = ["--server.headless=true"] if options.headless else []
    if options.port is not None:
        _check_port(options.port)
        flags.append(f"--server.port={options.port}")
    sys.argv = ["streamlit", "run", str(_app_path()), *flags]
    cli.main()
