"""`make bench`, or `make bench ARGS="engine browser"`. Each part prints its figures beside their targets."""

import importlib
import sys

PARTS = ("engine", "scaling", "browser", "classroom")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"unknown benchmark {', '.join(unknown)}: choose from {', '.join(PARTS)}")
verdicts = []
for part in sys.argv[1:] or PARTS:
    print(f"\n## {part}", flush=True)
    verdicts += importlib.import_module(f"tests.benchmarks.{part}").run()
sys.exit(not all(verdicts))
