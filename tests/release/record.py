"""What the public interface gives, and the script that stored it for release 775f7d6.

    git worktree add ../release 775f7d6
    PYTHONPATH=../release python tests/release/record.py

Run it only against that release: the stored values are a promise to programs written for it. One result
has been corrected in them since: the realistic Bell fidelity under lab noise, with its error bar, shots and budget,
which that release took shot by shot. tests/fidelity/test_mean_state.py checks the right value.
"""

import contextlib
import csv
import inspect
import io
import json
import runpy
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

import cztqd_core
from cztqd_core import Scenario

VALUES = Path(__file__).with_name("values.json")
WAVEFORM = Path(__file__).with_name("format_1") / "waveform.csv"
SAVED = WAVEFORM.with_name("scenario.toml")
PROTOCOLS = ("ctqd", "adiabatic", "pi-2pi-pi", "levine-pichler", "time-optimal")
HARDWARE = {"hardware.rise_time_ns": 2, "hardware.sample_rate_gsps": 2}
SCENARIO_METHODS = ("changes", "from_dict", "load", "save", "to_dict", "unused_keys", "uses", "with_values", "without")


def gate(protocol="ctqd", excitation="dipole", more=None):
    return Scenario({"protocol": protocol, "excitation": excitation, "noise.shots": 3} | (more or {}))


def run_command(*arguments):
    """Exit status, standard output and standard error of `python -m cztqd_core`."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["cztqd", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            runpy.run_module("cztqd_core", run_name="__main__")
        except SystemExit as stop:
            status = stop.code or 0
    return status, out.getvalue(), err.getvalue()


def signatures():
    """Per callable, each parameter's name, kind and default."""
    named = {name: getattr(cztqd_core, name) for name in cztqd_core.__all__}
    callables = {name: value for name, value in named.items() if inspect.isfunction(value)}
    callables |= {f"Scenario.{name}": getattr(Scenario, name) for name in SCENARIO_METHODS}
    callables |= {"Scenario": Scenario, "Result.summary": cztqd_core.Result.summary}
    return {
        name: [
            [each.name, each.kind.name, "required" if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(value).parameters.values()
        ]
        for name, value in callables.items()
    }


def _without_wording(row):
    return {key: value for key, value in row.items() if key not in ("warnings", "waveform")}


def _estimate(estimate):
    return {"mean": estimate.mean, "standard_error": estimate.standard_error}


def _waveform(is_wanted):
    return cztqd_core.read_waveform(WAVEFORM) if is_wanted else None


def _columns(text, rows_kept=12):
    """Of a CSV: the headings in order, the count of rows, and some rows."""
    headings, *rows = csv.reader(text.splitlines())
    return {"headings": headings, "rows": len(rows), "some": np.array(rows[1 :: len(rows) // rows_kept + 1], float)}


def simulated(scenario, waveform=False):
    result = cztqd_core.simulate(scenario, waveform=_waveform(waveform))
    summary = result.summary()
    return _without_wording(summary) | {
        "warnings is a list": isinstance(summary["warnings"], list),
        "shot_fidelities": result.shot_fidelities,
        "attributes": [result.engine, result.scenario == scenario],
    }


def budget(scenario, waveform=False):
    found = cztqd_core.error_budget(scenario, waveform=_waveform(waveform))
    return {
        "terms": {name: _estimate(term) for name, term in found.terms.items()},
        "first and last": [next(iter(found.terms)), list(found.terms)[-1]],
        "total": _estimate(found.total),
        "advice is text": isinstance(found.advice, str),
    }


def robustness(scenario, waveform=False):
    found = cztqd_core.robustness(scenario, waveform=_waveform(waveform))
    curves = ("rabi_errors", "detuning_errors_mhz", "blockades_mhz", "against_blockade")
    return (
        {name: getattr(found, name)[::6] for name in curves}
        | {name: getattr(found, name)[::8, ::8] for name in ("fidelity", "fidelity_phase_corrected")}
        | {
            name: [_estimate(each) for each in getattr(found, name)]
            for name in ("against_temperature", "against_temperature_in_trap")
        }
        | {"temperatures_uk": found.temperatures_uk}
    )


def compared(scenario, match):
    """The order, the matched peaks and the attributes. How each rival is calibrated may improve."""
    return [
        {
            "protocol": each.scenario["protocol"],
            "pulse": {key: value for key, value in each.scenario.to_dict()["pulse"].items() if "omega" in key},
            "is its result": each.result.scenario == each.scenario,
            "has a budget": each.budget.total.mean > 0 and "remainder" in each.budget.terms,
            "visits the Rydberg state": each.rydberg_time_us > 0,
            "curves": [len(each.against_rabi_error), len(each.against_detuning_error)],
        }
        for each in cztqd_core.compare(scenario, match=match)[:5]
    ]


def swept():
    vary = {"protocol": ["ctqd", "adiabatic"], "atoms.blockade_mhz": [500, 3000]}
    return [_without_wording(row) for row in cztqd_core.sweep(Scenario({"noise.shots": 2}), vary)]


def criteria(scenario):
    names = ("is_feasible", "is_adiabatic", "eigenstate_overlap", "minimum_duration_us")
    return {name: getattr(cztqd_core, name)(scenario) for name in names}


def exported_csv(scenario, **options):
    made = cztqd_core.export(scenario, to="csv", **options)
    return _columns(made.text) | {"has notes": bool(made.notes)}


def scenario_methods():
    scenario = Scenario.from_dict({"pulse": {"width": 0.3, "width_red": 0.4}, "noise": {"seed": 4}})
    return {
        "to_dict": scenario.to_dict(),
        "changes": sorted(scenario.changes().items()),
        "unused_keys": list(scenario.unused_keys()),
        "uses": [scenario.uses("pulse.width"), scenario.uses("pulse.width_red")],
        "without": sorted(scenario.without("pulse").changes().items()),
        "attributes": [scenario.protocol, scenario.excitation, scenario.pulse.width, scenario.noise.seed],
        "defaults follow": scenario.with_values({"protocol": "adiabatic"})["pulse.duration_us"],
        "saved values stay": Scenario.load(SAVED).with_values({"protocol": "adiabatic"})["pulse.duration_us"],
    }


def simulate_command(*arguments):
    status, out, _ = run_command("simulate", *arguments, "--set", "noise.shots=2", "--json")
    summary = json.loads(out)
    return _without_wording(summary) | {"status": status, "describes a waveform": "waveform" in summary}


def sweep_command():
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "sweep.csv"
        vary = ("--vary", "protocol=ctqd,adiabatic", "--vary", "pulse.duration_us=0.06:0.08:2")
        status, _, _ = run_command("sweep", SAVED, "--set", "noise.shots=0", *vary, "--out", out)
        rows = list(csv.DictReader(out.read_text(encoding="utf-8").splitlines()))

    def cell(text):
        with contextlib.suppress(ValueError):
            return float(text)
        return text

    return {
        "status": status,
        "rows": [{key: cell(text) for key, text in _without_wording(row).items()} for row in rows],
    }


def _observations():
    found = {"scenario": scenario_methods, "sweep": swept, "command sweep": sweep_command}
    for excitation in ("dipole", "quadrupole"):
        for protocol in PROTOCOLS:
            name, scenario = f"{protocol} {excitation}", gate(protocol, excitation)
            found[f"simulate {name}"] = partial(simulated, scenario)
            found[f"csv {name}"] = partial(exported_csv, scenario)
        for protocol in ("ctqd", "levine-pichler"):
            name = f"{protocol} {excitation}"
            found[f"simulate {name} hardware"] = partial(simulated, gate(protocol, excitation, HARDWARE))
            found[f"simulate {name} paper"] = partial(simulated, gate(protocol, excitation, {"noise.model": "paper"}))
            found[f"budget {name}"] = partial(budget, gate(protocol, excitation))
        for protocol in ("ctqd", "adiabatic"):
            found[f"criteria {protocol} {excitation}"] = partial(criteria, gate(protocol, excitation))
    for protocol in ("adiabatic", "pi-2pi-pi", "time-optimal"):
        found[f"simulate {protocol} dipole hardware"] = partial(simulated, gate(protocol, more=HARDWARE))
    return found | {
        "simulate given phases": partial(simulated, gate(more={"phases.inner_pi": 0.4, "phases.outer_pi": 1.9})),
        "simulate no shots": partial(simulated, gate(more={"noise.shots": 0})),
        "simulate waveform": partial(simulated, gate(), waveform=True),
        "budget waveform": partial(budget, gate(), waveform=True),
        "budget no shots": partial(budget, gate("adiabatic", more={"noise.shots": 0})),
        "robustness dipole": partial(robustness, gate()),
        "compare dipole": partial(compared, gate(), "laser"),
        "compare quadrupole effective": partial(compared, gate("ctqd", "quadrupole"), "effective"),
        "csv hardware": partial(exported_csv, gate(more=HARDWARE)),
        "csv given rate": partial(exported_csv, gate(), sample_rate_gsps=1.5),
        "command simulate file": partial(simulate_command, SAVED, "--engine", "fast"),
        "command simulate waveform": partial(simulate_command, "--waveform", WAVEFORM),
    }


OBSERVATIONS = _observations()


def as_json(value):
    """Plain lists and numbers, to ten digits."""
    text = json.dumps(value, default=lambda each: each.tolist())
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.10g}"))


if __name__ == "__main__":
    print("Recording", Path(cztqd_core.__file__).parent)
    values = {"names": cztqd_core.__all__, "signatures": signatures()}
    values |= {name: observe() for name, observe in OBSERVATIONS.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(as_json(value))}" for name, value in values.items()]
    VALUES.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
