"""Child processes. Run as a module, this file is the child."""

import os
import stat
import subprocess
import sys
import threading

import pytest

from cztqd_core import InputError, child
from cztqd_core.errors import CancelledError
from tests.support import HANG_GUARD_S, ROOT


def ask(*task, while_waiting=lambda: None):
    return child.ask("tests.test_child", task, while_waiting, what="the errand", priority=child.NORMAL)


def work(task):
    match task:
        case ["echo", text]:
            print("a library's chatter")
            return text
        case ["refuse"]:
            raise InputError("that is not allowed")
        case ["crash"]:
            os._exit(9)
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


def test_a_child_that_dies_before_it_reads_its_task_is_reported():
    with pytest.raises(InputError, match="the errand ended without an answer"):
        child.ask("no_such_module", "x" * 1_000_000, lambda: None, what="the errand", priority=child.NORMAL)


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
from cztqd_core import child
process = child.start("tests.test_child", priority=child.NORMAL)
process.stdin.write(b'["hang"]\\n')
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


if __name__ == "__main__":
    child.answer(work)
