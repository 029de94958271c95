"""Every table that is exported reads back as its gate."""

import math

import pytest

from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import gate_of
from cztqd_core.readers.waveforms import parse_waveform
from cztqd_core.scenario import SPECS
from cztqd_core.studies.cross_check import cross_check
from tests.readers.waveforms.samples import QUIET

QUICK = {("pi-2pi-pi", "dipole"), ("levine-pichler", "dipole"), ("ctqd", "quadrupole")}
GATES = [
    pytest.param(protocol, excitation, marks=() if (protocol, excitation) in QUICK else pytest.mark.slow)
    for protocol in SPECS["protocol"].choices
    for excitation in SPECS["excitation"].choices
]


@pytest.mark.parametrize(("protocol", "excitation"), GATES)
@pytest.mark.parametrize(("to", "rate_gsps"), [("csv", 100), ("iq", 2)])
def test_an_export_reads_back(protocol, excitation, to, rate_gsps):
    scenario = QUIET.with_values({"protocol": protocol, "excitation": excitation})
    waveform = parse_waveform(export(scenario, to=to, sample_rate_gsps=rate_gsps).text.encode())
    played = scenario.with_values({"hardware.sample_rate_gsps": rate_gsps} if to == "iq" else {})
    read, built_in = simulate(scenario, waveform=waveform), simulate(played)
    for name in ("fidelity_intrinsic", "fidelity_decay"):
        assert getattr(read, name) == pytest.approx(getattr(built_in, name), abs=1e-5)


def test_two_lasers_choose_the_excitation_only_where_the_user_has_not(cli, refusal, tmp_path):
    two_photon = QUIET.with_values({"excitation": "quadrupole"})
    (path := tmp_path / "w.csv").write_text(export(two_photon, to="iq", sample_rate_gsps=2).text)
    played = simulate(two_photon.with_values({"hardware.sample_rate_gsps": 2}))
    found = cli("simulate", "--set=noise.shots=0", "--waveform", path, "--json")
    assert found["fidelity_intrinsic"] == pytest.approx(played.fidelity_intrinsic, abs=1e-6)
    assert "must be quadrupole" in refusal("simulate", "--set=excitation=dipole", "--waveform", path)
    with pytest.raises(InputError, match="must be dipole"):
        simulate(two_photon, waveform=parse_waveform(b"time_ns,omega_mhz\n0,10\n20,10"))


@pytest.mark.slow
def test_qutip_does_not_step_over_short_pulses_far_apart():
    pulses = "".join(f"{start},0\n{start + 0.5},100\n{start + 1},0\n" for start in (1103, 8877))
    waveform = parse_waveform(f"time_ns,omega_mhz\n0,0\n{pulses}10000,0".encode())
    scenario = QUIET.with_values({"atoms.blockade_mhz": 2})
    amplitudes = engine_named("qutip").amplitudes(gate_of(scenario, waveform).on(scenario), Shots.ideal())
    assert abs(amplitudes[0, 2]) ** 2 == pytest.approx(math.cos(math.pi * 0.1) ** 2, abs=1e-6)


@pytest.mark.slow
def test_qutip_cross_checks_two_lasers_that_address_each_atom():
    lasers = "omega_red_mhz,omega_b_mhz,delta_b_mhz", "90,80,300"
    rows = (f"{time},{lasers[1]},{drives}" for time, drives in ((0, "0,1,0"), (9, "1,0,1"), (20, "2,1,1")))
    content = "\n".join([f"time_ns,{lasers[0]},phase_rad,drives_control,drives_target", *rows, "30"])
    scenario = Scenario({"excitation": "quadrupole", "atoms.blockade_mhz": 100})
    fast, slow = cross_check(scenario, math.inf, lambda _: None, parse_waveform(content.encode()))
    assert fast.figures == pytest.approx(slow.figures, abs=1e-5)
    assert fast.figures["fidelity_intrinsic"] < 0.9
