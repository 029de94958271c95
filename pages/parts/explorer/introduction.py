"""The strip above the Explorer: what this is, and experiments to try. Drawn by introduction.js."""

from collections.abc import Mapping
from dataclasses import dataclass

from cztqd_core import Scenario
from pages.ui import components
from pages.ui.session import opening_scenario

_SENTENCE = "Laser pulses entangle two atoms (a CZ gate), and transitionless quantum driving (TQD) makes it fast."


@dataclass(frozen=True)
class Experiment:
    title: str
    look_at: str
    scenario: Scenario


def _opening_with(values: Mapping[str, object]) -> Scenario:
    return opening_scenario().with_values(values)


EXPERIMENTS = {
    "without-tqd": Experiment(
        "The same speed without TQD",
        "Populations: “Both in |1⟩” ends low",
        # Two pulses in the time of four.
        _opening_with({"protocol": "adiabatic", "pulse.duration_us": 2 * opening_scenario().pulse.duration_us}),
    ),
    "no-blockade": Experiment(
        "No blockade between the atoms",
        "Phase: stays at 0, so nothing entangles",
        _opening_with({"atoms.blockade_mhz": 0}),
    ),
    "warmer": Experiment(
        "Warmer atoms, at 100 µK",
        "Fidelities: only the realistic one falls",
        _opening_with({"noise.temperature_uk": 100}),
    ),
}


def experiment_of(scenario: Scenario) -> str:
    return next((name for name, each in EXPERIMENTS.items() if each.scenario == scenario), "")


def show() -> None:
    experiments = [{"name": name, "title": each.title, "lookAt": each.look_at} for name, each in EXPERIMENTS.items()]
    data = {"sentence": _SENTENCE, "experiments": experiments}
    components.mount_part("introduction", "explorer/introduction.js", "introduction", data)
