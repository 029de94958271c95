"""What release 8156dba added to the public interface, and the script that stored it, with the files that it wrote.

    git worktree add ../release 8156dba
    cd ../release && PYTHONPATH=. python ../main/tests/release/record_8156dba.py

Run it only against that release: the stored values are a promise to programs written for it. They carry
the same correction as those of record.py.
"""

import json
import runpy
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlencode

import numpy as np

import cztqd_core
from cztqd_core import Scenario

first = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).with_name("record.py")))
)  # by path: `tests` may be another's
gate = first.gate

VALUES = Path(__file__).with_name("values_8156dba.json")
STORED = Path(__file__).with_name("format_1") / "8156dba"
SCENARIOS = ("lab.toml", "free_form.json")
FEW_SHOTS = {"noise.shots": 3, "noise.sampling": "random"}
LASER = {
    "laser.frequency_noise_hz2_per_hz": 300,
    "laser.servo_bump_hz2_per_hz": 2e4,
    "laser.servo_bump_centre_mhz": 2,
    "laser.servo_bump_width_mhz": 0.5,
    "laser.intensity_noise_db_per_hz": -125,
    "laser.band_mhz": 60,
}
SPECTRUM_UNITS = {"Hz^2/Hz": 2, "Hz/sqrt(Hz)": 2, "rad^2/Hz": 3, "dBc/Hz": 4, "1/Hz": 3, "dB/Hz": 4}  # and its column


def stored(name):
    return Scenario.load(STORED / name).with_values(FEW_SHOTS)


def atoms(*names, **options):
    found = cztqd_core.atom_data(*names, **options)
    attributes = "atom state excitation intermediate lifetime_us c6_ghz_um6 blockade_mhz values"
    return {name: getattr(found, name) for name in attributes.split()} | {"warns": bool(found.warnings)}


def response(scenario):
    found = cztqd_core.noise_response(scenario, [0, 5, 20])
    names = "frequencies_mhz frequency intensity frequency_red frequency_blue intensity_red intensity_blue"
    return {name: getattr(found, name) for name in names.split()}


def spectrum(unit, one_sided):
    options = {"one_sided": one_sided, "frequency_unit": "kHz", "columns": (1, SPECTRUM_UNITS[unit])}
    found = cztqd_core.read_spectrum(STORED / "spectrum.csv", unit=unit, **options)
    ((key, bands),) = found.values.items()
    return {
        "key": key,
        "log power": np.log(sum(bands.powers)),
        "bands": len(bands.powers),
        "says": bool(found.description),
    }


def result_attributes():
    result = cztqd_core.simulate(gate())
    arrays = "times_us p11 p_plus p_rr p10 phase_is_defined rabi_mhz phase_pi detuning_mhz"
    return {
        "attributes": {name: getattr(result, name) for name in ("gate_time_us", "gate_fidelity_no_loss_realistic")},
        "conditions": [result.conditions.c1, result.conditions.c2, result.conditions.c3],
        "dynamics": {name: getattr(result.dynamics, name)[[0, -1]] for name in arrays.split()},
        "has": [hasattr(result.dynamics, name) for name in ("entangling_phase_pi", "blue_mhz")],
        "figures": sorted(result.figures()),
    }


def converged(scenario):
    """The error is promised to 2% only, so it is kept in steps of 10%."""
    result = cztqd_core.simulate(scenario.with_values({"noise.sampling": "converged"}))
    return {"log error": round(10 * np.log(1 - result.gate_fidelity_realistic)), "shots": len(result.shot_fidelities)}


def gate_budget(scenario):
    found = cztqd_core.error_budget(scenario, measure="gate")
    return {
        "terms": {name: term.mean for name, term in found.terms.items()},
        "total": found.total.mean,
        "has": [set(found.labels) >= set(found.terms), isinstance(found.warnings, list), bool(found.measure)],
    }


def compared():
    found = cztqd_core.compare(gate(more={"noise.shots": 0}))
    return [[each.label, each.scenario.protocol, each.is_designed] for each in found[:8]]


def waveform(name, excitation="dipole", **options):
    read = cztqd_core.read_waveform(STORED / name, **options)
    result = cztqd_core.simulate(gate(excitation=excitation, more={"noise.shots": 0}), waveform=read)
    figures = "gate_time_us", "fidelity_intrinsic", "fidelity_decay", "entangling_phase_pi"
    return {name: getattr(result, name) for name in figures} | {"excitation": read.excitation}


def exported_iq(scenario, **options):
    return first._columns(cztqd_core.export(scenario, to="iq", **options).text)


def default_iq_rate():
    """A slow gate gets a slower generator."""
    found = exported_iq(gate("time-optimal", more={"pulse.omega0_mhz": 1.5}))
    return {"rows": found["rows"], "times_ns": found["some"][:, 0]}


def trace_command():
    arguments = "--set", "noise.shots=0", "--trace", STORED / "photodiode.csv", "--json"
    status, out, _ = first.run_command("simulate", *arguments)
    trace = json.loads(out)["trace"]
    kept = {name: trace[name] for name in ("fidelity_programmed", "fidelity_measured")}
    return kept | {"status": status, "keys": dict.fromkeys(trace, True)}


def _observations():
    found = {
        "atoms rubidium": partial(atoms, "Rb87", "53S1/2", temperature_k=300, distance_um=2),
        "atoms caesium": partial(atoms, "Cs133", "112P3/2"),
        "result attributes": result_attributes,
        "converged": partial(converged, gate()),
        "compare labels": compared,
        "iq hardware": partial(exported_iq, gate(more=first.HARDWARE)),
        "iq quadrupole": partial(exported_iq, gate("levine-pichler", "quadrupole"), sample_rate_gsps=2),
        "iq default rate of a slow gate": default_iq_rate,
        "waveform iq": partial(waveform, "iq.csv"),
        "waveform iq quadrupole": partial(waveform, "iq_two_photon.csv", "quadrupole"),
        "waveform arrays": partial(waveform, "arrays.npz"),
        "waveform arrays held": partial(waveform, "arrays.npz", hold=True),
        "waveform arrays pulser": partial(waveform, "arrays.npz", signs="pulser"),
        "waveform named columns": partial(waveform, "../waveform.csv", columns="time_ns,omega_mhz,-,phase_rad"),
        "waveform photodiode": partial(waveform, "photodiode.csv", photodiode_peak_mhz=27),
        "command trace": trace_command,
        "simulate laser noise": partial(first.simulated, gate(more=LASER)),
        "simulate noisy calibration": partial(first.simulated, gate(more={"noise.calibration": "noisy"})),
        "budget laser noise": partial(first.budget, gate(more=LASER)),
    }
    for name in SCENARIOS:
        found[f"simulate {name}"] = lambda name=name: first.simulated(stored(name))
        found[f"gate budget {name}"] = lambda name=name: gate_budget(stored(name))
    for excitation in ("dipole", "quadrupole"):
        found[f"response {excitation}"] = partial(response, gate("time-optimal", excitation))
        for protocol in ("amplitude-robust", "free-form"):
            found[f"simulate {protocol} {excitation}"] = partial(first.simulated, gate(protocol, excitation))
    for unit in SPECTRUM_UNITS:
        found[f"spectrum {unit}"] = partial(spectrum, unit, one_sided=unit != "rad^2/Hz")
    return found


OBSERVATIONS = _observations()


def _write_tables():
    offsets_khz = np.geomspace(1, 2e4, 12)
    rows = np.column_stack([offsets_khz, 40 + 300 / offsets_khz, 1e-9 / offsets_khz, -90 - 10 * np.log10(offsets_khz)])
    np.savetxt(STORED / "spectrum.csv", rows, "%.6g", ",")
    for name, scenario in (("iq.csv", gate()), ("iq_two_photon.csv", gate("levine-pichler", "quadrupole"))):
        (STORED / name).write_text(cztqd_core.export(scenario, to="iq", sample_rate_gsps=0.8).text, encoding="utf-8")
    text = cztqd_core.export(gate("time-optimal"), to="csv", sample_rate_gsps=1).text
    np.savez(
        STORED / "arrays.npz",
        **dict(zip(text.split()[0].split(","), np.loadtxt(text.split()[1:], delimiter=",").T, strict=True)),
    )
    dynamics, times_us = cztqd_core.simulate(gate()).dynamics, np.arange(-40, 160, 0.5) / 1000
    light = (np.interp(times_us, dynamics.times_us, dynamics.rabi_mhz, left=0, right=0) / 27) ** 2
    rows = np.column_stack([times_us * 1e-6, np.random.default_rng(0).normal(0.01 + 0.8 * light, 0.002)])
    np.savetxt(STORED / "photodiode.csv", rows, "%.4g", ",", header="Time (s),CH1 (V)", comments="")


def _write_scenarios_and_links():
    from cztqd_core.lessons.course import LESSONS
    from cztqd_core.scenario import SPECS, links
    from cztqd_core.scenario.presets import PRESETS

    read = partial(cztqd_core.read_spectrum, STORED / "spectrum.csv", one_sided=True, frequency_unit="kHz")
    spectra = read(unit="Hz^2/Hz", columns=(1, 2)).values | read(unit="dB/Hz", columns=(1, 4)).values
    lab = PRESETS["lab-rb"].scenario.with_values(spectra | {"noise.t2_star_sharing": "shared"})
    free_form = PRESETS["free-form-dipole"].scenario.with_values(LASER | {"noise.calibration": "noisy"})
    pinned = PRESETS["tuned-quadrupole"].scenario
    lab.save(STORED / "lab.toml")
    free_form.save(STORED / "free_form.json")
    saved = {
        "scenarios": [
            {"link": urlencode(links.to_query(each, pin)), "holds": each.to_dict(), "pin": pin and pin.to_dict()}
            for each, pin in ((lab, None), (free_form, pinned))
        ],
        "lessons": {
            each.slug: {name: spec.choices or spec.limits for name, spec in each.sliders.items()} for each in LESSONS
        },
        "keys": {key: spec.choices or spec.limits for key, spec in SPECS.items()},
    }
    (STORED / "links.json").write_text(json.dumps(saved) + "\n", encoding="utf-8")


if __name__ == "__main__":
    print("Recording", Path(cztqd_core.__file__).parent)
    STORED.mkdir(exist_ok=True)
    _write_tables()
    _write_scenarios_and_links()
    values = {"names": cztqd_core.__all__, "signatures": first.signatures()}
    values |= {name: observe() for name, observe in OBSERVATIONS.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(first.as_json(value))}" for name, value in values.items()]
    VALUES.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
