"""The one-qubit phase, which every export must give: without undoing it the lab has no CZ gate."""

import numpy as np

from cztqd_core.base.units import wrap_pi
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import Scenario

_SAME_PI = 1e-4  # the last digit shown


def qubit_phase_note(scenario: Scenario) -> str:
    """For the gate that reaches the atoms, so with the hardware's response and the light shift of |0⟩."""
    target_pi, control_pi = FastEngine().qubit_phases(calibrate(scenario).on(scenario), Shots.ideal())[0] / np.pi
    phases = f"φ = {control_pi:+.4f} π on each atom"
    if abs(wrap_pi(control_pi - target_pi)) > _SAME_PI:
        phases = f"φ = {control_pi:+.4f} π on the control atom and {target_pi:+.4f} π on the target"
    return f"The gate leaves the one-qubit phase {phases.replace('-', '−')}. To undo it, multiply |1⟩ by exp(−iφ)."
