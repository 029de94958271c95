"""The least error found against gate time, with each protocol as a point."""

from collections.abc import Sequence

from cztqd_core import Scenario
from cztqd_core.base.numbers import loss_text
from cztqd_core.base.units import NS_PER_US
from cztqd_core.fidelity.measures import error_name
from cztqd_core.studies.comparing.comparison import Contender
from cztqd_core.studies.comparing.frontier import LEAST_RYDBERG_AREA, Frontier, Point, frontier
from cztqd_core.views.figures.tuning import frontier_figure
from pages.parts.compare import gates as compare_gates
from pages.ui import display, jobs, session, shell

METHOD = (
    "The line is the best found, not a proven optimum: one short free-form design for each gate time, judged on a "
    "converged average, or any shorter gate that does better. Tune searches harder. The floor is what decay costs in "
    f"the least Rydberg time of a blockade gate, {LEAST_RYDBERG_AREA}/Ω (published with RydOpt: Locher and others, "
    "2026), if every decay back into the qubit were harmless."
)
TWO_PHOTONS = (
    "With two photons the designs keep your stronger laser's peak and choose Δ_B for themselves. The floor takes the "
    "strongest two-photon Ω of any gate here, and leaves out scattering from |p⟩."
)


def finding(found: Frontier, gates: Sequence[Contender], measure: str) -> str:
    standard = {each.label for each in gates if not each.is_designed}
    best = found.best[-1]
    time_ns = best.gate_time_us * NS_PER_US
    sentences = [f"The least {error_name(measure)} found is {loss_text(best.error)}, in {time_ns:.0f} ns."]
    if standard:
        rival = min((each for each in found.protocols if each.label in standard), key=lambda each: each.error)
        sentences.append(f"The best standard gate is “{rival.label}”, with {loss_text(rival.error)}.")
    return " ".join([*sentences, f"The floor from decay is {loss_text(found.floor)}."])


@shell.fragment
def show(scenario: Scenario) -> None:
    match = compare_gates.chosen_match(scenario)
    field = compare_gates.solved_field("frontier", scenario, match)
    if field is None:
        return
    gates, measure = field.contenders, session.current().measure
    points = [Point.of(each.scenario, each.result, each.label, each.colour, measure) for each in gates]
    job: jobs.Progress[Frontier] = jobs.watch(
        "frontier",
        (scenario, match, measure),
        lambda report: frontier(scenario, points, report, measure=measure, max_steps=jobs.MAX_STEPS),
    )
    found, blocks = job.value, []
    if found:
        headline = "The least error follows when every gate time has its design."
        if not job.is_running:
            headline = finding(found, gates, measure) if found.best else "No gate was found within this peak."
        blocks = [
            display.notes(headline, tone="finding"),
            display.charts(
                {"frontier": frontier_figure(found, measure)}, columns=1, height="max(360px, 100vh - 380px)"
            ),
            display.notes(METHOD, TWO_PHOTONS * (scenario.excitation == "quadrupole")),
            display.notes(warnings=[*field.missing, *found.missing]),
        ]
    display.show("frontier", display.progress(job, "Designing a gate for each time"), *blocks)
    if found and found.best and not job.is_running:
        shell.open_in_explorer(found.best[-1].scenario, "The best gate in the Explorer")
