import math

import pytest

from cztqd_core import Scenario
from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Shots, System
from cztqd_core.families import FAMILIES
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.fidelity import measures
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.simulation import simulate_gate

RIVALS = {name: FAMILIES[name] for name in ("pi-2pi-pi", "levine-pichler", "time-optimal")}
FAST, RABI = engine_named("fast"), math.tau * 24.92


def published_system(protocol):
    return System(
        RIVALS[protocol].schedule(Scenario({"protocol": protocol}), RIVALS[protocol].published), blockade=1e7 * RABI
    )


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
    plain = simulate_gate(scenario, Gate(RIVALS[protocol].schedule(scenario, RIVALS[protocol].published))).summary()
    assert found["fidelity_intrinsic"] > max(least, plain["fidelity_intrinsic"])
    assert found["gate_time_us"] == pytest.approx(plain["gate_time_us"], rel=0.04)
