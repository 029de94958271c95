import csv

import plotly.graph_objects as go
import pytest

from cztqd_core.published.claims import Claim
from cztqd_core.published.paper.report import all_exhibits
from tests.support import ROOT


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (Claim("", "0.9989", 0.99897, True), "agrees"),
        (Claim("", "0.9989", 0.9988, True), "close"),
        (Claim("", "0.999", 0.97, True), "differs"),
        (Claim("", "0.975", 0.979, True, error=0.002), "agrees"),
        (Claim("", "0.99", 0.9999, True, True), "agrees"),
        (Claim("", "0.99", 0.95, True, True), "differs"),
        (Claim("", "0.48", 0.44), "close"),
        (Claim("", "1.34", 3.2, error=3.0, printed_error=0.33), "inconclusive"),
        (Claim("", "1.34", 50, error=25, printed_error=0.33), "inconclusive"),
        (Claim("", "1.34", 50, error=5, printed_error=0.33), "differs"),
        (Claim("", "0.999", 0.99, True, error=0.01), "inconclusive"),
        (Claim("", "0.16", 0.19), "differs"),
    ],
)
def test_the_verdict_rule(claim, verdict):
    assert claim.verdict == verdict


@pytest.mark.slow
def test_reproduce(reproduced):
    rows, folder = reproduced
    verdicts = {row["claim"]: row["verdict"] for row in rows}
    assert all(verdict == "agrees" for claim, verdict in verdicts.items() if "Table" in claim and " dipole" in claim)
    assert verdicts["Table, Adiabatic quadrupole: F₀"] == "differs"
    assert verdicts["Adiabatic cost fit: ν₁ (MHz)"] == "inconclusive"
    causes = {row["claim"]: row["cause"].partition(":")[0] for row in rows if row["verdict"] != "agrees"}
    assert [claim for claim, kind in causes.items() if kind not in ("Computed", "Note")] == [
        f"{name}: final P_+ of the too-fast adiabatic pulse" for name in ("Dipole", "Quadrupole")
    ]
    assert (causes["Table, Adiabatic quadrupole: F₀"], causes["Speed-up fit: a"]) == ("Computed", "Note")
    assert len(list(folder.glob("*.csv"))) == 12  # eight figures, two fits, the table and the scorecard
    points = list(csv.DictReader((folder / "dipole_fidelity.csv").read_text(encoding="utf-8").splitlines()))
    last = [point for point in points if point["series"] == "Adiabatic intrinsic"][-1]
    assert (float(last["x"]), float(last["y"])) == pytest.approx((0.48, 1 - 0.999353516), abs=1e-6)
    assert all(go.Figure(figure).data for make in all_exhibits() for figure in make().figures.values())


@pytest.mark.slow
def test_the_docs_give_these_verdicts(reproduced):
    stored = (ROOT / "docs/paper.md").read_text(encoding="utf-8").replace("\\|", "¦")
    rows = [
        line.split(" | ") for line in stored.partition("<!-- generated -->")[2].splitlines() if line.startswith("| ")
    ]
    assert [row[3] for row in rows[2:]] == [row["verdict"] for row in reproduced[0]], "run make docs"
