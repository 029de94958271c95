"""How far an atom strays in its trap."""

import math

from cztqd_core.scenario.keys import Values

# In SI units. Every scenario is checked against its traps, and SciPy's constants would slow the command's start.
_HBAR, _BOLTZMANN, _ATOMIC_MASS = 1.054571817e-34, 1.380649e-23, 1.66053907e-27
# The key of each position spread, and of the trap frequency that replaces it.
TRAP_KEYS = {"noise.radial_sigma_um": "noise.radial_trap_khz", "noise.axial_sigma_um": "noise.axial_trap_khz"}


def position_sigma_um(frequency_khz: float, temperature_uk: float, mass_u: float) -> float:
    """Along one axis of a harmonic trap, in a thermal state: σ² = (ħ/2mω) coth(ħω/2k_BT).

    That is the zero-point spread at T = 0, and k_BT/mω² when the atom is hot.
    """
    omega = math.tau * 1000 * frequency_khz
    zero_point_m2 = _HBAR / (2 * mass_u * _ATOMIC_MASS * omega)
    zero_point_uk = 1e6 * _HBAR * omega / (2 * _BOLTZMANN)
    widening = 1 / math.tanh(zero_point_uk / temperature_uk) if temperature_uk else 1.0
    return 1e6 * math.sqrt(zero_point_m2 * widening)


def spread_um(scenario: Values, key: str) -> float:
    """The position spread of this key: from its trap if the scenario has the frequency, and otherwise as given."""
    frequency_khz = scenario[TRAP_KEYS[key]]
    if frequency_khz is None:
        return scenario[key]
    return position_sigma_um(frequency_khz, scenario["noise.temperature_uk"], scenario["apparatus.mass_u"])


def spreads_um(scenario: Values) -> tuple[float, float]:
    """Across the beam, and along it."""
    return spread_um(scenario, "noise.radial_sigma_um"), spread_um(scenario, "noise.axial_sigma_um")


def acting_keys(scenario: Values) -> list[str]:
    """For each axis, the key that sets its spread."""
    return [spread if scenario[trap] is None else trap for spread, trap in TRAP_KEYS.items()]
