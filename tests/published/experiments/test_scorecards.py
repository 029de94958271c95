import csv
import math

import pytest

from cztqd_core.published.experiments.contest import contest
from cztqd_core.published.experiments.report import SCORECARDS
from cztqd_core.scenario import keys_in
from cztqd_core.scenario.labs import LABS, STRONTIUM
from tests import apptest, doc_tables
from tests.support import ROOT


def ours(name):
    return {claim.text: claim.recomputed for claim in SCORECARDS[name]().claims}


def test_strontium_against_closed_forms():
    """The time-optimal gate has Ω × Rydberg time = 2.958, and loses 1.064 per unit variance of intensity."""
    found = ours("lab-sr")
    assert found["Rydberg decay"] == pytest.approx(1e4 * 2.958 / (math.tau * 7.7) * (1 / 78 + 1 / 166), rel=0.02)
    assert found["Laser intensity"] == pytest.approx(1e4 * 1.064 * 0.008**2, rel=0.05)


@pytest.mark.slow
def test_rubidium_against_a_separate_three_level_calculation():
    found = ours("lab-rb")
    assert found["T₂*, each atom its own shift"] == pytest.approx(0.165, rel=0.06)
    assert found["T₂*, one shared shift"] == pytest.approx(0.077, rel=0.06)
    assert found["Rydberg decay"] == pytest.approx(0.117, rel=0.05)
    assert found["Scattering, bright sense"] / found["Scattering, dark sense"] == pytest.approx(
        0.1121 / 0.0459, rel=0.1
    )
    assert "misses" in SCORECARDS["lab-rb"]().finding


@pytest.mark.slow
@pytest.mark.parametrize("lab", LABS.values(), ids=LABS)
def test_ctqd_is_a_working_gate_on_the_same_apparatus_or_is_said_not_to_be(lab):
    found = contest(lab)
    theirs, ctqd = found.theirs.result, found.ctqd.result
    shared = keys_in("excitation", "atoms", "noise", "apparatus", "pulse.delta_blue_mhz")
    assert [ctqd.scenario[key] for key in shared] == [theirs.scenario[key] for key in shared]
    assert ctqd.scenario.protocol == ("ctqd" if lab.scenario.excitation == "dipole" else "ctqd-chirped")
    assert ctqd.peak_rabi_mhz == pytest.approx(theirs.peak_rabi_mhz, rel=1e-3)
    # The caesium lab's blockade is only four times Ω, and cTQD is shaped for a perfect one.
    assert ctqd.conditions.all_hold == (lab.name != "lab-cs") == ("not a working gate" not in found.finding)
    assert found.winner.result.gate_fidelity_realistic == max(each.gate_fidelity_realistic for each in (theirs, ctqd))


@pytest.mark.slow
def test_the_command_and_the_docs(cli, tmp_path):
    rows = cli("reproduce", "--experiments", "--json", "--out", tmp_path)
    assert {row["experiment"] for row in rows} == set(LABS)
    assert all((row["verdict"] == "none") == bool(row["unjudged"]) for row in rows)
    assert len(list(tmp_path.glob("lab-*.csv"))) == 3 * len(LABS)
    saved = list(csv.DictReader((tmp_path / "lab-rb_budget.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["Cause"] for row in saved] == [row["cause"] for row in rows if row["experiment"] == "lab-rb"]

    def verdicts(text):
        cells = (line.replace("\\|", "¦").split(" | ") for line in text.splitlines())
        return [(row[0], row[1], row[3]) for row in cells if len(row) == 5]

    stored = doc_tables.BLOCK.search((ROOT / "docs/experiments.md").read_text(encoding="utf-8"))[0]
    assert verdicts(stored) == verdicts(doc_tables.experiment_tables()), "run make docs"


def test_the_page_shows_ctqd_at_one_click():
    app = apptest.finish(apptest.open_page("pages/lab.py", section="experiments", experiment="lab-sr"))
    assert "On this apparatus" not in apptest.notes(app)
    assert [len(table["rows"]) for table in apptest.blocks(app, "table")] == [6, len(STRONTIUM.inputs)]
    app.toggle[0].set_value(True)
    apptest.finish(apptest.rerun(app))
    assert contest(STRONTIUM).finding in apptest.notes(app)
    assert not app.error


@pytest.mark.slow
def test_the_second_ladder_recovers_their_scattering_and_their_second_level():
    found = ours("lab-rb")
    for row, theirs in {
        "Scattering, dark sense": 0.043,
        "Scattering, bright sense": 0.103,
        "Scattering from |0⟩": 0.019,
    }.items():
        assert found[row] == pytest.approx(theirs, rel=0.1)
    assert found["Second Rydberg level, recalibrated"] < 0.06 < found["Second Rydberg level, their pulse held"] < 0.15
