"""Which frequencies of laser noise cost the gate, beside the other protocols."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from cztqd_core import InputError, Scenario
from cztqd_core.base.numbers import hertz_text, loss_text, rms_text
from cztqd_core.base.text_table import Table
from cztqd_core.families import FAMILIES, family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.scenario import SPECS, key_warnings, keys_in
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.studies.comparing import entrants
from cztqd_core.studies.laser_noise import NoiseCurves, noise_curves
from cztqd_core.views.figures.laser_noise import GateCurves, noise_figure
from cztqd_core.views.findings import where_the_loss_is
from pages.parts.errors import spectrum_file
from pages.ui import controls, display, jobs, scenario_controls, session

_FREQUENCY_SLIDERS = ("laser.frequency_noise_hz2_per_hz", *(key for key in keys_in("laser") if "servo_bump" in key))
_INTENSITY_SLIDER = "laser.intensity_noise_db_per_hz"
# Shown for a kind of noise that is off, so that the charts say something at once.
_EXAMPLES = {"frequency": (_FREQUENCY_SLIDERS[0], 1000), "intensity": (_INTENSITY_SLIDER, -130)}
_NO_NOISE = "No laser noise is set. The response is the gate's own: set a level, or upload a spectrum, to see its cost."
_ABOUT = (
    "The response I(f) is the average gate fidelity lost per unit variance of a tone at f, and the loss is ∫ S I df, "
    "to first order. The other protocols have the same peak Rabi frequency and hardware, as on Compare, and are "
    "chosen without regard to laser noise."
)


@dataclass(frozen=True)
class _Rivals:
    gates: tuple[GateCurves, ...] = ()
    warnings: tuple[str, ...] = ()


def _kinds_set(scenario: Scenario) -> list[str]:
    laser = scenario.laser
    is_set = {
        "frequency": laser.frequency_spectrum or laser.frequency_noise_hz2_per_hz or laser.servo_bump_hz2_per_hz,
        "intensity": laser.intensity_spectrum or laser.intensity_noise_db_per_hz is not None,
    }
    return [kind for kind in is_set if is_set[kind]]


@scenario_cache(64)
def _curves(scenario: Scenario, label: str) -> GateCurves:
    examples = dict(example for kind, example in _EXAMPLES.items() if kind not in _kinds_set(scenario))
    return GateCurves(label, family_of(scenario).colour, noise_curves(scenario.with_values(examples)))


@scenario_cache(64)
def _matched(quiet: Scenario, protocol: str) -> Scenario:
    return entrants.matched(quiet, FAMILIES[protocol])


def _find_rivals(scenario: Scenario, report: jobs.Report[_Rivals]) -> None:
    jobs.check_size(scenario, len(FAMILIES))
    laser, found = {key: scenario[key] for key in keys_in("laser")}, _Rivals()
    others = [family for family in entrants.standard_families(scenario) if family is not family_of(scenario)]
    for done, family in enumerate(others, 1):
        try:
            rival = _matched(scenario.without("laser"), family.name).with_values(laser)
            found = replace(found, gates=(*found.gates, _curves(rival, family.label)))
        except InputError as error:
            found = replace(found, warnings=(*found.warnings, f"{family.label} is left out: {error}."))
        report(done / len(others), found)


def _rival_gates(scenario: Scenario, job: jobs.Progress[_Rivals]) -> list[GateCurves]:
    """A response does not depend on the noise, so it stays on the chart while a slider moves."""
    quiet, fresh = scenario.without("laser"), {gate.label: gate for gate in (job.value or _Rivals()).gates}
    held_for, held = st.session_state.get("laser-rivals", (None, {}))
    gates = {label: replace(gate, has_loss=False) for label, gate in held.items() if held_for == quiet} | fresh
    st.session_state["laser-rivals"] = quiet, gates
    return list(gates.values())


def _note(scenario: Scenario, kind: str) -> str:
    if kind not in _kinds_set(scenario):
        key, value = _EXAMPLES[kind]
        return f"Dotted, for scale: what white noise of {value} {SPECS[key].unit} would cost.".replace("-", "−")
    source = "From the sliders"
    if measured := scenario[f"laser.{kind}_spectrum"]:
        rms = rms_text(sum(measured.powers), is_relative=kind == "intensity")
        source = f"Measured: {rms} rms, and taken as zero above {hertz_text(measured.edges_hz[-1])}"
    lasers = {"frequency": " Of the sum of the two lasers.", "intensity": " Of each of the two lasers."}
    whose = lasers[kind] if scenario.excitation == "quadrupole" else ""
    return f"{source}; one-sided.{whose}"


def _slow_response(curves: NoiseCurves) -> str:
    return f"{np.interp(0.01, curves.frequencies_mhz, curves.response):.3g}"


def _table(scenario: Scenario, gates: list[GateCurves]) -> Table:
    def loss(gate: GateCurves, kind: str) -> str:
        if kind not in _kinds_set(scenario):
            return "none set"
        rough = " (past first order)" * bool(gate.by_kind[kind].warnings)
        return loss_text(gate.by_kind[kind].loss) + rough if gate.has_loss else display.WAITING

    rows = [
        [
            gate.label,
            *(loss(gate, kind) for kind in _EXAMPLES),
            *(_slow_response(gate.by_kind[kind]) for kind in _EXAMPLES),
        ]
        for gate in gates
    ]
    slow = ["I at 10 kHz: frequency (1/MHz²)", "I at 10 kHz: intensity"]
    return Table(["Gate", "Lost to frequency noise", "Lost to intensity noise", *slow], rows)


def _results(scenario: Scenario) -> None:
    with st.empty(), st.spinner("Finding the gate's response"):
        own = _curves(scenario, f"{family_of(scenario).label} (yours)")
    job: jobs.Progress[_Rivals] = jobs.watch("laser", scenario, lambda report: _find_rivals(scenario, report))
    gates, kinds = [own, *_rival_gates(scenario, job)], _kinds_set(scenario)
    curves = {kind: own.by_kind[kind] for kind in kinds}
    finding = " ".join(
        where_the_loss_is(kind, each.frequencies_mhz, each.running_loss) for kind, each in curves.items()
    )
    warnings = [
        *laser_loss(scenario, calibrate(scenario).on(scenario)).warnings,
        *key_warnings.about_laser_keys(scenario),
        *spectrum_file.warnings(scenario),
    ]
    if kinds and not scenario.noise.shots:
        warnings.append("Sampling is off in the Explorer, so no realistic fidelity or budget includes this loss.")
    figures = {
        f"{kind}-noise": noise_figure(kind, gates, note=_note(scenario, kind), is_example=kind not in kinds)
        for kind in _EXAMPLES
    }
    display.show(
        "laser-results",
        display.notes(
            f"In average gate fidelity: {finding}" if finding else _NO_NOISE, tone="finding", warnings=warnings
        ),
        *spectrum_file.beat_note(scenario),
        display.charts(figures, height="max(480px, 100vh - 260px)"),
        display.table(_table(scenario, gates)),
        display.notes(_ABOUT, warnings=(job.value or _Rivals()).warnings),
        *spectrum_file.what_was_read(scenario),
        display.progress(job, "Matching the other protocols"),
    )


def _controls(scenario: Scenario) -> list[controls.Item]:
    """A measured spectrum takes the place of the sliders that it replaces."""
    items = []
    for kind, keys in (("frequency", _FREQUENCY_SLIDERS), ("intensity", (_INTENSITY_SLIDER,))):
        is_measured = scenario[f"laser.{kind}_spectrum"] is not None
        remove = controls.button(f"remove-{kind}", f"Remove the measured {kind} noise")
        items += [remove] if is_measured else scenario_controls.sliders(scenario, *keys)
    return [*items, *scenario_controls.sliders(scenario, "laser.band_mhz"), controls.button("reset", "No laser noise")]


def show(state: session.Session) -> None:
    resets = {"reset": "laser"} | {f"remove-{kind}": f"laser.{kind}_spectrum" for kind in _EXAMPLES}
    panel = scenario_controls.receive(state, "laser", resets)
    with st.container(key="laser-bench", horizontal=True):
        left, right = st.container(), st.container()
    with left:
        spectrum_file.show(state)
        panel.show(controls.group("", _controls(state.scenario)))
    with right:
        _results(state.scenario)
