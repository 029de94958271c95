"""What an experimentalist states, turned into a scenario's keys: the atom, the two lasers and the traps."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cztqd_core import InputError, Scenario
from cztqd_core.drive.lasers import has_steady_lasers, lasers_mhz, with_lasers
from cztqd_core.scenario import SPECS
from cztqd_core.scenario.atoms.data import (
    ROOM_TEMPERATURE_K,
    SURROUNDINGS,
    AtomData,
    data_of,
    level_in,
    surroundings_for,
)
from cztqd_core.scenario.atoms.table import ATOMS, N_RANGE, SERIES, Level
from cztqd_core.scenario.atoms.traps import position_sigma_um
from cztqd_core.scenario.spec import Spec
from pages.ui import scenario_controls, switching

_FIRST_LEVEL = Level("Rb87", 60, "S1/2")
_TRAP_HELP = "ω/2π. With the mass and the temperature it fills in the position spread, zero-point motion included."
_LASER_HELP = "The gate's Rabi frequency is Ω_BΩ_R/2|Δ_B|. The light shift that unequal lasers leave is compensated."

# fmt: off
OWN_SPECS = {
    "atom": Spec(label="Atom", choices=tuple(name.lower() for name in ATOMS), default="",
                 help="Fills in mass, wavelengths and lifetimes from a table made with ARC. Type over any of them."),
    "series": Spec(label="Rydberg state", choices=tuple(name.lower() for name in SERIES), default="",
                   help="One photon reaches P, and two reach S or D, so this sets the excitation."),
    "n": Spec(label="Principal number n", integer=True, limits=N_RANGE, default=0, help=""),
    "surroundings": SURROUNDINGS,
    "blue": Spec(label="Blue Rabi Ω_B", unit="MHz", limits=(1, 10_000), default=0, help=_LASER_HELP),
    "red": Spec(label="Red Rabi Ω_R", unit="MHz", limits=(1, 10_000), default=0, help=_LASER_HELP),
    "radial_trap": Spec(label="Radial trap", unit="kHz", limits=(0.1, 10_000), default=None, help=_TRAP_HELP),
    "axial_trap": Spec(label="Axial trap", unit="kHz", limits=(0.1, 10_000), default=None, help=_TRAP_HELP),
}
# fmt: on
SPREAD_KEYS = {"radial_trap": "noise.radial_sigma_um", "axial_trap": "noise.axial_sigma_um"}
_DETUNING = "pulse.delta_blue_mhz"
_GEOMETRY = ("atoms.distance_um", *SPREAD_KEYS.values())
_DEPHASING = ("noise.t2_star_us", "noise.t2_star_sharing", "noise.magnetic_t2_us", "noise.temperature_uk")
_RESET = ("apparatus", "atoms", "noise.intensity_sigma", *_DEPHASING, *_GEOMETRY)


def _spread_um(scenario: Scenario, frequency_khz: float) -> float:
    return float(f"{position_sigma_um(frequency_khz, scenario.noise.temperature_uk, scenario.apparatus.mass_u):.3g}")


@dataclass(frozen=True)
class Setup:
    """A scenario, and the choices behind it that it has no keys for."""

    scenario: Scenario
    level: Level | None = None
    surroundings_k: float = ROOM_TEMPERATURE_K
    traps_khz: dict[str, float] = field(default_factory=dict)

    @property
    def atom(self) -> AtomData | None:
        return data_of(self.level, self.surroundings_k, self.scenario.atoms.distance_um) if self.level else None

    @property
    def overridden(self) -> dict[str, float | str]:
        """The table's values that the scenario departs from."""
        values = self.atom.values if self.atom else {}
        return {key: value for key, value in values.items() if self.scenario[key] != value}

    def following(self, scenario: Scenario) -> "Setup":
        """After a link, a file or another page has set the scenario: only the choices that it still bears out."""
        if scenario == self.scenario:
            return self
        level, surroundings_k = level_in(scenario), self.surroundings_k
        if level and level != self.level:
            surroundings_k = surroundings_for(level, scenario.atoms.rydberg_lifetime_us, surroundings_k)
        traps = {
            name: khz
            for name, khz in self.traps_khz.items()
            if scenario[SPREAD_KEYS[name]] == _spread_um(scenario, khz)
        }
        return Setup(scenario, level, surroundings_k, traps)

    def edited(self, key: str, text: str, visited: Sequence[Scenario] = ()) -> "Setup":
        if key == "reset":
            return Setup(self.scenario.without(*_RESET))
        if key == "excitation":
            return self.following(scenario_controls.edited(self.scenario, key, text, visited))
        if key == "refill":
            changed = replace(self, scenario=self.scenario.with_values(self.overridden))
        elif key in OWN_SPECS or (key == _DETUNING and has_steady_lasers(self.scenario)):
            changed = self._with_choice(key, text)
        else:  # a spread that is typed in takes the place of its trap frequency
            traps = {name: khz for name, khz in self.traps_khz.items() if SPREAD_KEYS[name] != key}
            changed = replace(
                self, scenario=scenario_controls.edited(self.scenario, key, text, visited), traps_khz=traps
            )
        return changed.with_atom_filled_in(self, visited).with_spreads_filled_in()

    def _with_choice(self, key: str, text: str) -> "Setup":
        scenario, level = self.scenario, self.level or _FIRST_LEVEL
        spec = OWN_SPECS.get(key) or SPECS[key]
        value: Any = spec.parse(spec.label, text)
        if key == "atom":
            if self.level is None and scenario.excitation == "dipole":
                level = replace(level, series="P3/2")
            return replace(self, level=replace(level, atom=value.capitalize()))
        if key == "series":
            return replace(self, level=replace(level, series=value.upper()))
        if key == "n":
            return replace(self, level=replace(level, n=value))
        if key == "surroundings":
            return replace(self, surroundings_k=value)
        if key in SPREAD_KEYS:
            return replace(self, traps_khz={name: khz for name, khz in (self.traps_khz | {key: value}).items() if khz})
        if not has_steady_lasers(scenario):
            raise InputError(f"{spec.label} belongs to a two-photon gate of constant Ω")
        stated = lasers_mhz(scenario) | {_DETUNING: scenario[_DETUNING], key: value}  # one changes, and two stay
        return replace(self, scenario=with_lasers(scenario, stated["blue"], stated["red"], stated[_DETUNING]))

    def with_atom_filled_in(self, before: "Setup", visited: Sequence[Scenario]) -> "Setup":
        """Only the values that the edit bears on are written, so the other overrides stay."""
        atom, scenario = self.atom, self.scenario
        if atom is None:
            return self
        old = before.atom.values if before.atom else {}
        if atom.excitation != scenario.excitation:
            geometry = {key: scenario[key] for key in _GEOMETRY if key in scenario.changes()}
            switched = switching.to_excitation(scenario, atom.excitation, visited)
            left_behind = [key for key in old if not switched.uses(key)]
            scenario, old = switched.without(*_GEOMETRY, *left_behind).with_values(geometry), {}
        new = {key: value for key, value in atom.values.items() if old.get(key) != value}
        return replace(self, scenario=scenario.with_values(new))

    def with_spreads_filled_in(self) -> "Setup":
        spreads = {SPREAD_KEYS[name]: _spread_um(self.scenario, khz) for name, khz in self.traps_khz.items()}
        return replace(self, scenario=self.scenario.with_values(spreads))
