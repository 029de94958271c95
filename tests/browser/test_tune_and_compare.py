from playwright.sync_api import expect

from tests.browser import browsing


def test_pin_then_tune_stop_and_apply(page, server):
    browsing.visit(page, server)
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(page.locator('[data-chart="phase"]')).to_contain_text("Pinned")
    page.get_by_role("link", name="Tune").click()
    page.get_by_text("Tune this gate's settings").click()
    page.get_by_role("button", name="Tune the gate").click()
    expect(page.get_by_text("The best gate so far")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("that the search never used")).to_be_visible()
    page.wait_for_url("**found.pulse.width**")
    page.reload()
    page.get_by_role("button", name="Use this gate").click()
    expect(page.get_by_text("This is now your gate")).to_be_visible()
    page.get_by_role("link", name="Explorer").click()
    expect(browsing.field(page, "pulse.width")).not_to_have_value("0.266")
    page.get_by_role("link", name="Compare").click()
    page.get_by_text("Against a pinned gate").click()
    expect(page.get_by_text("Pinned: cTQD, one photon: T = 0.03 µs")).to_be_visible()
    expect(page.locator('[data-chart="pulses"]')).to_contain_text("Pinned")
