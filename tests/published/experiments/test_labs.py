import math

import pytest

from cztqd_core.published.claims import Claim
from cztqd_core.published.experiments.scorecard import total_of
from cztqd_core.scenario import keys_in, links
from cztqd_core.scenario.labs import LABS, PUBLISHED, RUBIDIUM, SECOND_HAND, STRONTIUM
from cztqd_core.scenario.presets import preset_of
from cztqd_core.scenario.traps import TRAP_KEYS

SAMPLING = {"noise.sampling", "noise.shots", "noise.seed"}


@pytest.mark.parametrize("lab", LABS.values(), ids=LABS)
def test_no_value_stays_at_the_papers_default_unmarked(lab):
    scenario = lab.scenario
    keys = keys_in("excitation", "protocol", "pulse", "atoms", "noise", "apparatus")
    used = {key for key in keys if scenario.uses(key) and scenario[key] is not None} - SAMPLING
    used.remove("noise.calibration")  # a method, and no property of the apparatus
    if scenario.noise.t2_star_us is None:
        used.remove("noise.t2_star_sharing")
    used -= {spread for spread, trap in TRAP_KEYS.items() if scenario[trap]}
    assert sorted(each.key for each in lab.inputs if each.key != "noise.calibration") == sorted(used)
    assert all(each.mark in (PUBLISHED, SECOND_HAND) or each.grounds for each in lab.inputs)
    assert scenario.noise.sampling == "converged"
    assert preset_of(links.from_query(links.to_query(scenario))) == lab.name


def test_assumed_values_follow_from_their_grounds():
    noise, warmth = RUBIDIUM.scenario.noise, 10 / 1000  # T/U
    assert noise.radial_sigma_um == pytest.approx(math.sqrt(warmth) / 2)
    assert noise.axial_sigma_um == pytest.approx(math.pi / 0.85 * math.sqrt(warmth / 2), abs=0.005)
    c6_mhz_um6 = 31_700 * ((61 - 3.131) / (53 - 3.131)) ** 11
    assert STRONTIUM.scenario.atoms.blockade_mhz == pytest.approx(c6_mhz_um6 / 3.3**6, abs=5)


@pytest.mark.parametrize(
    ("ours", "verdict"), [(0.06, "agrees"), (0.1, "agrees"), (0.17, "close"), (0.2, "differs"), (0.04, "differs")]
)
def test_a_published_range(ours, verdict):
    claim = Claim("", "0.06", ours, printed_up_to="0.15")
    assert (claim.verdict, claim.printed_text) == (verdict, "0.06–0.15")


def test_an_unjudged_row_gets_no_verdict_even_if_it_matches():
    claim = Claim("", "1.5", 1.5, unjudged="input not public", cause="B is assumed.")
    assert (claim.verdict, claim.verdict_cell, claim.remark) == ("none", "(input not public)", "Note: B is assumed.")


def test_a_sum_claims_no_more_digits_than_its_rows():
    total = total_of("", [Claim("", "31", 20, error=3), Claim("", "3.7", 2, error=4)])
    assert (total.printed, total.recomputed, total.error) == ("35", 22, 5)
