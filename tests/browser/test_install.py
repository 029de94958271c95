"""The wheel, installed outside the checkout."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser import browsing
from tests.support import HANG_GUARD_S, ROOT, serving

COMPILE_GUARD_MS = 6 * 1000 * HANG_GUARD_S  # the one wait in the tests that includes a whole compile
# The server's sitecustomize.py. It holds the compiler back, so the page's message stays until the test has seen it.
HOLD_THE_COMPILER = """
import os, time
from numba.core import event

class Hold(event.Listener):
    def on_start(self, _):
        while not os.path.exists(os.path.expanduser("~/may_compile")):
            time.sleep(0.05)

    def on_end(self, _):
        pass

event.register("numba:compile", Hold())
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    for command in (
        ["build", "--wheel", "--no-isolation", "--outdir", folder, ROOT],
        [
            "pip",
            "install",
            "--no-deps",
            "--no-index",
            "--no-compile",
            "--find-links",
            folder,
            "--target",
            folder / "site",
            "cztqd",
        ],
    ):
        subprocess.run([sys.executable, "-m", *map(str, command)], check=True, capture_output=True, cwd=folder)
    return folder / "site"


def test_the_installed_command_serves_every_page_from_a_read_only_folder(site, page, tmp_path):
    # A file in the place of __pycache__ keeps even root from writing there.
    (site / "cztqd_core/engine/fast/__pycache__").touch()
    (site / "sitecustomize.py").write_text(HOLD_THE_COMPILER)
    env = {"PYTHONPATH": str(site), "HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    with serving([sys.executable, str(site / "bin/cztqd"), "--headless", "--port"], tmp_path, env) as (url, _):
        page.goto(url)
        expect(page.get_by_text("Compiling the dipole solver")).to_be_visible()
        (tmp_path / "may_compile").touch()
        browsing.tile(page, "intrinsic").wait_for(timeout=COMPILE_GUARD_MS)
        expect(browsing.tile(page, "intrinsic")).to_have_text("2.5×10⁻⁵")
        browsing.plot(page, "pulses").wait_for()
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)  # so the packaged settings were read
        for script in (ROOT / "pages").glob("[a-z]*.py"):
            browsing.visit(page, f"{url}/{script.stem}?noise.shots=0")
            expect(page.get_by_test_id("stException")).to_have_count(0)
    assert list(tmp_path.rglob("kernels.solve*.nbc")), "the kernels were not cached in the user's folder"
