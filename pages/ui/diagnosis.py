"""The error budget and robustness of a gate, built in or uploaded."""

from dataclasses import dataclass, field, replace

from cztqd_core import Result, Scenario
from cztqd_core.base.numbers import error_text
from cztqd_core.base.text_table import Table
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.fidelity.averages.average import check_average, noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.fidelity.averages.monte_carlo import Estimate, check_work
from cztqd_core.fidelity.measures import ERROR_NAMES
from cztqd_core.studies import budget, robustness
from cztqd_core.studies.result import errors_of, no_loss_error
from cztqd_core.studies.simulation import simulate_gate
from cztqd_core.views.assumptions import assumed_inputs
from cztqd_core.views.figures import errors, style
from pages.ui import display, jobs, session

_ABOUT = (
    "The average gate fidelity counts leakage as error; given no loss, it keeps only the shots in which both atoms end "
    "in the qubit states. In lab noise each atom moves alone, the qubit phase is calibrated once, and the Bell "
    "fidelity is that of the mean state, as in a parity scan. In paper noise the atoms share every draw and each shot "
    "corrects its own phase."
)


@dataclass(frozen=True)
class _Findings:
    table: Table
    shots: dict[str, style.Figure]
    robustness: dict[str, style.Figure] = field(default_factory=dict)


def _table(lab: Result, paper: Result) -> Table:
    def text(error: Estimate | None) -> str:
        return error_text(error.mean, error.standard_error) if error and lab.scenario.noise.shots else error_text(None)

    rows = []
    for measure, name in ERROR_NAMES.items():
        own, papers = errors_of(lab, measure), errors_of(paper, measure)
        rows.append(
            [name, error_text(own.intrinsic), error_text(own.with_decay), text(own.realistic), text(papers.realistic)]
        )
    with_decay = error_text(1 - lab.gate_fidelity_no_loss_decay)
    rows.append(["The same, given no loss", "–", with_decay, text(no_loss_error(lab)), text(no_loss_error(paper))])
    return Table(["Measure", "Intrinsic", "With decay", "Realistic, lab noise", "Realistic, paper noise"], rows)


def _find(scenario: Scenario, gate: Gate, colour: str, report: jobs.Report[_Findings]) -> None:
    steps = FastEngine().work(gate.on(scenario))
    check_average(scenario, 2 * steps, jobs.MAX_STEPS)
    check_work(2 * steps, scenario.noise.shots, jobs.MAX_STEPS)  # the histogram
    results = {
        model: simulate_gate(scenario.with_values({"noise.model": model}), gate, max_steps=jobs.MAX_STEPS / 2)
        for model in ("lab", "paper")
    }
    shots = {}
    if scenario.noise.shots:
        inks = {"lab": colour, "paper": style.MUTED}
        shots["shots"] = errors.shot_histogram(
            {f"{model} noise": (each.shot_fidelities, inks[model]) for model, each in results.items()}
        )
    found = _Findings(_table(*results.values()), shots)
    report(0.3, found)
    check_work(steps, robustness.MAP_POINTS**2, jobs.MAX_STEPS / 2, what="the robustness map")
    check_average(scenario, steps * 2 * len(robustness.TEMPERATURES_UK), jobs.MAX_STEPS, FOR_CURVES)
    figures = errors.robustness_figures(scenario, robustness.robustness_of(scenario, gate), colour)
    report(1.0, replace(found, robustness=figures))


def show(key: str, scenario: Scenario, gate: Gate, colour: str) -> None:
    measure = session.current().measure

    def find_budget() -> budget.Budget:
        check_average(scenario, budget.RUNS * FastEngine().work(gate.on(scenario)), 2 * jobs.MAX_STEPS)
        together = (
            noise_average(scenario, gate.on(scenario), max_steps=jobs.MAX_STEPS) if scenario.noise.shots else None
        )
        return budget.budget_of(scenario, gate, measure, together=together, max_steps=jobs.MAX_STEPS / budget.RUNS)

    causes = jobs.result_of(f"{key}-budget", (scenario, gate, measure), find_budget)
    inputs = scenario, gate, colour
    job: jobs.Progress[_Findings] = jobs.watch(key, inputs, lambda report: _find(scenario, gate, colour, report))
    blocks = []
    if found := job.value:
        advice, warnings = (causes.value.advice, causes.value.warnings) if causes.value else ("…", [causes.error])
        assumed = assumed_inputs(scenario, causes.value) if causes.value and scenario.lab.atom else {}
        first = {"budget": errors.budget_bars(causes.value, colour, assumed)} | found.shots
        blocks = [
            display.notes(advice, tone="finding", warnings=warnings),
            display.charts(first, columns=len(first), height="400px"),
            display.table(found.table),
            display.notes(
                _ABOUT if scenario.noise.shots else "Noise is switched off in the Explorer, so it is left out.",
                errors.T2_STAR_NOTE if scenario.noise.shots and scenario.noise.t2_star_us is not None else "",
            ),
            display.charts(found.robustness, height="380px"),
        ]
    progress = display.progress(job, "Computing the budget and the robustness")
    display.show(key, *blocks, progress, pending=causes.is_running)
