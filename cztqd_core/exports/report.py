"""One gate as a report."""

from cztqd_core.exports import document
from cztqd_core.exports.tables import Table
from cztqd_core.fidelity.calibration import calibrate
from cztqd_core.figures import errors, style
from cztqd_core.figures.gate_time import Present, infidelity_against_gate_time
from cztqd_core.figures.overview import gate_figures
from cztqd_core.scenario import SPECS, Scenario, files
from cztqd_core.scenario.presets import PAPER
from cztqd_core.scenario.sections import SWEPT_PROTOCOLS
from cztqd_core.scenario.wording import describe, summary_rows
from cztqd_core.studies.budget import budget_of
from cztqd_core.studies.gate_time import intrinsic_curve
from cztqd_core.studies.simulation import simulate
from cztqd_core.version import __version__


def html_report(scenario: Scenario) -> str:
    gate, summary = calibrate(scenario), simulate(scenario).summary()
    budget = budget_of(scenario, gate)
    curves = [intrinsic_curve(scenario, protocol) for protocol in SWEPT_PROTOCOLS]
    figures = gate_figures(scenario, gate) | {
        "infidelity": infidelity_against_gate_time(curves, None, present=Present.of(scenario, summary))
    }
    parameters = [
        [spec.label, f"{scenario[key]} {spec.unit}".strip(), key]
        for key, spec in SPECS.items()
        if scenario.uses(key) and scenario[key] is not None
    ]
    return document.page(
        "A Rydberg CZ gate",
        document.paragraph(f"{describe(scenario)}."),
        document.paragraph(
            f"Computed by cztqd {__version__} with {scenario.noise.shots} shots and seed {scenario.noise.seed}. Model: "
            f"{PAPER}."
        ),
        *(document.paragraph(f"Warning: {warning}") for warning in summary["warnings"]),
        document.table(Table(["Figure", "Value"], summary_rows(summary))),
        document.charts(figures),
        document.heading("What limits it"),
        document.paragraph(budget.advice),
        document.charts({"budget": errors.budget_bars(budget, style.PROTOCOL_COLOURS[scenario.protocol])}),
        document.heading("Parameters"),
        document.table(Table(["Parameter", "Value", "Key"], parameters)),
        document.heading("The scenario"),
        document.paragraph(
            "Save this as scenario.toml. Load it in the dashboard, or run: cztqd simulate scenario.toml"
        ),
        document.verbatim(files.render(scenario.to_dict())),
    )
