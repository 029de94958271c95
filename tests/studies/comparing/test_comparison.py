from dataclasses import replace

import plotly.graph_objects as go
import pytest

import cztqd_core
from cztqd_core import InputError, Scenario, simulate
from cztqd_core.base.errors import TooMuchWorkError
from cztqd_core.families import CTQD, FAMILIES
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.comparing import comparison, entrants, winner_map
from cztqd_core.studies.tuning.design import multistart
from cztqd_core.views import findings
from cztqd_core.views.figures import wire
from cztqd_core.views.figures.comparison import contender_figures
from cztqd_core.views.figures.winner_map import winner_figure
from tests.random_labs import SLOW_LAB

INTENSITY, TEMPERATURE = "noise.intensity_sigma", "noise.temperature_uk"
QUIET = Scenario({"noise.shots": 0})


@pytest.fixture(scope="module")
def gates():
    return {each.label: each for each in cztqd_core.compare(Scenario({"noise.shots": 40}))}


def prepared(scenario, look, match="laser"):
    return next(each for each in entrants.entrants(scenario, match) if each.look == look).prepare()


def test_all_have_one_peak_and_their_own_look_and_can_be_solved_again(gates):
    found = list(gates.values())
    assert list(gates)[4:] == ["Time-optimal", "Amplitude-robust", "Tuned cTQD", "Free-form preset"]
    assert [each.result.peak_rabi_mhz for each in found] == pytest.approx([27.0607] * 8, rel=1e-4)
    assert all(simulate(each.scenario).fidelity_realistic == each.result.fidelity_realistic for each in found)
    colours = {each.colour for each in (*found, entrants.OWN_FREE_FORM, entrants.DESIGNED_HERE)}
    assert len(colours) == 10
    assert all(f'"{colour}": ' in wire.chart_script() for colour in colours)
    assert all(go.Figure(figure).data for figure in contender_figures(found, "bell").values())


def test_calibrating_on_the_noisy_signal_helps_a_constant_gate(gates):
    entry = gates["Time-optimal"]
    dimmed = simulate(entry.scenario.without("noise.calibration"))
    assert entry.result.fidelity_realistic > dimmed.fidelity_realistic


def test_the_verdict_follows_the_figures(gates):
    def verdict(*labels):
        return findings.verdict(comparison.rank([gates[label] for label in labels]), "bell")

    lost = verdict("cTQD", "π–2π–π", "Amplitude-robust")
    assert all(
        words in lost for words in ("that of “Amplitude-robust”", "beaten by 1 of the other 2", "“Laser intensity”")
    )
    won = verdict("cTQD", "π–2π–π")
    assert "that of “cTQD”" in won
    assert "beaten" not in won
    twins = comparison.rank([gates["cTQD"], replace(gates["cTQD"], label="Twin")])
    assert "too close to call against “Twin”" in findings.verdict(twins, "bell")


def test_the_map_agrees_with_single_solutions_and_shows_ties(gates, monkeypatch):
    monkeypatch.setattr(winner_map, "LEVELS", {INTENSITY: (0, 0.1), TEMPERATURE: (200,)})
    steady = {"noise.radial_sigma_um": 0, "noise.sampling": "converged"}
    ours, fast = (
        replace(gates[name], scenario=gates[name].scenario.with_values(steady)) for name in ("cTQD", "Time-optimal")
    )
    twin = replace(fast, label="Twin")
    found = winner_map.winner_map([ours, fast, twin], INTENSITY, TEMPERATURE, lambda *_: None)
    alone = simulate(ours.scenario.with_values({INTENSITY: 0.1, TEMPERATURE: 200}))
    assert found.errors((1, 0))[0] == pytest.approx(1 - alone.fidelity_realistic, rel=0.07)
    assert found.winners((0, 0)) == [1, 2]  # a Doppler shift alone favours the short gate
    assert found.without(["Twin"]).winners((0, 0)) == [1]
    assert "too close to call" in findings.map_finding(found, "these")
    assert "≈ Twin" in go.Figure(winner_figure(found, "Map")).layout.annotations[0].text
    with pytest.raises(InputError, match="over the limit"):
        winner_map.winner_map([ours], INTENSITY, TEMPERATURE, lambda *_: None, max_steps=10)


def test_a_preset_scaled_in_time_is_the_same_gate_at_either_sign_of_the_blockade():
    preset = PRESETS["free-form-dipole"].scenario.with_values({"noise.shots": 0})
    halved = {"pulse.omega0_mhz": preset.pulse.omega0_mhz / 2, "atoms.blockade_mhz": -1500}
    slower = prepared(QUIET.with_values({"protocol": "time-optimal", **halved}), entrants.FREE_FORM_PRESET)
    found, original = simulate(slower), simulate(preset)
    assert found.gate_time_us == pytest.approx(2 * original.gate_time_us, rel=1e-4)
    assert found.fidelity_intrinsic == pytest.approx(original.fidelity_intrinsic, abs=2e-6)


def test_a_slow_sweep_gets_the_usual_ctqd_pulse_played_as_slowly():
    sweep = {"protocol": "adiabatic", "pulse.omega0_mhz": 24.92 / 16, "pulse.delta0_mhz": 49.55 / 16}
    rival = entrants.matched(QUIET.with_values(sweep | {"pulse.duration_us": 3}), CTQD)
    assert rival.pulse.omega0_mhz * rival.pulse.duration_us == pytest.approx(24.92 * 0.03)


def test_the_users_own_design_is_entered_once_and_as_it_is():
    own = PRESETS["free-form-dipole"].scenario
    assert prepared(own, entrants.OWN_FREE_FORM) == own
    assert entrants.FREE_FORM_PRESET not in [each.look for each in entrants.entrants(own, "laser")]


def test_ctqds_phases_are_calibrated_through_the_hardware():
    slow = QUIET.with_values({"hardware.rise_time_ns": 10})
    through, ideal = entrants.matched(slow, CTQD), entrants.matched(QUIET, CTQD)
    assert through.hardware == slow.hardware
    carried = simulate(ideal.with_values({"hardware.rise_time_ns": 10}))
    assert simulate(through).fidelity_intrinsic > carried.fidelity_intrinsic


def refuse(*_):
    raise InputError("it is too long")


@pytest.mark.parametrize("protocol", ["ctqd", "adiabatic", "amplitude-robust"])
def test_a_rival_that_cannot_be_played_is_left_out_with_its_reason(protocol, monkeypatch):
    monkeypatch.setattr(FAMILIES[protocol], "at_peak", refuse)
    label = FAMILIES[protocol].label
    with pytest.warns(UserWarning, match=f"{label} is left out, because it cannot be played .*: it is too long"):
        found = cztqd_core.compare(QUIET.with_values({"protocol": "time-optimal"}))
    assert len(found) == 7
    assert label not in [each.label for each in found]
    assert "The least Bell error here" in findings.verdict(comparison.rank(found), "bell")


@pytest.mark.parametrize(
    ("scenario", "label"),
    [
        (QUIET.with_values({"protocol": "amplitude-robust"}), "Amplitude-robust"),
        (QUIET.with_values({"protocol": "free-form"}), "Time-optimal"),
        (PRESETS["free-form-dipole"].scenario.with_values({"noise.shots": 0}), "Your free-form"),
    ],
)
def test_the_users_gate_comes_first_and_stays_when_every_rival_is_too_dear(scenario, label, monkeypatch):
    def check_work(*_, what):
        if label not in what:
            raise TooMuchWorkError

    monkeypatch.setattr(comparison, "check_work", check_work)
    seen = []
    field = comparison.field_of(scenario, entrants.entrants(scenario, "laser"), lambda _, so_far: seen.append(so_far))
    assert [[each.label for each in so_far.contenders] for so_far in seen] == [[label]] * len(field.labels)
    assert (field.labels[0], field.contenders[0].is_yours) == (label, True)
    assert field.missing[0] == "cTQD is left out, because in this lab it would take too long to solve."


def test_the_users_gate_enters_as_it_is_if_it_cannot_be_set_at_its_best(monkeypatch):
    monkeypatch.setattr(CTQD, "at_its_best", refuse)
    assert (
        comparison.field_of(QUIET, entrants.entrants(QUIET, "laser"), lambda *_: None).contenders[0].scenario == QUIET
    )


@pytest.mark.parametrize(("blockade_mhz", "splitting_mhz"), [(-2000, 6835), (2000, -6835)])
def test_a_preset_keeps_its_blue_laser_away_from_the_line_of_zero(blockade_mhz, splitting_mhz):
    lab = {"atoms.blockade_mhz": blockade_mhz, "apparatus.qubit_splitting_mhz": splitting_mhz}
    scenario = Scenario({"excitation": "quadrupole", "noise.sampling": "converged"} | lab)
    gate = prepared(scenario, entrants.FREE_FORM_PRESET)
    assert gate.pulse.delta_blue_mhz * splitting_mhz > 0
    assert 1 - simulate(gate).fidelity_realistic < 1e-3


def test_the_map_is_full_for_close_atoms_and_goes_on_without_a_rival_that_fails(gates, monkeypatch):
    monkeypatch.setitem(winner_map.LEVELS, INTENSITY, (0.01,))
    close = {"atoms.distance_um": 2, "noise.radial_sigma_um": 0.05}
    ours, fast, failing = (
        replace(gates[name], scenario=gates[name].scenario.with_values(close))
        for name in ("cTQD", "Time-optimal", "π–2π–π")
    )

    def average(scenario, *arguments, **options):
        if scenario.protocol == "pi-2pi-pi" and scenario.noise.radial_sigma_um > 0.1:
            refuse()
        return noise_average(scenario, *arguments, **options)

    monkeypatch.setattr(winner_map, "noise_average", average)
    found = winner_map.winner_map([ours, failing, fast], INTENSITY, "noise.radial_sigma_um", lambda *_: None)
    assert found.levels["noise.radial_sigma_um"] == [0.015, 0.03, 0.06, 0.12, 0.24]
    assert [each.label for each in found.gates] == ["cTQD", "Time-optimal"]
    assert [len(averages) for averages in found.cells.values()] == [2] * 5
    assert found.missing == ["π–2π–π is left out, because it cannot be played in this lab: it is too long."]


@pytest.mark.slow
@pytest.mark.parametrize("hardware", [{}, {"hardware.sample_rate_gsps": 1.25}])
def test_a_slow_lab_with_a_weak_blockade_has_every_gate(hardware):
    found = cztqd_core.compare(SLOW_LAB.with_values(hardware | {"noise.shots": 4}))
    assert len(found) == 9
    assert [each.label for each in found if each.is_yours] == ["Time-optimal"]
    assert comparison.rank(found).ordered[0].is_yours


@pytest.mark.slow
def test_a_gate_is_designed_on_request_within_ctqds_limits(monkeypatch):
    monkeypatch.setattr(multistart, "THOROUGH", multistart.QUICK)
    ours, *_, designed = cztqd_core.compare(Scenario({"noise.shots": 40}), design=True)
    assert designed.label == "Designed here"
    assert designed.result.gate_time_us <= ours.result.gate_time_us
    assert designed.result.peak_rabi_mhz <= ours.result.peak_rabi_mhz
    assert designed.budget.total.mean < ours.budget.total.mean / 2


@pytest.mark.slow
@pytest.mark.parametrize("match", comparison.MATCHES)
def test_two_photon_gates_share_the_chosen_peak(match):
    scenario = Scenario({"excitation": "quadrupole", "noise.shots": 0})
    rival = entrants.matched(scenario, FAMILIES["time-optimal"], match)
    assert rival.pulse.sense == "mirrored"  # the dark one, at Δ_B > 0
    gates = (scenario, rival, prepared(scenario, entrants.FREE_FORM_PRESET, match))
    peaks = [
        getattr(simulate(each), "peak_rabi_mhz" if match == "laser" else "peak_effective_rabi_mhz") for each in gates
    ]
    assert peaks == pytest.approx([peaks[0]] * 3, rel=1e-4)
