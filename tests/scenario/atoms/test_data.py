"""The table against values that ARC computed directly, and against published ones."""

import doctest
import json
from pathlib import Path

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, atom_data
from cztqd_core.scenario.atoms import blockade
from cztqd_core.scenario.atoms.data import level_in
from cztqd_core.scenario.atoms.table import ATOMS, SERIES, Level
from tests.support import ROOT

DIRECT = json.loads(Path(__file__).with_name("direct_values.json").read_text(encoding="utf-8"))
S_STATES = [name for name in DIRECT["states"] if "S1/2" in name]


def level_of(name):
    atom, state = name.split()
    return Level(atom, int(state[:-4]), state[-4:])


@pytest.mark.parametrize("name", DIRECT["states"])
def test_lifetimes_and_wavelengths_between_the_grid_points(name):
    direct = DIRECT["states"][name]
    lifetimes = [atom_data(*name.split(), temperature_k=each).lifetime_us for each in DIRECT["temperatures_k"]]
    assert lifetimes == pytest.approx(direct["lifetimes_us"], rel=0.01)
    assert level_of(name).wavelength_nm == pytest.approx(direct["wavelength_nm"], abs=1e-4)


@pytest.mark.parametrize("name", S_STATES)
def test_the_blockade_between_the_grid_points(name):
    direct, level = DIRECT["states"][name], level_of(name)
    assert level.c6_ghz_um6 == pytest.approx(direct["c6_ghz_um6"], rel=0.03)
    assert blockade.le_roy_radius_um(level) == pytest.approx(direct["le_roy_radius_um"], rel=0.01)


@pytest.mark.parametrize("name", S_STATES)
def test_the_warning_comes_where_diagonalising_the_pair_states_departs_from_c6(name):
    direct, level = DIRECT["states"][name], level_of(name)
    distances_um, shifts_mhz = direct["distances_um"], np.array(direct["shifts_mhz"])  # the farthest first
    plain_mhz = np.array([blockade.van_der_waals_mhz(level, each) for each in distances_um])
    estimated = np.array([blockade.saturated_mhz(level, each) for each in plain_mhz]) / shifts_mhz
    # The stored shifts are along the field, and C6 across it. Dividing by the farthest point takes that out.
    assert estimated / estimated[0] == pytest.approx(1, abs=0.05)
    assert estimated[0] == pytest.approx(1, abs=0.06)
    excess = plain_mhz / shifts_mhz / estimated[0] - 1
    warned = np.array([bool(blockade.warnings_at(level, each)) for each in distances_um])
    assert excess[warned].min() > 0.19  # the threshold is 20%, and one point lies on it
    assert excess[~warned].max() < 0.21


@pytest.mark.parametrize(
    ("atom", "state", "warm_us", "cold_us", "c6"),
    [("Rb87", "53S1/2", 72.6, 155, 31.7), ("Rb87", "70S1/2", 146.5, 374, 878), ("Cs133", "66S1/2", 120, 285, 335)],
)
def test_separate_runs_of_arc(atom, state, warm_us, cold_us, c6):
    found = atom_data(atom, state, distance_um=6)
    assert (found.lifetime_us, atom_data(atom, state, 0).lifetime_us) == pytest.approx((warm_us, cold_us), rel=0.01)
    assert found.blockade_mhz == pytest.approx(1000 * c6 / 6**6, rel=0.02)


def test_the_atoms_of_dalal_and_sanders_and_of_evered():
    caesium, paper = atom_data("Cs133", "112P3/2").values, Scenario()
    assert caesium.pop("excitation") == paper.excitation
    assert caesium == pytest.approx({key: paper[key] for key in caesium}, rel=0.005)
    assert len(caesium) == 3
    rubidium = Scenario().with_values(atom_data("Rb87", "53S1/2", distance_um=2).values)
    lasers = rubidium.apparatus
    assert (lasers.wavelength_blue_nm, lasers.wavelength_red_nm) == pytest.approx((420, 1013), rel=0.003)
    assert (lasers.mass_u, lasers.qubit_splitting_mhz) == pytest.approx((86.909, 6834.68), rel=1e-5)
    assert rubidium.atoms.intermediate_lifetime_us == pytest.approx(0.110, rel=0.1)
    shift_mhz = blockade.saturated_mhz(level_in(rubidium), rubidium.atoms.blockade_mhz)
    assert shift_mhz == pytest.approx(450, rel=0.03)


@pytest.mark.parametrize("atom", ATOMS)
@pytest.mark.parametrize("series", SERIES)
def test_every_value_takes_effect_and_the_scenario_tells_its_level(atom, series):
    for n in (40, 41, 77, 119, 120):
        for start in ("dipole", "quadrupole"):
            found = atom_data(atom, f"{n}{series}", 350)
            scenario = Scenario({"excitation": start}).with_values(found.values)
            assert scenario.excitation == found.excitation == ("dipole" if series == "P3/2" else "quadrupole")
            assert not scenario.unused_keys()
            assert level_in(scenario) == Level(atom, n, series)
    lifetimes = [[Level(atom, n, series).lifetime_us(each) for each in (0, 4, 77, 350)] for n in range(40, 121)]
    assert (np.diff(lifetimes, axis=0) > 0).all()
    assert (np.diff(lifetimes, axis=1) < 0).all()


def test_a_d_state_of_caesium_is_not_reached_from_p_one_half():
    assert [atom_data("Cs133", state).intermediate for state in ("70S", "70P", "70D")] == ["7P1/2", None, "7P3/2"]


@pytest.mark.parametrize(
    ("state", "distance_um", "words"),
    [("70S1/2", 2.5, "no longer holds"), ("120S1/2", 1.5, "overlap"), ("70D5/2", 5, "does not set B")],
)
def test_warnings_are_raised_and_kept(state, distance_um, words):
    with pytest.warns(UserWarning, match=words):
        found = atom_data("Rb87", state, distance_um=distance_um)
    assert words in repr(found)
    assert Scenario().with_values(found.values).atoms.distance_um == distance_um
    assert (found.blockade_mhz is None) == ("D" in state)


@pytest.mark.parametrize(("atom", "state"), [("rb-87", "53s"), ("87Rb", "53 S_1/2")])
def test_other_spellings(atom, state):
    assert atom_data(atom, state) == atom_data("Rb87", "53S1/2")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *(({"atom": each}, "one of Rb87, Cs133") for each in ("Sr88", "Rb85", "", None)),
        *(
            ({"state": each}, "n from 40 to 120")
            for each in ("39S1/2", "121S", "53P1/2", "53F", "S1/2", 53, "9" * 5000)
        ),
        *(({"temperature_k": each}, "temperature_k.*0 to 350 K") for each in (-1, 351, float("nan"), "300", None)),
        *(({"distance_um": each}, "distance_um.*0.5 to 100 µm") for each in (0, -2, float("inf"), True)),
    ],
    ids=lambda each: str(each)[:24],
)
def test_bad_input_names_what_is_allowed(changes, words):
    with pytest.raises(InputError, match=words):
        atom_data(**{"atom": "Rb87", "state": "53S1/2"} | changes)


def test_the_example_in_the_manual_runs():
    assert doctest.testfile(str(ROOT / "docs/lab.md"), module_relative=False, encoding="utf-8") == (0, 5)
