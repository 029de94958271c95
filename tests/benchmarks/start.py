"""From the command to the Explorer's charts, beside an empty Streamlit page."""

import statistics
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import sync_playwright

from tests import support
from tests.benchmarks.drag import DRAWN_BY_PLOTLY
from tests.benchmarks.measure import load, serving_app, target

ROUNDS = 7
MOST_OF_THE_FLOOR = 1.5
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
    keep_bytecode = {"PYTHONDONTWRITEBYTECODE": ""}  # as in any installation
    rounds_s = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as empty:
        browser = support.launch(playwright)
        uncompiled = support.serving(cwd=options.checkout, env=keep_bytecode | {"NUMBA_CACHE_DIR": empty})
        (cold_s,) = seconds_until(browser, uncompiled, IN_VIEW)
        subprocess.run([sys.executable, "-c", BOTH_SOLVERS], cwd=options.checkout, check=True)
        for _ in range(1 + ROUNDS):  # in turn, so that both meet the same machine; the first round fills the caches
            floor = seconds_until(browser, serving_app("floor_app.py"), "window.roundTrips === 0")
            server = support.serving(cwd=options.checkout, env=keep_bytecode)
            rounds_s.append(floor + seconds_until(browser, server, IN_VIEW, DRAWN_BY_PLOTLY))
    floor_s, in_view_s, plotly_s = map(statistics.median, zip(*rounds_s[1:], strict=True))
    print(f"       an empty Streamlit page: {floor_s:.1f} s ({load()})")
    print(f"       Plotly takes over after {plotly_s:.1f} s. With no solver compiled, the charts take {cold_s:.1f} s")
    text = f"charts in view after {in_view_s:.1f} s: {in_view_s / floor_s:.2f} of the floor (≤ {MOST_OF_THE_FLOOR})"
    return [target(text, in_view_s <= MOST_OF_THE_FLOOR * floor_s)]
