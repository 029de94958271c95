"""The knobs that a lab has for a gate, what turning them does, and how precisely each must be set."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Complexes, from_mhz
from cztqd_core.drive.adjusted import Adjustment, adjusted
from cztqd_core.drive.hardware import deliver
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.fast.engine import Kets
from cztqd_core.engine.interface import Shots
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.families.family import OwnKnob
from cztqd_core.fidelity import measures
from cztqd_core.scenario import Scenario

TOLERATED_ERROR = 1e-3
ABOUT_TOLERANCES = (
    "A tolerance is the offset that adds 10⁻³ to the average gate error without noise. No other knob is adjusted "
    "to make up for it, not even the one-qubit phase."
)
QUBIT_PHASE = "qubit_phase"
WAVES = tuple(f"wave_{order}" for order in range(1, 11))  # of the phase, for a gate with no knobs of its own
Offsets = Mapping[str, float]  # from the calibrated gate, by knob


@dataclass(frozen=True)
class KnobSpec:
    label: str
    unit: str
    reach: float  # the largest offset that is tried


_COMMON = {
    "rabi": KnobSpec("Rabi frequency of each laser", "relative", 0.5),
    "detuning": KnobSpec("Detuning", "MHz", 300.0),
    "duration": KnobSpec("Duration", "relative", 0.5),
}
_QUBIT_PHASE = KnobSpec("One-qubit phase", "π", 1.0)
_OWN_REACH = {"π": 1.0, "rad": math.pi, "Ω": 1.0}
_FIRST_TRY = 1e-4  # of the reach


class Bench:
    """A calibrated gate on its atoms, without noise or decay, whose knobs can be turned.

    A generator's held samples are left out, since they would make the duration move in steps. The modulator stays.
    """

    def __init__(self, scenario: Scenario, gate: Gate) -> None:
        if gate.is_built_in and scenario.hardware.sample_rate_gsps:
            scenario = scenario.without("hardware.sample_rate_gsps")
            gate = calibrate(scenario)
        self.scenario, self.gate = scenario, gate
        self.own_knobs: Mapping[str, OwnKnob] = family_of(scenario).knobs if gate.settings else {}
        own = {name: KnobSpec(each.label, each.unit, _OWN_REACH[each.unit]) for name, each in self.own_knobs.items()}
        self.specs = _COMMON | own | {QUBIT_PHASE: _QUBIT_PHASE}
        self.waves = () if own else WAVES
        self._system = replace(gate.on(scenario), decays=())
        self._phases = FastEngine().qubit_phases(self._system, Shots.ideal())
        self._tolerances: dict[str, float] = {}
        self.calibrated_error = self.error({})

    def asked(self, offsets: Offsets) -> Schedule:
        """What is programmed with these offsets. The one-qubit phase is no part of it."""
        schedule = self.gate.asked
        if any(offsets.get(name) for name in self.own_knobs):
            settings = list(self.gate.settings)
            settings += [0.0] * (max(each.index for each in self.own_knobs.values()) + 1 - len(settings))
            for name, knob in self.own_knobs.items():
                settings[knob.index] += offsets.get(name, 0.0)
            schedule = family_of(self.scenario).schedule(self.scenario, tuple(settings))
        adjustment = Adjustment(
            rabi_scale=1 + offsets.get("rabi", 0.0),
            detuning=from_mhz(offsets.get("detuning", 0.0)),
            stretch=max(1 + offsets.get("duration", 0.0), 0.1),
            waves_rad=tuple(offsets.get(name, 0.0) for name in self.waves if offsets.keys() & set(self.waves)),
        )
        return schedule if adjustment == Adjustment() else adjusted(schedule, adjustment)

    def kets(self, offsets: Offsets) -> Kets:
        parallel.checkpoint()
        schedule = self.asked(offsets)
        if self.gate.is_built_in:
            schedule = deliver(schedule, self.scenario.hardware)
        return FastEngine().without_jumps(replace(self._system, schedule=schedule), Shots.ideal())

    def amplitudes(self, offsets: Offsets) -> Complexes:
        """Of 01, 10 and 11, as (1, 3), after the lab's one-qubit phase correction."""
        kets = self.kets(offsets)
        undone = measures.phase_correction(self._phases + math.pi * offsets.get(QUBIT_PHASE, 0.0))
        return np.column_stack([kets.target[:, 0], kets.control[:, 0], kets.pair[:, 0]]) * undone[:, 1:]

    def error(self, offsets: Offsets) -> float:
        """The average gate error."""
        return 1 - float(measures.fidelities_without_jumps(self.amplitudes(offsets)).average_gate[0])

    def tolerance(self, name: str) -> float:
        """The offset that adds `TOLERATED_ERROR`, as the mean of its two signs; infinite if one sign never does."""

        def one_side(sign: int) -> float:
            return _first_crossing(
                lambda size: self.error({name: sign * size}) - self.calibrated_error, self.specs[name].reach
            )

        return (one_side(1) + one_side(-1)) / 2

    @property
    def tolerances(self) -> dict[str, float]:
        """By knob. They are found when first asked for, which takes a dozen solutions or more for each."""
        if not self._tolerances:
            self._tolerances = dict(zip(self.specs, parallel.imap(self.tolerance, list(self.specs)), strict=True))
        return self._tolerances


def _first_crossing(added: Callable[[float], float], reach: float) -> float:
    """The least size at which `added` reaches the tolerated error. It is nearly quadratic, so its root is followed."""

    @functools.cache
    def excess(size: float) -> float:
        return math.sqrt(max(added(size), 0.0) / TOLERATED_ERROR) - 1 if size else -1.0

    low, high = 0.0, _FIRST_TRY * reach
    try:
        while excess(high) < 0:
            if high == reach:
                return math.inf
            is_far = high < 30 * _FIRST_TRY * reach  # later steps stay short, so as not to jump over a peak
            low, high = high, min(high * min(1.1 / (excess(high) + 1 + 1e-9), 8 if is_far else 2.5), reach)
        return float(scipy.optimize.brentq(excess, low, high, rtol=1e-3))
    except InputError:  # the hardware cannot play the gate so far off
        return math.inf


def tolerance_text(tolerance: float, unit: str) -> str:
    return "any" if math.isinf(tolerance) else f"± {offset_text(tolerance, unit)}"


def offset_text(offset: float, unit: str) -> str:
    value, unit = (100 * offset, "%") if unit == "relative" else (offset, f" {unit}")
    return f"{float(f'{value:.2g}'):g}{unit}".replace("-", "−")
