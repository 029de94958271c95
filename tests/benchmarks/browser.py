"""What a user feels, in headless Chromium."""

import pickle
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from cztqd_core import Scenario
from cztqd_core.families import SWEPT
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.studies.gate_time import intrinsic_curve
from cztqd_core.views.figures.gate_time import infidelity_against_gate_time
from cztqd_core.views.figures.overview import gate_figures
from tests import support
from tests.benchmarks.drag import open_charts
from tests.benchmarks.measure import link, load, target
from tests.browser import browsing

STEPS = 20
PAUSE_MS = 700  # long enough for the last step's Monte Carlo to be running when the next arrives
SLIDERS = {"dipole": "pulse.omega0_mhz", "quadrupole": "pulse.omega_blue_mhz"}

# The clock stops on the frame after the three time charts have changed.
WATCH = """() => {
  const signatures = () => [...document.querySelectorAll(".js-plotly-plot")].slice(0, 3).map(signatureOf);
  const allChanged = (before) => {
    const now = signatures();
    return now.length === 3 && now.every((value, index) => value && value !== before[index]);
  };
  document.addEventListener("keydown", (event) => {
    const before = signatures();
    window.latency = new Promise((resolve) => {
      const check = () => allChanged(before)
        ? requestAnimationFrame(() => resolve(performance.now() - event.timeStamp)) : requestAnimationFrame(check);
      check();
    });
  }, true);
}"""


def median_step_ms(page, slider):
    page.evaluate(WATCH)
    slider.focus()
    latencies = []
    for _ in range(STEPS):
        page.wait_for_timeout(PAUSE_MS)
        page.keyboard.press("ArrowRight")
        latencies.append(page.evaluate("latency"))
    return statistics.median(latencies)


def baseline_ms(browser, excitation, folder):
    base, steps = Scenario({"excitation": excitation}), []
    for step in range(STEPS + 1):
        scenario = base.with_values({SLIDERS[excitation]: base[SLIDERS[excitation]] * (1 + step / 100)})
        curves = [intrinsic_curve(scenario, family) for family in SWEPT]
        steps.append([*gate_figures(scenario, calibrate(scenario)).values(), infidelity_against_gate_time(curves, {})])
    (folder / "figures").write_bytes(pickle.dumps(steps))
    command = [sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("baseline_app.py"))]
    command += [
        "--server.headless=true",
        "--server.address=127.0.0.1",
        "--browser.gatherUsageStats=false",
        "--server.port",
    ]
    with (
        support.serving(command, folder, {"BASELINE_FIGURES": str(folder / "figures")}) as (url, _),
        open_charts(browser, url) as page,
    ):
        return median_step_ms(page, page.get_by_role("slider"))


def curves_filled_s(browser, address, key):
    """From a step on a page at rest until the last realistic point is drawn: the median of three."""
    times_s = []
    with open_charts(browser, address) as page:
        for _ in range(3):
            browsing.wait_until_finished(page)
            start = time.perf_counter()
            browsing.slider(page, key).press("ArrowLeft")  # the timed steps go right, and so meet nothing cached
            page.locator("[data-pending=true]").wait_for()
            browsing.wait_until_finished(page)
            times_s.append(time.perf_counter() - start)
    return statistics.median(times_s)


def run(options):
    verdicts = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name:
        browser, folder = support.launch(playwright), Path(name)
        for excitation, limit in (("dipole", 0.75), ("quadrupole", 1.5)):
            stock_ms, key = baseline_ms(browser, excitation, folder), SLIDERS[excitation]
            with support.serving(cwd=options.checkout) as (url, _):
                opening = link(url, {"excitation": excitation})
                random = link(url, {"excitation": excitation, "noise.sampling": "random"})
                random_s, opening_s = (curves_filled_s(browser, each, key) for each in (random, opening))
                with open_charts(browser, opening) as page:
                    own_ms = median_step_ms(page, browsing.slider(page, key))
            text = (
                f"{excitation}: a step takes {own_ms:.0f} ms, stock {stock_ms:.0f} ms: {own_ms / stock_ms:.2f} (≤ "
                f"{limit})"
            )
            verdicts.append(target(text, own_ms <= limit * stock_ms))
            print(f"         realistic curves fill in {opening_s:.1f} s; with random shots {random_s:.1f} s ({load()})")
    return verdicts
