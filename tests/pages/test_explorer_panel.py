"""The side panel and the introduction, without a browser."""

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, simulate
from cztqd_core.families import FAMILIES
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import SPECS, links
from cztqd_core.studies.dynamics import atom_trace
from pages.parts.explorer import panel as explorer_panel
from pages.parts.explorer.introduction import EXPERIMENTS
from pages.ui import controls, display
from pages.ui.field_names import with_labels
from pages.ui.session import MOST_STEPS, History, Session, opening_scenario
from tests.support import random_scenario


def after(*edits, state=None):
    """Each edit is a step, as "key" or "key=text"."""
    state = state or Session()
    for edit in edits:
        state.end_step()
        key, _, text = edit.partition("=")
        explorer_panel.apply(state, key, text)
    state.end_step()
    return state


def tried(name):
    return EXPERIMENTS[name].change(opening_scenario())


def test_without_tqd_at_the_same_speed_11_fails_to_come_back():
    before, now = (simulate(each).summary() for each in (opening_scenario(), tried("without-tqd")))
    assert now["gate_time_us"] == pytest.approx(before["gate_time_us"])
    assert now["population_11"] < 0.5 < 0.999 < before["population_11"]


def test_without_blockade_the_phase_stays_at_zero():
    scenario = tried("no-blockade")
    atoms = atom_trace(calibrate(scenario).on(scenario))
    assert np.abs(atoms.phase_pi[atoms.smallest_amplitude > 0.01]).max() < 1e-3


def test_warmer_atoms_lower_only_the_realistic_fidelity():
    experiment = EXPERIMENTS["warmer"]
    before, now = (simulate(each).summary() for each in (opening_scenario(), tried("warmer")))
    assert f"{tried('warmer').noise.temperature_uk:g} µK" in experiment.title
    assert all(now[name] == before[name] for name in ("fidelity_intrinsic", "fidelity_decay"))
    assert 1 - now["fidelity_realistic"] > 2 * (1 - before["fidelity_realistic"])


@pytest.mark.parametrize("preset", ["lab-rb", "lab-sr", "lab-cs", "free-form-dipole"])
def test_an_experiment_changes_one_thing_of_the_users_own_lab(preset):
    own = after(f"preset={preset}").scenario
    for name in EXPERIMENTS:
        state = after(f"preset={preset}", "experiment=warmer", f"experiment={name}")
        assert (state.scenario == own) == (name == "warmer")
        assert (state.scenario.apparatus, state.scenario.lab) == (own.apparatus, own.lab)
    swept = after(f"preset={preset}", "experiment=without-tqd").scenario
    assert calibrate(swept).schedule.duration_us == pytest.approx(calibrate(own).schedule.duration_us, rel=1e-4)


def test_a_second_click_on_an_experiment_goes_back():
    state = after("pulse.width=0.3", "view=pulse", "experiment=warmer")
    assert (state.scenario.pulse.width, state.scenario.noise.temperature_uk, state.shows_one_pulse) == (0.3, 100, False)
    assert after("experiment=warmer", state=state).scenario == after("pulse.width=0.3").scenario
    with pytest.raises(InputError, match="no experiment 'colder'"):
        after("experiment=colder")


def test_every_gate_is_found_as_it_was_left():
    generator, state, left = np.random.default_rng(0), Session(), {}
    for _ in range(120):
        key = str(generator.choice(["excitation", "protocol"]))
        scenario = after(f"{key}={generator.choice(SPECS[key].choices)}", state=state).scenario
        gate = scenario.excitation, scenario.protocol
        assert left.get(gate, scenario.pulse) == scenario.pulse
        assert left.get(scenario.excitation, scenario.atoms) == scenario.atoms
        for key in ("pulse.duration_us", "pulse.omega0_mhz", "atoms.blockade_mhz"):
            after(f"{key}={generator.uniform(1, 5)}", state=state)
        left |= {gate: state.scenario.pulse, scenario.excitation: state.scenario.atoms}
    assert len(left) == 2 * len(FAMILIES) + 2


def test_what_is_shared_follows_and_reset_forgets():
    state = after("phases.inner_pi=0.3", "excitation=quadrupole", "noise.temperature_uk=9", "excitation=dipole")
    assert (state.scenario.phases.inner_pi, state.scenario.noise.temperature_uk) == (0.3, 9)
    state = after("protocol=adiabatic", "pulse.duration_us=0.3", "reset", "protocol=adiabatic")
    assert state.scenario.pulse.duration_us == 0.24
    assert after("undo", "undo", "protocol=ctqd", "protocol=adiabatic", state=state).scenario.pulse.duration_us == 0.3


def test_shots_and_seed_are_shown_where_they_act():
    def shown(*edits):
        values = {
            item["key"]: item.get("value") for group in explorer_panel.groups(after(*edits)) for item in group["items"]
        }
        return [values[key] for key in ("noise.sampling", "noise.shots", "noise.seed") if key in values]

    assert shown() == shown("excitation=quadrupole") == shown("preset=ctqd-dipole", "reset") == ["converged"]
    assert shown("noise.sampling=random", "excitation=quadrupole") == ["random", 100, 0]
    assert shown("noise.sampling=random", "noise.shots=0") == ["off", 0]
    assert shown("noise.sampling=off") == ["off"]
    assert shown("noise.sampling=off", "noise.sampling=converged") == ["converged"]


def test_undo_and_redo():
    state = after("pulse.width=0.3", "pulse.width=0.3", "view=pulse", "pin", "pulse.width=0.4", "undo")
    assert state.scenario == state.pinned
    assert after("undo", state=state).pinned is None
    assert after("undo", "undo", state=state).scenario == opening_scenario()
    assert after("redo", state=state).scenario.pulse.width == 0.3
    assert after("pulse.width=0.5", "redo", state=state).scenario.pulse.width == 0.5


def test_the_history_is_bounded():
    history = History()
    for state in range(MOST_STEPS + 11):
        history.record(state)
    assert min(history.undo() for _ in range(2 * MOST_STEPS)) == 10


def test_a_message_that_is_sent_again_counts_once(monkeypatch):
    message = {"id": "a-1", "ended": [{"pulse.width": "9"}], "values": {"undo": "pressed"}}
    monkeypatch.setattr(controls.st, "session_state", {"scenario": {"edit": message}})
    state, panel = after("pulse.width=0.3", "pulse.width=0.4"), controls.Panel("scenario")
    for attempt in range(2):
        message["attempt"] = attempt
        panel.receive(lambda key, text: explorer_panel.apply(state, key, text), state.end_step)
    assert state.scenario.pulse.width == 0.3
    assert panel._errors["pulse.width"].startswith("Width τ cannot be 9. It must be a number")


@pytest.mark.parametrize("seed", range(4))
def test_a_link_holds_the_pin(seed):
    scenario, pinned = random_scenario(seed), random_scenario(seed + 1) if seed else Scenario()
    query = links.without_foreign(links.to_query(scenario, pinned))
    assert (links.from_query(query), links.pinned_from_query(query)) == (scenario, pinned)
    assert links.pinned_from_query(links.to_query(scenario)) is None


def test_errors_name_fields_by_their_labels_and_leave_what_was_typed():
    for key in (key for key in SPECS if "." in key and not SPECS[key].is_list_of_keys):
        with pytest.raises(InputError) as refusal:
            SPECS[key].parse(key, key)
        assert with_labels(str(refusal.value)).startswith(f"{SPECS[key].label} = '{key}' is not allowed")
    warning = "The gate's noise.shots = 5, and the atoms' docs/lab.md."
    assert display.notes(warnings=[warning])["notes"][0]["text"] == warning.replace("noise.shots", "Shots")


@pytest.mark.parametrize("excitation", SPECS["excitation"].choices)
def test_every_slider_and_choice_has_help(excitation):
    items = [item for group in explorer_panel.groups(after(f"excitation={excitation}")) for item in group["items"]]
    assert [item["key"] for item in items if not (item.get("help") or item.get("more"))] == [
        "undo",  # these four share one "?"
        "redo",
        "reset",
        "pin",
        "experiment",  # only the place for a message
    ]
