"""Search the pulse and phases for the best realistic fidelity. Ctrl-C keeps the best so far."""

import argparse

from tqdm import tqdm

from cztqd_core.base.numbers import fidelity_text
from cztqd_core.cli.options import add_scenario, check_output, read_scenario, writing
from cztqd_core.scenario import key_warnings
from cztqd_core.studies.descriptions import describe
from cztqd_core.studies.tuning import tuner
from cztqd_core.studies.tuning.limits import LIMIT_SPECS, limits_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    for name, spec in LIMIT_SPECS.items():
        default = spec.default if name == "max_detuning_mhz" else None
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            required=name == "max_gate_time_us",
            default=None if default is None else str(default),
            metavar="X",
            help=f"{spec.help} Default: {default:g}." if default else spec.help,
        )
    parser.add_argument(
        "--hold", action="extend", nargs="+", default=[], metavar="KEY", help="keys that keep their present values"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the search")
    parser.add_argument("--out", required=True, metavar="SCENARIO", help="a .toml or .json file")


def run(options: argparse.Namespace) -> None:
    scenario = read_scenario(options)
    values = {}
    for name, spec in LIMIT_SPECS.items():
        text = getattr(options, name)
        values[name] = None if text is None else spec.parse(f"--{name.replace('_', '-')}", text)
    limits = limits_from(values, options.hold)
    check_output(options.out, options.file)
    for warning in key_warnings.about_carried_defaults(scenario):
        print(f"Warning: {warning}")
    best: tuner.Candidate | None = None
    with tqdm(total=1.0, bar_format="{l_bar}{bar}| {elapsed}{postfix}", desc="Tuning", disable=None) as bar:

        def report(fraction: float, found: tuner.Candidate | None) -> None:
            nonlocal best
            best, bar.n = found, fraction
            bar.set_postfix_str(f"F ≈ {found.training_fidelity:.5f}" if found else "")

        try:
            best = tuner.find_best(scenario, limits, options.seed, report)
            report(1.0, best)
        except KeyboardInterrupt:
            if best is None:
                raise
            print("Stopped early; keeping the best so far.")
    with writing(options.out):
        best.scenario.save(options.out)
    tuned = tuner.on_fresh_shots(scenario, best.scenario)
    for title, result in (("Before", tuned.before), ("After", tuned.after)):
        print(f"{title}: {describe(result.scenario)}")
        print(
            f"  F = {fidelity_text(result.fidelity_realistic, result.standard_error)}, converged on "
            f"fresh shots; Tg = {result.gate_time_us:.4g} µs, peak {result.peak_rabi_mhz:.5g} MHz, |Δ| ≤ "
            f"{result.peak_detuning_mhz:.4g} MHz"
        )
    print(f"Wrote {options.out}")
