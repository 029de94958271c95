import re

import numpy as np
from playwright.sync_api import expect

from cztqd_core import Scenario
from tests import support
from tests.browser.browsing import (
    chart_data,
    field,
    plot,
    slider,
    tile,
    type_value,
    visit,
    wait_until_finished,
    wait_until_shown,
)

CHARTS = ("pulses", "populations", "phase", "infidelity")


def test_a_slider_changes_every_chart_and_the_link(page, server):
    visit(page, server)
    before = [chart_data(page, name) for name in CHARTS]
    box = plot(page, "infidelity").bounding_box()
    assert box["y"] + box["height"] < 900
    page.get_by_role("slider", name="Rabi frequency Ω₀ (MHz)").press("ArrowRight")
    wait_until_shown(page, "pulse.omega0_mhz=25.45")
    assert all(chart_data(page, name) != old for name, old in zip(CHARTS, before, strict=True))
    expect(page).to_have_url(re.compile(r"pulse\.omega0_mhz=25\.45"))
    page.reload()
    expect(field(page, "pulse.omega0_mhz")).to_have_value("25.45")


def test_charts_follow_a_drag_and_keep_zoom_and_hidden_traces(page, server):
    visit(page, server)
    box = plot(page, "populations").bounding_box()
    page.mouse.move(box["x"] + 150, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 102, steps=4)
    page.mouse.up()
    page.locator('[data-chart="populations"] .cz-legend button').first.click()
    state = "plot => [plot._fullLayout.xaxis.range, plot.data.map(trace => trace.visible)]"
    zoomed = plot(page, "populations").evaluate(state)
    assert zoomed[0][0] > 0
    assert zoomed[1][1] is False

    track = slider(page, "pulse.duration_us").bounding_box()
    page.mouse.move(track["x"] + track["width"] * 0.27, track["y"] + 10)
    page.mouse.down()
    for share in (0.2, 0.35, 0.4):  # the button stays down; the first of these raises a warning
        page.mouse.move(track["x"] + track["width"] * share, track["y"] + 10, steps=5)
        shown = f"pulse.duration_us={field(page, 'pulse.duration_us').input_value()}"
        expect(page.locator(".cz-display").first).to_have_attribute("data-shows", re.compile(re.escape(shown)))
        assert plot(page, "populations").bounding_box() == box
    page.mouse.up()
    wait_until_shown(page, shown)
    assert plot(page, "populations").evaluate(state) == zoomed

    page.mouse.dblclick(box["x"] + 200, box["y"] + 100)
    page.wait_for_function(
        "plot => plot._fullLayout.xaxis.range[0] === 0", arg=plot(page, "populations").element_handle()
    )


def test_moved_points_are_drawn_as_on_a_fresh_page(page, server):
    def drawn():
        wait_until_finished(page)
        shape = "node => ['d', 'x', 'y', 'transform'].map(name => node.getAttribute(name)) + node.textContent"
        return page.locator(".cz-plot .trace :is(path, text)").evaluate_all(f"nodes => nodes.map({shape})")

    visit(page, f"{server}/?noise.shots=4")
    plot(page, "pulses").wait_for()
    first = drawn()
    plot(page, "pulses").evaluate("plot => void plot.on('plotly_react', () => window.hasRedrawnAll = true)")
    for width in (0.25, 0.28, 0.27):  # the phase labels change, and so do the gaps in the phase
        type_value(page, "pulse.width", width)
    wait_until_shown(page, "pulse.width=0.27")
    moved = drawn()
    assert not page.evaluate("window.hasRedrawnAll")
    assert moved != first
    expect(page).to_have_url(re.compile(r"pulse\.width=0\.27"))
    page.reload()
    plot(page, "pulses").wait_for()
    assert drawn() == moved


def test_the_final_phase_is_marked_when_its_time_rounds_up_in_single_precision(page, server):
    assert float(np.float32(4 * 0.0344)) > 4 * 0.0344
    visit(page, f"{server}/?noise.shots=0&pulse.duration_us=0.0344")
    expect(plot(page, "phase").locator(".point")).to_be_visible()


def test_a_bad_value_is_explained_as_text_and_changes_nothing(page, server):
    visit(page, server)
    type_value(page, "pulse.width", "<b>nan</b>")
    expect(page.locator('[data-key="pulse.width"] [role="alert"]')).to_contain_text("Width τ cannot be '<b>nan</b>'")
    expect(field(page, "pulse.width")).to_have_value("0.266")
    type_value(page, "atoms.blockade_mhz", 0)
    expect(page.locator(".cz-notes")).to_contain_text("Weak blockade")


def test_presets_switches_and_reset(page, server):
    visit(page, server)
    page.get_by_label("Preset").select_option("ctqd-dipole")
    expect(tile(page, "intrinsic")).to_have_text("1.1×10⁻³")
    page.get_by_role("combobox", name="Protocol").select_option("adiabatic")
    expect(tile(page, "time")).to_have_text("0.48")
    page.get_by_role("button", name="One pulse").click()
    expect(page.locator('[data-chart="populations"]')).to_contain_text("TQD pulse: dashed")
    page.get_by_role("button", name="Two photons").click()
    expect(tile(page, "intrinsic")).to_have_text("0.058")
    page.get_by_role("button", name="Reset", exact=True).click()
    expect(tile(page, "intrinsic")).to_have_text("2.5×10⁻⁵")


def test_saving_and_loading(page, server):
    visit(page, server)
    type_value(page, "pulse.width", 0.3)
    wait_until_shown(page, "pulse.width=0.3")
    page.get_by_role("button", name="Save / load").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as TOML").click()
    assert Scenario.load(download.value.path()) == Scenario({"pulse.width": 0.3, "noise.sampling": "converged"})

    def upload(content):
        page.locator('input[type="file"]').set_input_files(
            {"name": "s.toml", "mimeType": "text/plain", "buffer": content}
        )

    upload(b"[pulse]\nwdth = 1")
    expect(page.get_by_text("did you mean pulse.width?")).to_be_visible()
    expect(field(page, "pulse.width")).to_have_value("0.3")
    upload("[pulse]\r\nduration_us = 0.05".encode("utf-16"))
    expect(tile(page, "time")).to_have_text("0.2")


def test_charts_appear_after_a_failed_download_of_plotly(page, server):
    page.route("**/plotly.min.js", lambda route: route.abort(), times=1)
    visit(page, server)
    expect(plot(page, "pulses")).to_be_visible()


def test_touch_on_a_phone(playwright, server):
    with support.launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
        visit(page, server)
        plot(page, "pulses").wait_for()
        slider(page, "pulse.duration_us").tap()
        expect(tile(page, "time")).not_to_have_text("0.12")
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= 390
        for button in page.locator(".cz-experiments button").all():
            box = button.bounding_box()
            assert 0 < box["x"] < box["x"] + box["width"] <= 390


def test_back_undoes_one_move_with_each_press(page, server):
    visit(page, f"{server}/?noise.shots=0")
    for width in (0.3, 0.31, 0.32):
        type_value(page, "pulse.width", width)
        expect(page).to_have_url(re.compile(f"width={width}"))
    for width in ("0.31", "0.3", "0.266"):
        page.go_back()
        expect(field(page, "pulse.width")).to_have_value(width)
        wait_until_finished(page)
    page.go_forward()
    expect(field(page, "pulse.width")).to_have_value("0.3")
