"""From the command to the Explorer's charts, beside an empty Streamlit page and any other checkout."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict

from playwright.sync_api import sync_playwright

from tests import support
from tests.benchmarks.drag import DRAWN_BY_PLOTLY
from tests.benchmarks.measure import load, serving_app, target

ROUNDS = 7
IN_VIEW = f"document.querySelectorAll('.cz-sketch').length === 4 || {DRAWN_BY_PLOTLY}"
BOTH_SOLVERS = "import cztqd_core as c; [c.simulate(c.Scenario({'excitation': e})) for e in ('dipole', 'quadrupole')]"


def seconds_until(browser, server, *conditions):
    """Each counts from the command. The page is opened once the server answers, with nothing in the browser's cache."""
    start, times_s = time.perf_counter(), []
    with server as (url, _), browser.new_page(viewport={"width": 1440, "height": 900}) as page:
        page.goto(url)
        for condition in conditions:
            page.wait_for_function(condition, timeout=1000 * support.HANG_GUARD_S)
            times_s.append(time.perf_counter() - start)
    return times_s


def run(options):
    checkouts = dict.fromkeys((support.ROOT, options.checkout.resolve()))
    keep_bytecode = {"PYTHONDONTWRITEBYTECODE": ""}  # as in any installation
    times_s = defaultdict(list)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as empty:
        browser = support.launch(playwright)
        (cold_s,) = seconds_until(browser, support.serving(env=keep_bytecode | {"NUMBA_CACHE_DIR": empty}), IN_VIEW)
        for checkout in checkouts:
            subprocess.run([sys.executable, "-c", BOTH_SOLVERS], cwd=checkout, check=True)
        for _ in range(1 + ROUNDS):  # in turn, so that all meet the same machine; the first round fills the caches
            times_s["floor"] += seconds_until(browser, serving_app("floor_app.py"), "window.roundTrips === 0")
            for checkout in checkouts:
                server = support.serving(cwd=checkout, env=keep_bytecode)
                in_view_s, plotly_s = seconds_until(browser, server, IN_VIEW, DRAWN_BY_PLOTLY)
                times_s[checkout, "in view"].append(in_view_s)
                times_s[checkout, "Plotly"].append(plotly_s)
    median_s = {name: statistics.median(each[1:]) for name, each in times_s.items()}
    in_view_s, plotly_s = median_s[support.ROOT, "in view"], median_s[support.ROOT, "Plotly"]
    print(f"       cold: {cold_s:.1f} s. An empty Streamlit page: {median_s['floor']:.1f} s ({load()})")
    print(f"       warm: the charts are in view after {in_view_s:.1f} s, and Plotly takes over after {plotly_s:.1f} s")
    if len(checkouts) == 1:
        return []
    other_s = median_s[options.checkout.resolve(), "in view"]
    text = f"against the checkout's {other_s:.1f} s: {in_view_s / other_s:.2f} (≤ 0.5); Plotly {plotly_s / other_s:.2f}"
    return [target(text, in_view_s <= other_s / 2)]
