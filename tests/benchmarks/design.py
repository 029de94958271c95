"""The CPU time to a noise-free CZ with 1 − F < 10⁻⁸: the designer from random starts, beside RydOpt's example."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from cztqd_core import Scenario
from cztqd_core.base import blas
from cztqd_core.base.units import from_mhz
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import Limits
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.scenario import SPECS
from cztqd_core.studies.tuning.design.ansatz import Ansatz
from cztqd_core.studies.tuning.design.multistart import descend, random_start
from cztqd_core.studies.tuning.design.objective import Model
from cztqd_core.studies.tuning.design.training import training_for
from tests.benchmarks.measure import load, target
from tests.support import ROOT

GOAL, RABI_MHZ, AREA_RAD, SEEDS, MOST_STARTS = 1e-8, 10.0, 7.7, 9, 50


def ansatz_and_model():
    ideal = {key: SPECS[key].limits[1] for key in ("atoms.blockade_mhz", "atoms.rydberg_lifetime_us")}
    scenario = Scenario({"protocol": "free-form", "noise.shots": 0, "pulse.edge_ns": 0} | ideal)
    duration_us = AREA_RAD / from_mhz(RABI_MHZ)
    ansatz = Ansatz(scenario, Limits(RABI_MHZ, duration_us, 10 * RABI_MHZ), duration_us)
    return ansatz, Model(ansatz, training_for(ansatz, 1, 0))


def error_on_full_engine(scenario):
    return 1 - noise_free_fidelity(replace(calibrate(scenario).on(scenario), decays=()))


def design_one(seed):
    """The CPU time, failed starts and checks included, and the error reached."""
    began, generator = time.process_time(), np.random.default_rng(seed)
    ansatz, model = ansatz_and_model()
    for _ in range(MOST_STARTS):
        point = descend(model, random_start(ansatz, generator), 100, holds_amplitude=True)
        point = descend(model, point, 50, model.correction_at(point), holds_amplitude=True)
        if (error := error_on_full_engine(ansatz.scenario_at(point))) < GOAL:
            break
    return time.process_time() - began, error


def first_gradient_s():
    ansatz, model = ansatz_and_model()
    began = time.process_time()
    model.loss(random_start(ansatz, np.random.default_rng(0)))
    return time.process_time() - began


def last_line_of(*command, env=None):
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


def run(options):
    with tempfile.TemporaryDirectory() as empty:
        compile_s = last_line_of(sys.executable, "-m", __name__, env=os.environ | {"NUMBA_CACHE_DIR": empty})
    with blas.one_thread():
        design_one(SEEDS)  # loads the kernels
        times_s, errors = zip(*map(design_one, range(SEEDS)), strict=True)
    ours_s = statistics.mean(times_s)
    print(
        f"cztqd: {ours_s:.3f} s on average ({min(times_s):.3f} to {max(times_s):.3f}), "
        f"|1 − F| ≤ {max(map(abs, errors)):.1e}; compilation {compile_s:.1f} s, once per installation"
    )
    example = str(Path(__file__).with_name("rydopt_example.py"))
    rival = last_line_of(os.environ.get("CZTQD_RYDOPT_PYTHON", sys.executable), "-P", example, str(GOAL))
    print(
        f"RydOpt: {rival['search_s']:.2f} s, 1 − F = {rival['error']:.1e}; "
        f"compilation {rival['compile_s']:.1f} s, in each run; {load()}"
    )
    return [
        target(f"both reach 1 − F < {GOAL:g}", max(*errors, rival["error"]) < GOAL),
        target(
            f"{rival['search_s'] / ours_s:.1f} times as fast, without compilation (10)", rival["search_s"] > 10 * ours_s
        ),
    ]


if __name__ == "__main__":
    print(first_gradient_s())
