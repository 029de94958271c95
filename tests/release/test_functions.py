"""Programs written for 775f7d6 and 8156dba keep working. Later releases may add arguments, attributes and keys."""

import contextlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import cztqd_core
from cztqd_core import InputError, Scenario
from tests.release import record, record_8156dba

RECORDS = [json.loads(each.VALUES.read_text(encoding="utf-8")) for each in (record, record_8156dba)]
RELEASED = RECORDS[0] | RECORDS[1]
OBSERVATIONS = record.OBSERVATIONS | record_8156dba.OBSERVATIONS
SLOW = ("compare quadrupole effective",)


def assert_keeps(found, released, where):
    """The tolerance is the solver's accuracy, with room for a calibration that stops a step apart on another CPU."""
    if isinstance(released, dict):
        assert released.keys() <= found.keys(), where
        for key, value in released.items():
            assert_keeps(found[key], value, f"{where}: {key}")
    elif isinstance(released, list):
        assert len(found) == len(released), where
        for index, value in enumerate(released):
            assert_keeps(found[index], value, f"{where}[{index}]")
    elif isinstance(released, float):
        if where.endswith("entangling_phase_pi"):  # +1 and −1 are one angle
            found = released + (found - released + 1) % 2 - 1
        assert found == pytest.approx(released, rel=2e-6, abs=1e-6), where
    else:
        assert found == released, where


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in OBSERVATIONS]
)
def test_values(name):
    assert_keeps(record.as_json(OBSERVATIONS[name]()), RELEASED[name], name)


def test_names():
    assert {name for each in RECORDS for name in each["names"]} <= set(cztqd_core.__all__)
    assert all(hasattr(cztqd_core, name) for name in cztqd_core.__all__)
    assert issubclass(InputError, ValueError)
    assert isinstance(cztqd_core.simulate(record.gate()), cztqd_core.Result)


@pytest.mark.parametrize(("name", "released"), [pair for each in RECORDS for pair in each["signatures"].items()])
def test_signatures(name, released):
    found = record.signatures()[name]
    now = {parameter: (place, kind, default) for place, (parameter, kind, default) in enumerate(found)}
    for place, (parameter, kind, default) in enumerate(released):
        new_place, new_kind, new_default = now.pop(parameter)
        if kind == "KEYWORD_ONLY":
            assert new_kind in ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD"), parameter
        else:
            assert (new_place, new_kind) == (place, kind), parameter
        assert default in ("required", new_default), parameter
    assert all(default != "required" or kind.startswith("VAR") for _, kind, default in now.values())


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
@pytest.mark.parametrize("protocol", record.PROTOCOLS)
def test_the_script_compiles(protocol, excitation):
    script = cztqd_core.export(record.gate(protocol, excitation), to="qutip").text
    assert "qutip" in compile(script, "gate.py", "exec").co_names


def test_a_sweep_takes_an_executor():
    vary = {"pulse.width": [0.25, 0.3]}
    with ThreadPoolExecutor(2) as executor:
        rows = list(cztqd_core.sweep(record.gate(), vary, executor=executor))
    assert rows == list(cztqd_core.sweep(record.gate(), vary))


def test_a_waveform_describes_itself():
    assert "62 rows" in cztqd_core.read_waveform(str(record.WAVEFORM)).description[0]


def test_tune():
    reports = []
    tuned = cztqd_core.tune(
        record.gate("levine-pichler", more={"pulse.omega0_mhz": 2}),
        max_rabi_mhz=20,
        max_gate_time_us=1,
        max_detuning_mhz=50,
        seed=1,
        progress=lambda fraction, best: reports.append((fraction, best)),
    )
    before, after = tuned.before.summary(), tuned.after.summary()
    assert after["fidelity_realistic"] > before["fidelity_realistic"]
    assert 2 < tuned.scenario["pulse.omega0_mhz"] <= 20
    fraction, best = reports[-1]
    assert 0 < fraction <= 1
    assert best.scenario == tuned.scenario
    assert best.training_fidelity == pytest.approx(after["fidelity_realistic"], abs=1e-3)


def test_a_design_takes_a_bandwidth_and_reports_until_progress_raises():
    reports = []

    def stop(fraction, best):
        reports.append(best)
        raise TimeoutError

    with contextlib.suppress(TimeoutError):
        limits = {"max_rabi_mhz": 20, "max_gate_time_us": 0.2, "max_bandwidth_mhz": 50}
        cztqd_core.tune(record.gate("free-form"), **limits, progress=stop)
    [best] = reports
    assert best.scenario["pulse.edge_ns"] >= 10
    assert best.scenario["free_form.phase_rad"]
    assert 0 < best.training_fidelity < 1


def test_search_pulse_reports_and_stops_when_progress_raises():
    reports = []

    def stop(fraction, best):
        reports.append((fraction, best))
        raise TimeoutError

    with contextlib.suppress(TimeoutError):
        cztqd_core.search_pulse(Scenario(), seed=1, progress=stop)
    [(fraction, best)] = reports
    assert 0 < fraction < 1
    summary = cztqd_core.simulate(best.scenario.with_values({"noise.shots": 0})).summary()
    assert best.fidelity_intrinsic == pytest.approx(summary["fidelity_intrinsic"], abs=1e-6)
    assert best.eigenstate_overlap == pytest.approx(cztqd_core.eigenstate_overlap(best.scenario), abs=1e-6)
    assert best.history == (best.fidelity_intrinsic,)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Scenario({"pulse.widht": 0.3}),
        lambda: Scenario({"pulse.width": 9}),
        lambda: Scenario.from_dict({"format": 999}),
        lambda: Scenario.load("no such file.toml"),
        lambda: cztqd_core.read_waveform("no such file.csv"),
        lambda: cztqd_core.simulate(Scenario(), engine="abacus"),
        lambda: cztqd_core.compare(Scenario(), match="colour"),
        lambda: cztqd_core.export(Scenario(), to="tape"),
        lambda: cztqd_core.tune(Scenario(), max_rabi_mhz=-1, max_gate_time_us=1),
        lambda: cztqd_core.atom_data("Xx", "53S1/2"),
        lambda: cztqd_core.error_budget(Scenario(), measure="inches"),
        lambda: cztqd_core.noise_response(Scenario(), [-1]),
        lambda: cztqd_core.read_spectrum(record_8156dba.STORED / "spectrum.csv"),
    ],
)
def test_bad_input_raises_input_error(call):
    with pytest.raises(InputError):
        call()
