"""Layouts of real programs. The expected fidelities of the stored files are from a separate calculation."""

import json

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, export, read_waveform, simulate
from cztqd_core.readers.waveforms import parse_waveform
from tests.readers.tables.test_binary import saved
from tests.readers.waveforms.samples import table
from tests.support import LAB_FILES


def fidelity(waveform, scenario=None):
    quiet = (scenario or Scenario({"excitation": waveform.excitation})).with_values({"noise.shots": 0})
    return simulate(quiet, waveform=waveform).fidelity_intrinsic


def read(text, **options):
    return parse_waveform(text.encode(), **options)


def stored(name):
    return (LAB_FILES / name).read_text()


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("red_detuning.csv", {}, 0.997641),
        ("two_clocks.csv", {}, 0.988759),
        ("edges.npz", {"hold": True}, 0.999964),
        ("edges.npz", {}, 0.999964),
        ("held_rounded.csv", {"hold": True}, 0.999948),
        pytest.param("pulser_sequence.json", {}, 0.999998, marks=pytest.mark.slow),
        pytest.param("pulser_sequence.json", {"signs": "pulser", "hold": True}, 0.999998, marks=pytest.mark.slow),
    ],
)
def test_the_stored_files(name, options, expected):
    assert fidelity(read_waveform(LAB_FILES / name, **options)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", ["Red detuning (MHz)", "Δ_R/2π (MHz)", "delta_red_mhz", "detuning_mhz"])
def test_the_red_lasers_own_detuning_is_added_to_the_blue_ones(name):
    waveform = read(stored("red_detuning.csv").replace("detuning_red_mhz", name))
    assert fidelity(waveform) == pytest.approx(0.997641, abs=1e-6)
    assert "their sum was taken" in waveform.warnings[0]


def test_a_small_red_detuning_is_the_two_photon_one_and_one_of_the_blues_sign_is_refused():
    assert fidelity(read(stored("red_detuning.csv").replace("-5000.49", "-0.49"))) == pytest.approx(0.997641, abs=1e-6)
    with pytest.raises(InputError, match="do not nearly cancel"):
        read(stored("red_detuning.csv").replace("-5000.49", "5000.49"))


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("time_us,omega_mhz,time_us,detuning_mhz", [0, 1, 2, 3]),
        ("t1 (us),Omega (MHz),t2 (us),Delta (MHz)", [0, 1, 2, 3]),
        ("Time (µs),Omega (MHz),Time 2 (µs),Detuning (MHz)", [0, 1, 2, 3]),
        ("t_detuning_us,t_omega_us,omega_mhz,detuning_mhz", [2, 0, 1, 3]),
    ],
)
def test_each_control_is_read_on_its_own_clock(header, order):
    columns = np.loadtxt(LAB_FILES / "two_clocks.csv", delimiter=",", skiprows=1).T
    assert fidelity(read(table(header, *columns[order]))) == pytest.approx(0.988759, abs=1e-6)


@pytest.mark.parametrize("hold", [False, True])
def test_clocks_of_different_lengths_keep_their_jumps(hold):
    rabi = [(0, 10), (10, 12), (20, 14), (30, 16), (40, 18), (50, 20), (60, 22), (70, 24), (80, 26), (90, 28)]
    detuning = ["0,5", "45,5", "45,-5", "90,-5"]
    rows = (f"{time},{value},{own}" for (time, value), own in zip(rabi, detuning + [","] * 6, strict=True))
    two = "\n".join(["time_ns,omega_mhz,detuning_time_ns,detuning_mhz", *rows])
    at_jump = 18 if hold else 19
    merged = sorted([(*row, 5 if row[0] < 45 else -5) for row in rabi] + [(45, at_jump, 5)])
    merged.insert(6, (45, at_jump, -5))
    one = table("time_ns,omega_mhz,detuning_mhz", *np.transpose(merged))
    assert fidelity(read(two, hold=hold)) == pytest.approx(fidelity(read(one, hold=hold)), abs=1e-9)


@pytest.mark.parametrize("kind", ["npz", "tabs", "no header", "pandas"])
def test_a_much_shorter_control_is_not_dropped(kind):
    times_ns, rabi = np.arange(0.0, 101, 5), 10 + np.arange(21) % 4
    names = "detuning_time_ns", "detuning_mhz", "time_ns", "omega_mhz"
    rows = [
        f"{own},{time},{value}" for own, time, value in zip(["0,5", "100,-5", *[","] * 19], times_ns, rabi, strict=True)
    ]
    if kind == "npz":
        waveform = parse_waveform(saved(np.savez, **dict(zip(names, ([0, 100], [5, -5], times_ns, rabi), strict=True))))
    elif kind == "no header":
        waveform = read("\n".join(rows), columns="time_ns,detuning_mhz,time_ns,omega_mhz")
    elif kind == "pandas":
        waveform = read("\n".join(["time_ns,detuning_mhz,time_ns.1,omega_mhz", *rows]))
    else:
        waveform = read("\n".join([",".join(names), *rows]).replace(",", "\t"))
    merged = read(table("time_ns,omega_mhz,detuning_mhz", times_ns, rabi, 5 - times_ns / 10))
    assert fidelity(waveform) == pytest.approx(fidelity(merged), abs=1e-9)


def test_the_same_times_in_another_unit_and_the_time_of_day_are_left_out():
    plain = read("time_ns,omega_mhz\n0,10\n20,12\n50,10")
    for name, others in (("time_us", (0, 0.02, 0.05)), ("timestamp_s", (1.7e9, 1.7e9 + 1, 1.7e9 + 2))):
        both = read(table(f"time_ns,{name},omega_mhz", (0, 20, 50), others, (10, 12, 10)))
        assert fidelity(both) == fidelity(plain)
        assert name in both.warnings[0]


def test_edges_beside_a_matrix_of_values():
    edges_ns, values = np.array([0, 10, 30, 35.0]), np.array([[10, 1], [20, 2], [15, 3.0]])
    arrays = parse_waveform(saved(np.savez, edges=edges_ns, values=values), columns="time_ns,omega_mhz,detuning_mhz")
    assert fidelity(arrays) == fidelity(read("time_ns,omega_mhz,detuning_mhz\n0,10,1\n10,20,2\n30,15,3\n35,,"))


@pytest.mark.parametrize("style", [".1f", ".2f", ".4g", ".3e"])
@pytest.mark.parametrize("rate_gsps", [0.3, 0.6, 1.3])
def test_held_samples_with_rounded_times_keep_their_last_one(style, rate_gsps):
    rows = (f"{index / rate_gsps:{style}},{10 + index % 3}" for index in range(40))
    waveform = read("\n".join(["time_ns,omega_mhz", *rows]), hold=True)
    assert waveform._schedule.duration_us == pytest.approx(0.04 / rate_gsps, rel=2e-3)


def test_a_file_without_times_takes_an_interval(cli):
    path = LAB_FILES / "no_times.csv"
    found = cli("simulate", "--waveform", path, "--photodiode-peak-mhz", 50, "--sample-interval-ns", 1, "--json")
    assert found["fidelity_intrinsic"] == pytest.approx(0.9865, abs=0.015)
    assert cli("simulate", "--trace", path, "--sample-interval-ns", 1, "--set", "noise.shots=0", "--json")["trace"]
    timed = read("time_ns,omega_mhz,detuning_mhz\n0,10,1\n2.5,20,2\n5,15,3")
    for untimed in ("omega_mhz,detuning_mhz\n10,1\n20,2\n15,3", "index,omega_mhz,detuning_mhz\n0,10,1\n1,20,2\n2,15,3"):
        assert fidelity(read(untimed, sample_interval_ns=2.5)) == pytest.approx(fidelity(timed), abs=1e-12)


@pytest.mark.parametrize(
    ("text", "interval_ns", "words"),
    [
        ("time_ns,omega_mhz\n0,1\n9,1", 1, "a sample interval is not allowed"),
        *(("omega_mhz\n1\n2", each, "must be a number from") for each in (0, -1, float("nan"), "1", True)),
    ],
)
def test_an_interval_that_cannot_be_used(text, interval_ns, words):
    with pytest.raises(InputError, match=words):
        read(text, sample_interval_ns=interval_ns)


def test_a_record_that_is_too_long_names_its_column_of_times():
    with pytest.raises(InputError, match=r"lasts 168 µs.*the times, which are in column 1"):
        read_waveform(LAB_FILES / "scope_too_long.csv", photodiode_peak_mhz=50)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "device"),
    [
        ({}, "MockDevice"),
        ({"protocol": "pi-2pi-pi", "pulse.omega0_mhz": 5, "pulse.edge_ns": 10}, "MockDevice"),
        ({"protocol": "levine-pichler", "pulse.omega0_mhz": 1.5, "atoms.blockade_mhz": 8}, "AnalogDevice"),
    ],
)
def test_our_own_pulser_export_reads_back(values, device):
    scenario = Scenario(values | {"noise.shots": 0})
    waveform = read(export(scenario, to="pulser", device=device).text)
    assert fidelity(waveform, scenario) == pytest.approx(simulate(scenario).fidelity_intrinsic, abs=2e-4)
    assert "The scenario's blockade is used instead" in waveform.warnings[0]


def sequence_with(change):
    sequence = json.loads(stored("pulser_sequence.json"))
    change(sequence)
    return json.dumps(sequence)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"_build": true, "__module__": "os", "__name__": "system"}', "not a sequence as Pulser's"),
        ('{"operations": [', "not valid JSON"),
        *(
            pytest.param(sequence_with(change), words, marks=pytest.mark.slow, id=words)
            for change, words in (
                (lambda each: each.update(operations=[]), "lasts 0 ns"),
                (lambda each: each["operations"][0].update(op="dance"), "Pulser cannot open"),
                (lambda each: each["operations"].append({"op": "delay", "channel": "c", "time": 10**9}), "must last"),
            )
        ),
    ],
)
def test_json_that_is_no_gate(content, words):
    with pytest.raises(InputError, match=words):
        read(content)
