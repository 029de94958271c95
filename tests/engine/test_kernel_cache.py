"""Compiled kernels follow their source, and Numba is imported only when one is needed."""

import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cztqd_core.engine import fast
from cztqd_core.engine.fast import cache

FOLDER = Path(fast.__file__).parent
ROOT = FOLDER.parents[2]

# A resonant pulse of area π/2 leaves cos(π/4) in |1⟩.
SOLVE = """
import json
import numpy as np
from cztqd_core.engine.fast import propagators
from cztqd_core.engine.interface import System
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.drive.pulses.interface import SMOOTH, Controls

class Flat:
    duration_us, knots = 1.0, SMOOTH
    def controls(self, fraction):
        return Controls(np.full_like(fraction, np.pi / 2), 0 * fraction, 0 * fraction)

left = propagators([System(Schedule((Segment(Flat()),)), 0.0)]).control[0, 0, 0].real
from cztqd_core.engine.fast.kernels import solve
print(json.dumps({"area_pi": 2 * np.arccos(left) / np.pi, "compiled": bool(solve.stats.cache_misses)}))
"""


def run_python(script, folder):
    """In a new process that imports the package in `folder`, and caches beside it."""
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR" or folder == ROOT}
    done = subprocess.run([sys.executable, "-B", "-c", script], cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def copy_package(destination):
    shutil.copytree(ROOT / "cztqd_core", destination / "cztqd_core", ignore=shutil.ignore_patterns("__pycache__"))
    return destination / FOLDER.relative_to(ROOT)


def rewrite(path, content):
    """Keeps the time of modification, as an installer may."""
    before = path.stat()
    path.write_bytes(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_digest_follows_the_content_of_every_file_and_not_its_time_or_place(tmp_path):
    copied = shutil.copytree(FOLDER, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    digests = [cache.source_digest(copied)]
    os.utime(copied / "steps.py", (0, 0))
    assert cache.source_digest(copied) == digests[0] == cache.source_digest()
    for path in copied.rglob("*.py"):
        rewrite(path, path.read_bytes()[:-1] + b" ")
        digests.append(cache.source_digest(copied))
    assert len(set(digests)) == len(digests)


def test_the_kernels_are_compiled_only_from_files_in_the_digest():
    inside, aliases = (
        "cztqd_core.engine.fast.",
        {"cztqd_core.base.units." + name for name in ("Reals", "Integers", "Complexes")},
    )
    waiting, seen = ["kernels"], set()
    while waiting:
        seen.add(module := waiting.pop())
        own = {name for name in imported_modules(FOLDER / f"{module}.py") if name.startswith("cztqd_core")} - aliases
        assert all(name.startswith(inside) for name in own), module
        waiting += {name.removeprefix(inside).split(".")[0] for name in own} - seen
    assert {"steps", "algebra", "simd", "program"} <= seen


def test_only_stale_kernels_are_removed(tmp_path):
    kept = {"kernels.solve_new-9.py311.nbi", "kernels.solve_new-9.py312.1.nbc", "steps.cpython-311.pyc"}
    for name in kept | {
        "kernels.solve_old-9.py311.nbi",
        "kernels.solve_old-9.py311.2.nbc",
        "kernels.solve-9.py311.nbi",
    }:
        (tmp_path / name).touch()
    cache.remove_stale(tmp_path, "new")
    assert {path.name for path in tmp_path.iterdir()} == kept


def test_the_fast_engine_imports_no_protocol_and_no_scenario():
    allowed = ("engine.fast", "engine.atom", "engine.interface", "drive.schedule", "drive.pulses.interface", "base")
    own = {name for path in FOLDER.glob("*.py") for name in imported_modules(path) if name.startswith("cztqd_core")}
    assert {name for name in own if not name.removeprefix("cztqd_core.").startswith(allowed)} == set()


@pytest.mark.slow
def test_a_changed_coupling_compiles_again_and_replaces_the_old_kernel(tmp_path):
    folder = copy_package(tmp_path)
    assert run_python(SOLVE, tmp_path) == {"area_pi": pytest.approx(0.5), "compiled": True}
    assert run_python(SOLVE, tmp_path) == {"area_pi": pytest.approx(0.5), "compiled": False}
    old_files = set(folder.glob("__pycache__/*.nb?"))

    steps = folder / "steps.py"
    rewrite(steps, steps.read_bytes().replace(b"-1 / steps", b"-.5/ steps"))
    assert run_python(SOLVE, tmp_path) == {"area_pi": pytest.approx(0.25), "compiled": True}
    new_files = set(folder.glob("__pycache__/*.nb?"))
    assert len(new_files) == len(old_files) == 2
    assert not new_files & old_files


@pytest.mark.slow
def test_a_process_that_is_upgraded_while_it_runs_caches_nothing(tmp_path):
    copy_package(tmp_path)
    script = """
import json
from cztqd_core.engine import fast
with open("cztqd_core/engine/fast/program.py", "a") as source:
    source.write("# upgraded")
from cztqd_core.engine.fast.kernels import solve
print(json.dumps(solve.stats.cache_path))
"""
    assert run_python(script, tmp_path) is None


@pytest.mark.slow
def test_numba_waits_for_the_first_kernel_which_many_threads_may_ask_for_at_once():
    script = """
import json, sys
from concurrent.futures import ThreadPoolExecutor
from cztqd_core.engine import fast

def state():
    return [fast.is_loaded("dipole"), fast.is_loaded("quadrupole"), "numba" in sys.modules, "llvmlite" in sys.modules]

states = [state()]
for excitation in ("dipole", "quadrupole"):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(fast.load, [excitation] * 8))
    states.append(state())

from cztqd_core import Scenario, simulate
from cztqd_core.engine.fast.kernels import solve
for excitation in ("dipole", "quadrupole"):
    simulate(Scenario({"excitation": excitation, "noise.shots": 4})).summary()
print(json.dumps([states, len(solve.signatures)]))
"""
    states, kernel_count = run_python(script, ROOT)
    assert states == [[False] * 4, [True, False, True, True], [True] * 4]
    assert kernel_count == 2, "a real gate needed a kernel that `load` had not prepared"
