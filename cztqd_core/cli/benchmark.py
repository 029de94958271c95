"""Print the decay curve that a lab would measure for the gate, and the error per gate that it would fit."""

import argparse

import numpy as np

from cztqd_core.cli.options import add_scenario, add_waveform, print_json, read_scenario_and_waveform
from cztqd_core.studies.measuring.benchmarks import DRAWS, METHODS, benchmark


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument("--method", choices=METHODS, default="echo", help="the circuit; default: echo")
    parser.add_argument(
        "--gates", type=int, nargs="+", metavar="N", help="default: 0 to 20, or for bell 1 to 13, in fours"
    )
    parser.add_argument(
        "--draws", choices=DRAWS, default="frozen", help="of the slow noise: for a circuit, or for each gate"
    )
    parser.add_argument("--json", action="store_true", help="print all figures as JSON")
    add_waveform(parser)


def run(options: argparse.Namespace) -> None:
    scenario, waveform = read_scenario_and_waveform(options)
    found = benchmark(scenario, options.method, options.gates, options.draws, waveform=waveform)
    if options.json:
        print_json(
            {name: each.tolist() if isinstance(each, np.ndarray) else each for name, each in vars(found).items()}
        )
    else:
        print(found)
