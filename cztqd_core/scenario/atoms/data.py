"""A named atom and Rydberg state, as values for a scenario."""

import re
import warnings
from dataclasses import dataclass, replace

from cztqd_core.base.errors import InputError, quote
from cztqd_core.base.text_table import Table
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.atoms import blockade
from cztqd_core.scenario.atoms.table import ATOMS, N_RANGE, SERIES, TEMPERATURE_RANGE_K, Level

ROOM_TEMPERATURE_K = 300.0
_STATE = re.compile(r"(\d{1,4})([A-Z])(\d/2)?")
_LAST_WAVELENGTH = {"dipole": "apparatus.wavelength_nm", "quadrupole": "apparatus.wavelength_red_nm"}


@dataclass(frozen=True, repr=False)
class AtomData:
    """What `atom_data` found. It prints as a table.

    Attributes:
        atom, state: Such as "Rb87" and "53S1/2".
        excitation: What the state needs: "dipole" (one photon) for P, "quadrupole" (two) for S and D.
        intermediate: The level |p⟩ that two photons pass by, such as "6P3/2"; None for P states.
        lifetime_us: Of the Rydberg state, with black-body transitions.
        c6_ghz_um6: C6/h, positive for repulsion, for atoms side by side across the field; None for P and D states.
        blockade_mhz: C6/r⁶; None without a distance or a C6.
        values: Dotted keys and their values, for `Scenario.with_values`.
        warnings: Sentences on where B is not to be trusted, or not given.
    """

    atom: str
    state: str
    excitation: str
    intermediate: str | None
    lifetime_us: float
    c6_ghz_um6: float | None
    blockade_mhz: float | None
    values: dict[str, float | str]
    warnings: list[str]

    def _table(self) -> Table:
        rows = [[SPECS[key].label, f"{value} {SPECS[key].unit}".strip(), key] for key, value in self.values.items()]
        return Table(["Parameter", "Value", "Key"], rows)

    @property
    def title(self) -> str:
        route = f"two photons by way of {self.intermediate}" if self.intermediate else "one photon"
        return f"{ATOMS[self.atom]} {self.state}, {route}"

    def __repr__(self) -> str:
        return self._table().to_text(self.title, self.warnings)

    def _repr_html_(self) -> str:
        return self._table().to_html(self.title, self.warnings)


def _level_named(atom: object, state: object) -> Level:
    """Case, spaces, hyphens and underscores are free, and j may be left out."""
    atom_text, state_text = (
        re.sub(r"[\s_-]", "", each).upper() if isinstance(each, str) else "" for each in (atom, state)
    )
    name = next((each for each in ATOMS if atom_text in (each.upper(), each[2:] + each[:2].upper())), None)
    if name is None:
        raise InputError(f"atom = {quote(atom)} is not in the table: it must be one of {', '.join(ATOMS)}")
    parts = _STATE.fullmatch(state_text)
    series = parts and next((each for each in SERIES if each.startswith(parts[2] + (parts[3] or ""))), None)
    if not parts or not series or not N_RANGE[0] <= int(parts[1]) <= N_RANGE[1]:
        raise InputError(
            f"state = {quote(state)} is not in the table: it must be n from {N_RANGE[0]} to {N_RANGE[1]} and then one "
            f"of {', '.join(SERIES)}, as in 53S1/2"
        )
    return Level(name, int(parts[1]), series)


def _four_digits(value: float) -> float:
    return float(f"{value:.4g}")


def _filled_wavelength_nm(level: Level) -> float:
    """With enough digits to tell each level from its neighbours."""
    return round(level.wavelength_nm, 4)


def _excitation_for(level: Level) -> str:
    return "quadrupole" if level.intermediate else "dipole"


def data_of(level: Level, temperature_k: float, distance_um: float | None) -> AtomData:
    """From input that has been checked."""
    excitation, intermediate = _excitation_for(level), level.intermediate
    lifetime_us = _four_digits(level.lifetime_us(temperature_k))
    values: dict[str, float | str] = {
        "excitation": excitation,
        "apparatus.mass_u": level.mass_u,
        "atoms.rydberg_lifetime_us": lifetime_us,
        _LAST_WAVELENGTH[excitation]: _filled_wavelength_nm(level),
    }
    if intermediate:
        values |= {
            "apparatus.wavelength_blue_nm": intermediate.wavelength_nm,
            "atoms.intermediate_lifetime_us": intermediate.lifetime_us,
            "apparatus.qubit_splitting_mhz": level.qubit_splitting_mhz,
        }
    blockade_mhz = None
    if distance_um is not None:
        values["atoms.distance_um"] = distance_um
        if shift_mhz := blockade.van_der_waals_mhz(level, distance_um):
            blockade_mhz = _four_digits(shift_mhz)
            # Only overlapping electrons, which draw a warning, take it past the key's limit.
            values["atoms.blockade_mhz"] = min(blockade_mhz, SPECS["atoms.blockade_mhz"].limits[1])
    return AtomData(
        atom=level.atom,
        state=level.state,
        excitation=excitation,
        intermediate=intermediate.name if intermediate else None,
        lifetime_us=lifetime_us,
        c6_ghz_um6=level.c6_ghz_um6 and _four_digits(level.c6_ghz_um6),
        blockade_mhz=blockade_mhz,
        values=values,
        warnings=[] if distance_um is None else blockade.warnings_at(level, distance_um),
    )


def level_in(scenario: Scenario) -> Level | None:
    """The table's level that a scenario names; or, if it names no atom, the one that has its mass and wavelength."""
    lab = scenario.lab
    if lab.atom:
        if lab.atom.capitalize() not in ATOMS or not lab.series or not lab.n:
            return None
        named = Level(lab.atom.capitalize(), lab.n, lab.series.upper())
        return named if _excitation_for(named) == scenario.excitation else None
    wavelength_nm = scenario[_LAST_WAVELENGTH[scenario.excitation]]
    for first in (Level(atom, N_RANGE[0], series) for atom in ATOMS for series in SERIES):
        if first.mass_u == scenario.apparatus.mass_u and _excitation_for(first) == scenario.excitation:
            for n in range(N_RANGE[0], N_RANGE[1] + 1):
                if _filled_wavelength_nm(level := Level(first.atom, n, first.series)) == wavelength_nm:
                    return level
    return None


def atom_data(
    atom: str, state: str, temperature_k: float = ROOM_TEMPERATURE_K, distance_um: float | None = None
) -> AtomData:
    """The mass, wavelengths and lifetimes of a real atom and, for an S state, its blockade B = C6/r⁶.

    They come from a table made with ARC, the Alkali Rydberg Calculator. docs/lab.md has its method and limits.

    A P state takes one photon, and an S or D state two. So `.values` sets `excitation` too: under the other one the
    wavelengths would have no effect. With two photons it also holds the lifetime of |p⟩ and the qubit splitting.

    Args:
        atom: "Rb87" or "Cs133".
        state: n from 40 to 120, and then "S1/2", "P3/2" or "D5/2".
        temperature_k: Of the surroundings, from 0 to 350 K. Their black-body light shortens the lifetime.
        distance_um: Between the atoms. B then varies from shot to shot, and for an S state it follows from C6.

    Returns:
        `.lifetime_us`, `.blockade_mhz`, `.c6_ghz_um6`, `.excitation`, `.warnings`, and `.values` for `with_values`.

    Raises:
        InputError: If the atom or the state is not in the table, or a number is out of its range.

    Warns:
        UserWarning: If the atoms are too close for C6/r⁶, or a distance is given for a state that has no single C6.

    Example:
        >>> rubidium = atom_data("Rb87", "53S1/2", temperature_k=300, distance_um=2)
        >>> round(rubidium.lifetime_us), round(rubidium.blockade_mhz, -2)
        (73, 500.0)
        >>> measured = {"atoms.rydberg_lifetime_us": 88}
        >>> Scenario().with_values(rubidium.values | measured).excitation
        'quadrupole'
    """
    level = _level_named(atom, state)
    replace(SPECS["lab.surroundings_k"], default=ROOM_TEMPERATURE_K).check("temperature_k", temperature_k)
    SPECS["atoms.distance_um"].check("distance_um", distance_um)
    data = data_of(level, float(temperature_k), None if distance_um is None else float(distance_um))
    for text in data.warnings:
        warnings.warn(text, stacklevel=2)
    return data


def surroundings_in(scenario: Scenario, level: Level) -> float:
    """As the scenario gives it. One that names no atom may still have the lifetime of some temperature."""
    if scenario.lab.surroundings_k is not None:
        return scenario.lab.surroundings_k
    coldest_k, hottest_k = TEMPERATURE_RANGE_K
    candidates = [] if scenario.lab.atom else [ROOM_TEMPERATURE_K, *map(float, range(coldest_k, hottest_k + 1))]
    lifetime_us = scenario.atoms.rydberg_lifetime_us
    return next(
        (each for each in candidates if _four_digits(level.lifetime_us(each)) == lifetime_us), ROOM_TEMPERATURE_K
    )


def atom_in(scenario: Scenario) -> AtomData | None:
    """What the table has for the scenario's level, at its distance."""
    level = level_in(scenario)
    return data_of(level, surroundings_in(scenario, level), scenario.atoms.distance_um) if level else None
