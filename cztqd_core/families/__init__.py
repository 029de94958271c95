"""The gate families. Each is one object in one file; `register` gives it to every study, page and export."""

from cztqd_core.families.adiabatic import ADIABATIC
from cztqd_core.families.amplitude_robust import AMPLITUDE_ROBUST
from cztqd_core.families.ctqd import CTQD
from cztqd_core.families.ctqd_chirped import CTQD_CHIRPED
from cztqd_core.families.family import FAMILIES, GateFamily, families_for, family_of, register
from cztqd_core.families.free_form import FREE_FORM
from cztqd_core.families.levine_pichler import LEVINE_PICHLER
from cztqd_core.families.pi_2pi_pi import PI_2PI_PI
from cztqd_core.families.time_optimal import TIME_OPTIMAL

# Programs rely on this order in `compare`, so a new family goes last.
for _family in (CTQD, ADIABATIC, PI_2PI_PI, LEVINE_PICHLER, TIME_OPTIMAL, AMPLITUDE_ROBUST, FREE_FORM, CTQD_CHIRPED):
    register(_family)

SWEPT = (CTQD, ADIABATIC)  # the paper's two gates

__all__ = [
    "ADIABATIC",
    "CTQD",
    "CTQD_CHIRPED",
    "FAMILIES",
    "FREE_FORM",
    "SWEPT",
    "GateFamily",
    "families_for",
    "family_of",
    "register",
]
