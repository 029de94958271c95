"""The canvas that stands in for Plotly while a slider moves, and until Plotly has loaded."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy import ndimage

from tests.browser.browsing import plot, slider, type_value, visit, wait_until_finished, wait_until_shown

pytestmark = pytest.mark.slow
TIME_CHARTS = ("pulses", "populations", "phase")


def hold(page, values):
    """A drag that rests on these values, and never says that it has stopped."""
    page.locator(".cz-controls").evaluate("({ outbox }, values) => outbox.queue(values, true)", values)
    page.wait_for_function(
        "pairs => pairs.every((pair) => document.querySelector('.cz-display').dataset.shows.includes(pair))",
        arg=[f"{key}={value}" for key, value in values.items()],
    )


def release(page):
    page.locator(".cz-controls").evaluate("({ outbox }) => outbox.rest()")
    expect(page.locator(".cz-sketch")).to_have_count(0)
    wait_until_finished(page)


def darkness(page, name):
    picture = Image.open(
        io.BytesIO(page.screenshot(clip=page.locator(f'[data-chart="{name}"] .cz-plot').bounding_box()))
    )
    return 255 - np.asarray(picture.convert("L"), dtype=int)


def stray_pixels(one, other):
    """How many clear marks of either picture have not even a faint one within a pixel in the other."""
    return sum(((a > 100) & (ndimage.maximum_filter(b, 3) < 40)).sum() for a, b in ((one, other), (other, one)))


@pytest.mark.parametrize(
    ("excitation", "values"),
    [
        ("dipole", {"pulse.duration_us": "0.043", "pulse.omega0_mhz": "45"}),
        ("quadrupole", {"pulse.duration_us": "0.13", "pulse.omega_blue_mhz": "420"}),
    ],
)
def test_nothing_jumps_on_release(page, server, excitation, values):
    visit(page, f"{server}/?excitation={excitation}&noise.shots=0")
    wait_until_finished(page)
    page.locator('[data-chart="populations"] .cz-legend button').first.click()
    plot(page, "phase").evaluate("plot => void Plotly.relayout(plot, { 'xaxis.range': [0.02, 0.09] })")
    before = {name: darkness(page, name) for name in TIME_CHARTS}

    hold(page, values)
    expect(page.locator(".cz-sketch")).to_have_count(4)
    expect(plot(page, "infidelity")).to_have_attribute("data-trailing", "Curves: earlier settings")
    sketched = {name: darkness(page, name) for name in TIME_CHARTS}

    release(page)
    expect(plot(page, "infidelity")).to_have_attribute("data-trailing", "")
    for name in TIME_CHARTS:
        assert stray_pixels(before[name], sketched[name]) > 200, name
        assert stray_pixels(sketched[name], darkness(page, name)) < 10, name
    assert plot(page, "phase").evaluate("plot => plot._fullLayout.xaxis.range") == [0.02, 0.09]


@pytest.mark.parametrize(("excitation", "width", "height"), [("dipole", 1280, 720), ("quadrupole", 1920, 1080)])
def test_the_explorer_works_before_plotly_has_loaded_and_nothing_jumps_then(page, server, excitation, width, height):
    downloads, names = [], (*TIME_CHARTS, "infidelity")
    page.route("**/plotly.min.js", lambda route: downloads.append(route))
    visit(page, f"{server}/?excitation={excitation}&noise.shots=0")
    expect(page.locator(".cz-sketch")).to_have_count(4)
    as_png = page.get_by_role("button", name="Download the phase chart as PNG")
    expect(as_png).to_be_disabled()
    page.set_viewport_size({"width": width, "height": height})
    type_value(page, "pulse.duration_us", 0.043)
    expect(page.locator('.cz-display[data-shows*="0.043"][data-pending=false]')).to_be_visible()
    sketched = {name: darkness(page, name) for name in names}

    downloads.pop().continue_()
    expect(page.locator(".cz-sketch")).to_have_count(0)
    wait_until_finished(page)
    expect(as_png).to_be_enabled()
    for name in names:
        assert (sketched[name] > 100).sum() > 1000, name
        assert stray_pixels(sketched[name], darkness(page, name)) < 10, name


def test_a_key_press_ends_with_everything_fresh(page, server):
    visit(page, f"{server}/?noise.shots=0")
    wait_until_finished(page)
    curves = "plot => plot.data.filter((trace) => trace.meta === 'intrinsic').map(({ y, opacity }) => [y, opacity])"
    before = plot(page, "infidelity").evaluate(curves)
    slider(page, "pulse.omega0_mhz").press("PageUp")
    wait_until_shown(page, "pulse.omega0_mhz=")
    wait_until_finished(page)
    stepped = plot(page, "infidelity").evaluate(curves)
    visit(page, page.url)
    plot(page, "infidelity").wait_for()
    wait_until_finished(page)
    assert before != stepped == plot(page, "infidelity").evaluate(curves)
