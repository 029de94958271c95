"""A family that the package has never heard of reaches every study and export by being registered."""

import math
import re
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from cztqd_core import Scenario, compare, error_budget, export, simulate, tune
from cztqd_core.drive.pulses.interface import SMOOTH, Controls
from cztqd_core.drive.schedule import CONTROL, TARGET, Schedule, Segment
from cztqd_core.families.family import GateFamily, register, unregister
from cztqd_core.scenario import links
from cztqd_core.scenario.spec import Spec
from cztqd_core.views.figures.comparison import contender_figures


@dataclass(frozen=True)
class Hump:
    duration_us: float
    peak: float
    knots = SMOOTH

    def controls(self, fraction):
        return Controls(self.peak * np.sin(np.pi * fraction) ** 2, 0 * fraction, 0 * fraction)


class Toy(GateFamily):
    """π–2π–π with sin² pulses."""

    name, label, colour, colour_on_dark = "toy", "Toy", "#123456", "#abcdef"

    def __init__(self):
        spec = Spec(label="Turns", limits=(0.5, 2), default=1.0, help="Of the target.", set_by_gate=True)
        self.own_keys = {"toy.turns": spec}

    def keys(self, excitation):
        return ("pulse.omega0_mhz", "toy.turns")

    def schedule(self, scenario, settings):
        peak = math.tau * scenario.pulse.omega0_mhz
        flip = Segment(Hump(math.tau / peak, peak), driven=CONTROL)
        return Schedule((flip, Segment(Hump(2 * math.tau * scenario["toy.turns"] / peak, peak), driven=TARGET), flip))

    def at_peak(self, scenario, peak):
        return scenario.with_values({"protocol": self.name, "pulse.omega0_mhz": peak.rabi_mhz})


@pytest.fixture
def toy():
    register(family := Toy())
    yield Scenario({"protocol": "toy", "noise.shots": 8})
    unregister(family)


def test_it_is_simulated_budgeted_and_drawn(toy):
    result = simulate(toy)
    assert result.gate_time_us == pytest.approx(4 / 24.92)
    assert 0.9999 < result.fidelity_intrinsic < 1
    assert simulate(toy.with_values({"toy.turns": 2})).fidelity_intrinsic < 0.6
    assert error_budget(toy).total.mean == pytest.approx(1 - result.fidelity_realistic)
    assert any(trace.line.color == "#123456" for trace in result.figures()["pulses"].data)


def test_its_own_key_is_saved_linked_and_unused_elsewhere(toy):
    changed = toy.with_values({"toy.turns": 1.25})
    assert changed != toy == toy.with_values({"toy.turns": 1})
    assert Scenario.from_dict(changed.to_dict()) == links.from_query(links.to_query(changed)) == changed
    assert changed.with_values({"protocol": "ctqd"}).unused_keys() == ["toy.turns"]


def test_it_is_compared_and_exported(toy):
    contenders = compare(Scenario({"noise.shots": 0}))
    assert contenders[-1].result.peak_rabi_mhz == pytest.approx(contenders[0].result.peak_rabi_mhz, rel=1e-4)
    assert contender_figures(contenders, "bell")["speed"]["data"][-1]["name"] == "Toy"
    rows = np.loadtxt(export(toy, to="csv").text.splitlines()[1:], delimiter=",")
    assert np.trapezoid(rows[:, 1], rows[:, 0]) / 1000 == pytest.approx(2, rel=1e-4)  # π + 2π + π
    assert "Toy CZ gate" in export(toy, to="html").text


@pytest.mark.slow
def test_its_script_holds_its_own_pulse(toy):
    detuned = toy.with_values({"toy.turns": 1.1, "atoms.blockade_mhz": 200})
    script = export(detuned, to="qutip").text
    printed = subprocess.run([sys.executable, "-"], input=script, text=True, capture_output=True, check=True).stdout
    assert float(re.search(r"F0 = (\S+)", printed)[1]) == pytest.approx(simulate(detuned).fidelity_intrinsic, abs=1e-5)


@pytest.mark.slow
def test_it_is_tuned_and_sent_to_pulser(toy):
    tuned = tune(toy.with_values({"toy.turns": 1.3}), max_rabi_mhz=300, max_gate_time_us=1)
    assert tuned.scenario["toy.turns"] == pytest.approx(1, abs=0.05)
    assert "rydberg_local" in export(toy, to="pulser").text
