"""What a gate family is, and the register of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

from cztqd_core.drive.schedule import Schedule
from cztqd_core.families.script import PulseCode, sampled_code
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import SPECS, Scenario, keys
from cztqd_core.scenario.sections import EXCITATIONS
from cztqd_core.scenario.spec import Spec, Value

Settings = tuple[float, ...]  # what calibration chooses; each family says what they mean


@dataclass(frozen=True)
class Peak:
    """The peak Rabi frequency at which gates are compared."""

    rabi_mhz: float
    is_effective: bool = False  # with two photons: the effective one, and not the stronger laser's

    @classmethod
    def of(cls, schedule: Schedule, *, is_effective: bool) -> "Peak":
        needs = resources(schedule)
        return cls(needs.peak_effective_rabi_mhz if is_effective else needs.peak_rabi_mhz, is_effective)


# A search may always ask for this much detuning, even from a gate that has none.
LEAST_DETUNING_LIMIT_MHZ = 100.0


@dataclass(frozen=True)
class Limits:
    """What a tuned gate may ask for."""

    rabi_mhz: float
    gate_time_us: float
    detuning_mhz: float
    bandwidth_mhz: float | None = None  # for a free-form pulse
    blue_mhz: float | None = None  # with two photons, each laser may have a limit of its own under `rabi_mhz`
    red_mhz: float | None = None
    held: tuple[str, ...] = ()  # the keys that may not move

    @property
    def lasers_mhz(self) -> tuple[float, float]:
        """The most that the blue and the red laser may give."""
        return min(self.blue_mhz or math.inf, self.rabi_mhz), min(self.red_mhz or math.inf, self.rabi_mhz)


@dataclass(frozen=True)
class Range:
    """Where Tune looks for the value of a key."""

    low: float
    high: float
    is_logarithmic: bool = True


@dataclass(frozen=True)
class OwnKnob:
    """A setting of a family that a lab would scan."""

    index: int  # among the settings; it may be one past those that calibration chooses, and is then 0 when calibrated
    label: str
    unit: str


class GateFamily(ABC):
    """A way of making a CZ gate. A new one needs its names, `keys`, `schedule` and `at_peak`."""

    name: str  # the value of the key `protocol`
    label: str
    colour: str
    colour_on_dark: str
    own_keys: Mapping[str, Spec] = {}  # dotted keys that no other family has; their specs say `set_by_gate`
    phase_keys: tuple[str, ...] = ()  # the keys that fix its settings by hand, as laser phases in π
    knobs: Mapping[str, OwnKnob] = {}  # by name; a family with none is tuned up through the shape of its phase
    excitations: tuple[str, ...] = EXCITATIONS  # those with which it is a gate of its own, and is offered
    has_free_shape = False  # if so, Tune designs its pulse by gradients
    calibration_changes_pulse = False  # if so, its length and peaks are known only after calibration

    @property
    def pulse_label(self) -> str:
        return self.label

    @abstractmethod
    def keys(self, excitation: str) -> tuple[str, ...]:
        """Those keys marked `set_by_gate` that it uses, its own included."""

    def defaults(self, excitation: str) -> Mapping[str, Value]:
        """Where its defaults differ from those of the keys."""
        return {}

    @abstractmethod
    def schedule(self, scenario: Scenario, settings: Settings) -> Schedule:
        """What the lasers are asked to do."""

    def first_guess(self, scenario: Scenario) -> Settings:
        """Settings that take no solving."""
        return ()

    def calibrate(self, scenario: Scenario) -> Settings:
        """The settings with the best intrinsic fidelity, on ideal hardware."""
        return self.first_guess(scenario)

    def free_settings(self, scenario: Scenario) -> list[bool]:
        """Which settings may be calibrated again on real hardware."""
        return [True] * len(self.first_guess(scenario))

    def laser_phases_pi(self, scenario: Scenario, settings: Settings) -> tuple[float, ...]:
        """The values of `phase_keys` that give these settings."""
        return ()

    def holding(self, scenario: Scenario, settings: Settings) -> dict[str, Value]:
        """The keys and values that fix these settings, so that the gate is not calibrated again."""
        phases_pi = (round(phase_pi, 7) for phase_pi in self.laser_phases_pi(scenario, settings))
        return dict(zip(self.phase_keys, phases_pi, strict=True))

    def held_keys(self, scenario: Scenario) -> list[str]:
        """The keys by which the scenario fixes its settings."""
        return [key for key in self.holding(scenario, self.first_guess(scenario)) if scenario[key] is not None]

    @abstractmethod
    def at_peak(self, scenario: Scenario, peak: Peak) -> Scenario:
        """Another family's scenario, changed to this gate with that peak Rabi frequency."""

    def at_its_best(self, scenario: Scenario) -> Scenario:
        """For Compare: with every choice made in its favour that leaves its peak alone."""
        return scenario

    def tuning_ranges(self, scenario: Scenario, limits: Limits) -> dict[str, Range]:
        """The keys that Tune varies. The hardware's tails are already taken off the gate time."""
        used = (key for key in self.keys(scenario.excitation) if key not in self.phase_keys and not SPECS[key].choices)
        return {key: Range(*SPECS[key].limits, is_logarithmic=False) for key in used}

    def tuning_reach(self, scenario: Scenario) -> Settings:
        """How far Tune may move each setting from its calibrated value."""
        return ()

    def script(self, scenario: Scenario, schedule: Schedule) -> PulseCode:
        """Its part of the QuTiP script. A family with no formula for it gets a table of samples."""
        return sampled_code(schedule)

    def warnings(self, scenario: Scenario) -> list[str]:
        return []


FAMILIES: dict[str, GateFamily] = {}


def register(family: GateFamily) -> None:
    FAMILIES[family.name] = family
    keys.add_protocol(family)


def unregister(family: GateFamily) -> None:
    del FAMILIES[family.name]
    keys.remove_protocol(family.name)


def family_of(scenario: Scenario) -> GateFamily:
    return FAMILIES[scenario.protocol]


def families_for(scenario: Scenario) -> list[GateFamily]:
    """Those to offer with this excitation, and always the scenario's own."""
    return [
        each for each in FAMILIES.values() if scenario.excitation in each.excitations or each is family_of(scenario)
    ]
