"""A gate with no first-order response to a common Rabi error, after Jandura, Thompson and Pupillo 2023.

The pulse is this package's own: `python -m tests.families.find_amplitude_robust` finds it.
"""

import numpy as np

from cztqd_core.drive.schedule import Segment
from cztqd_core.families.common.constant_rabi import ConstantFamily, PulseMaker
from cztqd_core.families.family import Settings

# The coefficients of its phase, as a cubic B-spline.
_PHASE_RAD = np.array([
    0.0, 0.17004, 0.22556, -0.88459, -0.12093, -0.97485, -2.74965, -2.68611, -0.56758, 0.54765,
    -0.63457, -0.5638, -0.40584, -1.05487, -2.91264, -2.69642, -0.81463, 0.16434, 0.51189,
])  # fmt: skip
# Calibration adds these slow waves, which are enough to close the gate again and change its robustness little.
_WAVES = np.sin(np.pi * np.outer(np.arange(1, 7), np.linspace(0, 1, len(_PHASE_RAD))))


class AmplitudeRobust(ConstantFamily):
    name, label = "amplitude-robust", "Amplitude-robust"
    colour, colour_on_dark = "#997700", "#ddcc77"
    published, area_count = (14.35, 0.0, *[0.0] * len(_WAVES)), 1
    setting_names = ("area ΩT", "detuning Δ/Ω", *(f"phase wave {order + 1}" for order in range(len(_WAVES))))

    def segments(self, pulse: PulseMaker, settings: Settings) -> tuple[Segment, ...]:
        area, detuning, *waves_rad = settings
        return (Segment(pulse(area, detuning, phase_rad=(_PHASE_RAD + waves_rad @ _WAVES).tolist())),)


AMPLITUDE_ROBUST = AmplitudeRobust()
