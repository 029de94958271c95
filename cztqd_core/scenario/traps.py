"""How far an atom strays in its trap."""

import math

from cztqd_core.scenario.keys import Values

# In SI units. Every scenario is checked against its traps, and SciPy's constants would slow the command's start.
_HBAR, _BOLTZMANN, _ATOMIC_MASS = 1.054571817e-34, 1.380649e-23, 1.66053907e-27
# The key of each position spread, and of the trap frequency that replaces it.
TRAP_KEYS = {"noise.radial_sigma_um": "noise.radial_trap_khz", "noise.axial_sigma_um": "noise.axial_trap_khz"}


def motional_temperature_uk(frequency_khz: float, temperature_uk: float) -> float:
    """T_eff = (ħω/2k_B) coth(ħω/2k_BT): the temperature at which a classical atom would move as this one does.

    It is the zero-point energy at T = 0, and T itself when the atom is hot.
    """
    zero_point_uk = 1e6 * _HBAR * math.tau * 1000 * frequency_khz / (2 * _BOLTZMANN)
    return zero_point_uk / math.tanh(zero_point_uk / temperature_uk) if temperature_uk else zero_point_uk


def position_sigma_um(frequency_khz: float, temperature_uk: float, mass_u: float) -> float:
    """Along one axis of a harmonic trap, in a thermal state: σ² = k_B T_eff/mω²."""
    energy = _BOLTZMANN * 1e-6 * motional_temperature_uk(frequency_khz, temperature_uk)
    return 1e6 * math.sqrt(energy / (mass_u * _ATOMIC_MASS)) / (math.tau * 1000 * frequency_khz)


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
