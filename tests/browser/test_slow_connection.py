"""Using the dashboard while messages are still on their way to the server."""

import contextlib

import pytest
from playwright.sync_api import expect

from tests.browser import browsing

HOLD_BACK = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  if (window.held) window.held.push(send.bind(this, message.slice()));
  else send.call(this, message);
};
"""
RELEASE = """async (gapMs) => {
  while (held.length) {
    held.shift()();
    if (gapMs) await new Promise((resolve) => setTimeout(resolve, gapMs));
  }
  window.held = null;
}"""
NEXT_POLL_MS = 2300  # a page that is waiting for results has asked again by then
LONG_JOB = "excitation=quadrupole&noise.shots=400"


@pytest.fixture
def stalled(page):
    """Inside `with stalled():` nothing reaches the server. Afterwards all of it arrives, in order."""
    page.add_init_script(HOLD_BACK)

    @contextlib.contextmanager
    def stall(gap_ms=0, then_wait_ms=0):
        page.evaluate("window.held = []")
        yield
        page.wait_for_timeout(then_wait_ms)
        page.evaluate(RELEASE, gap_ms)

    return stall


def assert_explorer_answers(page):
    expect(browsing.plot(page, "populations")).to_be_visible()
    browsing.type_value(page, "pulse.duration_us", 0.05)
    expect(browsing.tile(page, "time")).to_contain_text("0.2")


@pytest.mark.parametrize("way", ["link", "back"])
def test_leaving_a_page_that_is_waiting_for_results(page, server, stalled, way):
    browsing.visit(page, f"{server}/?{LONG_JOB}")
    page.get_by_role("link", name="Errors").click()
    expect(page.get_by_text("What limits this gate?")).to_be_visible()
    page.locator("[data-pending=true]").first.wait_for(state="attached")
    with stalled(then_wait_ms=NEXT_POLL_MS):
        if way == "link":
            page.get_by_role("link", name="Explorer").click()
        else:
            page.evaluate("history.back()")
    assert_explorer_answers(page)


def test_a_button_pressed_on_the_page_being_left(page, server, stalled):
    browsing.visit(page, f"{server}/tune")
    with stalled(gap_ms=20):
        page.get_by_role("link", name="Explorer").click()
        page.wait_for_function("held.length")
        page.get_by_role("button", name="Design the pulse").click()
        page.wait_for_function("held.length > 1")
    assert_explorer_answers(page)


def test_a_link_to_the_present_page_leaves_it_working(page, server, stalled):
    browsing.visit(page, f"{server}/?{LONG_JOB}")
    with stalled(then_wait_ms=300):
        page.get_by_role("link", name="Explorer").click()
    assert_explorer_answers(page)


@pytest.mark.parametrize(("role", "name"), [("link", "Errors"), ("radio", "Export and check")])
def test_values_typed_just_before_leaving_are_kept(page, server, stalled, role, name):
    browsing.visit(page, f"{server}/lab?section=apparatus&noise.shots=0")
    browsing.wait_until_finished(page)
    with stalled(then_wait_ms=300):
        browsing.type_value(page, "noise.temperature_uk", 87)
        browsing.field(page, "atoms.rydberg_lifetime_us").fill("150")
        page.get_by_role(role, name=name).click()
    expect(browsing.field(page, "noise.temperature_uk")).to_have_count(0)
    page.wait_for_url(lambda url: "temperature_uk=87" in url and "rydberg_lifetime_us=150" in url)


def test_coming_back_to_a_lesson_whose_charts_the_browser_has_forgotten(page, server, stalled):
    browsing.visit(page, f"{server}/learn")
    browsing.wait_until_finished(page)
    tabs = page.get_by_test_id("stButtonGroup").get_by_role("radio")
    with stalled(gap_ms=700):
        for index in (1, 2, 3, 1, 0):
            tabs.nth(index).click()
            expect(tabs.nth(index)).to_be_checked()
    tabs.last.click()
    expect(page.get_by_role("heading", name="Glossary")).to_be_visible()


def test_the_address_matches_the_page_when_back_crosses_an_edit(page, server, stalled):
    browsing.visit(page, f"{server}/?noise.shots=0")
    for width in (0.4, 0.3, 0.35):  # all solved beforehand, so that no later poll puts the address right
        browsing.type_value(page, "pulse.width", width)
        browsing.wait_until_shown(page, f"width={width}&")
        browsing.wait_until_finished(page)
    with stalled(gap_ms=700):
        browsing.type_value(page, "pulse.width", 0.4)
        page.wait_for_function("held.length")
        page.evaluate("history.back()")
        page.wait_for_function("held.length > 1")
    expect(browsing.field(page, "pulse.width")).to_have_value("0.3")
    expect(page).to_have_url(f"{server}/?format=1&pulse.width=0.3&noise.shots=0")


def test_edits_that_are_sent_again_count_once_and_keep_their_order(page, server, stalled):
    browsing.visit(page, f"{server}/?noise.shots=0")
    browsing.wait_until_finished(page)
    with stalled(gap_ms=700):
        page.get_by_role("button", name="Pin", exact=True).click()
        browsing.type_value(page, "pulse.width", 0.3)
        page.get_by_role("button", name="Reset", exact=True).click()
        browsing.type_value(page, "pulse.width", 0.4)
        page.wait_for_function("held.length > 1")
        browsing.type_value(page, "pulse.width", 0.5)
        page.keyboard.press("Control+z")
    pin = "pin.format=1&pin.noise.shots=0"
    expect(page).to_have_url(f"{server}/?format=1&pulse.width=0.4&noise.sampling=converged&{pin}")
    browsing.wait_until_shown(page, "width=0.4")
    expect(page.get_by_role("button", name="Unpin")).to_be_visible()


def test_a_held_click_on_a_link_that_is_redrawn_keeps_the_session(page, server, stalled):
    browsing.visit(page, f"{server}/?noise.shots=0")
    page.get_by_role("button", name="Pin", exact=True).click()
    with stalled():
        browsing.type_value(page, "pulse.width", 0.3)
        page.get_by_role("link", name="Lab").click()
        page.get_by_role("link", name="Lab").evaluate("link => link.remove()")
    browsing.wait_until_shown(page, "width=0.3")
    page.get_by_role("link", name="Compare").click()
    page.get_by_text("Against a pinned gate").click()
    expect(page.get_by_text("Pinned: cTQD")).to_be_visible()
