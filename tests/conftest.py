import gc
import importlib.util
import json
import os
from pathlib import Path

import pytest

from cztqd_core.base import child
from cztqd_core.cli.main import main

pytest.register_assert_rewrite("tests.engine.agreement")

BROWSER_TESTS = Path(__file__).with_name("browser")
NEED_THE_PAPER = (
    "tests/published/paper/",
    "tests/pages/test_paper.py",
    "tests/browser/test_reports.py",
    "tests/release/test_commands.py::test_reproduce",
)
LEAVE_OUT_BROWSER = not importlib.util.find_spec("playwright") and not os.environ.get("CZTQD_REQUIRE_BROWSER")
collect_ignore = [BROWSER_TESTS.name] if LEAVE_OUT_BROWSER else []


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make test`; `make test-all` runs it")


def pytest_report_header():
    return ["Playwright is not installed, so tests/browser is left out."] if LEAVE_OUT_BROWSER else []


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(BROWSER_TESTS):
            item.add_marker(pytest.mark.slow)
    # Side by side at the head of the queue, these go to one worker, which then computes the paper only once.
    items.sort(key=lambda item: not item.nodeid.startswith(NEED_THE_PAPER))


def pytest_collection_finish():
    """The libraries are loaded by now, and the garbage collector need not search them again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def cli(capsys):
    """Runs `cztqd`, expects success, and returns what it printed: parsed, if --json was asked for."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        output = capsys.readouterr()
        assert status == 0, output.err
        return json.loads(output.out) if "--json" in arguments else output.out

    return run


@pytest.fixture
def refusal(capsys):
    """Runs `cztqd`, expects status 2 with one line on standard error, and returns that line."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        output = capsys.readouterr()
        assert (status, output.out, output.err.count("\n")) == (2, "", 1), output
        return output.err

    return run


@pytest.fixture
def children(monkeypatch):
    """The child processes that have been started."""
    processes = []
    start = child.start

    def recorded(*arguments, **options):
        processes.append(start(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(child, "start", recorded)
    return processes


@pytest.fixture
def reproduced(cli, tmp_path):
    """The scorecard's rows, and the folder that `cztqd reproduce` wrote."""
    return cli("reproduce", "--json", "--out", tmp_path), tmp_path
