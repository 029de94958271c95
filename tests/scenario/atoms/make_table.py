"""Makes cztqd_core/scenario/atoms/table.json, and the values between its grid points that the tests hold it to.

    pip install ARC-Alkali-Rydberg-Calculator==3.10.*    # in an environment of its own
    python tests/scenario/atoms/make_table.py                     # a few minutes

It uses no code of cztqd's. ARC is by Šibalić, Pritchard, Adams and Weatherill, and has a BSD licence.
"""

import functools
import json
import math
import re
from pathlib import Path

import arc
import numpy as np
from scipy import constants

TABLE_FILE = Path(__file__).parents[3] / "cztqd_core/scenario/atoms/table.json"
DIRECT_FILE = Path(__file__).with_name("direct_values.json")

GRID_N = (40, 50, 60, 80, 100, 120)
GRID_K = (0, 1, 3, 10, 30, 77, 150, 250, 350)
BETWEEN_N = (45, 55, 70, 90, 110)
BETWEEN_K = (0, 0.5, 2, 6, 20, 50, 110, 200, 300)
LEVELS_ABOVE = 30  # black-body light lifts the atom to levels up to this far above its own n

SERIES = {"S1/2": (0, 0.5), "P3/2": (1, 1.5), "D5/2": (2, 2.5)}
ATOMS = {"Rb87": arc.Rubidium87, "Cs133": arc.Caesium}
# The second resonance lines, as labs use them. No dipole transition joins P1/2 to D5/2.
INTERMEDIATE = {
    "Rb87": {"S1/2": (6, 1, 1.5), "D5/2": (6, 1, 1.5)},
    "Cs133": {"S1/2": (7, 1, 0.5), "D5/2": (7, 1, 1.5)},
}
PER_NM_PER_EV = constants.e / (constants.h * constants.c) * 1e-9
ACROSS_THE_FIELD = (math.pi / 2, 0)


def rounded(value, digits=5):
    return float(f"{value:.{digits}g}")


def quicker(wavefunction):
    """Cached, and with Numerov steps of 0.005 √a₀ where ARC takes 0.001."""
    return functools.lru_cache(maxsize=64)(lambda *arguments: wavefunction(*arguments[:-1], 0.005))


def prepare_matrix_elements(atom, orbital, j, all_n):
    """ARC integrates both wavefunctions anew for each element. In this order a small cache saves nearly all of that."""
    partners = [(each, each + spin) for each in (orbital - 1, orbital + 1) for spin in (-0.5, 0.5) if each + spin > 0]
    for other_orbital, other_j in partners:
        for other_n in range(atom.groundStateN, max(all_n) + LEVELS_ABOVE + 1):
            for n in all_n:
                if other_n <= n + LEVELS_ABOVE:
                    atom.getRadialMatrixElement(n, orbital, j, other_n, other_orbital, other_j)


def lifetime_us(atom, state, temperature_k):
    return rounded(1e6 * atom.getStateLifetime(*state, temperature_k, state[0] + LEVELS_ABOVE))


def pair_of(atom, n):
    return arc.PairStateInteractions(atom, n, 0, 0.5, n, 0, 0.5, 0.5, 0.5)


@functools.cache
def c6_ghz_um6(atom, n):
    """Positive for repulsion, which is the opposite of ARC's sign."""
    return rounded(-pair_of(atom, n).getC6perturbatively(*ACROSS_THE_FIELD, 3, 100e9 * (60 / n) ** 3))


def distances_where(atom, n, shares):
    """In µm: where C6/r⁶ is these shares of the nearest Förster defect, which is that of nP3/2 + (n − 1)P3/2."""
    defect_ghz = abs(atom.getEnergyDefect(n, 0, 0.5, n, 1, 1.5, n - 1, 1, 1.5)) / constants.h / 1e9
    return [rounded((c6_ghz_um6(atom, n) / (share * defect_ghz)) ** (1 / 6), 3) for share in shares]


def diagonalised_shift_mhz(atom, n, distances_um):
    """The energy of the pair state with the most of |rr⟩ in it, with no perturbation theory.

    The atoms stand along the field here. That keeps the basis small, and lowers an S state's C6 by up to 5%.
    """
    pair = pair_of(atom, n)
    pair.defineBasis(0, 0, 2, 2, 25e9 * (60 / n) ** 3)
    shifts = []
    for distance_um in distances_um:
        energies_ghz, states = np.linalg.eigh((pair.matDiagonal + pair.matR[0] / (distance_um * 1e-6) ** 3).toarray())
        shifts.append(rounded(1000 * energies_ghz[np.argmax(abs(states[pair.originalPairStateIndex]))]))
    return shifts


def effective_defect_ghz(atom, n):
    """The gap δ of the one pair state that would bend the shift E away from 1/r⁶ as all do: E(E + δ) = δ·C6/r⁶."""
    far_um, near_um = distances_where(atom, n, (0.001, 0.6))
    far_mhz, near_mhz = diagonalised_shift_mhz(atom, n, (far_um, near_um))
    return rounded(near_mhz**2 / (far_mhz * (far_um / near_um) ** 6 - near_mhz) / 1000, 3)


def series_entry(atom, name, series):
    orbital, j = SERIES[series]
    start = INTERMEDIATE[name].get(series, (atom.groundStateN, 0, 0.5))
    entry = {
        "series_limit_per_nm": rounded(
            -atom.getEnergy(*start) * PER_NM_PER_EV, 10
        ),  # from where the last photon starts
        "quantum_defects": [rounded(atom.getQuantumDefect(n, orbital, j), 7) for n in GRID_N],
        "lifetimes_us": [[lifetime_us(atom, (n, orbital, j), each) for each in GRID_K] for n in GRID_N],
    }
    if series in INTERMEDIATE[name]:
        entry["intermediate"] = {
            "name": f"{start[0]}P{2 * start[2]:.0f}/2",
            "wavelength_nm": rounded(1e9 * atom.getTransitionWavelength(atom.groundStateN, 0, 0.5, *start), 7),
            "lifetime_us": rounded(lifetime_us(atom, start, 0), 3),
        }
    if orbital == 0:
        entry["c6_ghz_um6"] = [c6_ghz_um6(atom, n) for n in GRID_N]
        entry["forster_defects_ghz"] = [effective_defect_ghz(atom, n) for n in GRID_N]
    return entry


def direct_entry(atom, name, series, n):
    state = (n, *SERIES[series])
    start = INTERMEDIATE[name].get(series, (atom.groundStateN, 0, 0.5))
    entry = {
        "lifetimes_us": [lifetime_us(atom, state, each) for each in BETWEEN_K],
        "wavelength_nm": rounded(1e9 * atom.getTransitionWavelength(*start, *state), 9),
    }
    if series == "S1/2":
        distances_um = distances_where(atom, n, (0.05, 0.25, 1.2))  # from within the van der Waals range to beyond it
        entry |= {
            "c6_ghz_um6": c6_ghz_um6(atom, n),
            "le_roy_radius_um": rounded(pair_of(atom, n).getLeRoyRadius()),
            "distances_um": distances_um,
            "shifts_mhz": diagonalised_shift_mhz(atom, n, distances_um),
        }
    return entry


def write(path, content):
    """With each list of numbers on one line."""
    text = re.sub(r"\[[^][{]*\]", lambda row: json.dumps(json.loads(row[0])), json.dumps(content, indent=1))
    path.write_text(text + "\n", encoding="utf-8")


def main():
    source = f"Computed with ARC {arc.__version__} by tests/scenario/atoms/make_table.py"
    table = {"source": source, "n": GRID_N, "temperatures_k": GRID_K, "atoms": {}}
    direct = {"source": source, "temperatures_k": BETWEEN_K, "states": {}}
    for name, kind in ATOMS.items():
        atom = kind()
        atom.radialWavefunction = quicker(atom.radialWavefunction)
        atom.conn.execute("PRAGMA synchronous = OFF")  # it commits after every element
        hyperfine_hz = atom.getHFSCoefficients(atom.groundStateN, 0, 0.5)[0] * (atom.I + 0.5)
        table["atoms"][name] = entry = {
            "mass_u": rounded(atom.mass / constants.atomic_mass, 7),
            "qubit_splitting_mhz": rounded(hyperfine_hz / 1e6, 7),
            "rydberg_constant_per_nm": rounded(atom.scaledRydbergConstant * PER_NM_PER_EV, 9),
            "series": {},
        }
        for series, (orbital, j) in SERIES.items():
            prepare_matrix_elements(atom, orbital, j, GRID_N + BETWEEN_N)
            entry["series"][series] = series_entry(atom, name, series)
            direct["states"] |= {f"{name} {n}{series}": direct_entry(atom, name, series, n) for n in BETWEEN_N}
            print(name, series, flush=True)
    write(TABLE_FILE, table)
    write(DIRECT_FILE, direct)


if __name__ == "__main__":
    main()
