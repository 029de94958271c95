"""Finds the pulse of `families/amplitude_robust.py`: python -m tests.families.find_amplitude_robust

It is designed at infinite blockade with no decay, on three shots: no error, and a small common Rabi error either way.
"""

import numpy as np

from cztqd_core import Scenario
from cztqd_core.base import blas
from cztqd_core.base.units import from_mhz
from cztqd_core.engine.interface import Shots
from cztqd_core.families.family import Limits
from cztqd_core.studies.tuning.design.ansatz import Ansatz
from cztqd_core.studies.tuning.design.multistart import descend, random_start
from cztqd_core.studies.tuning.design.objective import Model
from cztqd_core.studies.tuning.design.training import Training

AREA_RAD, RABI_ERROR, RABI_MHZ, INTERVALS, STARTS = 14.35, 0.004, 10.0, 16, 24


def find():
    ideal = Scenario({"protocol": "free-form", "atoms.blockade_mhz": 1e6, "atoms.rydberg_lifetime_us": 1e9})
    ansatz = Ansatz(ideal, Limits(RABI_MHZ, 1.0, 1000.0), AREA_RAD / from_mhz(RABI_MHZ), INTERVALS)
    scale = 1 + RABI_ERROR * np.array([[0, 0], [1, 1], [-1, -1]])
    model = Model(ansatz, Training.of(Shots(scale, scale, 0 * scale), np.full(3, 1 / 3)))
    generator = np.random.default_rng(0)
    found = [descend(model, random_start(ansatz, generator), 600, holds_amplitude=True) for _ in range(STARTS)]
    point = min(found, key=lambda each: model.loss(each)[0])
    for _ in range(4):
        point = descend(model, point, 1000, model.correction_at(point), holds_amplitude=True)
    return ansatz.scenario_at(point)["free_form.phase_rad"], model.loss(point, model.correction_at(point))[0]


if __name__ == "__main__":
    with blas.one_thread():
        print(*find(), sep="\n")
