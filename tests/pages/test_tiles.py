from cztqd_core import Scenario, simulate
from cztqd_core.base.numbers import fidelity_text
from tests import apptest


def test_a_pin_shows_its_own_fidelities_beside_the_present_ones():
    app = apptest.open_page(format=1, pulse__duration_us=0.05, noise__shots=0, pin__format=1, pin__noise__shots=6)
    (block,) = apptest.blocks(apptest.finish(app), "tiles")
    expected = simulate(Scenario({"noise.shots": 6})).summary()
    assert {tile["name"]: tile["pinned"] for tile in block["tiles"] if tile["pinned"]} == {
        "intrinsic": fidelity_text(expected["fidelity_intrinsic"]),
        "decay": fidelity_text(expected["fidelity_decay"]),
        "wide-realistic": fidelity_text(expected["fidelity_realistic"], expected["standard_error"]),
    }
