"""The error budget and robustness of a gate, built in or uploaded."""

from dataclasses import dataclass, field, replace

import streamlit as st

from cztqd_core import Result, Scenario
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.text_table import Table
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.fidelity.averages.average import check_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.studies import budget, robustness
from cztqd_core.studies.result import no_loss_text
from cztqd_core.studies.simulation import simulate_gate
from cztqd_core.views.figures import errors, style
from pages.ui import controls, display, jobs

_MEASURE_HELP = (
    "The Bell fidelity is the paper's: one input state. Labs quote the average gate fidelity, over all input states. "
    "The choice applies to the budget."
)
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
    rows = [
        [
            "Bell-state fidelity",
            *map(fidelity_text, (lab.fidelity_intrinsic, lab.fidelity_decay)),
            *(fidelity_text(each.fidelity_realistic, each.standard_error) for each in (lab, paper)),
        ],
        [
            "Average gate fidelity",
            *map(fidelity_text, (lab.gate_fidelity_intrinsic, lab.gate_fidelity_decay)),
            *(fidelity_text(each.gate_fidelity_realistic, each.gate_standard_error) for each in (lab, paper)),
        ],
        [
            "The same, given no loss",
            *map(fidelity_text, (None, lab.gate_fidelity_no_loss_decay)),
            *(no_loss_text(each) for each in (lab, paper)),
        ],
    ]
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


def _chosen_measure(key: str) -> str:
    def apply(_: str, text: str) -> None:
        if text in budget.MEASURES:
            st.session_state["measure"] = text

    panel = controls.Panel.named(f"{key}-measure")
    panel.receive(apply)
    measure: str = st.session_state.get("measure", "bell")
    with st.container(width=360):
        panel.show(
            controls.group("", [controls.choice("measure", "Budget in", budget.MEASURES, measure, more=_MEASURE_HELP)])
        )
    return measure


def show(key: str, scenario: Scenario, gate: Gate, colour: str) -> None:
    measure = _chosen_measure(key)

    def find_budget() -> budget.Budget:
        check_average(scenario, budget.RUNS * FastEngine().work(gate.on(scenario)), 2 * jobs.MAX_STEPS)
        return budget.budget_of(scenario, gate, measure, max_steps=jobs.MAX_STEPS / budget.RUNS)

    causes = jobs.result_of(f"{key}-budget", (scenario, gate, measure), find_budget)
    inputs = scenario, gate, colour
    job: jobs.Progress[_Findings] = jobs.watch(key, inputs, lambda report: _find(scenario, gate, colour, report))
    blocks = []
    if found := job.value:
        advice, warnings = (causes.value.advice, causes.value.warnings) if causes.value else ("…", [causes.error])
        first = {"budget": errors.budget_bars(causes.value, colour)} | found.shots
        blocks = [
            display.notes(advice, tone="finding", warnings=warnings),
            display.charts(first, columns=len(first), height="400px"),
            display.table(found.table),
            display.notes(
                _ABOUT if scenario.noise.shots else "No shots are set in the Explorer, so noise is left out.",
                errors.T2_STAR_NOTE if scenario.noise.shots and scenario.noise.t2_star_us is not None else "",
            ),
            display.charts(found.robustness, height="380px"),
        ]
    progress = display.progress(job, "Computing the budget and the robustness")
    display.show(key, *blocks, progress, pending=causes.is_running)
