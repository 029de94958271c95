import pytest

from cztqd_core import Scenario, simulate
from cztqd_core.base.numbers import error_text, fidelity_of_error_text
from tests import apptest


def test_a_pin_shows_its_own_errors_beside_the_present_ones():
    app = apptest.open_page(format=1, pulse__duration_us=0.05, noise__shots=0, pin__format=1, pin__noise__shots=6)
    (block,) = apptest.blocks(apptest.finish(app), "tiles")
    expected = simulate(Scenario({"noise.shots": 6}))
    assert {tile["name"]: tile["pinned"] for tile in block["tiles"] if tile["pinned"]} == {
        "intrinsic": error_text(1 - expected.fidelity_intrinsic),
        "decay": error_text(1 - expected.fidelity_decay),
        "wide-realistic": error_text(1 - expected.fidelity_realistic, expected.standard_error),
    }


@pytest.mark.parametrize(
    ("error", "standard_error", "text", "fidelity"),
    [
        (1.467e-3, 1e-6, "1.5×10⁻³", "0.9985"),
        (1.467e-3, 1.6e-4, "(1.5 ± 0.2)×10⁻³", "0.9985"),
        (0.0102, None, "0.010", "0.990"),
        (0.00999, None, "0.010", "0.990"),
        (0.26, 0.012, "0.26 ± 0.01", "0.74"),
        (-1e-12, 0.0, "< 10⁻⁶", "1.000000"),
    ],
)
def test_an_error_has_two_digits_and_its_uncertainty_only_where_that_shows(error, standard_error, text, fidelity):
    assert (error_text(error, standard_error), fidelity_of_error_text(error)) == (text, fidelity)


@pytest.mark.parametrize(("measure", "field"), [("bell", "fidelity_realistic"), ("gate", "gate_fidelity_realistic")])
def test_one_gate_has_one_number_on_every_page(measure, field):
    query = {"format": 1, "noise.sampling": "converged", "noise.temperature_uk": 60, "measure": measure}
    number = error_text(1 - getattr(simulate(Scenario({key: query[key] for key in query if "." in key})), field))
    name = {"bell": "Bell error", "gate": "average gate error"}[measure]

    def opened(path, **more):
        return apptest.finish(apptest.open_page(path, **query, **more))

    for app, tile in ((opened("app.py"), "wide-realistic"), (opened("pages/lab.py"), "wide-error")):
        assert apptest.tiles(app)[tile] == number
        assert f"Realistic {name}" in str(apptest.blocks(app, "tiles"))
    assert f"a total {name} of {number}" in apptest.notes(opened("pages/errors.py"))
    (table,) = apptest.blocks(opened("pages/compare.py"), "table")
    errors = {row[0][0]: row[1][0] for row in table["rows"]}
    assert (table["columns"][1], errors["Your gate"]) == (f"Realistic {name}", number)
    assert errors["cTQD, recalibrated"] != number


def test_the_measure_is_chosen_once_and_kept_in_the_link():
    app = apptest.open_page(format=1, noise__shots=0)
    apptest.rerun(app.radio(key="measure").set_value("gate").run())
    assert "gate" in app.query_params["measure"]
    assert apptest.tiles(app)["decay"] == error_text(1 - simulate(Scenario({"noise.shots": 0})).gate_fidelity_decay)
    refused = apptest.open_page(format=1, noise__shots=0, pulse__duration_us=0.05, measure="inches")
    assert "opened without its measure" in refused.error[0].value
    assert apptest.tiles(refused)["time"] == "0.2"
