"""A pulse that owes nothing to the package's own shapes."""

import numpy as np

from cztqd_core.drive.pulses.interface import SMOOTH, Controls


class Flat:
    """A constant amplitude, with a phase that may wobble."""

    knots = SMOOTH

    def __init__(self, duration_us, rabi, detuning=0.0, wobble=0.0, blue=0.0):
        self.duration_us, self.rabi, self.detuning, self.wobble, self.blue = duration_us, rabi, detuning, wobble, blue

    def controls(self, fraction):
        one = np.ones_like(fraction)
        return Controls(
            self.rabi * np.exp(1j * self.wobble * np.sin(7 * fraction)), self.detuning * one, self.blue * one
        )
