"""`make bench`, or `make bench ARGS="engine drag"`. Each part prints its figures beside their targets."""

import argparse
import importlib
import sys
from pathlib import Path

from tests.support import ROOT

PARTS = ("engine", "scaling", "averaging", "design", "compare", "start", "browser", "drag", "classroom")

parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; by default all")
parser.add_argument("--seconds", type=float, help="the length of each drag, and of the class")
parser.add_argument("--checkout", type=Path, default=ROOT, help="serve the dashboard from this folder")
options = parser.parse_args()
if unknown := set(options.parts) - set(PARTS):
    parser.error(f"unknown benchmark {', '.join(unknown)}: choose from {', '.join(PARTS)}")
if not (options.checkout / "app.py").is_file():
    parser.error(f"{options.checkout} is no checkout of cztqd: it has no app.py")
if options.seconds is not None and not options.seconds >= 1:
    parser.error("--seconds must be at least 1")
verdicts = []
for part in options.parts or PARTS:
    print(f"\n## {part}", flush=True)
    verdicts += importlib.import_module(f"tests.benchmarks.{part}").run(options)
sys.exit(not all(verdicts))
