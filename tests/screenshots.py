"""The pictures of the README and the guides. `make screenshots` takes them by following each guide's steps."""

import io

from PIL import Image
from playwright.sync_api import sync_playwright

from tests import support
from tests.browser import browsing

FOLDER = support.ROOT / "docs" / "guides" / "images"
_SETTLING_MS = 1500  # for the request that an edit starts, and for the last redraw


def settle(page):
    for _ in range(2):
        page.wait_for_timeout(_SETTLING_MS)
        browsing.wait_until_finished(page)


def save(page, name):
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    settle(page)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(
        FOLDER / f"{name}.png", optimize=True
    )
    print(name, flush=True)


def follow(page, link):
    page.get_by_role("link", name=link).click()
    settle(page)


def explore_a_pulse(page, url):
    browsing.visit(page, url)
    save(page, "explorer")
    page.get_by_text("The same speed without TQD").click()
    save(page, "without-tqd")
    page.get_by_role("button", name="Undo").click()
    settle(page)
    page.get_by_role("button", name="Pin", exact=True).click()
    settle(page)
    browsing.type_value(page, "pulse.duration_us", 0.055)
    save(page, "pinned")
    follow(page, "Errors")
    save(page, "budget")


def teach_a_class(page, url):
    browsing.visit(page, f"{url}/learn?lesson=constrained&experiment=inner_pi-0.42~outer_pi-1.5")
    save(page, "lesson")


def take_a_lab_to_a_waveform(page, url):
    browsing.visit(page, f"{url}/lab?section=apparatus")
    page.locator('[data-key="lab.atom"] select').select_option("rb87")
    for key, value in {"lab.n": 60, "atoms.distance_um": 3, "lab.field_gauss": 20, "noise.temperature_uk": 15}.items():
        settle(page)
        browsing.type_value(page, key, value)
    save(page, "apparatus")
    follow(page, "Next: your modulator")
    browsing.type_value(page, "hardware.rise_time_ns", 15)
    save(page, "hardware")
    follow(page, "Next:")
    save(page, "compare")
    follow(page, "Next: design")
    page.get_by_role("button", name="Design the pulse").click()
    page.get_by_role("button", name="Use this gate").wait_for()
    save(page, "design")
    page.get_by_role("button", name="Use this gate").click()
    follow(page, "Next: export")
    save(page, "export")


if __name__ == "__main__":
    with support.serving() as (address, _), sync_playwright() as playwright, support.launch(playwright) as browser:
        for guide in (explore_a_pulse, teach_a_class, take_a_lab_to_a_waveform):
            with browser.new_page(viewport={"width": 1280, "height": 720}) as tab:
                tab.set_default_timeout(1000 * support.HANG_GUARD_S)
                guide(tab, address)
