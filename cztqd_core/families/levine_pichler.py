"""The gate of Levine et al. 2019: two detuned pulses, with a step of the phase between them."""

from types import MappingProxyType

from cztqd_core.drive.schedule import Segment
from cztqd_core.families.common.constant_rabi import ConstantFamily, PulseMaker
from cztqd_core.families.family import OwnKnob, Settings


class LevinePichler(ConstantFamily):
    name, label = "levine-pichler", "Levine–Pichler"
    colour, colour_on_dark = "#009e73", "#35c99e"
    published, area_count = (4.29268, -0.377371, 3.90242), 1
    setting_names = ("area ΩT of each pulse", "detuning Δ/Ω", "phase step")
    knobs = MappingProxyType({"phase_step": OwnKnob(2, "Phase step", "rad")})

    def segments(self, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]:
        area, detuning, step_rad = settings
        return Segment(pulse(area, detuning)), Segment(pulse(area, detuning), step_rad)


LEVINE_PICHLER = LevinePichler()
