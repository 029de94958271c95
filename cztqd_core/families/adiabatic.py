"""The adiabatic gate: two sweeps, with nothing to calibrate but their duration."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import scipy

from cztqd_core.base.units import Complexes
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.drive.schedule import Schedule, Segment
from cztqd_core.engine.fast import FastEngine, propagators
from cztqd_core.engine.interface import Shots
from cztqd_core.engine.system import system_of
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.families.calibration.trials import best_under_noise
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.families.family import Settings
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.spec import Value

_DEFAULTS = {"dipole": {"pulse.duration_us": 0.24}, "quadrupole": {"pulse.duration_us": 0.81}}
_CYCLES = np.linspace(1.5, 16, 160)  # T × effective peak Rabi frequency, scanned for the peaks of F0
_NEAR_THE_BEST = 0.05  # in F0: lower peaks are not tried under noise
_MOST_TRIALS = 8


class Adiabatic(SweptFamily):
    name, label, pulse_label = "adiabatic", "Adiabatic", "Adiabatic pulse"
    colour, colour_on_dark = "#d55e00", "#f0954a"
    pulse_count, is_transitionless, curve_points = 2, False, 48

    def defaults(self, excitation: str) -> Mapping[str, Value]:
        return _DEFAULTS[excitation]

    def schedule(self, scenario: Scenario, settings: Settings = ()) -> Schedule:
        """STIRAP needs the second sweep mirrored to bring the atom back; a chirp is simply repeated."""
        pulse = adiabatic_sweep.swept_pulse(scenario, transitionless=False)
        second = Segment(pulse, backwards=scenario.excitation == "quadrupole")
        return Schedule((Segment(pulse), second), adiabatic_sweep.intermediate_detuning(scenario))

    def calibrate_many(self, scenarios: Sequence[Scenario]) -> tuple[list[Settings], Complexes]:
        systems = [system_of(each, self.schedule(each)) for each in scenarios]
        return [()] * len(scenarios), propagators(systems).amplitudes()

    def ripple_period_us(self, scenario: Scenario) -> float:
        """With two photons φ11 winds with Tg, once in 2π over the mean energy of the state followed."""
        if (delta_blue := adiabatic_sweep.intermediate_detuning(scenario)) is None:
            return math.inf
        controls = adiabatic_sweep.swept_pulse(scenario, transitionless=False).controls(np.linspace(0, 1, 101))
        blue_shift = controls.blue**2 / (4 * abs(delta_blue))
        red_shift = np.abs(controls.rabi) ** 2 / (4 * abs(delta_blue))
        splitting = np.sqrt((blue_shift - red_shift) ** 2 + 8 * blue_shift * red_shift)
        energy = (3 * blue_shift + red_shift - splitting) / 2
        return math.tau / float(energy.mean()) if energy.any() else math.inf

    def matched_duration_us(self, duration_us: float) -> float:
        """`at_its_best` chooses it afresh, so it need only be allowed."""
        return float(np.clip(duration_us, *SPECS["pulse.duration_us"].limits))

    def at_its_best(self, scenario: Scenario) -> Scenario:
        """T is this gate's calibration. Of the peaks of F0, take the best under noise, through the hardware."""

        def timed(duration_us: float) -> Scenario:
            return scenario.with_values({"pulse.duration_us": float(f"{duration_us:.6g}")})

        def infidelity(duration_us: float) -> float:
            """Held samples are left out: they are dear, and would only turn this curve into a staircase."""
            trial = timed(duration_us).without("hardware.sample_rate_gsps")
            if is_ideal(trial.hardware):
                return 1 - float(self.fidelities([trial])[0])
            delivered = system_of(trial, Gate.of(trial, ()).schedule)
            return 1 - float(intrinsic_fidelity(FastEngine().amplitudes(delivered, Shots.ideal()))[0])

        rabi_mhz = resources(self.one_pulse(scenario)).peak_effective_rabi_mhz
        durations_us = np.unique(np.clip(_CYCLES / rabi_mhz, 0.004, 5))
        fidelities = self.fidelities([timed(each) for each in durations_us])
        (peaks,) = scipy.signal.argrelmax(fidelities)
        trials = [timed(durations_us[fidelities.argmax()])]
        for index in peaks[fidelities[peaks] > fidelities.max() - _NEAR_THE_BEST][:_MOST_TRIALS]:
            bounds = durations_us[index - 1], durations_us[index + 1]
            found = scipy.optimize.minimize_scalar(infidelity, bounds=bounds)
            trials.append(timed(found.x))
        return best_under_noise(trials)


ADIABATIC = Adiabatic()
