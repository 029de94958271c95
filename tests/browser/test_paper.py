from playwright.sync_api import expect

from tests.browser import browsing


def test_a_search_can_be_stopped_and_opened_in_the_explorer(page, server):
    browsing.visit(page, f"{server}/paper?section=search")
    page.get_by_role("button", name="Quadrupole", exact=True).click()
    expect(page.get_by_text("Blue width")).to_be_visible()
    page.get_by_role("button", name="Run the search").click()
    expect(page.get_by_text("best pulse so far")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Run the search")).to_be_enabled()
    error = page.get_by_text("best pulse so far").inner_text().split("error of ")[1].split(",")[0]
    page.get_by_role("link", name="Open in Explorer").click()
    expect(browsing.tile(page, "intrinsic")).to_have_text(error)


def test_the_scenario_survives_a_change_of_page(page, server):
    browsing.visit(page, server)
    browsing.type_value(page, "pulse.width", 0.31)
    browsing.wait_until_shown(page, "pulse.width=0.31")
    page.get_by_role("link", name="Paper").click()
    page.wait_for_url("**/paper?*pulse.width=0.31*")
    page.reload()
    page.get_by_role("link", name="Explorer").click()
    expect(browsing.field(page, "pulse.width")).to_have_value("0.31")
