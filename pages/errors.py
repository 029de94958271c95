"""What limits the Explorer's gate."""

from cztqd_core import Scenario
from cztqd_core.fidelity.calibration import calibrate
from cztqd_core.figures.style import PROTOCOL_COLOURS
from pages.ui import diagnosis, shell


@shell.fragment
def show(scenario: Scenario) -> None:
    diagnosis.show("errors", scenario, calibrate(scenario), PROTOCOL_COLOURS[scenario.protocol])


state = shell.start("Errors")
shell.heading("What limits this gate?", state.scenario)
show(state.scenario)
