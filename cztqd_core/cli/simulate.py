"""Solve one scenario and print its figures."""

import argparse
import json

from cztqd_core.cli.options import add_scenario, add_waveform, read_scenario, read_waveform_option
from cztqd_core.cli.trace import add_trace, run_trace
from cztqd_core.engine import ENGINES
from cztqd_core.studies.descriptions import sampling_advice
from cztqd_core.studies.simulation import simulate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument("--json", action="store_true", help="print the whole summary as JSON")
    parser.add_argument("--engine", choices=ENGINES, default="fast", help="qutip takes seconds for each shot")
    add_waveform(parser)
    add_trace(parser)


def run(options: argparse.Namespace) -> None:
    scenario = read_scenario(options)
    if options.trace is not None or options.trace_laser:
        run_trace(scenario, options)
        return
    waveform = read_waveform_option(options)
    if waveform and options.file is None and not any("excitation" in setting for setting in options.set):
        scenario = scenario.with_values({"excitation": waveform.excitation})
    result = simulate(scenario, engine=options.engine, waveform=waveform)
    if options.json:
        read = {"waveform": list(waveform.description)} if waveform else {}
        print(json.dumps(result.summary() | read, indent=2, allow_nan=False))
    else:
        print(*(waveform.description if waveform else ()), result, *sampling_advice(scenario), sep="\n")
