import re

from playwright.sync_api import expect

from cztqd_core.base.numbers import error_text
from tests.browser import browsing
from tests.readers.waveforms.samples import CLEAN, FORMS, figures, with_row


def test_hardware_reaches_the_explorer_and_charts_download(page, server):
    browsing.visit(page, f"{server}/lab?section=hardware")
    browsing.type_value(page, "hardware.sample_rate_gsps", 0.001)
    expect(page.get_by_text("cannot be 0.001 for this gate")).to_be_visible()
    browsing.type_value(page, "hardware.rise_time_ns", 5)
    expect(page.locator('[data-chart="delivered"]')).to_contain_text("Asked for")
    page.get_by_role("link", name="Explorer").click()
    expect(page.locator('[data-chart="pulses"]')).to_contain_text("Delivered")
    for kind, start in (("SVG", b"<svg"), ("PNG", b"\x89PNG"), ("CSV", '\ufeff"series"'.encode())):
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download the populations chart as {kind}").click()
        assert download.value.path().read_bytes().startswith(start)
    assert '"P_11 both in |1⟩ P_11","Time (µs)",0,"Population",1' in download.value.path().read_text(
        encoding="utf-8-sig"
    )


def test_cross_check_and_downloads(page, server):
    page.goto(f"{server}/lab?section=export&atoms.blockade_mhz=300")
    with page.expect_download() as download:
        page.get_by_role("button", name="Waveform", exact=False).last.click()
    assert download.value.path().read_text().startswith("time_ns,omega_mhz,detuning_mhz,phase_rad\n0,")
    page.get_by_role("button", name="Cross-check in QuTiP").click()
    expect(page.get_by_text("Time to solve")).to_be_visible()
    differences = page.locator(".cz-table td:last-child").all_inner_texts()[:-1]
    assert 0 < max(map(float, differences)) < 1e-5


def test_upload(page, server):
    def upload(content):
        file = {"name": "<b>w</b>.csv", "mimeType": "text/csv", "buffer": content}
        page.locator('.st-key-waveform_file input[type="file"]').set_input_files(file)

    page.goto(f"{server}/lab?section=waveform&noise.shots=8")
    upload(FORMS["cp1252"])
    expect(page.get_by_text("241 rows, separated by semicolons, with decimal commas")).to_be_visible()
    expect(browsing.tile(page, "intrinsic")).to_have_text(error_text(1 - figures(CLEAN)[1]))
    for chart in ("pulses", "budget", "drift", "temperature"):
        expect(browsing.plot(page, chart)).to_be_visible()
    upload(with_row(12, "5,<img src=x>,1,0").encode())
    expect(page.get_by_text("row 12, column 'omega_mhz': '<img src=x>'")).to_be_visible()
    expect(browsing.tile(page, "time")).to_have_text("0.12")


def test_a_bare_table_is_named_in_menus_and_a_trace_stands_in(page, server):
    def upload(text):
        file = {"name": "w.txt", "mimeType": "text/plain", "buffer": text.encode()}
        page.locator('.st-key-waveform_file input[type="file"]').set_input_files(file)

    page.goto(f"{server}/lab?section=waveform&noise.shots=0&protocol=levine-pichler")
    upload("0 10 0\n40 10 0\n80 10 0\n")
    expect(browsing.plot(page, "columns")).to_be_visible()
    for key, choice in {"unit-0": "ns", "quantity-1": "omega", "unit-1": "mhz", "quantity-2": "-"}.items():
        page.locator(f'[data-key="{key}"] select').select_option(choice)
    expect(browsing.tile(page, "time")).to_have_text("0.08")

    upload("Time (ns),CH1 (V)\n" + "".join(f"{time},{0.02 + 0.5 * (50 <= time < 105)}\n" for time in range(200)))
    expect(page.locator('[data-tile="wide-measured"]')).to_contain_text(re.compile(r"F = (1\.000|0\.999[5-9])"))
    for chart in ("measured", "trace-root"):
        expect(browsing.plot(page, chart)).to_be_visible()
