"""A photodiode's trace as the amplitude of the Explorer's gate."""

import math

from cztqd_core import Scenario
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import design_part
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.readers.waveforms.photodiode import Recovery
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.studies.traces.measured_trace import Aligned, Verdict, align, judge
from cztqd_core.views.figures.trace import asked_and_measured
from pages.ui import display, headline, jobs
from pages.ui.display import Tile

_SOLVES = 30  # `judge` takes about 150 without decay, each far cheaper than one with it
_NOISE = " The ± is what the noise of the trace leaves uncertain: one standard deviation."
_TILES = {
    "programmed": ("As programmed", "The ideal fidelity F₀ of the Explorer's gate."),
    "measured": ("As measured", "F₀ with the measured amplitude, and the calibration as it was." + _NOISE),
    "calibrated": (
        "Calibrated again",
        "F₀ once the programmed phase and detuning are fitted to the measured shape; and, if that does not restore "
        "the gate, the laser's power and frequency too." + _NOISE,
    ),
    "realistic": (
        "Then, with decay and noise",
        "The gate as calibrated again, with the Explorer's decay and noise. The ± joins the trace's uncertainty and "
        "the standard error of the average over that noise.",
    ),
}


@scenario_cache(8)
def _aligned(design: Scenario, recovery: Recovery, laser: str | None) -> Aligned:
    return align(design, recovery, laser)


def aligned_with(scenario: Scenario, recovery: Recovery, laser: str) -> Aligned:
    return _aligned(design_part(scenario), recovery, None if scenario.excitation == "dipole" else laser)


def _tile(name: str, fidelity: float | None, error: float | None, *, is_waiting: bool) -> Tile:
    label, about = _TILES[name]
    if fidelity is None and is_waiting:
        return Tile(f"wide-{name}", label, display.WAITING, tone="waiting", help=about, width=2)
    return Tile(
        f"wide-{name}", label, fidelity_text(fidelity, error), display.error_text(fidelity), help=about, width=2
    )


def show(scenario: Scenario, aligned: Aligned, warnings: list[str]) -> None:
    design = design_part(scenario)

    def judged() -> Verdict:
        check_work(FastEngine().work(aligned.gate.on(design)), _SOLVES, jobs.MAX_STEPS, what="calibrating again")
        return judge(design, aligned)

    job = jobs.result_of("trace", (design, aligned), judged, at_once=True)
    figures: dict[str, tuple[float | None, float | None]] = dict.fromkeys(_TILES, (None, None))
    is_waiting, warnings = job.is_running, [*aligned.warnings, *warnings, job.error]
    if verdict := job.value:
        known = headline.watch(scenario, verdict.gate)
        figures = {
            "programmed": (verdict.programmed, None),
            "measured": (verdict.before.fidelity, verdict.before.uncertainty),
            "calibrated": (verdict.after.fidelity, verdict.after.uncertainty),
            "realistic": (None if known.has_noise else known.with_decay, verdict.after.uncertainty),
        }
        if known.realistic:
            error = math.hypot(known.realistic.standard_error or 0.0, verdict.after.uncertainty)
            figures["realistic"] = known.realistic.mean, error
        is_waiting, warnings = known.job.is_running, warnings + known.warnings
    display.show(
        "trace",
        display.tiles(*(_tile(name, *pair, is_waiting=is_waiting) for name, pair in figures.items())),
        display.notes(verdict.changes if verdict else "…" * is_waiting, tone="finding", warnings=warnings),
        display.charts(
            {"measured": asked_and_measured(aligned, family_of(scenario).colour)},
            columns=1,
            height="480px",
            revision=str(id(aligned)),
        ),
        pending=is_waiting,
    )
