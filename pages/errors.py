"""What limits the Explorer's gate."""

from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from pages.parts.errors import benchmarks, laser, magnetic_field
from pages.ui import diagnosis, session, shell


def budget(state: session.Session) -> None:
    diagnosis.show("errors", state.scenario, calibrate(state.scenario), family_of(state.scenario).colour)


SECTIONS = {
    "budget": ("Budget and robustness", budget),
    "laser": ("Laser noise", laser.show),
    "field": ("Magnetic field", magnetic_field.show),
    "benchmarks": ("Benchmarks", benchmarks.show),
}

state = shell.start("Errors")
shell.heading("What limits this gate?", state.scenario)
section = shell.section_picker("section", {name: label for name, (label, _) in SECTIONS.items()})
shell.fragment(SECTIONS[section][1])(state)
