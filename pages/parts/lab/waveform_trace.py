"""A photodiode's trace as the amplitude of the Explorer's gate."""

import math

from cztqd_core import Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import design_part
from cztqd_core.fidelity.averages.monte_carlo import Estimate, check_work
from cztqd_core.readers.waveforms.photodiode import Recovery
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.studies.traces.measured_trace import Aligned, Verdict, align, judge
from cztqd_core.views.figures.trace import asked_and_measured
from pages.ui import display, headline, jobs
from pages.ui.display import Tile

_SOLVES = 30  # `judge` takes about 150 without decay, each far cheaper than one with it
_NOISE = " The ± is what the noise of the trace leaves uncertain: one standard deviation."
_TILES = {
    "programmed": ("Bell error as programmed", "The intrinsic Bell error 1 − F₀ of the Explorer's gate."),
    "measured": ("As measured", "That error with the measured amplitude, and the calibration as it was." + _NOISE),
    "calibrated": (
        "Calibrated again",
        "That error once the programmed phase and detuning are fitted to the measured shape; and, if that does not "
        "restore the gate, the laser's power and frequency too." + _NOISE,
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


def _tile(name: str, fidelity: float | None, uncertainty: float | None, *, is_waiting: bool) -> Tile:
    label, about = _TILES[name]
    error = None if fidelity is None else Estimate(1 - fidelity, uncertainty)
    tile = display.error_tile(f"wide-{name}", label, error, "bell", help=about, width=2)
    return display.waiting(tile) if fidelity is None and is_waiting else tile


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
            "realistic": (None, None),
        }
        _, with_decay, realistic = known.errors("bell")
        if whole := realistic if known.has_noise else with_decay:
            figures["realistic"] = 1 - whole.mean, math.hypot(whole.standard_error or 0.0, verdict.after.uncertainty)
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
