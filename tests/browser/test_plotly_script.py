import os

import pytest
from playwright.sync_api import expect

from cztqd_core.views.figures import wire
from tests import support
from tests.browser.browsing import plot, visit


@pytest.mark.slow
@pytest.mark.parametrize("failure", [{"status": 404}, {"body": "", "content_type": "text/javascript"}])
def test_a_message_stands_in_for_the_charts_until_the_script_loads(page, server, failure):
    page.route("**/plotly.min.js", lambda route: route.fulfill(**failure))
    visit(page, f"{server}/?noise.shots=0")
    message = page.get_by_text("The charts cannot be drawn")
    expect(message.first).to_be_visible()
    page.unroute("**/plotly.min.js")
    expect(plot(page, "pulses")).to_be_visible()
    expect(message).to_have_count(0)


@pytest.mark.slow
def test_charts_appear_when_the_installed_files_are_symbolic_links(page, tmp_path):
    installed, linked = wire.plotly_folder().parent, tmp_path / "plotly"
    (linked / "package_data").mkdir(parents=True)
    for path in [*installed.iterdir(), *wire.plotly_folder().iterdir()]:
        if path != wire.plotly_folder():
            (linked / path.relative_to(installed)).symlink_to(path)
    search_path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    with support.serving(env={"PYTHONPATH": search_path, "TMPDIR": str(tmp_path)}) as (url, _):
        visit(page, f"{url}/?noise.shots=0")
        expect(plot(page, "pulses")).to_be_visible()
    assert list(tmp_path.glob("cztqd-*/plotly.min.js"))
