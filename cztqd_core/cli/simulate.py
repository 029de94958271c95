"""Solve one scenario and print its figures."""

import argparse
from dataclasses import replace

from cztqd_core.base import text
from cztqd_core.base.errors import InputError
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.text_table import Table
from cztqd_core.cli.options import add_scenario, add_waveform, print_json, read_scenario, read_scenario_and_waveform
from cztqd_core.engine import ENGINES
from cztqd_core.readers.waveforms import MAX_BYTES
from cztqd_core.readers.waveforms.looking import recover_trace
from cztqd_core.scenario import Scenario
from cztqd_core.studies.descriptions import sampling_advice
from cztqd_core.studies.simulation import simulate, simulate_gate
from cztqd_core.studies.traces.measured_trace import LASERS, align, judge


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument("--json", action="store_true", help="print the whole summary as JSON")
    parser.add_argument("--engine", choices=ENGINES, default="fast", help="qutip takes seconds for each shot")
    add_waveform(parser)
    parser.add_argument("--trace", metavar="FILE", help="a photodiode's trace, to stand in for the gate's amplitude")
    parser.add_argument("--trace-laser", choices=LASERS, help="which laser of a two-photon gate the trace shows")


def run(options: argparse.Namespace) -> None:
    if options.trace is not None or options.trace_laser:
        _run_trace(read_scenario(options), options)
        return
    scenario, waveform = read_scenario_and_waveform(options)
    result = simulate(scenario, engine=options.engine, waveform=waveform)
    if options.json:
        read = {"waveform": list(waveform.description)} if waveform else {}
        print_json(result.summary() | read)
    else:
        print(*(waveform.description if waveform else ()), result, *sampling_advice(scenario), sep="\n")


def _run_trace(scenario: Scenario, options: argparse.Namespace) -> None:
    """With a photodiode's trace in place of the amplitude of the scenario's gate."""
    if options.trace is None:
        raise InputError("--trace-laser is not allowed without --trace FILE")
    if options.waveform is not None or options.hold or options.signs not in (None, "cztqd"):
        raise InputError("--trace is not allowed with --waveform, --hold or --signs: the gate gives all but |Ω|")
    peak_mhz = options.photodiode_peak_mhz
    raw = text.read_bytes(options.trace, max_bytes=MAX_BYTES)
    trace = recover_trace(
        raw,
        columns=options.columns,
        sample_interval_ns=options.sample_interval_ns,
        peak_mhz=1.0 if peak_mhz is None else peak_mhz,
    )
    aligned = align(scenario, trace.recovery, options.trace_laser, keep_scale=peak_mhz is not None)
    gate = replace(aligned.gate, warnings=(*trace.warnings, *aligned.warnings))
    result = simulate_gate(scenario.without("hardware"), gate, options.engine)  # the trace has been through it
    verdict = judge(scenario, aligned)
    description = [*trace.description, *aligned.description]
    if options.json:
        found = {
            "description": description,
            "fidelity_programmed": verdict.programmed,
            "fidelity_measured": verdict.before.fidelity,
            "uncertainty_measured": verdict.before.uncertainty,
            "fidelity_calibrated": verdict.after.fidelity,
            "uncertainty_calibrated": verdict.after.uncertainty,
            "amplitude_scale": verdict.amplitude_scale,
            "extra_detuning_mhz": verdict.extra_detuning_mhz,
        }
        print_json(result.summary() | {"trace": found})
        return
    rows = [
        ["As programmed", fidelity_text(verdict.programmed)],
        ["As measured", fidelity_text(verdict.before.fidelity, verdict.before.uncertainty)],
        ["Calibrated again", fidelity_text(verdict.after.fidelity, verdict.after.uncertainty)],
    ]
    mismatches = [f"Warning: {each}" for each in aligned.warnings]  # beside the figures that they put in doubt
    table = Table(["Gate", "Intrinsic fidelity ± what the trace's noise leaves"], rows)
    print(*description, "", table.to_text(below=[verdict.changes, *mismatches]), "", sep="\n")
    print("As measured:", result, *sampling_advice(scenario), sep="\n")
