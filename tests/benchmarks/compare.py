"""Compare on labs that are slow to solve, against the default scenario of the same excitation."""

import time

from cztqd_core import Scenario, simulate
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.comparing.comparison import field_of
from cztqd_core.studies.comparing.entrants import beside_your_gate
from pages.ui.jobs import MAX_STEPS
from tests.benchmarks.measure import target
from tests.random_labs import SLOW_LAB, random_lab

MOST_TIMES_THE_DEFAULT = 5
CONVERGED = {"noise.sampling": "converged"}
SLOW_LABS = {
    "dipole": {
        "Weak blockade with a distance, hardware and laser noise": random_lab(0),
        "B = 200 MHz at 3 µm": Scenario({"atoms.blockade_mhz": 200, "atoms.distance_um": 3}),
    },
    "quadrupole": {
        "The rubidium lab": PRESETS["lab-rb"].scenario,
        "Caesium at B = 10.3 MHz": SLOW_LAB,
        "The same at 1.25 GS/s": SLOW_LAB.with_values({"hardware.sample_rate_gsps": 1.25}),
    },
}


def timed(scenario):
    """The seconds to the user's gate and to the last, in one run, since a second would find the calibrations cached."""
    start, arrivals = time.perf_counter(), []
    scenario = scenario.with_values(CONVERGED)
    entered = beside_your_gate(scenario, "laser")
    field = field_of(scenario, entered, lambda *_: arrivals.append(time.perf_counter()), max_steps=MAX_STEPS)
    assert not field.missing, field.missing
    return arrivals[0] - start, arrivals[-1] - start


def run(options):
    verdicts = []
    for excitation, labs in SLOW_LABS.items():
        default = Scenario({"excitation": excitation})
        simulate(default.with_values(CONVERGED | {"noise.temperature_uk": 1}))  # loads the solver and SciPy
        first_s, default_s = timed(default)
        print(f"Default {excitation}: the user's gate after {first_s:.1f} s, and all after {default_s:.1f} s")
        for name, lab in labs.items():
            first_s, all_s = timed(lab)
            ratio = all_s / default_s
            text = f"{name}: {first_s:.1f} s and {all_s:.1f} s, or {ratio:.1f}× (≤ {MOST_TIMES_THE_DEFAULT})"
            verdicts.append(target(text, ratio <= MOST_TIMES_THE_DEFAULT))
    return verdicts
