"""One gate as a report."""

from cztqd_core.exports import document
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import Scenario, files
from cztqd_core.scenario.model import parameter_table
from cztqd_core.scenario.presets import PAPER
from cztqd_core.studies.budget import budget_of
from cztqd_core.studies.descriptions import describe, describe_sampling, sampling_advice
from cztqd_core.studies.result import result_table
from cztqd_core.studies.simulation import simulate
from cztqd_core.version import __version__
from cztqd_core.views.figures import errors
from cztqd_core.views.figures.notebook import result_figures


def _on_random_shots(scenario: Scenario) -> list[str]:
    source = f"The realistic figures come from random shots ({describe_sampling(scenario)})."
    return [document.paragraph(f"{source} {advice}") for advice in sampling_advice(scenario)]


def html_report(scenario: Scenario) -> str:
    gate, result = calibrate(scenario), simulate(scenario)
    budget = budget_of(scenario, gate)
    return document.page(
        "A Rydberg CZ gate",
        document.paragraph(f"{describe(scenario)}."),
        document.paragraph(
            f"Computed by cztqd {__version__} (average over noise: {describe_sampling(scenario)}). Model: {PAPER}."
        ),
        *(document.paragraph(f"Warning: {warning}") for warning in result.warnings),
        document.table(result_table(result)),
        *_on_random_shots(scenario),
        document.charts(result_figures(result, gate)),
        document.heading("What limits it"),
        document.paragraph(budget.advice),
        document.charts({"budget": errors.budget_bars(budget, family_of(scenario).colour)}),
        document.heading("Parameters"),
        document.table(parameter_table(scenario)),
        document.heading("The scenario"),
        document.paragraph(
            "Save this as scenario.toml. Load it in the dashboard, or run: cztqd simulate scenario.toml"
        ),
        document.verbatim(files.render(scenario.to_dict())),
    )
