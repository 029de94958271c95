"""The table of atomic data, and the scaling laws that fill it in between its grid points.

docs/lab.md says how table.json is made with ARC, the Alkali Rydberg Calculator.
"""

import functools
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

ATOMS = {"Rb87": "Rb-87", "Cs133": "Cs-133"}  # and their labels
SERIES = ("S1/2", "P3/2", "D5/2")
N_RANGE = (40, 120)
TEMPERATURE_RANGE_K = (0, 350)


@functools.cache
def _table() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("table.json").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Intermediate:
    """The level |p⟩ on the way to an S or D state."""

    name: str
    wavelength_nm: float  # from the ground state
    lifetime_us: float


@dataclass(frozen=True)
class Level:
    """A Rydberg level, such as `Level("Rb87", 53, "S1/2")`."""

    atom: str
    n: int
    series: str

    @property
    def _of_atom(self) -> dict[str, Any]:
        return _table()["atoms"][self.atom]

    @property
    def _of_series(self) -> dict[str, Any]:
        return self._of_atom["series"][self.series]

    @property
    def state(self) -> str:
        return f"{self.n}{self.series}"

    @property
    def mass_u(self) -> float:
        return self._of_atom["mass_u"]

    @property
    def qubit_splitting_mhz(self) -> float:
        return self._of_atom["qubit_splitting_mhz"]

    @property
    def intermediate(self) -> Intermediate | None:
        """None for a P state, which one photon reaches."""
        entry = self._of_series.get("intermediate")
        return Intermediate(**entry) if entry else None

    @property
    def effective_n(self) -> float:
        """n* = n − δ. By Ritz's formula the quantum defect δ is a straight line in 1/n²."""
        grid = np.array(_table()["n"])
        return self.n - float(np.interp(-1 / self.n**2, -1 / grid**2, self._of_series["quantum_defects"]))

    @property
    def wavelength_nm(self) -> float:
        """In vacuum, of the photon that reaches this level."""
        binding_per_nm = self._of_atom["rydberg_constant_per_nm"] / self.effective_n**2
        return 1 / (self._of_series["series_limit_per_nm"] - binding_per_nm)

    def _by_power_law(self, on_grid: ArrayLike) -> float:
        """The power of n* that passes through the two nearest grid points."""
        grid = np.array(_table()["n"]) - self._of_series["quantum_defects"]
        return float(np.exp(np.interp(np.log(self.effective_n), np.log(grid), np.log(on_grid))))

    def lifetime_us(self, temperature_k: float) -> float:
        """Spontaneous decay goes as n*⁻³. Black-body light adds a rate that goes nearly as T n*⁻²."""
        rates = 1 / np.array(self._of_series["lifetimes_us"])
        at_temperature = [np.interp(temperature_k, _table()["temperatures_k"], each) for each in rates]
        return 1 / self._by_power_law(at_temperature)

    @property
    def c6_ghz_um6(self) -> float | None:
        """It goes nearly as n*¹¹. None for P and D states, whose C6 depends on the sublevel and the angle."""
        on_grid = self._of_series.get("c6_ghz_um6")
        return self._by_power_law(on_grid) if on_grid else None

    @property
    def forster_defect_ghz(self) -> float:
        """For an S state: the gap from |rr⟩ to one pair state that stands for all to which it couples."""
        return self._by_power_law(self._of_series["forster_defects_ghz"])
