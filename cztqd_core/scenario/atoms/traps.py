"""How far an atom strays in its trap."""

import math

import scipy


def position_sigma_um(frequency_khz: float, temperature_uk: float, mass_u: float) -> float:
    """Along one axis of a harmonic trap, in a thermal state: σ² = (ħ/2mω) coth(ħω/2k_BT).

    That is the zero-point spread at T = 0, and k_BT/mω² when the atom is hot.
    """
    constants = scipy.constants
    omega = math.tau * 1000 * frequency_khz
    zero_point_m2 = constants.hbar / (2 * mass_u * constants.atomic_mass * omega)
    zero_point_uk = 1e6 * constants.hbar * omega / (2 * constants.k)
    widening = 1 / math.tanh(zero_point_uk / temperature_uk) if temperature_uk else 1.0
    return 1e6 * math.sqrt(zero_point_m2 * widening)
