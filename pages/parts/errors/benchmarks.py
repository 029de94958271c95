"""What a lab would measure of this gate, by each of three methods."""

from cztqd_core.published.experiments.rubidium import benchmark_rows
from cztqd_core.scenario.labs import RUBIDIUM
from cztqd_core.scenario.presets import preset_of
from cztqd_core.studies.measuring.benchmarks import IDEAL, all_benchmarks
from cztqd_core.studies.measuring.channels import ensemble_of
from cztqd_core.views import measuring
from pages.ui import display, jobs, played_gate, session

_CIRCUITS = (
    "Each circuit starts in |00⟩ and turns both atoms alike. The randomized ones put a random rotation before each "
    "gate, or before each pair of gates with an X pulse between them, which is the echo, and then undo the ideal "
    "circuit. The train has X pulses between its gates, and ends in a parity scan. The error per gate is 1 − p, from a "
    "fit of A·pᴺ."
)
_NOISE = (
    "A real lab lies between slow noise that is held and noise that is drawn anew. Laser noise is always drawn anew. A "
    f"lost atom counts as a failure, unless a figure is given no loss. {IDEAL}"
)
_RUBIDIUM = (
    f"Their figures are from {RUBIDIUM.reference}. Ours lack laser noise, and are recalibrated for the second level."
)


def show(state: session.Session) -> None:
    scenario, gate = played_gate.chosen(state.scenario)
    job = jobs.result_of(
        "benchmarks", (scenario, gate), lambda: all_benchmarks(ensemble_of(scenario, gate.on(scenario), jobs.MAX_STEPS))
    )
    blocks = []
    if found := job.value:
        warnings = [
            *found["echo", "frozen"].warnings,
            *["Noise is switched off in the Explorer."] * (not scenario.noise.shots),
        ]
        blocks = [
            display.notes(measuring.why_they_differ(found), tone="finding", warnings=warnings),
            display.charts(measuring.benchmark_figures(found), columns=3, height="clamp(380px, 100vh - 330px, 640px)"),
            display.table(measuring.benchmark_table(found)),
        ]
        if gate.is_built_in and preset_of(scenario) == RUBIDIUM.name:
            blocks += [display.table(benchmark_rows(found)), display.notes(_RUBIDIUM)]
    display.show(
        "benchmarks", *blocks, display.notes(_CIRCUITS, _NOISE), display.progress(job, "Averaging the circuits")
    )
