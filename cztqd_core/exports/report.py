"""One gate as a report for a group to read: the answer first, then what limits the gate, and the inputs last."""

from cztqd_core.base.numbers import error_text, fidelity_of_error_text
from cztqd_core.base.text_table import Cell, Table
from cztqd_core.exports import document
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.average import is_converged
from cztqd_core.fidelity.measures import ERROR_NAMES, MEASURES, error_name
from cztqd_core.fidelity.noise.sources import FREQUENCY_NOISE, INTENSITY_NOISE
from cztqd_core.scenario import SPECS, Scenario, files
from cztqd_core.scenario.inputs import acting_inputs, atom_title, marks_of
from cztqd_core.scenario.labs import ASSUMED
from cztqd_core.scenario.model import value_text
from cztqd_core.scenario.presets import PAPER
from cztqd_core.studies.budget import budget_of
from cztqd_core.studies.descriptions import describe_sampling, sampling_advice
from cztqd_core.studies.laser_noise import noise_curves
from cztqd_core.studies.measuring.knobs import ABOUT_TOLERANCES, Bench
from cztqd_core.studies.result import Result, average_of, errors_of, no_loss_error
from cztqd_core.studies.simulation import simulate
from cztqd_core.version import __version__
from cztqd_core.views import assumptions, changes
from cztqd_core.views.figures import errors
from cztqd_core.views.figures.comparison import summary_table
from cztqd_core.views.figures.hardware import spectrum_figure
from cztqd_core.views.figures.laser_noise import GateCurves, noise_figure
from cztqd_core.views.figures.overview import gate_figures, two_gates
from cztqd_core.views.measuring import tolerance_table

_MARKS = (
    "Yours: entered for this lab. Table: from the table of atoms, made with ARC. Assumed: a typical value or the "
    "paper's, which nobody has confirmed for this lab."
)


def _answer(result: Result, measure: str) -> str:
    whole = errors_of(result, measure).whole
    causes = "decay and noise" if result.scenario.noise.shots else "decay, and without noise"
    return (
        f"With {causes}, the model gives this gate a{'n' * (measure == 'gate')} {error_name(measure)} of "
        f"{error_text(whole.mean, whole.standard_error)} (a fidelity of {fidelity_of_error_text(whole.mean)}). It "
        f"takes {1000 * result.gate_time_us:.0f} ns, at a peak Rabi frequency of {result.peak_rabi_mhz:.4g} MHz. It "
        f"leaves the one-qubit phase φ_10 = {result.qubit_phase_pi:+.4f} π, which the lab must undo."
    ).replace("= -", "= −")


def _error_table(result: Result) -> Table:
    rows = []
    for measure in MEASURES:
        found = errors_of(result, measure)
        realistic = error_text(found.realistic.mean, found.realistic.standard_error) if found.realistic else "–"
        rows.append([ERROR_NAMES[measure], realistic, error_text(found.with_decay), error_text(found.intrinsic)])
    kept = no_loss_error(result)
    realistic = error_text(kept.mean, kept.standard_error) if result.scenario.noise.shots else "–"
    with_decay = error_text(1 - result.gate_fidelity_no_loss_decay)
    rows.append(["Average gate error, given no loss", realistic, with_decay, "–"])
    return Table(["Measure", "Realistic", "With decay alone", "Intrinsic"], rows)


def _limits(result: Result, measure: str) -> list[str]:
    scenario = result.scenario
    budget = budget_of(scenario, calibrate(scenario), measure, together=average_of(result))
    assumed = assumptions.assumed_inputs(scenario, budget)
    unexplained = assumptions.unexplained_error(result) if measure == "gate" else None
    bars = errors.budget_bars(budget, family_of(scenario).colour, assumed, unexplained)
    return [
        document.heading("What limits the gate"),
        document.paragraph(f"{budget.advice} {assumptions.what_to_enter(scenario, budget)}"),
        document.charts({"budget": bars}, height_px=420),
    ]


def _laser_noise(scenario: Scenario) -> list[str]:
    sources = {"frequency": FREQUENCY_NOISE, "intensity": INTENSITY_NOISE}
    kinds = [kind for kind, source in sources.items() if source.spectrum(scenario.laser)]
    if not kinds:
        return [document.paragraph("No spectrum of laser noise was given, so the budget has none.")]
    family = family_of(scenario)
    gates = [GateCurves(family.label, family.colour, noise_curves(scenario))]
    note = "The spectrum, the gate's filter function, and the average gate fidelity lost up to each frequency."
    figures = {f"{kind}-noise": noise_figure(kind, gates, note=note) for kind in kinds}
    return [document.heading("Laser noise"), document.charts(figures, height_px=520)]


def _before_and_after(before: Scenario, after: Result, measure: str) -> list[str]:
    earlier = simulate(before)
    figures, measured = two_gates(after.scenario, before, "Before"), assumptions.against_the_measurement(earlier)
    return [
        document.heading("Before and after"),
        document.paragraph(changes.change_of_error(earlier, after, measure)),
        *([document.paragraph(f"The gate from before was measured. {measured}")] if measured else []),
        document.table(summary_table({"Before": earlier, "After": after}, measure)),
        document.table(changes.changes_table(before, after.scenario, is_upright=True)),
        document.charts({f"both-{name}": figures[name] for name in ("pulses", "populations")}),
    ]


def _input_table(scenario: Scenario) -> Table:
    rows: list[list[Cell]] = [
        [SPECS[key].label, value_text(key, scenario[key]), (mark, "bad" * (mark == ASSUMED))]
        for key, mark in marks_of(scenario, acting_inputs(scenario)).items()
    ]
    return Table(["Input", "Value", "Source"], rows)


def _sampling(scenario: Scenario) -> str:
    if not scenario.noise.shots:
        return "The noise is switched off."
    if is_converged(scenario):
        return "The realistic figures are a converged average over the noise."
    source = f"The realistic figures come from random shots ({describe_sampling(scenario)})."
    return " ".join([source, *sampling_advice(scenario)])


def html_report(scenario: Scenario, measure: str = "bell", before: Scenario | None = None) -> str:
    """`before` is an earlier gate to set beside this one, such as the one that a design started from."""
    gate, result = calibrate(scenario), simulate(scenario)
    return document.page(
        f"{family_of(scenario).label} CZ gate: {atom_title(scenario)}",
        document.finding(_answer(result, measure)),
        document.finding(assumptions.against_the_measurement(result)),
        *(
            document.paragraph(f"Warning: {warning}")
            for warning in (*assumptions.about_the_atom(scenario), *result.warnings)
        ),
        document.table(_error_table(result)),
        *(_before_and_after(before, result, measure) if before and before != scenario else []),
        *_limits(result, measure),
        *_laser_noise(scenario),
        document.heading("The pulse"),
        document.charts(gate_figures(scenario, gate) | {"spectrum": spectrum_figure(scenario, gate)}),
        document.heading("How precisely each knob must be set"),
        document.paragraph(ABOUT_TOLERANCES),
        document.table(tolerance_table(Bench(scenario, gate))),
        document.heading("Inputs"),
        document.paragraph(_MARKS),
        document.table(_input_table(scenario)),
        document.paragraph(f"Computed by cztqd {__version__} with the model of {PAPER}. {_sampling(scenario)}"),
        document.folded(
            "The scenario file",
            document.paragraph("Save this text as scenario.toml, and load it in the dashboard under Save / load."),
            document.verbatim(files.render(scenario.to_dict())),
        ),
    )
