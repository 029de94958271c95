import html
import re

from playwright.sync_api import expect

from cztqd_core import Scenario, export
from cztqd_core.published.paper.report import all_exhibits
from cztqd_core.scenario import files
from tests.support import with_hardware


def test_the_report_opens_offline_and_holds_its_scenario(page, tmp_path):
    scenario = with_hardware(4, **{"noise.shots": 30, "noise.seed": 7})
    text = export(scenario, to="html").text
    stored = html.unescape(re.search(r"<pre>(.*?)</pre>", text, re.DOTALL)[1])
    assert Scenario.from_dict(files.parse(stored.encode())) == scenario
    (tmp_path / "report.html").write_text(text, encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(page.get_by_text("The realistic figures come from random shots (30 shots, seed 7)")).to_be_visible()


def test_the_report_draws_offline(reproduced, page):
    page.goto((reproduced[1] / "index.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(sum(len(make().figures) for make in all_exhibits()))
