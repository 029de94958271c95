"""Write the gate as a waveform, samples for a generator or modulator, a Pulser sequence, a script or a report."""

import argparse
from pathlib import Path

from cztqd_core.cli.options import add_scenario, check_output, read_scenario, writing
from cztqd_core.exports.aom_drive import AOM_SPECS
from cztqd_core.exports.export import FORMATS, export
from cztqd_core.exports.waveform_csv import SAMPLE_RATE
from cztqd_core.fidelity.measures import MEASURES
from cztqd_core.scenario import Scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument("--to", required=True, choices=FORMATS)
    parser.add_argument("--out", required=True, metavar="PATH")
    parser.add_argument(
        "--sample-rate-gsps",
        type=float,
        metavar="X",
        help=f"for csv, iq and aom; default: the hardware's, or else {SAMPLE_RATE.default:g}",
    )
    parser.add_argument("--device", metavar="NAME", help="for pulser: one of its devices; default: MockDevice")
    parser.add_argument("--measure", choices=MEASURES, help="for html: the fidelity to lead with; default: bell")
    parser.add_argument("--before", metavar="FILE", help="for html: the scenario of an earlier gate, to set beside it")
    for name, spec in AOM_SPECS.items():
        about = f"for aom: {spec.label.lower()}. {spec.help} Default: {spec.default:g}"
        parser.add_argument(f"--{name.replace('_', '-')}", type=float, metavar="X", help=about)


def run(options: argparse.Namespace) -> None:
    scenario = read_scenario(options)
    check_output(options.out, options.file)
    check_output(options.out, options.before)
    chosen = {name: getattr(options, name) for name in ("sample_rate_gsps", "device", "measure", *AOM_SPECS)}
    before = Scenario.load(options.before) if options.before else None
    made = export(scenario, to=options.to, before=before, **chosen)
    with writing(options.out):
        Path(options.out).write_text(made.text, encoding="utf-8", newline="")
    print(*made.notes, *made.instructions, f"Wrote {options.out}", sep="\n")
