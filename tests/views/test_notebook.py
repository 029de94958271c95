"""The public interface, as a notebook sees it."""

import inspect

import numpy as np
import pytest
from plotly.graph_objects import Figure

import cztqd_core
from cztqd_core import Scenario, error_budget, simulate

RESULT = simulate(Scenario({"noise.shots": 8}))


def test_every_summary_key_is_an_attribute():
    summary = RESULT.summary()
    assert summary.pop("conditions") == vars(RESULT.conditions)
    assert summary.pop("scenario") == RESULT.scenario.to_dict()
    assert summary == {name: getattr(RESULT, name) for name in summary}


def test_the_dynamics_follow_rabis_formula():
    dynamics = simulate(Scenario({"protocol": "levine-pichler", "atoms.blockade_mhz": 1e6, "noise.shots": 0})).dynamics
    first = dynamics.times_us < dynamics.times_us[-1] / 2
    times_us, rabi, detuning = dynamics.times_us[first], dynamics.rabi_mhz[0], dynamics.detuning_mhz[0]
    for excited, coupling in ((1 - dynamics.p10, rabi), (dynamics.p_plus, np.sqrt(2) * rabi)):
        gap = np.hypot(coupling, detuning)
        assert excited[first] == pytest.approx((coupling / gap * np.sin(np.pi * gap * times_us)) ** 2, abs=2e-4)
    assert abs(dynamics.entangling_phase_pi[-1]) == pytest.approx(1, abs=1e-4)
    assert all(np.isfinite(values).all() and values.shape == first.shape for values in vars(dynamics).values())


def test_figures_are_plotlys_own_and_safe_to_change():
    figures = RESULT.figures()
    assert all(isinstance(figure, Figure) for figure in figures.values())
    figures["pulses"].update_layout(title_text="Mine")
    assert RESULT.figures()["pulses"].layout.title.text == "Pulses"


@pytest.mark.parametrize(
    ("thing", "words"),
    [(RESULT.scenario, "24.92 MHz"), (RESULT, "0.99997"), (error_budget(RESULT.scenario), "Doppler")],
)
def test_it_reads_well_in_a_terminal_and_a_notebook(thing, words):
    assert words in str(thing)
    assert words in thing._repr_html_()
    assert len(repr(thing)) < 2000


def test_a_scenario_prints_as_the_code_that_makes_it():
    scenario = Scenario({"excitation": "quadrupole", "noise.seed": 4})
    assert eval(repr(scenario)) == scenario


def test_every_public_name_has_an_example_and_names_its_arguments():
    things = [getattr(cztqd_core, name) for name in cztqd_core.__all__ if name != "__version__"]
    for thing in things:
        assert ">>>" in thing.__doc__, thing
        for name in inspect.signature(thing).parameters if inspect.isfunction(thing) else ():
            assert f"{name}:" in thing.__doc__, (thing, name)
    for kind in (Scenario, cztqd_core.Result):
        for name in vars(kind).keys() - kind.__dataclass_fields__.keys():
            assert name.startswith("_") or ">>>" in getattr(kind, name).__doc__, name
