import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.browser import browsing

CHART, FEW_SHOTS = ".js-plotly-plot", "noise.shots=2&noise.sampling=random"
# Every page and each kind of section, with something that shows that its content has arrived.
PLACES = {
    "?noise.shots=0": CHART,
    "learn?lesson=glossary": ".cz-table",
    "learn?lesson=none": CHART,  # the first lesson, under an error
    "paper?section=model": ".cz-table",
    "paper?section=search": ".cz-tile",
    f"errors?{FEW_SHOTS}": CHART,
    f"errors?section=laser&laser.servo_bump_hz2_per_hz=1000&{FEW_SHOTS}": CHART,
    f"compare?{FEW_SHOTS}": CHART,
    f"tune?{FEW_SHOTS}": CHART,
    f"lab?section=hardware&{FEW_SHOTS}": CHART,
    f"lab?section=apparatus&{FEW_SHOTS}": CHART,
    "lab?section=export": "text=Cross-check in QuTiP",
    "lab?section=experiments&experiment=lab-sr": ".cz-table",
    "lab?section=waveform": ".st-key-waveform_file",
}
# Plotly's drawings are left out: they are slow to check, and each is one labelled image to a screen reader.
SERIOUS_FINDINGS = """async (rules) => {
  const options = { resultTypes: ["violations"], ...(rules && { runOnly: rules }) };
  const { violations } = await axe.run({ exclude: ".main-svg" }, options);
  return violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`));
}"""


def settle(page):
    page.wait_for_function("""() => document.querySelector("[data-test-script-state=notRunning]")
        && !document.querySelector("[data-pending=true], [data-testid=stSkeleton], .cz-charts:empty")
        && !document.getAnimations().length""")


@pytest.mark.parametrize("place", PLACES)
def test_axe_finds_nothing_serious(page, server, place):
    page.goto(f"{server}/{place}")
    page.locator(PLACES[place]).first.wait_for()
    settle(page)
    page.evaluate(AXE_SCRIPT)
    findings = page.evaluate(SERIOUS_FINDINGS)

    page.emulate_media(color_scheme="dark")  # which changes nothing but the colours
    expect(page.locator(".stApp")).to_have_css("color-scheme", "dark")
    expect(page.locator(".cz-display:not(.dark), .cz-controls:not(.dark)")).to_have_count(0)
    settle(page)
    findings += page.evaluate(SERIOUS_FINDINGS, ["color-contrast", "link-in-text-block"])
    assert not findings, "\n".join(findings)


def test_a_tiles_help_opens_by_keyboard_and_follows_the_values(page, server):
    browsing.visit(page, f"{server}/?noise.shots=0")
    page.get_by_role("button", name="Is it a CZ gate?").press("Enter")
    explanation = page.locator('[data-tile="wide-conditions"] .cz-help')
    expect(explanation).to_contain_text("✓ The entangling phase")
    browsing.type_value(page, "atoms.blockade_mhz", 1)
    expect(explanation).to_contain_text("✗ The entangling phase")
    expect(explanation).to_be_visible()
    page.keyboard.press("Escape")
    expect(explanation).to_be_hidden()


def test_a_phone_shows_all_of_compares_table(page, server):
    page.set_viewport_size({"width": 390, "height": 800})
    browsing.visit(page, f"{server}/compare?noise.shots=2&noise.sampling=random")
    table = page.locator(".cz-table").first
    expect(table.locator("td").get_by_text("Realistic Bell error").first).to_be_visible()
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")
