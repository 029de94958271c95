"""Recompute every figure and claim of the paper, or the error budgets of published experiments."""

import argparse
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from tqdm import tqdm

from cztqd_core.cli.options import print_json, writing
from cztqd_core.published.experiments import report as experiments_report
from cztqd_core.published.experiments.contest import contest
from cztqd_core.published.experiments.report import SCORECARDS
from cztqd_core.published.paper import report
from cztqd_core.published.paper.report import all_exhibits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--experiments", action="store_true", help="check four labs' budgets, and not the paper")
    parser.add_argument("--json", action="store_true", help="print the scorecard as JSON")
    parser.add_argument("--out", metavar="DIR", help="write a CSV per figure and table, and index.html")


def run(options: argparse.Namespace) -> None:
    if options.out:
        with writing(options.out):
            Path(options.out).mkdir(parents=True, exist_ok=True)
    if options.experiments:
        _experiments(options)
    else:
        _paper(options)


def _write(folder: str, files: Mapping[str, str]) -> None:
    with writing(folder):
        for name, text in files.items():
            (Path(folder) / name).write_text(text, encoding="utf-8", newline="")


def _experiments(options: argparse.Namespace) -> None:
    cards = [make() for make in tqdm(SCORECARDS.values(), desc="Recomputing", unit="lab")]
    if options.out:
        _write(options.out, experiments_report.files([(card, contest(card.lab)) for card in cards]))
    if options.json:
        print_json([row for card in cards for row in card.to_dicts()])
    else:
        print("\n\n".join(experiments_report.text(card, contest(card.lab)) for card in cards))


def _paper(options: argparse.Namespace) -> None:
    exhibits = [make() for make in tqdm(all_exhibits(), desc="Recomputing", unit="figure")]
    claims = [claim for exhibit in exhibits for claim in exhibit.claims]
    if options.out:
        _write(options.out, report.files(exhibits))
    if options.json:
        print_json([claim.to_dict() for claim in claims])
        return
    for claim in claims:
        print(f"{claim.verdict:<8} {claim.printed_text:>13} {claim.recomputed_text:>19}  {claim.text}")
    print(", ".join(f"{verdict}: {count}" for verdict, count in Counter(claim.verdict for claim in claims).items()))
