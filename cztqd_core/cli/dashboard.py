"""Start the dashboard."""

import argparse
import gc
import os
import socket
import sys
import threading
import time
from pathlib import Path

from cztqd_core.base.errors import InputError
from cztqd_core.engine.fast import loading

_POLL_S = 0.02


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


def _warm_up() -> None:
    """Load what the first page needs while the browser starts, which it does once the server is up."""
    from streamlit.runtime import Runtime, RuntimeState  # noqa: PLC0415

    try:
        while not Runtime.exists() or Runtime.instance().state == RuntimeState.INITIAL:
            time.sleep(_POLL_S)
        if loading.is_cached("dipole"):  # compiling is left to a page, which knows the solver to begin with
            loading.load("dipole")
    finally:
        gc.freeze()  # modules stay for good, so no later collection need visit them
        gc.enable()


def run(options: argparse.Namespace) -> None:
    flags = ["--server.headless=true"] if options.headless else []
    if options.port is not None:
        _check_port(options.port)
        flags.append(f"--server.port={options.port}")
    sys.argv = ["streamlit", "run", str(_app_path()), *flags]
    gc.disable()  # importing makes many objects and little garbage
    from streamlit import delta_generator  # noqa: PLC0415 - slow to import, and the library never needs it
    from streamlit.web import cli  # noqa: PLC0415

    # To see whether to advise `streamlit run`, the first page would otherwise look up the file of every loaded module.
    delta_generator._use_warning_has_been_displayed = True

    threading.Thread(target=_warm_up, name="cztqd-warm-up", daemon=True).start()
    cli.main()
