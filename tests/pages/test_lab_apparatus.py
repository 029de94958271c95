import pytest

from cztqd_core import InputError, Scenario, atom_data, simulate
from cztqd_core.base.numbers import error_text, loss_text
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import links
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.views.figures.diagrams import level_diagram
from pages.parts.lab import apparatus, apparatus_form
from pages.parts.lab.apparatus_edits import edited
from tests import apptest

RUBIDIUM = {"lab.atom": "rb87", "lab.n": 53, "atoms.distance_um": 2}
LASERS = {"blue": 237, "red": 303, "detuning": 7800, "side": "above"}


def entered(edits, scenario=None):
    scenario = scenario or Scenario()
    for key, value in edits.items():
        scenario = edited(scenario, key, str(value))
    return scenario


def shown(scenario, field="value"):
    return {item["key"]: item.get(field) for group in apparatus_form.groups(scenario) for item in group["items"]}


def test_the_picker_gives_what_atom_data_gives():
    scenario = entered(RUBIDIUM | {"lab.surroundings_k": 77})
    table = atom_data("Rb87", "53S1/2", 77, 2).values
    assert {key: scenario[key] for key in table} == table


@pytest.mark.parametrize("atom", ["rb87", "cs133", "sr88", "yb171"])
def test_a_new_lab_starts_from_a_realistic_gate_and_claims_nothing(atom):
    scenario = entered({"lab.atom": atom})
    assert 1e-3 < 1 - simulate(scenario.with_values({"noise.shots": 16})).gate_fidelity_realistic < 1e-2
    assert not scenario.unused_keys()
    assert set(shown(scenario, "mark").values()) == {"", None, "assumed", "table"}


def test_a_new_lab_keeps_what_was_entered_before_it():
    before = {"noise.temperature_uk": 30, "noise.radial_sigma_um": 0.1, "pulse.width": 0.3, "atoms.blockade_mhz": 77}
    scenario = entered({"lab.atom": "sr88"}, entered(before))
    assert {key: scenario[key] for key in before} == before
    assert (scenario.protocol, scenario.noise.radial_trap_khz) == ("ctqd", None)


def test_each_value_is_marked_by_where_it_came_from():
    scenario = entered(
        RUBIDIUM | {"noise.temperature_uk": 10, "confirm": "pulse.edge_ns", "noise.intensity_sigma": 0.01}
    )
    marks = shown(scenario, "mark")
    assert {marks[key] for key in ("noise.temperature_uk", "pulse.edge_ns", "noise.intensity_sigma")} == {"yours"}
    assert (marks["atoms.blockade_mhz"], marks["noise.radial_trap_khz"]) == ("table", "assumed")
    elsewhere = scenario.with_values({"noise.radial_trap_khz": 80})  # as a slider of the Explorer would
    assert shown(elsewhere, "mark")["noise.radial_trap_khz"] == "yours"


@pytest.mark.parametrize(
    "change",
    [{"lab.n": 70}, {"atoms.distance_um": 3}, {"lab.series": "p3/2"}, {"lab.atom": "cs133"}, {"lab.atom": "yb171"}],
)
def test_a_typed_blockade_outlives_any_change_of_state(change):
    typed = entered(RUBIDIUM | {"atoms.blockade_mhz": 450})
    assert entered(change, typed).atoms.blockade_mhz == 450
    assert entered(change, entered(RUBIDIUM)).atoms.blockade_mhz != entered(RUBIDIUM).atoms.blockade_mhz


def test_a_typed_lifetime_goes_with_its_atom_or_on_request():
    typed = entered(RUBIDIUM | {"atoms.rydberg_lifetime_us": 88})
    assert entered({"lab.n": 54}, typed).atoms.rydberg_lifetime_us == 88
    assert entered({"refill": ""}, typed) == entered(RUBIDIUM)
    assert entered({"lab.atom": "cs133"}, typed).atoms.rydberg_lifetime_us == atom_data("Cs133", "53S").lifetime_us
    assert shown(entered({"lab.atom": "sr88"}, typed), "mark")["atoms.rydberg_lifetime_us"] == "assumed"


@pytest.mark.parametrize("order", [1, -1])
def test_lasers_are_entered_as_labs_state_them_in_any_order(order):
    scenario = entered(dict(list(LASERS.items())[::order]), entered(RUBIDIUM))
    pulse = scenario.pulse
    assert (pulse.omega0_mhz, pulse.blue_to_red) == pytest.approx((237 * 303 / 15600, 237 / 303), rel=1e-6)
    assert (pulse.delta_blue_mhz, pulse.sense) == (-7800, "normal")
    assert LASERS.items() <= shown(scenario).items()
    with pytest.raises(InputError, match=r"Ω_BΩ_R/2\|Δ_B\| = .* from 0.5 to 300 MHz"):
        entered({"blue": 2}, scenario)
    with pytest.raises(InputError, match="without a sign"):
        entered({"detuning": -2100}, scenario)


def test_a_typed_two_photon_rabi_frequency_outlives_a_change_of_detuning():
    assert entered(RUBIDIUM | LASERS | {"pulse.omega0_mhz": 3} | {"side": "below"}).pulse.omega0_mhz == 3
    assert entered({"detuning": 2100}, entered(RUBIDIUM | LASERS | {"pulse.omega0_mhz": 3})).pulse.omega0_mhz == 3


@pytest.mark.parametrize("start", [entered(RUBIDIUM), Scenario(), Scenario({"hardware.rise_time_ns": 10})])
def test_a_typed_gate_time_is_met(start):
    assert calibrate(entered({"gate_time": 416}, start)).schedule.duration_us == pytest.approx(0.416, abs=3e-4)


def test_a_gate_time_shorter_than_the_edges_is_refused():
    with pytest.raises(InputError, match=r"too short|not allowed"):
        entered({"gate_time": 15}, entered(RUBIDIUM))


def test_a_link_and_a_file_bring_the_whole_form_back():
    scenario = entered(
        RUBIDIUM | LASERS | {"lab.surroundings_k": 77, "noise.radial_trap_khz": 90, "noise.temperature_uk": 10}
    )
    for opened in (links.from_query(links.to_query(scenario)), Scenario.from_dict(scenario.to_dict())):
        assert apparatus_form.groups(opened) == apparatus_form.groups(scenario)
        warmer = {"noise.temperature_uk": 40}
        assert entered(warmer, opened) == entered(warmer, scenario)


def test_a_scenario_that_names_no_atom_is_known_by_its_values():
    unnamed = Scenario(atom_data("Rb87", "53S1/2", 77, 2).values)
    assert (shown(unnamed)["lab.n"], shown(unnamed)["lab.surroundings_k"]) == (53, 77)
    assert entered({"lab.n": 60}, unnamed).atoms.rydberg_lifetime_us == atom_data("Rb87", "60S", 77).lifetime_us


def test_a_preset_keeps_its_assumptions_when_one_value_is_changed():
    marks = shown(entered({"pulse.omega0_mhz": 4}, PRESETS["lab-rb"].scenario), "mark")
    assert (marks["noise.radial_sigma_um"], marks["pulse.omega0_mhz"]) == ("assumed", "yours")


@pytest.mark.slow
def test_what_has_no_effect_is_not_shown():
    gaussian = entered(RUBIDIUM | LASERS)
    flat = entered({"apparatus.beam_profile": "flat-top", "noise.t2_star_us": 3, "atoms.distance_um": "none"}, gaussian)
    hidden = {key for key in shown(gaussian).keys() - shown(flat).keys() if "." in key}
    assert {"apparatus.waist_blue_um", "noise.temperature_uk", "noise.radial_trap_khz"} <= hidden
    scenario = flat.with_values({"noise.shots": 4})
    changed = scenario.with_values({key: 0.7 * scenario[key] for key in hidden})
    assert simulate(changed).gate_fidelity_realistic == simulate(scenario).gate_fidelity_realistic


def test_the_page_marks_assumptions_and_shows_what_is_unexplained():
    values = atom_data("Cs133", "80P3/2").values | {"noise.shots": 8, "lab.measured_fidelity": 0.99}
    app = apptest.finish(apptest.open_page("pages/lab.py", section="apparatus", measure="gate", **values))
    result, tiles, chart = simulate(Scenario(values)), apptest.tiles(app), apptest.charts(app)["budget"]
    assert tiles["wide-error"] == error_text(1 - result.gate_fidelity_realistic, result.gate_standard_error)
    assert tiles["unexplained"] == loss_text(result.gate_fidelity_realistic - 0.99)
    for words in ("Average gate fidelity lost", "Atom position *", '"Rydberg decay"', "Unexplained"):
        assert words in chart
    assert "Cs-133 80P3/2, one photon" in apptest.notes(app)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_level_diagram_puts_the_laser_below_p_for_a_positive_detuning(sign):
    figure = level_diagram(Scenario({"excitation": "quadrupole", "pulse.delta_blue_mhz": sign * 2000}))
    labels = figure["layout"]["annotations"]
    level_p = next(each["y"] for each in labels if each["text"] == "|p⟩")
    blue, red = (each for each in labels if each.get("arrowside") == "end+start")
    assert blue["y"] == red["ay"]
    assert sign * (level_p - blue["y"]) > 0


def test_a_negative_value_that_is_the_tables_own_gets_no_remark():
    remarks = " ".join(apparatus._overridden(PRESETS["lab-rb"].scenario))
    assert "Rydberg lifetime" in remarks
    assert "offset" not in remarks
