"""Redraws a second while a slider is dragged, beside the most that Streamlit allows."""

import os
import time

import psutil
from playwright.sync_api import sync_playwright

from cztqd_core.scenario.presets import PRESETS
from tests import support
from tests.benchmarks.measure import link, load, serving_app, target
from tests.browser import browsing

DRAG_S = 4
OMEGA, BLUE, DURATION, BLOCKADE = "pulse.omega0_mhz", "pulse.omega_blue_mhz", "pulse.duration_us", "atoms.blockade_mhz"
SECOND_LEVEL = {"atoms.second_level_mhz": -56}
DRAGS = {
    "dipole": ({}, (OMEGA, DURATION, BLOCKADE)),
    "quadrupole": ({"excitation": "quadrupole"}, (BLUE, DURATION, BLOCKADE)),
    "dipole with r′": (SECOND_LEVEL, (OMEGA,)),
    "quadrupole with r′": ({"excitation": "quadrupole"} | SECOND_LEVEL, (BLUE,)),
    "the rubidium lab, with r′": (PRESETS["lab-rb"].scenario.changes(), (OMEGA,)),
}
SWEEP = 0.3  # of the slider's length, around its starting value
DRAWN_BY_PLOTLY = "document.querySelectorAll('.js-plotly-plot .scatterlayer .trace').length > 8"

# A chart's signature changes with the points that Plotly has drawn, and with each repainting of a canvas over them.
SIGNATURES = """() => {
  const { prototype } = CanvasRenderingContext2D, { clearRect } = prototype;
  prototype.clearRect = function (...box) {
    this.canvas.paintings = (this.canvas.paintings ?? 0) + 1;
    clearRect.apply(this, box);
  };
  window.signatureOf = (plot) => plot.querySelector("canvas")?.paintings ??
    (plot.calcdata ?? []).filter(([first]) => first.trace.fill !== "toself" && first.trace.meta !== "realistic")
      .flat().reduce((sum, point) => sum + (point.y || 0), 0);
}"""

# The hand is in the page, and moves on every frame: the driver of a real pointer would take a core for itself.
DRAG = """async ([range, charts, durationMs, sweep]) => {
  const state = () => [
    document.querySelector(".cz-display").dataset.shows,
    ...charts.map((name) => signatureOf(document.querySelector(`[data-chart="${name}"] .js-plotly-plot`))),
  ];
  const first = Math.min(Math.max(range.value / range.max - sweep / 2, 0), 1 - sweep);
  let before = state(), redraws = 0;
  range.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true, pointerType: "mouse" }));
  for (const start = performance.now(); performance.now() - start < durationMs; ) {
    const position = Math.round(range.max * (first + (sweep * (performance.now() - start)) / durationMs));
    if (position !== Number(range.value)) {
      range.value = position;
      range.dispatchEvent(new Event("input", { bubbles: true }));
    }
    await new Promise(requestAnimationFrame);
    const now = state();
    if (now.every((value, index) => value !== before[index])) [before, redraws] = [now, redraws + 1];
  }
  range.dispatchEvent(new PointerEvent("pointerup", { bubbles: true, pointerType: "mouse" }));
  return redraws;
}"""


def floor_per_second(browser, duration_s):
    with serving_app("floor_app.py") as (url, _), browser.new_page() as page:
        page.goto(url)
        page.wait_for_function("window.roundTrips === 0", timeout=120_000)
        page.evaluate("isRunning = true, sendNext()")
        page.wait_for_function("roundTrips > 5")
        first, start = page.evaluate("roundTrips"), time.perf_counter()
        page.wait_for_timeout(1000 * duration_s)
        return (page.evaluate("roundTrips") - first) / (time.perf_counter() - start)


def open_charts(browser, url):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(url)
    page.wait_for_function(DRAWN_BY_PLOTLY)
    page.evaluate(SIGNATURES)
    return page


def redraws(page, key, duration_s):
    charts = ["populations", "phase"] + ["pulses"] * key.startswith("pulse.")  # B leaves the lasers as they are
    count = page.evaluate(DRAG, [browsing.slider(page, key).element_handle(), charts, 1000 * duration_s, SWEEP])
    browsing.wait_until_shown(page, f"{key}={browsing.field(page, key).input_value()}")  # it ends on the final value
    return count


def cpu_s(processes):
    return sum(sum(each.cpu_times()[:2]) for each in processes if each.is_running())


def wait_until_idle(server):
    """A closed page's jobs go on for some seconds, and would be charged to the next drag."""
    while server.cpu_percent(interval=0.5) > 10:
        pass


def run(options):
    verdicts, duration_s = [], options.seconds or DRAG_S
    with sync_playwright() as playwright:
        browser = support.launch(playwright)
        floor = floor_per_second(browser, duration_s)
        print(f"       the floor: {floor:.1f} round trips a second ({load()})")
        with support.serving(cwd=options.checkout) as (url, process):
            server = psutil.Process(process.pid)
            for name, (values, keys) in DRAGS.items():
                for key in keys:
                    wait_until_idle(server)
                    with open_charts(browser, link(url, values)) as page:
                        chromium = [each for each in psutil.Process(os.getpid()).children(True) if each != server]
                        before_s = cpu_s([server]), cpu_s(chromium)
                        count = redraws(page, key, duration_s)
                        server_ms, browser_ms = (
                            1000 * (cpu_s(each) - start_s) / max(count, 1)
                            for each, start_s in zip(([server], chromium), before_s, strict=True)
                        )
                    rate = count / duration_s
                    text = (
                        f"{name}, {key}: {rate:.1f} redraws a second, {rate / floor:.2f} of the floor (≥ 0.5); "
                        f"CPU for each: server {server_ms:.0f} ms, browser {browser_ms:.0f} ms ({load()})"
                    )
                    verdicts.append(target(text, rate >= floor / 2))
    return verdicts
