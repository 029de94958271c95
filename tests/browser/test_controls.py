"""The Explorer's side panel and introduction, by mouse, keyboard and touch."""

import re

import pytest
from playwright.sync_api import expect

from tests import support
from tests.browser.browsing import field, plot, slider, type_value, visit, wait_until_shown

WIDTH = "pulse.width"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def wait_until_answered(page):
    page.wait_for_function("document.querySelector('.cz-controls').outbox.isIdle")


@pytest.mark.slow
def test_a_drag_that_pauses_is_one_step_for_undo_and_for_back(page, server):
    start = f"{server}/?format=1&noise.shots=0"
    visit(page, start)
    entries = page.evaluate("history.length")
    track = slider(page, WIDTH).bounding_box()
    page.mouse.move(track["x"] + track["width"] * 0.3, track["y"] + 10)
    page.mouse.down()
    for share in (0.4, 0.5):
        page.mouse.move(track["x"] + track["width"] * share, track["y"] + 10, steps=3)
        page.wait_for_function("!document.querySelector('.cz-controls').outbox.isMoving")
        wait_until_answered(page)
    page.mouse.up()
    dragged = field(page, WIDTH).input_value()
    expect(page).to_have_url(re.compile(f"width={dragged}&"))
    assert page.evaluate("history.length") == entries + 1

    for keys, value in [
        ("Control+z", "0.266"),
        ("Control+y", dragged),
        ("Meta+z", "0.266"),
        ("Control+Shift+Z", dragged),
    ]:
        page.keyboard.press(keys)
        expect(field(page, WIDTH)).to_have_value(value)

    field(page, WIDTH).press_sequentially("1")
    page.keyboard.press("Control+z")  # the field's own
    wait_until_answered(page)
    expect(field(page, WIDTH)).to_have_value(dragged)
    type_value(page, WIDTH, 0.3)
    page.keyboard.press("Control+z")
    button(page, "Undo").click()
    expect(page).to_have_url(start)
    expect(button(page, "Undo")).to_be_disabled()


@pytest.mark.slow
def test_the_keyboard_keeps_its_place_and_the_pin_survives_a_reload(page, server):
    visit(page, f"{server}/?noise.shots=0")
    button(page, "Pin").press("Enter")
    expect(button(page, "Unpin")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Pin keeps this gate")).to_be_visible()
    button(page, "Two photons").press("Enter")
    wait_until_shown(page, "quadrupole")
    expect(button(page, "Two photons")).to_be_focused()
    expect(page).to_have_url(re.compile(r"quadrupole.*&pin\.format=1"))
    page.reload()
    expect(button(page, "Unpin")).to_be_visible()


@pytest.mark.slow
def test_the_introduction_and_four_charts_fit_a_projector(page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    visit(page, server)
    experiment = page.get_by_role("button", name="The same speed without TQD")
    experiment.click()
    expect(experiment).to_have_attribute("aria-pressed", "true")
    wait_until_shown(page, "protocol=adiabatic")
    box = page.locator('[data-chart="infidelity"]').bounding_box()
    assert box["y"] + box["height"] <= 720
    page.get_by_role("link", name="See how it works").click()
    expect(page).to_have_url(re.compile(r"/learn\?.*protocol=adiabatic"))


@pytest.mark.slow
def test_a_swipe_on_a_slider_scrolls_if_vertical_and_slides_if_sideways(playwright, server):
    with support.launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
        visit(page, f"{server}/?noise.shots=0")
        plot(page, "pulses").wait_for()
        touch, key = page.context.new_cdp_session(page), "pulse.omega0_mhz"

        def swipe(across, down):
            box = slider(page, key).bounding_box()
            x, y = box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2
            for step in range(9):
                point = {"x": x + across * step / 8, "y": y + down * step / 8}
                kind = "touchMove" if step else "touchStart"
                touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
            touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

        swipe(across=-100, down=3)
        expect(page).to_have_url(re.compile(r"omega0_mhz=4\d"))
        before = field(page, key).input_value(), slider(page, key).input_value()
        swipe(across=4, down=-80)
        page.wait_for_function("document.querySelector('.cz-controls').scrollTop > 20")
        assert (field(page, key).input_value(), slider(page, key).input_value()) == before
