import doctest
import re

import nbformat
import pytest
from nbclient import NotebookClient

import cztqd_core
from cztqd_core.lessons.course import LESSONS
from tests import doc_tables
from tests.lessons.solutions import SOLUTIONS
from tests.support import HANG_GUARD_S, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def test_the_key_table_is_current():
    stored = doc_tables.BLOCK.search((ROOT / "docs/scenario.md").read_text(encoding="utf-8"))[0]
    assert stored == doc_tables.scenario_table(), "run make docs"


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.+)$", page.read_text(encoding="utf-8"))
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for target, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        if not path.exists() or (anchor and anchor not in anchors_of(path)):
            broken.append((target, anchor))
    assert broken == []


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


def test_each_picture_is_shown_and_is_made_by_the_script():
    shown = {name for page in PAGES for name in re.findall(r"images/([\w-]+)\.png", page.read_text(encoding="utf-8"))}
    made = re.findall(r'save\(page, "([\w-]+)"\)', (ROOT / "tests/screenshots.py").read_text(encoding="utf-8"))
    assert shown == set(made) == {path.stem for path in (ROOT / "docs/guides/images").iterdir()}


def test_the_teaching_plan_has_every_lesson_with_its_solution_in_two_classes_of_fifty_minutes():
    classes = (ROOT / "docs/guides/teach.md").read_text(encoding="utf-8").split("\n### ")[1:]
    assert [sum(map(int, re.findall(r"(?m)^\| (\d+) \|", each))) for each in classes] == [50, 50]
    for number, lesson in enumerate(LESSONS, 1):
        (solution,) = re.findall(rf"\| {number}, `{lesson.slug}`.*\|(.*)\|", "".join(classes))
        assert all(f"{value:g}" in solution for value in SOLUTIONS[lesson.slug].values() if value not in (0, 1))


@pytest.mark.slow
def test_the_notebook_runs_and_its_exported_file_keeps_the_gain(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "docs/guides/tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=HANG_GUARD_S, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("application/vnd.plotly.v1+json" in output.get("data", ()) for output in outputs) == 3
    printed = "".join(output.get("text", "") for output in outputs)
    of_ctqd, of_design, of_file = map(float, re.findall(r"Bell error of [\w ]+: (\S+)", printed))
    assert of_file == pytest.approx(of_design, rel=0.2)
    assert of_design < of_ctqd / 5
