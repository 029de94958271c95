"""Recompute every figure and claim of the paper."""

import argparse
import json
from collections import Counter
from pathlib import Path

from tqdm import tqdm

from cztqd_core.cli.options import writing
from cztqd_core.paper import report
from cztqd_core.paper.contents import all_exhibits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the scorecard as JSON")
    parser.add_argument("--out", metavar="DIR", help="write a CSV per figure and table, and index.html")


def run(options: argparse.Namespace) -> None:
    if options.out:
        with writing(options.out):
            Path(options.out).mkdir(parents=True, exist_ok=True)
    exhibits = [make() for make in tqdm(all_exhibits(), desc="Recomputing", unit="figure")]
    claims = [claim for exhibit in exhibits for claim in exhibit.claims]
    if options.out:
        with writing(options.out):
            for name, text in report.files(exhibits).items():
                (Path(options.out) / name).write_text(text, encoding="utf-8", newline="")
    if options.json:
        print(json.dumps([claim.to_dict() for claim in claims], indent=2, allow_nan=False))
        return
    for claim in claims:
        print(f"{claim.verdict:<8} {claim.printed_text:>13} {claim.recomputed_text:>19}  {claim.text}")
    print(", ".join(f"{verdict}: {count}" for verdict, count in Counter(claim.verdict for claim in claims).items()))
