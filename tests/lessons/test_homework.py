"""Every bold number in the homework's solutions, from the solution's formula and from the simulator."""

import math
import re

import numpy as np
import pytest
import scipy

from cztqd_core import Scenario, simulate
from cztqd_core.lessons import four_pulses, goal, noise, transitionless, two_atoms, two_sweeps
from tests.lessons.test_in_a_lab import errors_by_gate
from tests.support import ROOT

GUIDES = ROOT / "docs" / "guides"
OMEGA0_MHZ = 24.92
DELTA0_MHZ = 49.55
WIDTH = 0.266


def shown(picture, index):
    return picture.readings[index].value


def number(text):
    return float(re.match(r"[\d.]+", text)[0])


def without_noise(values):
    return simulate(Scenario(values | {"noise.shots": 0}))


def motion_against_decay():
    speed_m_per_s = math.sqrt(scipy.constants.k * 5e-6 / (132.9 * scipy.constants.atomic_mass))
    sigma_per_us = math.tau / 319e-9 * speed_m_per_s / 1e6
    equal_us = 2 / (sigma_per_us**2 * 593)
    decay, motion = goal.waiting_errors(np.array([equal_us]))
    assert decay == pytest.approx(motion, rel=1e-3)
    return f"{sigma_per_us:.3f} rad/µs", f"{equal_us:.3f} µs"


def the_counterdiabatic_term():
    extra_mhz = 2 * DELTA0_MHZ / (0.03 * OMEGA0_MHZ) / math.tau
    pulse = transitionless.one_laser_picture(0.03, OMEGA0_MHZ).figures["shapes"]["data"][0]
    assert np.interp(0.015, pulse["x"], pulse["y"]) == pytest.approx(math.hypot(OMEGA0_MHZ, extra_mhz))
    overlaps = [f"{number(shown(transitionless.counterdiabatic_picture(each, 0.03), 2)):.2f}" for each in (0, 2)]
    return f"{extra_mhz:.1f} MHz", f"{math.hypot(OMEGA0_MHZ, extra_mhz):.1f} MHz", *overlaps


def the_blockade():
    return f"{10**2 / (2 * 100**2):.2%}", shown(two_atoms.blockade_picture(100), 0)


def a_finite_blockade():
    shift_pi = math.tau * OMEGA0_MHZ**2 * WIDTH * 0.24 * math.sqrt(math.pi / 2) / (2 * 3000) / math.pi
    phases_pi = [
        without_noise({"protocol": "adiabatic", "atoms.blockade_mhz": each}).entangling_phase_pi
        for each in (3000, 1000)
    ]
    assert np.add(phases_pi, 1) == pytest.approx([shift_pi, 3 * shift_pi], rel=0.01)
    return f"{shift_pi:.3f}π", *(f"{each % 2:.2f}π" for each in phases_pi)


def left_behind():
    return 1 - number(shown(two_sweeps.mismatch_picture(1.414, 0.03), 1)) / 100


def two_pulses():
    p = left_behind()
    returned = number(shown(four_pulses.inner_step_picture(0), 1)) / 100
    assert returned == pytest.approx((1 - 2 * p) ** 2, abs=1e-3)
    return f"{p:.3f}", f"{returned:.0%}"


def the_two_steps():
    p = left_behind()

    def excess_rad(step_rad):
        return step_rad + 2 * math.atan2(p * math.sin(step_rad), 1 - p - p * math.cos(step_rad)) - math.pi / 2

    inner_pi = scipy.optimize.brentq(excess_rad, 0, math.pi) / math.pi
    assert four_pulses.outer_step_picture(inner_pi, inner_pi + 1.5).is_solved
    found = without_noise({})
    return *(f"{each:.3f}π" for each in (inner_pi, inner_pi + 1.5)), f"{found.inner_pi:.2f}π", f"{found.outer_pi:.2f}π"


def levine_pichler():
    area = math.tau / math.sqrt(2 + 0.377**2)
    gate_time_us = 2 * area / (math.tau * 10)
    found = without_noise({"protocol": "levine-pichler", "pulse.omega0_mhz": 10})
    assert found.gate_time_us == pytest.approx(gate_time_us, rel=1e-3)
    return f"{area:.2f}", f"{gate_time_us:.3f} µs"


def the_best_gate_time():
    slow, slower = (shown(noise.speed_picture(each), 1) for each in (0.4, 0.8))
    gate_times_us = np.arange(0.1, 0.3, 0.02)
    best = []
    for temperature_uk in (5, 20):
        lab = Scenario({"noise.sampling": "converged", "noise.temperature_uk": temperature_uk})
        errors = [1 - simulate(lab.with_values({"pulse.duration_us": t / 4})).fidelity_realistic for t in gate_times_us]
        best += [f"{gate_times_us[np.argmin(errors)]:.2f} µs", f"{min(errors):.2%}"]
    return f"{number(slower) / number(slow):.1f}", *best


def two_photons():
    lasers, errors = [], []
    for delta_blue_mhz in (2000, 8000):
        values = {"pulse.omega0_mhz": 5, "pulse.delta_blue_mhz": delta_blue_mhz}
        found = without_noise({"excitation": "quadrupole", "protocol": "time-optimal", **values})
        assert found.peak_rabi_mhz == pytest.approx(math.sqrt(2 * delta_blue_mhz * 5))
        lasers.append(f"{found.peak_rabi_mhz:.0f} MHz")
        errors.append(f"{found.fidelity_intrinsic - found.fidelity_decay:.1%}")
    return *lasers, *errors


def which_gate():
    def errors(intensity_percent):
        by_gate = errors_by_gate(intensity_percent, 5)
        return np.array([by_gate["cTQD"], by_gate["Time-optimal"]])

    steady = errors(0)
    noisy = errors(5)
    crossing_percent = 5 * math.sqrt(np.diff(steady)[0] / np.diff(steady - noisy)[0])
    assert np.diff(errors(crossing_percent - 0.1))[0] < 0 < np.diff(errors(crossing_percent + 0.1))[0]
    return *(f"{each:.3%}" for each in (*steady, *noisy)), f"{crossing_percent:.1f}%"


PROBLEMS = (
    motion_against_decay,
    the_counterdiabatic_term,
    the_blockade,
    a_finite_blockade,
    two_pulses,
    the_two_steps,
    levine_pichler,
    the_best_gate_time,
    two_photons,
    which_gate,
)


def sections(name):
    return re.split(r"(?m)^## ", (GUIDES / name).read_text(encoding="utf-8"))[1:]


def test_each_problem_has_its_solution():
    problems, solutions = (
        [each.splitlines()[0] for each in sections(f"{name}.md")] for name in ("homework", "solutions")
    )
    assert problems == solutions
    assert len(problems) == len(PROBLEMS)


@pytest.mark.parametrize(("index", "problem"), list(enumerate(PROBLEMS)))
def test_the_numbers_of_a_solution(index, problem):
    text = " ".join(sections("solutions.md")[index].split())
    assert re.findall(r"\*\*(.+?)\*\*", text) == list(problem())
