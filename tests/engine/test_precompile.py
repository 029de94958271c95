"""The process that compiles the remaining solvers."""

import os
import subprocess
import sys

import pytest

from cztqd_core.engine.fast import loading
from cztqd_core.engine.precompile import Precompiler
from tests.engine.test_kernel_cache import copy_package, run_python
from tests.support import HANG_GUARD_S, ROOT


@pytest.mark.parametrize(("is_cached", "can_cache"), [(True, True), (False, False)])
def test_no_process_starts_without_work_or_a_place_for_it(monkeypatch, is_cached, can_cache):
    monkeypatch.setattr(loading, "is_cached", lambda _: is_cached)
    monkeypatch.setattr(loading, "can_cache", lambda: can_cache)
    precompiler = Precompiler()
    precompiler.start()
    precompiler.finish()
    assert precompiler.process is None


def test_one_process_starts_and_is_stopped_when_patience_runs_out(monkeypatch):
    monkeypatch.setattr(loading, "is_cached", lambda excitation: excitation == "dipole")
    monkeypatch.setattr(loading, "can_cache", lambda: True)
    precompiler = Precompiler()
    precompiler.start()
    first = precompiler.process
    if hasattr(os, "getpriority"):
        assert os.getpriority(os.PRIO_PROCESS, first.pid) == 19
    precompiler.start()
    precompiler.finish(patience_s=0)
    assert precompiler.process is first
    assert first.args[-3:] == ["cztqd_core.engine.precompile", "quadrupole", "five-level"]
    assert first.returncode not in (None, 0)


@pytest.mark.slow
def test_the_process_gives_up_when_its_parent_is_gone(tmp_path):
    command = [sys.executable, "-m", "cztqd_core.engine.precompile", "dipole"]
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(command, cwd=ROOT, env=env, input=b"", capture_output=True, timeout=HANG_GUARD_S)
    assert (done.returncode, done.stderr, list(tmp_path.rglob("*.nbc"))) == (1, b"", [])


@pytest.mark.slow
def test_a_read_only_install_loads_what_the_process_compiled_without_the_compilers_imports(tmp_path, monkeypatch):
    (copy_package(tmp_path) / "__pycache__").touch()  # a file there keeps even root from writing
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    script = """
import json, sys
from cztqd_core.base import child
from cztqd_core.engine import precompile
from cztqd_core.engine.fast import kernels, loading

precompile._PRIORITY = child.NORMAL  # or other tests would starve it
loading.SOLVERS = ("dipole",)  # the quicker to compile
precompiler = precompile.Precompiler()
precompiler.start()
precompiler.process.wait()
cached = [loading.is_cached("dipole"), loading.is_cached("quadrupole")]
loading.load("dipole")
print(json.dumps([cached, bool(kernels.solve.stats.cache_misses), "scipy.linalg" in sys.modules]))
"""
    assert run_python(script, tmp_path) == [[True, False], False, False]
