"""Step 1: what to simulate."""

from cztqd_core.scenario.model import SPECS, Scenario, spec_of

__all__ = ["SPECS", "Scenario", "spec_of"]
