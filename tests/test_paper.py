"""The paper's methods, its scorecard, and the Paper page."""

import csv
import math

import numpy as np
import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect
from scipy.integrate import solve_ivp

import cztqd_core
from cztqd_core import Scenario
from cztqd_core.engine import engine_named
from cztqd_core.engine.system import system_of
from cztqd_core.gates import swept
from cztqd_core.paper.claims import Claim
from cztqd_core.paper.contents import all_exhibits
from cztqd_core.pulses.shape import effective_two_level
from cztqd_core.studies import cost, search
from cztqd_core.studies.dynamics import atom_trace
from tests import apptest, browsing
from tests.support import ROOT

ADIABATIC = Scenario({"protocol": "adiabatic"})


def two_level_error(scenario):
    """How far the 25-level P11 and P+ stray from the appendix's two-level model during one too-fast pulse."""
    schedule = swept.single_pulse(scenario, transitionless=False)

    def derivative(time_us, state):
        controls = schedule.segments[0].controls(np.array([time_us / schedule.duration_us]))
        (rabi,), (detuning,) = effective_two_level(controls, schedule.intermediate_detuning)
        return -1j * np.array([[0, rabi / math.sqrt(2)], [rabi / math.sqrt(2), detuning]]) @ state

    times_us = np.linspace(0, schedule.duration_us, 60)
    reduced = solve_ivp(derivative, times_us[[0, -1]], [1 + 0j, 0], t_eval=times_us, rtol=1e-9, atol=1e-11).y
    full = engine_named("qutip").trajectory(system_of(scenario, schedule), times_us).pair
    return np.abs(
        np.abs([full[:, 0, 0], (full[:, 0, -1] + full[:, -1, 0]) / math.sqrt(2)]) ** 2 - np.abs(reduced) ** 2
    ).max()


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_the_two_level_model_takes_over_as_blockade_and_detuning_grow(excitation):
    errors = []
    for scale in (1, 4, 16):
        lasers = dict.fromkeys(("pulse.omega_blue_mhz", "pulse.omega_red_mhz"), 200 * math.sqrt(scale))  # Ω_eff is held
        far = {"pulse.delta_blue_mhz": 900 * scale, "atoms.blockade_mhz": 300 * scale}
        errors.append(two_level_error(Scenario({"excitation": excitation, "pulse.duration_us": 0.05} | lasers | far)))
    assert errors[0] > 3 * errors[1] > 9 * errors[2]
    assert errors[2] < 5e-3


@pytest.mark.parametrize("duration_us", [0.005, 0.03, 0.2])
def test_tqd_transfers_the_pair_at_any_speed(duration_us):
    scenario = Scenario({"pulse.duration_us": duration_us, "pulse.width": 0.2, "atoms.blockade_mhz": 1e6})
    assert atom_trace(system_of(scenario, swept.single_pulse(scenario, transitionless=True))).plus[-1] > 0.9999


def test_the_papers_tests():
    hurried = ADIABATIC.with_values({"pulse.duration_us": 0.06})
    assert [cztqd_core.is_feasible(each) for each in (ADIABATIC, Scenario(), hurried)] == [True, True, False]
    assert [cztqd_core.is_adiabatic(each) for each in (ADIABATIC, Scenario(), hurried)] == [True, False, False]
    assert cztqd_core.is_adiabatic(ADIABATIC.with_values({"excitation": "quadrupole"}))
    assert round(cztqd_core.minimum_duration_us(Scenario()), 2) == 0.03


def test_the_search_is_seeded_and_finds_a_feasible_adiabatic_pulse():
    found = cztqd_core.search_pulse(Scenario(), seed=1)
    assert cztqd_core.is_feasible(found.scenario)
    assert cztqd_core.is_adiabatic(found.scenario)
    assert all(low <= found.scenario[key] <= high for key, (low, high) in search.DOMAINS["dipole"].items())
    assert cztqd_core.search_pulse(Scenario(), seed=1) == found


@pytest.mark.parametrize(("gate_time_us", "following", "feasible"), [(1.0, 13, 10), (0.7, 16, 11), (0.48, 23, 13)])
def test_cost_curves(gate_time_us, following, feasible):
    """Expected values are from a scan in whole MHz with an independent solver."""
    for must_follow, expected in ((True, following), (False, feasible)):
        least = cost.least_adiabatic_rabi_mhz(Scenario(), gate_time_us, 0.989, must_follow=must_follow)
        assert math.ceil(least) == expected
    bound = math.sqrt(8 * math.tau * 49.55 / gate_time_us) / math.tau
    assert bound - 1e-3 <= cost.least_ctqd_rabi_mhz(Scenario(), gate_time_us, 0.9989) < 1.05 * bound


def test_a_fit_recovers_its_parameters():
    x = np.linspace(0.1, 1, 200)
    fit = cost.fit(cost.power_law, x, 7 * x**-0.5 + 1 + np.random.default_rng(0).normal(0, 0.1, 200), (5, 5, 1))
    assert (np.abs(fit.values - (7, 1, 0.5)) < 3 * fit.errors).all()
    assert 0.998 < fit.r_squared < 1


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
        (Claim("", "0.16", 0.19), "differs"),
    ],
)
def test_the_verdict_rule(claim, verdict):
    assert claim.verdict == verdict


@pytest.fixture
def reproduced(cli, tmp_path):
    return cli("reproduce", "--json", "--out", tmp_path), tmp_path


def test_reproduce(reproduced):
    rows, folder = reproduced
    verdicts = {row["claim"]: row["verdict"] for row in rows}
    assert all(verdict == "agrees" for claim, verdict in verdicts.items() if "Table" in claim and " dipole" in claim)
    assert verdicts["Table, Adiabatic quadrupole: F₀"] == "differs"
    assert all(row["cause"] for row in rows if row["verdict"] != "agrees")
    assert len(list(folder.glob("*.csv"))) == 12  # eight figures, two fits, the table and the scorecard
    points = list(csv.DictReader((folder / "dipole_fidelity.csv").read_text(encoding="utf-8").splitlines()))
    last = [point for point in points if point["series"] == "Adiabatic intrinsic"][-1]
    assert (float(last["x"]), float(last["y"])) == pytest.approx((0.48, 1 - 0.999353516), abs=1e-6)
    assert all(go.Figure(figure).data for make in all_exhibits() for figure in make().figures.values())


def test_the_docs_give_these_verdicts(reproduced):
    stored = (ROOT / "docs/paper.md").read_text(encoding="utf-8").replace("\\|", "¦")
    rows = [
        line.split(" | ") for line in stored.partition("<!-- generated -->")[2].splitlines() if line.startswith("| ")
    ]
    assert [row[3] for row in rows[2:]] == [row["verdict"] for row in reproduced[0]], "run make docs"


def test_the_report_draws_offline(reproduced, page):
    page.goto((reproduced[1] / "index.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(sum(len(make().figures) for make in all_exhibits()))


@pytest.mark.parametrize("section", ["model", "dipole", "quadrupole", "cost", "table", "scorecard"])
def test_each_section(section):
    app = apptest.finish(apptest.open_page("pages/paper.py", section=section))
    assert "agrees" in str(apptest.blocks(app, "table"))


def test_a_search_can_be_stopped_and_opened_in_the_explorer(page, server):
    browsing.visit(page, f"{server}/paper?section=search")
    page.get_by_role("button", name="Quadrupole", exact=True).click()
    expect(page.get_by_text("Blue width")).to_be_visible()
    page.get_by_role("button", name="Run the search").click()
    expect(page.get_by_text("Best so far")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Run the search")).to_be_enabled()
    fidelity = page.get_by_text("Best so far").inner_text().split("= ")[1].split(",")[0]
    page.get_by_role("link", name="Open in Explorer").click()
    expect(browsing.tile(page, "intrinsic")).to_have_text(fidelity)


def test_the_scenario_survives_a_change_of_page(page, server):
    browsing.visit(page, server)
    browsing.type_value(page, "pulse.width", 0.31)
    browsing.wait_until_shown(page, "pulse.width=0.31")
    page.get_by_role("link", name="Paper").click()
    page.wait_for_url("**/paper?*pulse.width=0.31*")
    page.reload()
    page.get_by_role("link", name="Explorer").click()
    expect(browsing.field(page, "pulse.width")).to_have_value("0.31")
