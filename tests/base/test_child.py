"""Child processes."""

import os
import stat
import subprocess
import sys
import threading
from functools import partial

import pytest

from cztqd_core import InputError
from cztqd_core.base import child
from cztqd_core.base.errors import CancelledError
from tests.support import HANG_GUARD_S, ROOT


def ask(*task, **options):
    return child.call(partial(work, *task), what="the errand", **options)


def work(*task):
    match task:
        case ["echo", text]:
            print("a library's chatter")
            return text
        case ["refuse"]:
            raise InputError("that is not allowed")
        case ["crash"]:
            os._exit(9)
        case ["take", megabytes]:
            return len(bytearray(megabytes * 10**6))
        case ["describe"]:
            return {"source": child.__file__, "stdin_is_pipe": stat.S_ISFIFO(os.fstat(0).st_mode)}
        case ["hang"]:
            os.write(1, b"working\n")
            threading.Event().wait()


def test_a_task_and_an_answer_may_be_larger_than_a_pipe():
    text = "φ\n" * 500_000
    assert ask("echo", text) == text


def test_the_child_has_this_source_and_ignores_the_working_directory(tmp_path, monkeypatch):
    for name in ("json", "numpy", "cztqd_core"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    assert ask("describe")["source"] == child.__file__


def test_standard_input_is_not_the_watched_pipe_which_would_hang_imports_on_windows():
    assert not ask("describe")["stdin_is_pipe"]


def test_a_refusal_arrives_as_it_was_raised():
    with pytest.raises(InputError, match=r"^that is not allowed$"):
        ask("refuse")


def test_a_child_that_dies_is_reported():
    with pytest.raises(InputError, match=r"the errand ended without an answer \(exit status 9\)"):
        ask("crash")


def test_a_child_that_dies_before_it_reads_its_task_is_reported(monkeypatch):
    monkeypatch.setattr(child, "_WORKER", "no_such_module")
    with pytest.raises(InputError, match="the errand ended without an answer"):
        ask("echo", "x" * 1_000_000)


def test_a_child_that_overruns_its_time_is_stopped(children):
    with pytest.raises(InputError, match="the errand was stopped after 1 s, which is its limit: do less"):
        ask("hang", allowance=child.Allowance(1, 100), advice="do less")
    assert [process.returncode is None for process in children] == [False]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_child_has_its_memory_and_no_more():
    allowance = child.Allowance(HANG_GUARD_S, 100)
    assert ask("take", 80, allowance=allowance) == 80 * 10**6
    with pytest.raises(InputError, match="the errand needs more memory than its limit of 100 MB"):
        ask("take", 120, allowance=allowance)


def test_a_child_that_cannot_start_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with pytest.raises(InputError, match="the errand could not start its process"):
        ask("describe")


def test_the_child_is_stopped_when_the_waiting_raises(children):
    def give_up():
        raise CancelledError

    with pytest.raises(CancelledError):
        ask("hang", while_waiting=give_up)
    assert [process.returncode is None for process in children] == [False]


def test_a_working_child_ends_when_its_parent_is_killed():
    script = """
import functools, pickle
from cztqd_core.base import child
from tests.base.test_child import work
process = child.start("cztqd_core.base.child_main", priority=child.NORMAL)
pickle.dump((functools.partial(work, "hang"), None), process.stdin)
process.stdin.flush()
process.wait()
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"working\n"
        parent.kill()
        reader = threading.Thread(target=parent.stdout.read, daemon=True)  # the pipe stays open while the child lives
        reader.start()
        reader.join(HANG_GUARD_S)
        assert not reader.is_alive()
