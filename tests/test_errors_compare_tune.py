"""The error budget, the rival gates and the tuner."""

import itertools
import math

import numpy as np
import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import cztqd_core
from cztqd_core import InputError, Scenario, simulate
from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Shots, System
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.calibration import Gate, calibrate
from cztqd_core.figures import comparison as comparison_figures
from cztqd_core.figures import errors
from cztqd_core.figures.overview import two_gates
from cztqd_core.gates.rivals import RIVALS, rival_gate
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies import comparison, tuning
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.simulation import simulate_gate
from tests import apptest, browsing
from tests.support import NO_DECAY, NO_NOISE, PRINTED_PHASES

FAST, RABI = engine_named("fast"), math.tau * 24.92


def published_system(protocol):
    return System(rival_gate(Scenario({"protocol": protocol}), RIVALS[protocol].published), blockade=1e7 * RABI)


def test_average_gate_fidelity_against_qutips_process():
    import qutip

    from cztqd_core.engine.reference import QUBIT_STATES, ket

    scenario = Scenario(
        {"atoms.blockade_mhz": 60, "atoms.rydberg_lifetime_us": 1, "apparatus.branch_r_to_0": 0.4} | PRINTED_PHASES
    )
    system, slow = calibrate(scenario).on(scenario), engine_named("qutip")
    kets, process = [ket(state) for state in QUBIT_STATES], np.zeros((4, 4, 4, 4), dtype=complex)
    for row, column in itertools.combinations_with_replacement(range(4), 2):
        final = slow.evolve(system, Shots.ideal(), kets[row] @ kets[column].dag())
        process[:, :, column, row] = [[final.matrix_element(bra, each) for bra in kets] for each in kets]
        process[:, :, row, column] = process[:, :, column, row].conj().T  # a channel preserves Hermiticity
    channel = qutip.Qobj(process.reshape(16, 16), dims=[[[4], [4]], [[4], [4]]], superrep="super")
    _, a01, a10, _ = slow.amplitudes(system, Shots.ideal())[0]
    ideal = qutip.Qobj(np.diag(np.exp(1j * np.angle([1, a01, a10, -a01 * a10]))))
    leaked = 1 - np.einsum("iijj", process).real / 4  # QuTiP's formula assumes that nothing leaves
    expected = qutip.average_gate_fidelity(channel, ideal) - leaked / 5
    assert leaked > 0.01
    assert simulate(scenario).summary()["gate_fidelity_decay"] == pytest.approx(expected, abs=1e-6)


def test_the_published_rivals_at_infinite_blockade():
    amplitudes = {protocol: FAST.amplitudes(published_system(protocol), Shots.ideal()) for protocol in RIVALS}
    assert amplitudes["pi-2pi-pi"][0] == pytest.approx([1, -1, -1, -1], abs=1e-6)
    assert published_system("pi-2pi-pi").schedule.duration_us * RABI == pytest.approx(4 * math.pi)
    assert all(abs(1 - measures.intrinsic_fidelity(each)[0]) < 1e-7 for each in amplitudes.values())
    assert atom_trace(published_system("time-optimal")).rydberg_time_us * RABI == pytest.approx(2.958, abs=1e-3)


@pytest.mark.parametrize("protocol", RIVALS)
@pytest.mark.parametrize(
    ("excitation", "blockade_mhz", "least"), [("dipole", 150, 0.9995), ("quadrupole", 2000, 0.995)]
)
def test_calibration_improves_a_rival_and_keeps_its_gate_time(protocol, excitation, blockade_mhz, least, cli):
    values = {"protocol": protocol, "excitation": excitation, "atoms.blockade_mhz": blockade_mhz, "noise.shots": 0}
    scenario, found = (
        Scenario(values),
        cli("simulate", "--json", *(f"--set={key}={value}" for key, value in values.items())),
    )
    plain = simulate_gate(scenario, Gate(rival_gate(scenario, RIVALS[protocol].published))).summary()
    assert found["fidelity_intrinsic"] > max(least, plain["fidelity_intrinsic"])
    assert found["gate_time_us"] == pytest.approx(plain["gate_time_us"], rel=0.04)


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_the_budget_adds_up_and_its_advice_is_true(excitation):
    scenario = Scenario({"excitation": excitation})
    budget, realistic = cztqd_core.error_budget(scenario), simulate(scenario).summary()["fidelity_realistic"]
    *ranked, remainder = (term.mean for term in budget.terms.values())
    assert sum(ranked) + remainder == pytest.approx(1 - realistic, abs=1e-12)
    assert ranked == sorted(ranked, reverse=True)
    assert abs(remainder) < 0.1 * (1 - realistic)
    assert next(iter(budget.terms)) == "position"
    assert ("scattering" in budget.terms) == (excitation == "quadrupole")
    halved = simulate(scenario.with_values({"noise.radial_sigma_um": 0.12, "noise.axial_sigma_um": 0.46})).summary()
    assert budget.advice.endswith(f"to {halved['fidelity_realistic']:.5f}.")


@pytest.mark.parametrize(
    ("key", "value", "term"),
    [
        ("noise.temperature_uk", 50, "doppler"),
        ("noise.intensity_sigma", 0.1, "intensity"),
        ("noise.magnetic_t2_us", 1, "magnetic"),
        ("noise.radial_sigma_um", 0.5, "position"),
        ("atoms.rydberg_lifetime_us", 5, "rydberg_decay"),
    ],
)
def test_a_lone_cause_gets_the_blame(key, value, term):
    budget = cztqd_core.error_budget(Scenario(NO_NOISE | NO_DECAY | {key: value}))
    assert budget.terms[term].mean == pytest.approx(budget.total.mean, rel=0.15)


def test_leakage_and_phase_are_told_apart():
    for values, term in (({"excitation": "quadrupole"}, "phase"), ({"pulse.duration_us": 0.06}, "leakage")):
        budget = cztqd_core.error_budget(Scenario({"protocol": "adiabatic", "noise.shots": 0} | NO_DECAY | values))
        assert budget.terms[term].mean == pytest.approx(budget.total.mean, rel=1e-3)


def test_robustness_holds_the_calibration():
    scenario = Scenario({"protocol": "pi-2pi-pi", "atoms.blockade_mhz": 1e5, "noise.shots": 20} | NO_DECAY)
    found = cztqd_core.robustness(scenario)
    centre = len(found.rabi_errors) // 2
    # A Rabi error ε leaves cos(πε) of |01⟩ and |10⟩; in |11⟩ the errors of the two π pulses cancel.
    returned = np.cos(np.pi * found.rabi_errors)
    assert found.fidelity[centre] == pytest.approx(((1 + returned) / 2) ** 2, abs=2e-3)
    refitted = simulate(scenario.with_values({"atoms.blockade_mhz": found.blockades_mhz[20]})).summary()
    assert found.against_blockade[20] < refitted["fidelity_decay"] - 1e-3
    assert found.against_temperature[2].mean == pytest.approx(simulate(scenario).summary()["fidelity_realistic"])
    assert all(go.Figure(figure).data for figure in errors.robustness_figures(scenario, found, "red").values())


@pytest.mark.parametrize(
    ("excitation", "match"), [("dipole", "laser"), ("quadrupole", "laser"), ("quadrupole", "effective")]
)
def test_the_comparison_is_at_one_peak_and_admits_defeat(excitation, match):
    contenders = cztqd_core.compare(Scenario({"excitation": excitation, "noise.shots": 40}), match=match)
    peaks = [each.result.summary()[comparison.MATCHES[match]] for each in contenders]
    assert peaks == pytest.approx([peaks[0]] * 5, rel=1e-4)
    assert ("is beaten by" in comparison.verdict(contenders)) == (excitation == "quadrupole")
    assert all(go.Figure(figure).data for figure in comparison_figures.contender_figures(contenders).values())


def test_tuning_reaches_its_target_within_the_limits(cli, tmp_path):
    assert "fresh shots" in cli(
        "tune", "--max-rabi-mhz", 27.06, "--max-gate-time-us", 0.12, "--out", tmp_path / "t.toml"
    )
    found = cli("simulate", tmp_path / "t.toml", "--set", "noise.shots=2000", "--set", "noise.seed=99", "--json")
    assert found["fidelity_realistic"] >= 0.9994
    assert found["peak_rabi_mhz"] <= 27.06
    assert found["gate_time_us"] <= 0.12


def test_tuning_a_rival_and_impossible_limits():
    rival = Scenario({"protocol": "levine-pichler", "pulse.omega0_mhz": 2})
    tuned = cztqd_core.tune(rival, max_rabi_mhz=20, max_gate_time_us=1, max_detuning_mhz=5)
    assert tuned.after.summary()["peak_detuning_mhz"] <= 5
    assert tuned.after.summary()["fidelity_realistic"] > tuned.before.summary()["fidelity_realistic"]
    with pytest.raises(InputError, match="raise one of these limits"):
        cztqd_core.tune(rival, max_rabi_mhz=2, max_gate_time_us=0.05)
    with pytest.raises(InputError, match="max_rabi_mhz = nan"):
        cztqd_core.tune(rival, max_rabi_mhz=math.nan, max_gate_time_us=0.05)


def test_tuning_through_hardware_gains_and_keeps_the_limits():
    scenario = Scenario({"hardware.rise_time_ns": 8, "hardware.sample_rate_gsps": 0.5})
    offered = []
    tuned = cztqd_core.tune(
        scenario, max_rabi_mhz=27.06, max_gate_time_us=0.15, progress=lambda _, best: offered.append(best)
    )
    before, after = tuned.before.summary(), tuned.after.summary()
    assert 1 - after["fidelity_realistic"] < (1 - before["fidelity_realistic"]) / 2
    assert after["peak_rabi_mhz"] <= 27.06
    assert tuned.scenario.hardware == scenario.hardware
    assert max(calibrate(each).schedule.duration_us for each in {best.scenario for best in offered if best}) <= 0.15


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"hardware.rise_time_ns": 60}, "after the modulator's tails"),
        ({"hardware.rise_time_ns": 5, "protocol": "pi-2pi-pi"}, "raise one of these limits"),  # 100 ns and six tails
    ],
)
def test_tuning_refuses_a_gate_time_that_the_hardware_cannot_keep(values, cause):
    with pytest.raises(InputError, match=cause):
        cztqd_core.tune(Scenario(values), max_rabi_mhz=20, max_gate_time_us=0.11)


def test_an_interrupted_tune_saves_the_best_so_far(cli, tmp_path, monkeypatch):
    search = tuning.find_best

    def interrupted(scenario, limits, seed, progress):
        def report(fraction, best):
            progress(fraction, best)
            if best:
                raise KeyboardInterrupt

        return search(scenario, limits, seed, report)

    monkeypatch.setattr(tuning, "find_best", interrupted)
    assert "Stopped early" in cli("tune", "--max-rabi-mhz", 30, "--max-gate-time-us", 0.2, "--out", tmp_path / "t.json")
    assert simulate(Scenario.load(tmp_path / "t.json")).summary()["peak_rabi_mhz"] <= 30


@pytest.mark.parametrize(
    ("name", "least", "peak_mhz", "time_us"),
    [("tuned-dipole", 0.9994, 27.06, 0.12), ("tuned-quadrupole", 0.98, 494, 0.24)],
)
def test_the_tuned_presets(name, least, peak_mhz, time_us):
    found = simulate(PRESETS[name].scenario.with_values({"noise.shots": 500, "noise.seed": 12})).summary()
    assert found["fidelity_realistic"] > least
    assert found["peak_rabi_mhz"] <= peak_mhz
    assert found["gate_time_us"] <= time_us


@pytest.mark.parametrize("page_name", ["errors", "compare"])
@pytest.mark.parametrize(
    "query",
    [
        {"excitation": "quadrupole", "noise.shots": 8},
        {"protocol": "pi-2pi-pi", "noise.shots": 0},
        {"atoms.blockade_mhz": 0, "noise.shots": 1},
    ],
)
def test_the_pages(page_name, query):
    app = apptest.finish(apptest.open_page(f"pages/{page_name}.py", **query))
    assert len(apptest.charts(app)) >= 4
    assert "nan" not in str(apptest.blocks(app, "table"))


def test_pin_then_tune_stop_and_apply(page, server):
    browsing.visit(page, server)
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(page.locator('[data-chart="phase"]')).to_contain_text("Pinned")
    page.get_by_role("link", name="Tune").click()
    page.get_by_role("button", name="Tune the gate").click()
    expect(page.get_by_text("Best so far")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("shots that the search never saw")).to_be_visible()
    page.get_by_role("link", name="Apply in the Explorer").click()
    expect(browsing.field(page, "pulse.width")).not_to_have_value("0.266")
    page.get_by_role("link", name="Compare").click()
    page.get_by_text("Against a pinned gate").click()
    expect(page.get_by_text("Pinned: cTQD, dipole: T = 0.03 µs")).to_be_visible()
    expect(page.locator('[data-chart="pulses"]')).to_contain_text("Pinned")


def test_phase_labels_stay_on_top_when_a_stronger_gate_is_overlaid():
    chart = two_gates(Scenario(), Scenario({"pulse.omega0_mhz": 50}), "Pinned")["pulses"]
    (labels,) = (trace for trace in chart["data"] if trace["mode"] == "text")
    assert list(labels["y"]) == [chart["layout"]["yaxis"]["range"][1]] * 4
    assert labels["y"][0] > 50
