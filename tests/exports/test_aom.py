"""The modulator's drive, demodulated, diffracted and played by a solver that shares nothing with the package."""

import io
import re

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.signal import hilbert

from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.exports.export import FORMATS
from tests.exports.test_iq import MHZ_NS, play
from tests.marks import first_quick
from tests.release.record import run_command

CARRIER_MHZ = 1000
FAST = {"hardware.sample_rate_gsps": 4, "noise.shots": 0}


def columns_of(text):
    rows = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    return {name: rows[name] for name in rows.dtype.names}


def light(rf, times_ns, passes=1, order=1, peak_efficiency=0):
    """The optical envelope, as a share of that at full scale."""
    sound = hilbert(rf, 8 * len(rf))[: len(rf)] * np.exp(-1j * MHZ_NS * CARRIER_MHZ * times_ns)
    area = np.arcsin(np.sqrt(peak_efficiency)) or 1e-6
    return (np.sin(area * abs(sound)) / np.sin(area) * np.exp(1j * order * np.angle(sound))) ** passes


def as_iq_file(made, scenario, options):
    column = columns_of(made.text)
    peaks_mhz = [float(each) for each in re.findall(r"Ω = ([\d.]+) MHz", " ".join(made.notes))]
    drives = [name for name in column if name.startswith("rf")]
    assert all(0.9 < abs(column[name]).max() <= 1 for name in drives)
    field, *blue = (
        peak * light(column.pop(name), column["time_ns"], **options)
        for name, peak in zip(drives, peaks_mhz, strict=True)
    )
    if blue:
        column |= {"i_red_mhz": field.real, "q_red_mhz": field.imag, "omega_blue_mhz": blue[0].real}
        column["detuning_blue_mhz"] = np.full(len(field), scenario.pulse.delta_blue_mhz)
    else:
        column |= {"i_mhz": field.real, "q_mhz": field.imag}
    text = io.StringIO()
    np.savetxt(text, np.column_stack(list(column.values())), delimiter=",", header=",".join(column), comments="")
    return text.getvalue()


@pytest.mark.parametrize(
    ("values", "options"),
    first_quick(
        2,
        [
            ({}, {}),
            ({"protocol": "time-optimal", "pulse.edge_ns": 5}, {"passes": 2, "order": -1, "peak_efficiency": 0.8}),
            ({}, {"passes": 2}),
            ({}, {"order": -1, "peak_efficiency": 1}),
            ({"hardware.rise_time_ns": 4}, {"order": -1}),
            ({"protocol": "pi-2pi-pi", "pulse.edge_ns": 5}, {"passes": 2}),
            ({"excitation": "quadrupole", "protocol": "time-optimal", "pulse.edge_ns": 5}, {"passes": 2}),
        ],
    ),
)
def test_demodulated_it_is_the_gate_that_was_simulated(values, options):
    scenario = Scenario(FAST | values)
    made = export(scenario, to="aom", carrier_mhz=CARRIER_MHZ, **options)
    played = play(as_iq_file(made, scenario, options), scenario.atoms.blockade_mhz, scenario.hardware.rise_time_ns)
    assert played == pytest.approx(simulate(scenario).fidelity_intrinsic, abs=1e-4)


@pytest.mark.parametrize(("passes", "order"), [(1, 1), (1, -1), (2, 1), (2, -1)])
def test_a_laser_below_resonance_has_the_lower_optical_frequency(passes, order):
    """The adiabatic sweep has Δ = +Δ₀/2, a laser below resonance, three quarters of the way through its first pulse."""
    scenario = Scenario(FAST | {"protocol": "adiabatic"})
    rf = columns_of(export(scenario, to="aom", carrier_mhz=CARRIER_MHZ, passes=passes, order=order).text)["rf"]
    rf_mhz = np.gradient(np.unwrap(np.angle(hilbert(rf))), 0.25)[3 * len(rf) // 8] / MHZ_NS
    assert passes * order * (rf_mhz - CARRIER_MHZ) == pytest.approx(-scenario.pulse.delta0_mhz / 2, rel=0.02)
    iq = columns_of(export(scenario, to="iq").text)
    turning_mhz = np.gradient(np.unwrap(np.arctan2(iq["q_mhz"], iq["i_mhz"])), 0.25)[3 * len(rf) // 8] / MHZ_NS
    assert turning_mhz == pytest.approx(-scenario.pulse.delta0_mhz / 2, rel=0.02)


@pytest.mark.parametrize("protocol", ["ctqd", "time-optimal"])
def test_the_one_qubit_phase_is_that_of_the_played_file(protocol):
    scenario = Scenario(FAST | {"protocol": protocol})
    iq, state = columns_of(export(scenario, to="iq").text), np.array([1, 0])
    for field in iq["i_mhz"] + 1j * iq["q_mhz"]:
        state = expm(-0.125j * MHZ_NS * np.array([[0, field], [field.conjugate(), 0]])) @ state
    phase_pi = np.angle(state[0]) / np.pi
    assert simulate(scenario).summary()["qubit_phase_pi"] == pytest.approx(phase_pi, abs=1e-5)
    for to in FORMATS.keys() - {"pulser"}:
        stated = re.search(r"φ₁₀ = (\S+) π on each atom", " ".join(export(scenario, to=to).instructions))[1]
        assert float(stated.replace("−", "-")) == pytest.approx(phase_pi, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sample_rate_gsps": 0.4}, "too slow for a carrier of 200 MHz"),
        ({"carrier_mhz": 20}, "too low for this gate"),
        ({"carrier_mhz": float("nan")}, "carrier_mhz = nan"),
        ({"passes": 3}, "passes = 3"),
        ({"order": 0}, "order = 0"),
        ({"peak_efficiency": 80}, "peak_efficiency = 80"),
        ({"to": "iq", "passes": 2}, "only aom takes"),
    ],
)
def test_bad_settings_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        export(Scenario(), **{"to": "aom"} | options)


def test_the_command_writes_the_same_file(tmp_path):
    flags = "--carrier-mhz", 110, "--passes", 2, "--order", -1, "--peak-efficiency", 0.8, "--sample-rate-gsps", 1
    status, out, _ = run_command("export", "--to", "aom", *flags, "--out", tmp_path / "drive.csv")
    made = export(Scenario(), to="aom", carrier_mhz=110, passes=2, order=-1, peak_efficiency=0.8, sample_rate_gsps=1)
    assert (status, (tmp_path / "drive.csv").read_text(encoding="utf-8")) == (0, made.text)
    assert "one-qubit phase" in out
