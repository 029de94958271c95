import sys
import time
from pathlib import Path
from urllib.parse import urlencode

import psutil

from cztqd_core import Scenario
from cztqd_core.scenario import links
from tests import support


def serving_app(name, env=None):
    """One of this folder's yardsticks, with the dashboard's own settings of Streamlit."""
    script = str(Path(__file__).with_name(name))
    command = [sys.executable, "-m", "streamlit", "run", script, "--server.headless=true", "--server.port"]
    return support.serving(command, env=env)


def load():
    return f"load {psutil.getloadavg()[0]:.1f}"


def best_time(function, repeats=3):
    """The shortest of a few runs, in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def target(text, is_met):
    print(f"{'met   ' if is_met else 'MISSED'} {text}", flush=True)
    return bool(is_met)


def link(url, values):
    """The scenario averages over noise as the dashboard does when it opens, unless `values` say otherwise."""
    return f"{url}/?{urlencode(links.to_query(Scenario({'noise.sampling': 'converged'} | values)))}"
