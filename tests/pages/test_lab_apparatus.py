import pytest

from cztqd_core import InputError, Scenario, atom_data, simulate
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.scenario import links
from cztqd_core.scenario.atoms.traps import position_sigma_um
from cztqd_core.studies.result import no_loss_standard_error
from cztqd_core.views.figures.diagrams import level_diagram
from pages.parts.lab import apparatus_form
from pages.parts.lab.apparatus_edits import Setup
from tests import apptest

RUBIDIUM = {"atom": "rb87", "series": "s1/2", "n": 53, "atoms.distance_um": 2}
LASERS = {"protocol": "time-optimal", "blue": 237, "red": 303, "pulse.delta_blue_mhz": -7800}


def entered(edits, setup=None):
    setup = setup or Setup(Scenario())
    for key, value in edits.items():
        setup = setup.edited(key, str(value))
    return setup


def shown(setup):
    return {item["key"]: item["value"] for group in apparatus_form.groups(setup) for item in group["items"]}


def test_the_picker_gives_what_atom_data_gives():
    scenario = entered(RUBIDIUM | {"surroundings": 77}).scenario
    assert scenario == Scenario(atom_data("Rb87", "53S1/2", 77, 2).values)


def test_an_override_lasts_until_an_edit_bears_on_it():
    setup = entered({"atoms.rydberg_lifetime_us": 88, "atoms.distance_um": 3}, entered(RUBIDIUM))
    table = atom_data("Rb87", "53S1/2", distance_um=3)
    assert (setup.scenario.atoms.rydberg_lifetime_us, setup.scenario.atoms.blockade_mhz) == (88, table.blockade_mhz)
    assert setup.overridden == {"atoms.rydberg_lifetime_us": table.lifetime_us}
    assert not entered({"refill": ""}, setup).overridden
    assert not entered({"n": 60}, setup).overridden
    assert entered({"reset": ""}, setup) == Setup(Scenario({"excitation": "quadrupole"}))


@pytest.mark.parametrize("order", [1, -1])
def test_lasers_are_entered_as_labs_state_them_in_any_order(order):
    start = entered(RUBIDIUM | {"protocol": "time-optimal"})
    setup = entered(dict(list(LASERS.items())[::order]), start)
    pulse = setup.scenario.pulse
    assert (pulse.omega0_mhz, pulse.blue_to_red) == pytest.approx((237 * 303 / 15600, 237 / 303), rel=1e-6)
    assert LASERS.items() <= shown(setup).items()
    with pytest.raises(InputError, match=r"Ω_BΩ_R/2\|Δ_B\| = .* from 0.5 to 300 MHz"):
        entered({"blue": 2}, setup)


def test_trap_frequencies_fill_in_the_spreads_until_one_is_typed():
    setup = entered({"radial_trap": 100, "axial_trap": 20, "noise.temperature_uk": 10} | RUBIDIUM)
    noise, expected = setup.scenario.noise, [position_sigma_um(each, 10, 86.909) for each in (100, 20)]
    assert [noise.radial_sigma_um, noise.axial_sigma_um] == pytest.approx(expected, rel=0.005)
    typed = shown(entered({"noise.radial_sigma_um": 0.1, "noise.temperature_uk": 40}, setup))
    assert (typed["radial_trap"], typed["noise.radial_sigma_um"]) == (None, 0.1)
    assert typed["noise.axial_sigma_um"] == pytest.approx(2 * noise.axial_sigma_um, rel=0.01)


def test_a_link_brings_the_atom_back_and_another_scenario_drops_it():
    setup = entered(RUBIDIUM | {"surroundings": 77, "radial_trap": 100})
    opened = Setup(Scenario()).following(links.from_query(links.to_query(setup.scenario, None)))
    assert (opened.level, opened.surroundings_k) == (setup.level, 77)
    other = setup.following(Scenario())
    assert (other.level, other.traps_khz) == (None, {})


@pytest.mark.slow
def test_what_has_no_effect_is_not_shown():
    gaussian = entered(RUBIDIUM | LASERS)
    flat = entered({"apparatus.beam_profile": "flat-top", "noise.t2_star_us": 3, "atoms.distance_um": "none"}, gaussian)
    hidden = {key for key in shown(gaussian).keys() - shown(flat).keys() if "." in key}
    assert {"apparatus.waist_blue_um", "noise.temperature_uk", "noise.radial_sigma_um"} <= hidden
    scenario = flat.scenario.with_values({"noise.shots": 4})
    doubled = scenario.with_values({key: 1.5 * scenario[key] for key in hidden})
    assert simulate(doubled).gate_fidelity_realistic == simulate(scenario).gate_fidelity_realistic


def test_the_page_shows_the_gate_fidelities_and_their_budget():
    values = atom_data("Cs133", "80P3/2").values | {"noise.shots": 8}
    app = apptest.finish(apptest.open_page("pages/lab.py", section="apparatus", **values))
    result, tiles = simulate(Scenario(values)), apptest.tiles(app)
    assert float(tiles["wide-gate"].split()[0]) == pytest.approx(result.gate_fidelity_realistic, abs=6e-5)
    assert tiles["no-loss"] == fidelity_text(result.gate_fidelity_no_loss_realistic, no_loss_standard_error(result))
    assert "Average gate fidelity lost" in apptest.charts(app)["budget"]
    assert "Cs-133 80P3/2, one photon" in apptest.notes(app)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_level_diagram_puts_the_laser_below_p_for_a_positive_detuning(sign):
    figure = level_diagram(Scenario({"excitation": "quadrupole", "pulse.delta_blue_mhz": sign * 2000}))
    labels = figure["layout"]["annotations"]
    level_p = next(each["y"] for each in labels if each["text"] == "|p⟩")
    blue, red = (each for each in labels if each.get("arrowside") == "end+start")
    assert blue["y"] == red["ay"]
    assert sign * (level_p - blue["y"]) > 0
