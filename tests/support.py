"""Helpers for tests and benchmarks."""

import contextlib
import math
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import numpy as np

from cztqd_core import Scenario, simulate
from cztqd_core.scenario import SPECS
from cztqd_core.scenario.traps import TRAP_KEYS

ROOT = Path(__file__).parents[1]
LAB_FILES = ROOT / "tests" / "lab_files"  # made-up data in the layouts of real instruments and programs
HANG_GUARD_S = 300  # tests wait on conditions; only a hang should ever reach this
PRINTED_PHASES = {"phases.inner_pi": 0.4, "phases.outer_pi": 1.9}
NO_NOISE = {
    "noise.temperature_uk": 0,
    "noise.radial_sigma_um": 0,
    "noise.axial_sigma_um": 0,
    "noise.intensity_sigma": 0,
    "noise.magnetic_t2_us": 1e9,
}
NO_DECAY = {"atoms.rydberg_lifetime_us": 1e9, "atoms.intermediate_lifetime_us": 1e9}


def summary(**values):
    return simulate(Scenario({key.replace("__", "."): value for key, value in values.items()})).summary()


def with_hardware(rise_time_ns=0, sample_rate_gsps=0, **values):
    return Scenario(
        {"hardware.rise_time_ns": rise_time_ns, "hardware.sample_rate_gsps": sample_rate_gsps, "noise.shots": 0}
        | values
    )


# Tested by themselves.
_LEFT_OFF = (
    "pulse.blue_to_red",
    "pulse.edge_ns",
    "atoms.distance_um",
    "noise.t2_star_us",
    *TRAP_KEYS.values(),
    "atoms.second_level_mhz",
    "atoms.second_level_coupling",
)


def random_scenario(seed, longest_us=5.0):
    """Anywhere on the sliders, their ends included. Seeds cycle through both excitations and both protocols."""
    generator = np.random.default_rng(seed)
    values = {"excitation": ("dipole", "quadrupole")[seed % 2], "protocol": ("ctqd", "adiabatic")[seed // 2 % 2]}
    for key, spec in SPECS.items():
        if (
            not key.startswith(("pulse.", "atoms.", "noise.", "phases."))
            or spec.integer
            or spec.choices
            or not spec.is_scalar
            or key in _LEFT_OFF
        ):
            continue
        low, high = spec.slider or spec.limits
        high = longest_us if key == "pulse.duration_us" else high
        share = float(np.clip(generator.uniform(-0.08, 1.08), 0, 1))
        offset = 1 if low == 0 else 0
        value = low + share * (high - low)
        if spec.logarithmic:
            value = math.exp((1 - share) * math.log(low + offset) + share * math.log(high + offset)) - offset
        if seed // 4 % 2 == 0 or key == "pulse.duration_us" or generator.random() < 0.4:  # half stay nearer the paper
            values[key] = min(max(value, low), high)
    return Scenario(values)


def with_second_level(scenario, seed):
    generator = np.random.default_rng(seed)
    offset_mhz = generator.choice([-1, 1]) * 10 ** generator.uniform(0, 3)
    coupling = generator.uniform(0.2, 1)
    return scenario.with_values({"atoms.second_level_mhz": offset_mhz, "atoms.second_level_coupling": coupling})


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextlib.contextmanager
def serving(command=(sys.executable, "-m", "cztqd_core", "--headless", "--port"), cwd=ROOT, env=None):
    """Run a server on a free loopback port, which is appended to the command. Yields its address and process."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*command, str(port)], cwd=cwd, env=os.environ | (env or {}), stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + HANG_GUARD_S
            while True:
                with contextlib.suppress(OSError):
                    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/_stcore/health").close()
                    break
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"the server did not start: {log.read()}")
                time.sleep(0.05)
            yield url, process
        finally:
            process.kill()
            process.wait()
        log.seek(0)
        output = log.read()
        assert "Traceback" not in output, output


def chromium_path(playwright):
    """CZTQD_CHROMIUM, a browser on PATH, or Playwright's own. None if there is none."""
    names = ("chromium", "chromium-browser", "google-chrome")
    candidates = [os.environ.get("CZTQD_CHROMIUM"), *map(shutil.which, names), playwright.chromium.executable_path]
    return next((path for path in candidates if path and Path(path).exists()), None)


def launch_options(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    return {"executable_path": chromium_path(playwright), "args": quiet}


def launch(playwright):
    return playwright.chromium.launch(**launch_options(playwright))
