import threading

import pytest

from cztqd_core import InputError
from cztqd_core.families import FAMILIES
from tests import apptest
from tests.marks import first_quick
from tests.support import HANG_GUARD_S


@pytest.mark.parametrize("page_name", ["errors", "compare"])
@pytest.mark.parametrize(
    "query",
    first_quick(
        1,
        [
            {"protocol": "pi-2pi-pi", "noise.shots": 0},
            {"excitation": "quadrupole", "noise.shots": 8},
            {"atoms.blockade_mhz": 0, "noise.shots": 1},
        ],
    ),
)
def test_the_pages(page_name, query):
    app = apptest.finish(apptest.open_page(f"pages/{page_name}.py", **query))
    assert len(apptest.charts(app)) >= 4
    assert "nan" not in str(apptest.blocks(app, "table"))


def test_compare_marks_no_winner_until_all_are_in(monkeypatch):
    may_go_on = threading.Event()

    def held_up(*_):
        assert may_go_on.wait(HANG_GUARD_S)
        raise InputError("it is too long")

    def rows():
        return [row for table in apptest.blocks(app, "table") for row in table["rows"]]

    def marked():
        return [row[0][0] for row in rows() if any(tone == "good" for _, tone in row)]

    monkeypatch.setattr(FAMILIES["adiabatic"], "at_peak", held_up)
    app = apptest.open_page("pages/compare.py", protocol="levine-pichler", noise__shots=30, noise__seed=41)
    try:
        apptest.finish(app, until=lambda: "7 of the 9 gates are solved" in apptest.notes(app))
        assert [len(rows()), marked()] == [9, []]
        assert {"Your gate", "Levine–Pichler, recalibrated"} <= {row[0][0] for row in rows()[:7]}
    finally:
        may_go_on.set()
    apptest.finish(app)
    assert marked()
    assert [row[0][0] for row in rows() if row[1][0] == "left out"] == ["Adiabatic"]
    assert all(words in apptest.notes(app) for words in ("The least Bell error here", "Adiabatic is left out, because"))


def test_the_map_says_that_it_needs_noise():
    app = apptest.finish(
        apptest.open_page("pages/compare.py", section="map", **{"noise.shots": 0}), allow_job_errors=True
    )
    assert "The map needs noise" in str(apptest.blocks(app, "notes"))


@pytest.mark.slow
def test_the_map_can_leave_gates_out():
    app = apptest.finish(apptest.open_page("pages/compare.py", section="map", **{"noise.shots": 8}))
    assert "Among the standard gates, of 25 cells: Amplitude-robust wins" in str(apptest.blocks(app, "notes"))
    app = apptest.finish(app.pills[0].select("Amplitude-robust").run())
    assert "Among the gates kept, of 25 cells: cTQD wins" in str(apptest.blocks(app, "notes"))
