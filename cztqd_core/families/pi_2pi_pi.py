"""The π–2π–π gate of Jaksch et al. 2000, which addresses the atoms one at a time."""

import math

from cztqd_core.drive.schedule import CONTROL, TARGET, Segment
from cztqd_core.families.common.constant_rabi import ConstantFamily, PulseMaker
from cztqd_core.families.family import Settings


class Pi2PiPi(ConstantFamily):
    name, label = "pi-2pi-pi", "π–2π–π"
    colour, colour_on_dark = "#7a7f87", "#aeb4bd"
    published, area_count = (math.pi, math.tau, 0.0), 2
    setting_names = ("area of the π pulses", "area of the 2π pulse", "detuning Δ/Ω of the 2π pulse")

    def segments(self, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]:
        """Detuning the 2π pulse cancels the phase that a finite blockade leaves."""
        pi_area, two_pi_area, detuning = settings
        flip = Segment(pulse(pi_area), driven=CONTROL)
        return flip, Segment(pulse(two_pi_area, detuning), driven=TARGET), flip


PI_2PI_PI = Pi2PiPi()
