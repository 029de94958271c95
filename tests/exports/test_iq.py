"""The I/Q file, played by a solver that shares nothing with the package."""

import io

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.special import ndtr, ndtri

from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.families import FAMILIES
from cztqd_core.scenario.presets import PRESETS
from tests.marks import first_quick

MHZ_NS = 2e-3 * np.pi


def play(text, blockade_mhz, rise_ns=0.0):
    """F0 with each row held for one period, and perhaps smoothed by a Gaussian modulator."""
    rows = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    column = {name: rows[name] for name in rows.dtype.names}
    step_ns, two_photon = rows["time_ns"][1], "omega_blue_mhz" in column
    field = column["i_red_mhz"] + 1j * column["q_red_mhz"] if two_photon else column["i_mhz"] + 1j * column["q_mhz"]
    blue, drives = (
        column.get("omega_blue_mhz", 0 * field),
        [column.get(f"drives_{each}", 1 + 0 * field.real) for each in ("control", "target")],
    )
    if rise_ns:
        edges_ns, step_ns = np.arange(len(field) + 1) * step_ns, step_ns / 40
        times_ns = np.arange(-2 * rise_ns, edges_ns[-1] + 2 * rise_ns, step_ns)
        response = np.diff(ndtr((edges_ns - times_ns[:, None]) / (rise_ns / (2 * ndtri(0.9)))), axis=1)
        field, blue = response @ field, response @ blue
        drives = [each[np.searchsorted(edges_ns[1:-1], times_ns)] for each in drives]
    size = 3 if two_photon else 2
    singles, pair, one = [np.eye(size)[0]] * 2, np.eye(size**2)[0], np.eye(size)
    for index in range(len(field)):
        atoms = np.zeros((2, size, size), dtype=complex)
        for atom, drive in zip(atoms, drives, strict=True):
            atom[-2, -1] = drive[index] * field[index] / 2
            if two_photon:
                atom[0, 1], atom[1, 1] = drive[index] * blue[index] / 2, column["detuning_blue_mhz"][0] / 2
        atoms += atoms.conj().swapaxes(1, 2)
        both = np.kron(atoms[0], one) + np.kron(one, atoms[1])
        both[-1, -1] += blockade_mhz
        singles = [expm(-1j * MHZ_NS * step_ns * h) @ state for h, state in zip(atoms, singles, strict=True)]
        pair = expm(-1j * MHZ_NS * step_ns * both) @ pair
    a10, a01 = (state[0] for state in singles)
    return ((1 + abs(a01) + abs(abs(a10) - pair[0] * np.exp(-1j * np.angle(a10 * a01)))) / 4) ** 2


def check(scenario):
    scenario = scenario.with_values({"noise.shots": 0})
    played = play(export(scenario, to="iq").text, scenario.atoms.blockade_mhz, scenario.hardware.rise_time_ns)
    assert played == pytest.approx(simulate(scenario).fidelity_intrinsic, abs=1e-5)


@pytest.mark.parametrize("protocol", FAMILIES)
def test_held_by_a_generator_it_is_the_gate_that_was_simulated(protocol):
    check(Scenario({"protocol": protocol, "hardware.sample_rate_gsps": 0.25}))


@pytest.mark.parametrize(
    "values",
    first_quick(
        1,
        [
            {"protocol": "pi-2pi-pi", "hardware.rise_time_ns": 4},
            {"protocol": "levine-pichler", "hardware.rise_time_ns": 4},
            *({"excitation": "quadrupole", "protocol": each} for each in ("ctqd", "adiabatic", "time-optimal")),
            {"excitation": "quadrupole", "protocol": "pi-2pi-pi", "pulse.blue_to_red": 0.7},
        ],
    ),
)
def test_with_two_photons_and_through_a_modulator(values):
    check(Scenario(values | {"hardware.sample_rate_gsps": 0.5}))


def test_a_designed_pulse():
    check(PRESETS["free-form-dipole"].scenario.with_values({"hardware.sample_rate_gsps": 1}))


def test_the_notes_say_what_each_table_is():
    held = Scenario({"hardware.sample_rate_gsps": 1})
    assert "the generator samples instead" in " ".join(export(held, to="csv").notes)
    made = export(Scenario(), to="iq", sample_rate_gsps=1)
    assert made.text == export(held, to="iq").text
    assert made.text.splitlines()[0] == "time_ns,i_mhz,q_mhz"
    assert "120 samples" in made.notes[0]
    assert "calibrated for one" in made.notes[-1]
    with pytest.raises(InputError, match="sample_rate_gsps = 0"):
        export(held, to="iq", sample_rate_gsps=0)
