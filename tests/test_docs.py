import doctest
import re

import pytest

import cztqd_core
from tests import doc_tables
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def test_the_key_table_is_current():
    stored = doc_tables.BLOCK.search((ROOT / "docs/scenario.md").read_text(encoding="utf-8"))[0]
    assert stored == doc_tables.scenario_table(), "run make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^):#]+)\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_are_named_exist(page):
    folders = [ROOT / name for name in ("cztqd_core", "pages", "tests")]
    files = [path.as_posix() for folder in folders for path in folder.rglob("*.*")] + ["/app.py"]
    named = re.findall(r"(?<![\w/.])[a-z_]+(?:/\w+)+\.(?:py|js)\b", page.read_text(encoding="utf-8"))
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in files)] == []


def test_the_examples_run():
    failed, attempted = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert (failed, attempted) == (0, 7)


def test_every_public_name_and_figure_is_described():
    names = {*cztqd_core.__all__, *cztqd_core.simulate(cztqd_core.Scenario()).summary()} - {"__version__"}
    assert {name for name in names if f"`{name}" not in MANUAL} == set()
