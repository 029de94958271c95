from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from cztqd_core import Scenario, sweep


@pytest.mark.slow
def test_any_executor():
    vary = {"atoms.blockade_mhz": [0, 30, 3000]}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert list(sweep(Scenario(), vary, executor=pool)) == list(sweep(Scenario(), vary))
