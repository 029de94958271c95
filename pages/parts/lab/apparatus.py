"""Your own atom, lasers and traps, and the error budget of your gate. They are part of the scenario."""

from dataclasses import replace

import streamlit as st

from cztqd_core import Result, Scenario, error_budget, simulate
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.units import to_mhz
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.noise.effects import doppler_sigma, wavenumber_per_um
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import SPECS
from cztqd_core.scenario.atoms.blockade import saturated_mhz
from cztqd_core.studies import budget
from cztqd_core.studies.descriptions import describe
from cztqd_core.studies.result import no_loss_standard_error
from cztqd_core.studies.validity import warnings_for
from cztqd_core.views.figures.diagrams import level_diagram
from cztqd_core.views.figures.errors import budget_bars
from pages.parts.lab import apparatus_form
from pages.parts.lab.apparatus_edits import Setup
from pages.ui import controls, display, jobs, session
from pages.ui.display import Tile

_Known = tuple[Result, budget.Budget | None]
_SETUP = "apparatus-setup"


def _setup(scenario: Scenario) -> Setup:
    held: Setup = st.session_state.get(_SETUP) or Setup(Scenario())
    st.session_state[_SETUP] = followed = held.following(scenario)
    return followed


def _form(state: session.Session) -> Setup:
    def apply(key: str, text: str) -> None:
        setup = _setup(state.scenario).edited(key, text, state.visited)
        calibrate(setup.scenario).on(setup.scenario)  # so that an impossible gate is refused under its own field
        state.adopt(setup.scenario)
        st.session_state[_SETUP] = setup

    panel, heading = controls.Panel.named("apparatus"), describe(state.scenario)
    session.receive_edits(panel, apply)
    if describe(state.scenario) != heading:
        st.rerun()  # the page's heading states the gate, and lies outside this fragment
    setup = _setup(state.scenario)
    panel.show(*apparatus_form.groups(setup))
    return setup


def _fidelity_tile(name: str, label: str, help: str, value: float | None, error: float | None = None) -> Tile:
    return Tile(name, label, fidelity_text(value, error), display.error_text(value), help=help, width=1.7)


def _tiles(scenario: Scenario, job: jobs.Progress[_Known]) -> display.Block:
    raw = no_loss = error = no_loss_error = None
    if result := job.value and job.value[0]:
        raw, no_loss = result.gate_fidelity_decay, result.gate_fidelity_no_loss_decay
        if scenario.noise.shots:
            raw, no_loss = result.gate_fidelity_realistic, result.gate_fidelity_no_loss_realistic
            error, no_loss_error = result.gate_standard_error, no_loss_standard_error(result)
    causes = "decay and noise" if scenario.noise.shots else "decay, and the noise switched off in the Explorer"
    fidelities = [
        _fidelity_tile(
            "wide-gate",
            "Average gate fidelity",
            f"Averaged over all input states, with {causes}. An atom that leaves the qubit states counts as an error.",
            raw,
            error,
        ),
        _fidelity_tile(
            "no-loss",
            "Given no loss",
            "The same, when the runs in which an atom has left the qubit states are discarded.",
            no_loss,
            no_loss_error,
        ),
    ]
    if raw is None and job.is_running:
        fidelities = [replace(each, value=display.WAITING, tone="waiting") for each in fidelities]
    schedule = calibrate(scenario).schedule
    rabi = f"peak Ω {resources(schedule).peak_effective_rabi_mhz:.3g} MHz"
    return display.tiles(*fidelities, Tile("time", "Gate time (µs)", f"{schedule.duration_us:.4g}", rabi, width=1.3))


def _where_the_blue_laser_is(scenario: Scenario) -> str:
    """Labs differ on the sign of a detuning, and the wrong one can put the laser near the line from |0⟩."""
    detunings_mhz = {"|1⟩": scenario.pulse.delta_blue_mhz}
    if splitting_mhz := scenario.apparatus.qubit_splitting_mhz:
        detunings_mhz["|0⟩"] = scenario.pulse.delta_blue_mhz + splitting_mhz
    places = (
        f"{abs(mhz):.0f} MHz {'below' if mhz > 0 else 'above'} {level} → |p⟩" for level, mhz in detunings_mhz.items()
    )
    return f"The blue laser is {' and '.join(places)}."


def _about(setup: Setup) -> str:
    scenario, sentences = setup.scenario, []
    if atom := setup.atom:
        c6 = f"; C6 = {atom.c6_ghz_um6:g} GHz µm⁶" if atom.c6_ghz_um6 else ""
        sentences.append(f"{atom.title}{c6} (ARC).")
    if atom and setup.level and atom.blockade_mhz and not atom.warnings:
        shortfall = 1 - saturated_mhz(setup.level, atom.blockade_mhz) / atom.blockade_mhz
        sentences += [f"This close, the true shift is about {shortfall:.0%} under C6/r⁶."] * (shortfall > 0.03)
    if overridden := setup.overridden:
        table = (f"{SPECS[key].label} {value} {SPECS[key].unit}" for key, value in overridden.items())
        sentences.append(f"Your values replace the table's {', '.join(table)}.")
    if scenario.excitation == "quadrupole":
        sentences.append(_where_the_blue_laser_is(scenario))
    if scenario.noise.t2_star_us is None:
        sentences.append(
            f"A wavenumber of {wavenumber_per_um(scenario):.3g} per µm gives a Doppler spread of "
            f"{1000 * to_mhz(doppler_sigma(scenario)):.3g} kHz."
        )
    return " ".join(sentences)


def _results(setup: Setup) -> None:
    scenario = setup.scenario

    def work(report: jobs.Report[_Known]) -> None:
        jobs.check_size(scenario, budget.RUNS + 1)
        result = simulate(scenario)
        report(1 / (budget.RUNS + 1), (result, None))
        report(1.0, (result, error_budget(scenario, measure="gate")))

    job = jobs.watch("apparatus", scenario, work)
    causes = job.value[1] if job.value else None
    # A B that was typed in does not rest on the table's C6.
    about_atom = setup.atom.warnings if setup.atom and "atoms.blockade_mhz" not in setup.overridden else []
    warnings = [
        job.error,
        *about_atom,
        *warnings_for(scenario, calibrate(scenario)),
        *(causes.warnings if causes else []),
    ]
    bars = budget_bars(causes, family_of(scenario).colour)
    display.show(
        "apparatus-results",
        _tiles(scenario, job),
        display.charts({"budget": bars}, columns=1, height="max(340px, 42vh)"),
        display.notes(_about(setup), causes.advice if causes else "", warnings=warnings),
        display.charts({"levels": level_diagram(scenario)}, columns=1, height="420px"),
        pending=job.is_running,
    )


def show(state: session.Session) -> None:
    with st.container(key="apparatus-layout", horizontal=True):
        with st.container(key="apparatus-form"):
            setup = _form(state)
        with st.container():
            _results(setup)
