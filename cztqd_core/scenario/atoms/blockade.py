"""The blockade of two atoms in an S state, and where C6/r⁶ stops describing it."""

import math

from cztqd_core.scenario.atoms.table import Level

TOLERATED_EXCESS = 0.2  # of C6/r⁶ over the true shift: as much as an error of 3% in the distance
_BOHR_RADIUS_UM = 5.29177e-5


def van_der_waals_mhz(level: Level, distance_um: float) -> float | None:
    c6_ghz_um6 = level.c6_ghz_um6
    return None if c6_ghz_um6 is None else 1000 * c6_ghz_um6 / distance_um**6


def saturated_mhz(level: Level, van_der_waals_mhz: float) -> float:
    """The shift E of |rr⟩ when its dipole coupling V to a pair state a gap δ away is no longer small.

    Two levels give E(E + δ) = V², and C6/r⁶ is the limit V²/δ.
    """
    gap_mhz = 1000 * level.forster_defect_ghz
    return 2 * van_der_waals_mhz / (1 + math.sqrt(1 + 4 * van_der_waals_mhz / gap_mhz))


def distance_um(level: Level, shift_mhz: float) -> float:
    """At which |rr⟩ has this shift E, from E(E + δ) = δ·C6/r⁶."""
    unsaturated_mhz = shift_mhz * (1 + shift_mhz / (1000 * level.forster_defect_ghz))
    return (1000 * (level.c6_ghz_um6 or 0.0) / unsaturated_mhz) ** (1 / 6)


def least_distance_um(level: Level) -> float:
    """Where C6/r⁶ is too large by the tolerated excess x. There E = xδ."""
    return distance_um(level, TOLERATED_EXCESS * 1000 * level.forster_defect_ghz)


def le_roy_radius_um(level: Level) -> float:
    """4√⟨r²⟩, inside which the two electrons overlap. For low l, ⟨r²⟩ = 5n*⁴/2 in Bohr radii, as in hydrogen."""
    return 4 * math.sqrt(5 / 2) * level.effective_n**2 * _BOHR_RADIUS_UM


def warnings_at(level: Level, distance_um: float) -> list[str]:
    blockade_mhz, found = van_der_waals_mhz(level, distance_um), []
    if distance_um < le_roy_radius_um(level):
        found.append(
            f"At {distance_um:g} µm the electrons of two {level.state} atoms overlap (Le Roy's radius is "
            f"{le_roy_radius_um(level):.3g} µm), so neither C6/r⁶ nor any single B describes them."
        )
    elif blockade_mhz is not None and distance_um < least_distance_um(level):
        found.append(
            f"C6/r⁶ no longer holds for {level.state} under {least_distance_um(level):.3g} µm, where the dipole "
            f"coupling nears the Förster defect. At {distance_um:g} µm it gives {blockade_mhz:.0f} MHz, and the true "
            f"shift is nearer {float(f'{saturated_mhz(level, blockade_mhz):.2g}'):.0f} MHz."
        )
    if blockade_mhz is None:
        found.append(
            f"The distance does not set B for {level.state}, whose C6 depends on the sublevel and the angle: "
            "give atoms.blockade_mhz yourself."
        )
    return found
