"""Solve one scenario and print its figures."""

import argparse
import json
from typing import Any

from cztqd_core.cli.options import add_scenario, read_scenario
from cztqd_core.engine import ENGINES
from cztqd_core.scenario.wording import describe, summary_rows
from cztqd_core.studies.simulation import simulate
from cztqd_core.waveforms import read_waveform


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument("--json", action="store_true", help="print the whole summary as JSON")
    parser.add_argument("--engine", choices=ENGINES, default="fast", help="qutip takes seconds for each shot")
    parser.add_argument("--waveform", metavar="CSV", help="a dipole waveform to use in place of the pulse")


def print_summary(summary: dict[str, Any]) -> None:
    for label, text in summary_rows(summary):
        print(f"  {label:<34}{text}")
    for warning in summary["warnings"]:
        print(f"Warning: {warning}")


def run(options: argparse.Namespace) -> None:
    scenario = read_scenario(options)
    waveform = None if options.waveform is None else read_waveform(options.waveform)
    summary = simulate(scenario, engine=options.engine, waveform=waveform).summary()
    if waveform:
        summary["waveform"] = list(waveform.description)
    if options.json:
        print(json.dumps(summary, indent=2, allow_nan=False))
    else:
        print("\n".join(waveform.description) if waveform else describe(scenario))
        print_summary(summary)
