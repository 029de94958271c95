"""The strip above the Explorer: what this is, and experiments to try. Drawn by introduction.js."""

from collections.abc import Callable
from dataclasses import dataclass

from cztqd_core import Scenario
from cztqd_core.families import ADIABATIC, CTQD, family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.family import Peak
from pages.ui import components

_SENTENCE = "Laser pulses entangle two atoms (a CZ gate), and transitionless quantum driving (TQD) makes it fast."


@dataclass(frozen=True)
class Experiment:
    title: str
    look_at: str
    change: Callable[[Scenario], Scenario]  # of the user's own gate


def _without_tqd(scenario: Scenario) -> Scenario:
    """Two adiabatic pulses in the time of the whole gate: cTQD's own sweep, or else one with the same peak."""
    asked = calibrate(scenario).asked
    swept = scenario.without("phases").with_values({"protocol": ADIABATIC.name})
    if family_of(scenario) not in (CTQD, ADIABATIC):
        swept = ADIABATIC.at_peak(scenario.without("phases"), Peak.of(asked, is_effective=False))
    return swept.without(*swept.unused_keys()).with_values({"pulse.duration_us": round(asked.duration_us / 2, 6)})


EXPERIMENTS = {
    "without-tqd": Experiment("The same speed without TQD", "A plain sweep: watch P₁₁ and the phase", _without_tqd),
    "no-blockade": Experiment(
        "No blockade between the atoms",
        "Phase: stays at 0, so nothing entangles",
        lambda scenario: scenario.with_values({"atoms.blockade_mhz": 0}),
    ),
    "warmer": Experiment(
        "Warmer atoms, at 100 µK",
        "Errors: only the realistic one changes",
        # A measured T₂* would stand in for the Doppler shift, and holds at one temperature only.
        lambda scenario: scenario.with_values({"noise.temperature_uk": 100, "noise.t2_star_us": None}),
    ),
}


def show() -> None:
    experiments = [{"name": name, "title": each.title, "lookAt": each.look_at} for name, each in EXPERIMENTS.items()]
    data = {"sentence": _SENTENCE, "experiments": experiments}
    components.mount_part("introduction", "explorer/introduction.js", "introduction", data)
