"""What to simulate."""

from cztqd_core.scenario.keys import SPECS, keys_in, spec_of
from cztqd_core.scenario.model import Scenario

__all__ = ["SPECS", "Scenario", "keys_in", "spec_of"]
