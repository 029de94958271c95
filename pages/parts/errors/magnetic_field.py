"""How large a magnetic field the gate needs, to keep the second Rydberg level away."""

from cztqd_core import Scenario
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import design_part
from cztqd_core.scenario.atoms.data import atom_in
from cztqd_core.scenario.atoms.zeeman import second_coupling, zeeman_of
from cztqd_core.scenario.inputs import atom_title
from cztqd_core.studies.magnetic_field import FieldCurve, against_field
from cztqd_core.views.magnetic_field import field_figure, field_finding
from pages.ui import display, jobs, session, shell

_LEFT_OUT = "The model leaves out hyperfine intervals, and any coupling from |0⟩ to a Rydberg level."


def _about(scenario: Scenario) -> str:
    zeeman = zeeman_of(scenario)
    where = "The Zeeman shift of your state is not in the table, so the chart is against the offset of r′."
    if zeeman:
        atom = atom_title(scenario) if atom_in(scenario) else "caesium, one photon, as in the paper"
        where = f"For your atom ({atom}) it lies {zeeman.mhz_per_gauss:.3g} MHz per gauss below |r⟩."
    sentences = [
        f"The lasers also reach a second Zeeman level, r′, with {second_coupling(scenario):.2f} of the Rabi frequency.",
        where,
    ]
    if scenario.atoms.second_level_mhz is None:
        sentences.append("Every other page leaves that level out until you give it on Lab, under Your apparatus.")
    return " ".join([*sentences, _LEFT_OUT])


def show(state: session.Session) -> None:
    scenario, measure = state.scenario, state.measure
    shell.prepare_solver(scenario.excitation, has_second_level=True)

    def work(report: jobs.Report[FieldCurve | None]) -> None:
        report(1.0, against_field(scenario, measure, lambda fraction: report(fraction, None)))

    job = jobs.watch("field", (design_part(scenario), zeeman_of(scenario), measure), work)
    blocks = []
    if curve := job.value:
        figure = field_figure(curve, scenario.atoms.second_level_mhz, family_of(scenario).colour, measure)
        blocks = [
            display.notes(field_finding(curve, measure), tone="finding"),
            display.charts({"field": figure}, columns=1, height="clamp(380px, 100vh - 330px, 720px)"),
        ]
    display.show("field", *blocks, display.notes(_about(scenario)), display.progress(job, "Calibrating at each field"))
