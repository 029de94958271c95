"""A few of the random labs. `python -m tests.lab_checks` runs any number."""

import pytest

from tests import lab_checks
from tests.marks import first_quick
from tests.random_labs import random_lab


def name_of(check):
    return getattr(check, "__name__", None)


def test_the_labs_cover_their_ranges():
    labs = [random_lab(seed) for seed in range(60)]
    assert random_lab(7) == labs[7]
    for key in ("pulse.edge_ns", "hardware.rise_time_ns", "hardware.sample_rate_gsps", "atoms.distance_um"):
        assert {bool(lab[key]) for lab in labs} == {False, True}, key
    for key in ("apparatus.qubit_splitting_mhz", "laser.frequency_noise_hz2_per_hz"):
        assert {bool(lab[key]) for lab in labs[1::2]} == {False, True}, key
    signs = {(lab.atoms.blockade_mhz > 0, lab.pulse.delta_blue_mhz > 0) for lab in labs[1::2]}
    assert len(signs) == 4


@pytest.mark.parametrize("check", lab_checks.QUICK, ids=name_of)
@pytest.mark.parametrize("seed", first_quick(2, [2, 5, 6, 13, 26, 29]))
def test_the_functions(seed, check):
    check(random_lab(seed))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "check"),
    [
        (2, lab_checks.the_report),
        (8, lab_checks.the_frontier),
        (14, lab_checks.the_tuning),
        (6, lab_checks.the_map),
        (5, lab_checks.the_comparison),
        (9, lab_checks.the_robustness),
        (12, lab_checks.the_curves),
        (4, lab_checks.the_benchmarks),
        (4, lab_checks.the_tuning_up),
    ],
    ids=name_of,
)
def test_the_studies(seed, check):
    check(random_lab(seed))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "page", "section"),
    [(2 * index, *each) for index, each in enumerate(lab_checks.PAGES, 1)],
)
def test_the_pages(seed, page, section):
    lab_checks.open_page(random_lab(seed), page, section)
