"""Unequal lasers, signs, edges, the |0⟩ line, T₂* and the spread of B, against closed forms and outside numbers."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest
import scipy

from cztqd_core import InputError, Scenario, error_budget, export, simulate
from cztqd_core.engine import engine_named
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from tests.marks import first_quick
from tests.support import NO_DECAY, NO_NOISE

# Evered et al. 2023, with every decay taken as loss, as in the separate three-level calculation that is quoted below.
RUBIDIUM = Scenario(
    {
        "excitation": "quadrupole",
        "protocol": "time-optimal",
        "pulse.omega0_mhz": 237 * 303 / (2 * 7800),
        "pulse.blue_to_red": 237 / 303,
        "pulse.delta_blue_mhz": 7800,
        "pulse.edge_ns": 20,
        "atoms.blockade_mhz": 450,
        "atoms.rydberg_lifetime_us": 88,
        "atoms.intermediate_lifetime_us": 0.11,
        "noise.shots": 0,
    }
    | {f"apparatus.branch_{pair}": 0 for pair in ("r_to_0", "r_to_1", "r_to_p", "p_to_0", "p_to_1")}
)
SMALL = {"pulse.omega0_mhz": 12, "pulse.delta_blue_mhz": 500, "atoms.blockade_mhz": 200, "pulse.edge_ns": 15}
FAST = engine_named("fast")


def terms(scenario, **values):
    budget = error_budget(
        scenario.with_values({key.replace("__", "."): each for key, each in values.items()}), measure="gate"
    )
    return {name: term.mean for name, term in budget.terms.items()}


def test_unequal_lasers_are_compensated_and_edges_remove_the_leakage():
    result = simulate(RUBIDIUM)
    assert (result.dynamics.blue_mhz.max(), result.dynamics.rabi_mhz.min()) == pytest.approx((237, 303))
    assert result.dynamics.blue_mhz[0] == 0
    assert 1 - result.fidelity_intrinsic < 2e-5
    assert terms(RUBIDIUM, pulse__edge_ns=0)["leakage"] > 5 * terms(RUBIDIUM)["leakage"]


def test_the_bright_and_dark_signs():
    bright, mirrored = terms(RUBIDIUM), terms(RUBIDIUM, pulse__sense="mirrored")
    negative = terms(RUBIDIUM, pulse__delta_blue_mhz=-7800)
    assert (bright["scattering"], bright["rydberg_decay"]) == pytest.approx((0.098e-2, 0.117e-2), rel=0.08)
    assert (mirrored["scattering"], negative["scattering"]) == pytest.approx((0.038e-2, 0.038e-2), rel=0.15)


@pytest.mark.parametrize("protocol", ["ctqd", "adiabatic", "levine-pichler", "time-optimal", "pi-2pi-pi"])
def test_negating_every_energy_changes_no_probability(protocol):
    scenario = Scenario({"excitation": "quadrupole", "protocol": protocol, "noise.shots": 0})
    negated = {"pulse.delta_blue_mhz": -1762.9, "atoms.blockade_mhz": -2000, "pulse.sense": "mirrored"}
    plain, mirror = simulate(scenario), simulate(scenario.with_values(negated))
    assert (mirror.fidelity_intrinsic, mirror.fidelity_decay) == pytest.approx(
        (plain.fidelity_intrinsic, plain.fidelity_decay), abs=1e-5
    )
    assert mirror.area == pytest.approx(plain.area, rel=1e-4)


@pytest.mark.parametrize("protocol", ["levine-pichler", "time-optimal", "pi-2pi-pi"])
def test_one_photon_gates_are_calibrated_with_their_edges(protocol):
    square = Scenario({"protocol": protocol, "noise.shots": 0})
    edged, pulses = simulate(square.with_values({"pulse.edge_ns": 10})), len(calibrate(square).schedule.segments)
    assert edged.fidelity_intrinsic > 0.9999
    assert edged.gate_time_us == pytest.approx(simulate(square).gate_time_us + 0.01 * pulses, rel=0.04)


def test_the_blue_laser_shifts_zero_and_scatters_from_it():
    split = RUBIDIUM.with_values({"apparatus.qubit_splitting_mhz": 6835})
    lit_us = calibrate(split).schedule.duration_us - 2 * 0.02 * 5 / 8  # sin⁴ has the mean 3/8
    in_p = (237 / (2 * (7800 + 6835))) ** 2
    assert terms(split)["scattering_from_0"] == pytest.approx(in_p * lit_us / 0.11, rel=1e-2)  # one atom, on average
    shifted, plain = (FAST.qubit_phases(calibrate(each).on(each), Shots.ideal()) for each in (split, RUBIDIUM))
    assert np.exp(1j * (plain - shifted)) == pytest.approx(np.exp(1j * math.tau * in_p * (7800 + 6835) * lit_us))


@pytest.mark.parametrize(("sharing", "loss"), [("shared", 0.077e-2), ("independent", 0.165e-2)])
def test_a_measured_t2_star_replaces_doppler_and_field(sharing, loss):
    noisy = RUBIDIUM.with_values({"noise.shots": 1, "noise.sampling": "converged", "noise.intensity_sigma": 0})
    found = terms(noisy, noise__t2_star_us=3, noise__t2_star_sharing=sharing, apparatus__beam_profile="flat-top")
    assert found["dephasing"] == pytest.approx(loss, rel=0.06)
    assert not {"doppler", "magnetic", "position"} & set(found)


def test_the_spread_of_the_blockade():
    values = NO_NOISE | NO_DECAY | {"noise.radial_sigma_um": 0.05, "atoms.distance_um": 3, "atoms.blockade_mhz": 150}
    scenario = Scenario(
        values | {"protocol": "time-optimal", "noise.sampling": "converged", "apparatus.beam_profile": "flat-top"}
    )
    spread = 6 * math.sqrt(2) * 0.05 / 3
    shots = shots_from_normals(scenario, np.random.default_rng(0).standard_normal((20_000, normal_count(scenario))))
    assert np.log(shots.blockade_divisor).std() == pytest.approx(spread, rel=0.02)
    gate = calibrate(scenario)
    moved = [gate.on(scenario.with_values({"atoms.blockade_mhz": 150 / (1 + sign * spread)})) for sign in (1, -1)]
    engine, ideal = FastEngine(), Shots.ideal()
    both = Outcome.from_amplitudes(np.vstack([engine.amplitudes(each, ideal) for each in moved]))
    at_one_sigma = 1 - measures.fidelities(both, engine.qubit_phases(moved[0], ideal)).averaged_first().bell.mean()
    assert error_budget(scenario).terms["blockade_spread"].mean == pytest.approx(at_one_sigma, rel=0.1)


def test_discarding_the_lost_atoms():
    result = simulate(
        Scenario(
            NO_NOISE | {"atoms.rydberg_lifetime_us": 10, "apparatus.branch_r_to_0": 0, "apparatus.branch_r_to_1": 0}
        )
    )
    assert 1 - result.gate_fidelity_decay > 2e-3
    assert 1 - result.gate_fidelity_no_loss_decay < 1e-4
    assert result.gate_fidelity_no_loss_realistic == pytest.approx(result.gate_fidelity_no_loss_decay, abs=1e-6)


@pytest.mark.parametrize(
    "values",
    first_quick(
        1,
        [
            {"apparatus.qubit_splitting_mhz": 900, "pulse.blue_to_red": 1.3, "atoms.distance_um": 2},
            {
                "apparatus.qubit_splitting_mhz": 1900,
                "pulse.delta_blue_mhz": -500,
                "protocol": "pi-2pi-pi",
                "noise.t2_star_us": 1,
            },
            {"atoms.blockade_mhz": -200, "protocol": "ctqd", "pulse.delta_blue_mhz": -900, "atoms.distance_um": 1.5},
            {"excitation": "dipole", "protocol": "levine-pichler", "pulse.sense": "mirrored", "atoms.distance_um": 1.5},
        ],
    ),
)
def test_both_engines_agree(values):
    scenario = Scenario({"excitation": "quadrupole", "protocol": "time-optimal"} | SMALL | values)
    system, slow = calibrate(scenario).on(scenario), engine_named("qutip")
    shot = shots_from_normals(scenario, np.random.default_rng(3).standard_normal((1, normal_count(scenario))))
    assert FAST.amplitudes(system, shot) == pytest.approx(slow.amplitudes(system, shot), abs=1e-5)
    ours, theirs = FAST.outcome(system, shot), slow.outcome(system, shot)
    assert ours.response / 4 == pytest.approx(theirs.response / 4, abs=1e-5)
    assert ours.survival / 4 == pytest.approx(theirs.survival / 4, abs=1e-5)


@pytest.mark.slow
def test_the_script_holds_it_all():
    values = {"apparatus.qubit_splitting_mhz": 1900, "pulse.delta_blue_mhz": -500, "pulse.blue_to_red": 0.8}
    scenario = RUBIDIUM.without("apparatus").with_values(SMALL | values | {"pulse.sense": "mirrored"})
    script, result = export(scenario, to="qutip").text, simulate(scenario)
    printed = subprocess.run([sys.executable, "-"], input=script, text=True, capture_output=True, check=True).stdout
    found = [float(each) for each in re.findall(r"= (\S+)", printed)]
    assert found == pytest.approx([result.fidelity_intrinsic, result.fidelity_decay], abs=1e-5)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"pulse.delta_blue_mhz": -10}, "from 50 to 100000 MHz, of either sign"),
        ({"pulse.delta_blue_mhz": -6835, "apparatus.qubit_splitting_mhz": 6835}, "on the line from"),
        ({"pulse.delta_blue_mhz": -7000, "apparatus.qubit_splitting_mhz": 6835}, "of the line from"),
        ({"atoms.distance_um": 1}, "would overlap"),
        ({"pulse.edge_ns": 200, "pulse.omega0_mhz": 20}, "never reaches its peak"),
    ],
)
def test_impossible_inputs(values, words):
    with pytest.raises(InputError, match=words):
        simulate(RUBIDIUM.with_values(values))


def test_a_blackman_edge_is_half_of_numpys_window_and_keeps_the_area():
    smooth = Scenario(
        {"protocol": "pi-2pi-pi", "pulse.omega0_mhz": 5, "pulse.edge_ns": 20, "pulse.edge_shape": "blackman"}
    )
    pulse = family_of(smooth).schedule(smooth, family_of(smooth).published).segments[0].pulse
    rising = pulse.controls(np.linspace(0, 0.02 / pulse.duration_us, 51)).rabi
    assert np.abs(rising) / pulse.rabi == pytest.approx(np.blackman(101)[:51], abs=1e-12)
    fraction = np.linspace(0, 1, 20001)
    envelope, passed = pulse.envelope(fraction)
    area = scipy.integrate.cumulative_trapezoid(envelope, fraction, initial=0)
    assert area[-1] * pulse.rabi * pulse.duration_us == pytest.approx(np.pi, rel=1e-6)
    assert passed == pytest.approx(area / area[-1], abs=1e-6)
