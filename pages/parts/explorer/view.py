"""What the Explorer shows for a scenario."""

from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.drive.hardware import is_ideal
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate, design_part
from cztqd_core.families.free_form import PHASE
from cztqd_core.scenario import key_warnings, links
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.scenario.presets import PAPER, PRESETS, preset_of
from cztqd_core.studies.validity import warnings_for
from cztqd_core.views.figures import style
from cztqd_core.views.figures.gate_time import Present, infidelity_against_gate_time
from cztqd_core.views.figures.overview import gate_figures, overlaid
from pages.parts.explorer import curves as explorer_curves
from pages.ui import display, headline, jobs

_RECALIBRATED = "The phases are recalibrated whenever a slider moves; choose Held to keep them as they are. "
_HELD_WHILE_MOVING = "The pulse keeps its last calibration while the slider moves, and is recalibrated when it rests."
_STALE = "Curves: earlier settings"


@scenario_cache(64)
def _noise_free(design: Scenario, one_pulse: bool) -> tuple[dict[str, style.Figure], list[str]]:
    """The gate's charts and warnings."""
    gate = calibrate(design)
    return gate_figures(design, gate, one_pulse=one_pulse), warnings_for(design, gate)


def _has_five_levels(scenario: Scenario) -> bool:
    return scenario.excitation == "quadrupole" and scenario.atoms.second_level_mhz is not None


def _as_drawn(scenario: Scenario, *, is_hurried: bool) -> Scenario:
    """In a hurry a fitted pulse keeps its last calibration. Its settings are in units of Ω, so they stay close."""
    last: Scenario | None = st.session_state.get("explorer calibrated")
    family = family_of(scenario)
    is_fitted = family.calibration_changes_pulse and all(family.free_settings(scenario))
    if is_hurried and is_fitted and last is not None and last.protocol == scenario.protocol:
        return scenario.with_values(family.holding(last, calibrate(last).settings))
    st.session_state["explorer calibrated"] = scenario
    return scenario


def _published(scenario: Scenario) -> str:
    preset = PRESETS.get(preset_of(scenario) or "")
    if not is_ideal(scenario.hardware):
        return "This gate goes through the modulator and waveform generator set on the Lab page."
    if preset is None and scenario.uses(PHASE):
        if scenario[PHASE]:
            return "A designed pulse is not recalibrated when a slider moves. Tune designs it again for new settings."
        return "Until Tune designs its shape, the free-form gate is the time-optimal one."
    if preset is None:
        family = family_of(scenario)
        is_recalibrated = any(family.free_settings(scenario))
        return _RECALIBRATED * is_recalibrated + "Drag across a chart to zoom, and double-click to go back."
    if (row := preset.printed) is None:
        return preset.remark
    return (
        f"Published for this gate ({PAPER}): Bell fidelities of {row.fidelity_intrinsic} (intrinsic), "
        f"{row.fidelity_decay} (with decay) and {row.fidelity_realistic} (realistic), and an area of {row.area}. "
        f"{preset.remark}"
    )


def _curve_note(scenario: Scenario) -> str:
    if not is_ideal(scenario.hardware):
        return "The curves have ideal hardware."
    if not scenario.uses("pulse.duration_us"):
        return "Your gate's curve varies Ω."
    return "Phases are held." if family_of(scenario).held_keys(scenario) else "Phases are recalibrated."


def show(
    scenario: Scenario,
    *,
    one_pulse: bool,
    pinned: Scenario | None,
    measure: str,
    is_moving: bool = False,
    is_held: bool = False,
) -> None:
    """A slider that rests but `is_held` gets its curves. Its charts stay sketches: Plotly would block the next move."""
    is_hurried = is_moving and _has_five_levels(scenario)  # such atoms take ten times as long to solve
    drawn = _as_drawn(scenario, is_hurried=is_hurried)
    charts, gate_warnings = _noise_free(design_part(drawn), one_pulse)
    figures = (headline.intrinsic_only if is_hurried else headline.watch)(scenario, calibrate(drawn))
    curves = explorer_curves.watch(scenario, measure, is_moving=is_moving)
    curve = curves.realistic
    present = Present.of(scenario, figures.intrinsic, figures.average, measure)
    note = _curve_note(scenario)
    against_time = infidelity_against_gate_time(
        curves.intrinsic, curve.value or {}, present=present, note=note, measure=measure, is_stale=curves.is_stale
    )

    if pinned:
        pinned_charts, _ = _noise_free(design_part(pinned), one_pulse)
        charts = overlaid(charts, pinned_charts, "Pinned")

    errors = figures.warnings or ([f"No realistic curve: {curve.error}"] if curve.error else [])
    warnings = errors + key_warnings.about_carried_defaults(scenario) + gate_warnings
    remark = figures.why_noise_helps(measure) or ("" if warnings else _published(scenario))
    if drawn != scenario:
        remark = _HELD_WHILE_MOVING
    moving: dict[str, object] = {"moving": is_moving or is_held}
    display.show(
        "explorer",
        headline.tiles(scenario, figures, pinned),
        display.notes(remark, warnings=warnings),
        display.charts(
            charts | {"infidelity": against_time},
            height="var(--explorer-chart-height, max(290px, calc((100vh - 252px) / 2)))",
            revision=f"{scenario.excitation} {scenario.protocol} {one_pulse}",
            extras=dict.fromkeys(charts, moving) | {"infidelity": moving | {"stale": _STALE * curves.is_stale}},
        ),
        display.progress(
            replace(curve, error=""),
            "Waiting for the new curves" if curves.is_stale else "Averaging over noise along the curves",
            explorer_curves.footnote(scenario, curve.value or {}),
        ),
        pending=figures.job.is_running or jobs.is_running("pinned"),
        shows=urlencode(links.to_query(scenario)),
    )
