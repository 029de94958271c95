"""Files, links and routes of format 1 open whole."""

import json
import tomllib
from urllib.parse import parse_qsl

import pytest

from cztqd_core import Scenario
from cztqd_core.scenario import SPECS
from tests import apptest
from tests.release.record import SAVED
from tests.release.record_8156dba import SCENARIOS, STORED

LINKS = json.loads(SAVED.with_name("links.json").read_text())
LATER = json.loads((STORED / "links.json").read_text())
LESSONS = "recap passage too-fast counterdiabatic one-laser blockade constrained bell two-photons glossary"
PLACES = [
    *(("learn", "lesson", name) for name in LESSONS.split()),
    *(("paper", "section", name) for name in ("model", "dipole", "quadrupole", "cost", "table", "scorecard", "search")),
    *(("lab", "section", name) for name in ("hardware", "apparatus", "export", "waveform", "experiments")),
    *(("errors", "section", name) for name in ("budget", "laser")),
    *(("compare", "section", name) for name in ("protocols", "frontier", "map", "pinned")),
]


def address_bar(app):
    return {key: value[0] if isinstance(value, list) else value for key, value in app.query_params.items()}


def parsed(path):
    return (tomllib if path.suffix == ".toml" else json).loads(path.read_text())


def assert_holds(found, stored):
    for name, value in stored.items():
        assert value.items() <= found[name].items() if isinstance(value, dict) else value == found[name]


@pytest.mark.parametrize("suffix", [".toml", ".json"])
@pytest.mark.parametrize("stored", [SAVED, *(STORED / name for name in SCENARIOS)], ids=lambda path: path.name)
def test_a_saved_file_opens_and_is_saved_whole(stored, suffix, tmp_path):
    scenario = Scenario.load(stored)
    path = tmp_path / f"saved{suffix}"
    scenario.save(path)
    assert_holds(parsed(path), parsed(stored))
    assert Scenario.load(path) == scenario


def test_every_key_still_takes_what_it_took():
    for key, allowed in LATER["keys"].items():
        if SPECS[key].choices:
            assert set(allowed) <= set(SPECS[key].choices), key
        elif not SPECS[key].is_spectrum:
            assert SPECS[key].limits[0] <= allowed[0] <= allowed[1] <= SPECS[key].limits[1], key


@pytest.mark.parametrize("stored", LATER["scenarios"], ids=["spectra", "free-form and a pin"])
def test_a_link_with_lists_or_a_pin_opens_whole(stored):
    query = dict(parse_qsl(stored["link"]))
    app = apptest.open_page("pages/learn.py", lesson="glossary", **query)
    assert not app.error
    assert address_bar(app) == query | {"lesson": "glossary"}
    state = app.session_state["session"]
    assert_holds(state.scenario.to_dict(), stored["holds"])
    if stored["pin"]:
        assert_holds(state.pinned.to_dict(), stored["pin"])


@pytest.mark.slow
@pytest.mark.parametrize("lesson", LATER["lessons"])
@pytest.mark.parametrize("end", [0, -1])
def test_a_link_to_a_lessons_sliders_opens(lesson, end):
    sliders = "~".join(f"{name}-{allowed[end]}" for name, allowed in LATER["lessons"][lesson].items())
    app = apptest.open_page("pages/learn.py", lesson=lesson, experiment=sliders)
    assert not app.error
    assert app.session_state["lesson"] == lesson


@pytest.mark.parametrize("link", LINKS)
def test_a_link_keeps_its_defaults_and_opens(link):
    query, stored = dict(parse_qsl(link)), LINKS[link]
    scenario = Scenario({key: stored[key] for key in query if key != "format"})
    assert {key: scenario[key] for key in stored} == stored
    app = apptest.open_page("pages/learn.py", lesson="glossary", **query)
    assert not app.error
    assert address_bar(app) == query | {"lesson": "glossary"}


@pytest.mark.parametrize("path", ["app.py", *(f"pages/{name}.py" for name in ("errors", "compare", "tune"))])
def test_routes(path):
    """Streamlit names a route after its file."""
    app = apptest.open_page(path, format=1, noise__shots=2)
    assert not app.error
    assert address_bar(app) == {"format": "1", "noise.shots": "2"}


@pytest.mark.parametrize(
    ("page", "key", "name"),
    [
        pytest.param(*place, marks=[pytest.mark.slow] * (place[0] == "paper" and place[2] != "search"))
        for place in PLACES
    ],
)
def test_links_to_lessons_and_sections(page, key, name):
    app = apptest.open_page(f"pages/{page}.py", format=1, noise__shots=2, **{key: name})
    assert not app.error
    assert app.session_state[key] == address_bar(app)[key] == name
