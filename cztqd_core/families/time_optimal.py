"""The time-optimal gate of Jandura and Pupillo 2022, in RydOpt's parameters: one pulse with a sinusoidal phase."""

from types import MappingProxyType

from cztqd_core.drive.schedule import Segment
from cztqd_core.families.common.constant_rabi import ConstantFamily, PulseMaker
from cztqd_core.families.family import OwnKnob, Settings


class TimeOptimal(ConstantFamily):
    name, label = "time-optimal", "Time-optimal"
    colour, colour_on_dark = "#b85a94", "#e39ac6"
    published, area_count = (7.61141034, -0.07884777, 0.61765787, 1.21763618), 1
    setting_names = ("area ΩT", "detuning Δ/Ω", "amplitude of the phase", "frequency of the phase ω/Ω")
    knobs = MappingProxyType(
        {
            "phase_amplitude": OwnKnob(2, "Amplitude of the phase", "rad"),
            "phase_frequency": OwnKnob(3, "Frequency of the phase", "Ω"),
            "phase_offset": OwnKnob(4, "Offset of the phase", "rad"),
        }
    )

    def segments(self, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]:
        area, detuning, swing_rad, rate, *offset_rad = settings
        return (Segment(pulse(area, detuning, swing_rad, rate * area, *offset_rad)),)


TIME_OPTIMAL = TimeOptimal()
