"""A gate whose phase and amplitude are splines, with their coefficients in the scenario. Tune designs them."""

from cztqd_core.base.errors import InputError
from cztqd_core.drive.pulses.spline import EXTRA_COEFFICIENTS
from cztqd_core.drive.schedule import Segment
from cztqd_core.families.common.constant_rabi import PulseMaker
from cztqd_core.families.family import Settings
from cztqd_core.families.time_optimal import TimeOptimal
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec

AREA, PHASE, AMPLITUDE = "free_form.area_rad", "free_form.phase_rad", "free_form.amplitude"
_MOST_COEFFICIENTS = 60

# fmt: off
_KEYS = {
    AREA: Spec(
        label="Length Ω₀T", symbol="Ω₀T", unit="rad", limits=(1, 100), slider=(5, 45), default=TimeOptimal.published[0],
        set_by_gate=True, help="The pulse lasts this over Ω₀, plus one edge. It acts once there are coefficients."),
    PHASE: Spec(
        label="Coefficients of the phase", unit="rad", limits=(-1000, 1000), most_items=_MOST_COEFFICIENTS, default=(),
        set_by_gate=True, help="Of a uniform cubic B-spline over the pulse. With none, it is the time-optimal gate."),
    AMPLITUDE: Spec(
        label="Coefficients of the amplitude", limits=(0, 1), most_items=_MOST_COEFFICIENTS, default=(),
        set_by_gate=True, help="Likewise, as a factor on the laser that leaves |1⟩. With none, it is constant."),
}
# fmt: on


def is_shaped(scenario: Scenario) -> bool:
    for key in (PHASE, AMPLITUDE):
        if 0 < len(scenario[key]) <= EXTRA_COEFFICIENTS:
            raise InputError(f"{key} has {len(scenario[key])} values: it must have none, or at least four")
    if scenario[AMPLITUDE] and not scenario[PHASE]:
        raise InputError(f"{AMPLITUDE} is not allowed without {PHASE}: give both, or let Tune design them")
    return bool(scenario[PHASE])


class FreeForm(TimeOptimal):
    """With coefficients it has no settings: the design is its calibration."""

    name, label = "free-form", "Free-form"
    colour, colour_on_dark = "#6a3d9a", "#b39dff"
    own_keys, has_free_shape = _KEYS, True

    def keys(self, excitation: str) -> tuple[str, ...]:
        return (*super().keys(excitation), *_KEYS)

    def least_area(self, scenario: Scenario) -> float:
        return float(scenario[AREA]) if is_shaped(scenario) else super().least_area(scenario)

    def first_guess(self, scenario: Scenario) -> Settings:
        return () if is_shaped(scenario) else super().first_guess(scenario)

    def calibrate(self, scenario: Scenario) -> Settings:
        return () if is_shaped(scenario) else super().calibrate(scenario)

    def at_its_best(self, scenario: Scenario) -> Scenario:
        return scenario if is_shaped(scenario) else super().at_its_best(scenario)

    def segments_for(self, scenario: Scenario, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]:
        if not is_shaped(scenario):
            return self.segments(pulse, settings)
        return (Segment(pulse(scenario[AREA], phase_rad=scenario[PHASE], amplitude=scenario[AMPLITUDE])),)


FREE_FORM = FreeForm()
