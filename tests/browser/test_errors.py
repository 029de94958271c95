import numpy as np
from playwright.sync_api import expect

from tests.browser import browsing
from tests.support import LAB_FILES

FEW_SHOTS = "noise.shots=2&noise.sampling=random"


def upload(page, content):
    file = {"name": "laser.csv", "mimeType": "text/csv", "buffer": content.encode()}
    page.locator('.st-key-spectrum_file input[type="file"]').set_input_files(file)


def test_a_spectrum_is_asked_about_kept_linked_and_removed(page, server):
    browsing.visit(page, f"{server}/errors?section=laser&{FEW_SHOTS}")
    noise = np.random.default_rng(0).exponential(500, 5000)
    upload(page, "\n".join(f"{10 * row};{value:.3f}".replace(".", ",") for row, value in enumerate(noise)))
    use = page.get_by_role("button", name="Use this spectrum")
    for answer in ("kHz", "dB/Hz: Intensity noise (RIN)"):
        page.get_by_text(answer, exact=True).click()
        expect(use).to_be_disabled()
    page.get_by_text("Two-sided").click()
    use.click()
    expect(page.get_by_text("far more noise than a laser has")).to_be_visible()
    page.get_by_text("Hz²/Hz: Frequency noise").click()
    use.click()
    expect(page.get_by_text("5000, separated by semicolons, with decimal commas")).to_be_visible()
    finding = page.locator(".cz-notes .finding")
    expect(finding).to_contain_text("Frequency noise costs")
    cost = finding.inner_text()

    page.get_by_role("link", name="Explorer").click()
    expect(browsing.plot(page, "pulses")).to_be_visible()
    page.get_by_role("link", name="Errors").click()
    expect(page.locator('[data-chart="budget"]')).to_contain_text("requency noise")
    browsing.visit(page, f"{page.url}&section=laser")  # a new session, with nothing but the link
    expect(finding).to_have_text(cost)
    page.get_by_role("button", name="Remove the measured frequency noise").click()
    expect(finding).to_contain_text("No laser noise is set")


def test_a_beat_note_is_asked_about_and_its_carrier_shown(page, server):
    browsing.visit(page, f"{server}/errors?section=laser&{FEW_SHOTS}")
    upload(page, (LAB_FILES / "beat_note.csv").read_text())
    for answer in ("Hz", "dBm: An analyser's trace", "A beat note: frequency noise", "Half: the two lasers are alike"):
        page.get_by_text(answer, exact=True).click()
    page.get_by_label("Resolution bandwidth (Hz)").fill("1000")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Use this spectrum").click()
    expect(page.locator('[data-chart="beat-note"]')).to_contain_text("The carrier was found at 80 MHz")
    expect(page.locator('[data-chart="frequency-noise"]')).to_contain_text("Measured: 14 kHz rms")


def test_the_budget_in_either_measure(page, server):
    browsing.visit(page, f"{server}/errors?{FEW_SHOTS}")
    expect(page.locator('[data-chart="budget"]')).to_contain_text("Bell fidelity lost")
    page.get_by_role("button", name="Bell error").click()
    page.get_by_text("Average gate error", exact=True).last.click()
    expect(page.locator('[data-chart="budget"]')).to_contain_text("Average gate fidelity lost")
