"""Your own atom, lasers and traps, and the error budget of your gate. They are part of the scenario."""

import streamlit as st

from cztqd_core import Result, Scenario, simulate
from cztqd_core.base.numbers import error_text, loss_text
from cztqd_core.base.units import to_mhz
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import error_name
from cztqd_core.fidelity.noise.effects import doppler_sigma
from cztqd_core.scenario import SPECS, inputs
from cztqd_core.scenario.atoms.blockade import saturated_mhz
from cztqd_core.scenario.atoms.data import atom_in, level_in
from cztqd_core.scenario.model import value_text
from cztqd_core.scenario.traps import TRAP_KEYS, spreads_um
from cztqd_core.studies import budget
from cztqd_core.studies.descriptions import describe
from cztqd_core.studies.result import average_of, errors_of, no_loss_error
from cztqd_core.studies.validity import warnings_for
from cztqd_core.views import assumptions
from cztqd_core.views.figures.diagrams import level_diagram
from cztqd_core.views.figures.errors import budget_bars
from pages.parts.lab import apparatus_edits, apparatus_form
from pages.ui import controls, display, jobs, session
from pages.ui.display import Tile
from pages.ui.field_names import in_page_words

_Known = tuple[Result, budget.Budget | None]
_WORTH_A_REMARK = 0.02  # a typed value that is nearer than this share to the table's is the same value
_NO_ATOM = "These are the paper's atoms and noise, not a real lab's. Choose your atom to start from typical values."


def _form(state: session.Session) -> None:
    def apply(key: str, text: str) -> None:
        scenario = apparatus_edits.edited(state.scenario, key, text, state.visited)
        calibrate(scenario).on(scenario)  # so that an impossible gate is refused under its own field
        state.adopt(scenario)

    panel, heading = controls.Panel.named("apparatus"), describe(state.scenario)
    session.receive_edits(panel, apply)
    if describe(state.scenario) != heading:
        st.rerun()  # the page's heading states the gate, and lies outside this fragment
    panel.show(*apparatus_form.groups(state.scenario))


def _tiles(scenario: Scenario, job: jobs.Progress[_Known], measure: str) -> display.Block:
    result = job.value[0] if job.value else None
    causes = "decay and noise" if scenario.noise.shots else "decay, but not the noise, which is off in the Explorer"
    tiles = [
        display.error_tile(
            "wide-error",
            f"Realistic {error_name(measure)}",
            errors_of(result, measure).whole if result else None,
            measure,
            help=f"It includes {causes}. Labs quote the average gate error: choose it in the menu at the top of the "
            "page.",
            width=1.7,
        ),
        display.error_tile(
            "no-loss",
            "Given no loss",
            no_loss_error(result) if result else None,
            "gate",
            help="The average gate error when the runs in which an atom has left the qubit states are discarded.",
            width=1.25,
        ),
    ]
    if scenario.lab.measured_fidelity is not None:
        rest = assumptions.unexplained_error(result) if result else None
        about = "The measured average gate error less the model's. It is negative where the model is too pessimistic."
        value = error_text(None) if rest is None else loss_text(rest)
        tiles.append(
            Tile(
                "unexplained",
                "Unexplained",
                value,
                "in the average gate error",
                help=about,
                width=1.4,
            )
        )
    return display.tiles(*(map(display.waiting, tiles) if result is None and job.is_running else tiles))


def _where_the_blue_laser_is(scenario: Scenario) -> str:
    """Labs differ on the sign of a detuning, and the wrong one can put the laser near the line from |0⟩."""
    detunings_mhz = {"|1⟩": scenario.pulse.delta_blue_mhz}
    if splitting_mhz := scenario.apparatus.qubit_splitting_mhz:
        detunings_mhz["|0⟩"] = scenario.pulse.delta_blue_mhz + splitting_mhz
    places = (
        f"{abs(mhz):.0f} MHz {'below' if mhz > 0 else 'above'} {level} → |p⟩" for level, mhz in detunings_mhz.items()
    )
    return f"The blue laser is {' and '.join(places)}."


def _overridden(scenario: Scenario) -> list[str]:
    """Each value of the table that the user's own has replaced."""
    table = {key: value for key, value in inputs.table_values(scenario).items() if isinstance(value, float)}
    return [
        f"“{SPECS[key].label}” keeps your value, where the table has {value_text(key, value)}."
        for key, value in table.items()
        if abs(scenario[key] - value) > _WORTH_A_REMARK * abs(value)
    ]


def _about(scenario: Scenario) -> str:
    sentences, atom, level = [], atom_in(scenario), level_in(scenario)
    if atom:
        c6 = f", and the table gives C6 = {atom.c6_ghz_um6:g} GHz µm⁶" if atom.c6_ghz_um6 else ""
        sentences.append(f"The atom is {atom.title}{c6}.")
    if atom and level and atom.blockade_mhz and not atom.warnings:
        shortfall = 1 - saturated_mhz(level, atom.blockade_mhz) / atom.blockade_mhz
        sentences += [f"This close, the true shift is about {shortfall:.0%} under C6/r⁶."] * (shortfall > 0.03)
    if scenario.excitation == "quadrupole":
        sentences.append(_where_the_blue_laser_is(scenario))
    if any(scenario[trap] for trap in TRAP_KEYS.values()):
        radial_um, axial_um = spreads_um(scenario)
        sentences.append(f"The atoms spread by {radial_um:.2g} µm across the beam, and {axial_um:.2g} µm along it.")
    if scenario.noise.t2_star_us is None:
        sentences.append(f"The Doppler shift has a spread of {1000 * to_mhz(doppler_sigma(scenario)):.3g} kHz.")
    return " ".join(sentences)


def _warnings(scenario: Scenario) -> list[str]:
    found = assumptions.about_the_atom(scenario) if scenario.lab.atom or atom_in(scenario) else [_NO_ATOM]
    return [*found, *warnings_for(scenario, calibrate(scenario))]


def _results(scenario: Scenario, measure: str) -> None:
    def work(report: jobs.Report[_Known]) -> None:
        jobs.check_size(scenario, budget.RUNS + 1)
        result = simulate(scenario)
        report(1 / (budget.RUNS + 1), (result, None))
        report(1.0, (result, budget.budget_of(scenario, calibrate(scenario), measure, together=average_of(result))))

    job = jobs.watch("apparatus", (scenario, measure), work)
    result, causes = job.value or (None, None)
    bars, findings = budget_bars(None, ""), ["Finding what limits this gate…"] * job.is_running
    if result and causes:
        unexplained = assumptions.unexplained_error(result) if measure == "gate" else None
        bars = budget_bars(
            causes, family_of(scenario).colour, assumptions.assumed_inputs(scenario, causes), unexplained
        )
        findings = [
            causes.advice,
            assumptions.what_to_enter(scenario, causes),
            assumptions.against_the_measurement(result),
        ]
    warnings = [in_page_words(job.error), *_warnings(scenario), *(causes.warnings if causes else [])]
    display.show(
        "apparatus-results",
        _tiles(scenario, job, measure),
        display.notes(" ".join(_overridden(scenario)), warnings=warnings),
        display.charts({"budget": bars}, columns=1, height="max(360px, 42vh)"),
        display.notes(" ".join(filter(None, findings)), tone="finding"),
        display.notes(_about(scenario)),
        display.charts({"levels": level_diagram(scenario)}, columns=1, height="420px"),
        pending=job.is_running,
    )


def show(state: session.Session) -> None:
    with st.container(key="apparatus-layout", horizontal=True):
        with st.container(key="apparatus-form"):
            _form(state)
        with st.container():
            _results(state.scenario, state.measure)
