"""Every gate side by side, and on request one designed for this scenario."""

from dataclasses import replace

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.base.numbers import loss_text
from cztqd_core.families import family_of
from cztqd_core.fidelity.noise.effects import power_rise
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.comparing import comparison, entrants
from cztqd_core.studies.comparing.comparison import Contender, Field
from cztqd_core.studies.tuning.design.multistart import Candidate
from cztqd_core.views import findings
from cztqd_core.views.figures.comparison import contender_figures, field_table, ranked_figure
from pages.ui import controls, display, jobs, session, shell

MATCH = Spec(
    label="Equal peak Rabi frequency of",
    choices=tuple(comparison.MATCHES),
    default="laser",
    help="Laser: that of the stronger laser, which the power limits. Effective: the two-photon Rabi frequency.",
)
_SOLVING = "Calibrating and solving the gates"


def chosen_match(scenario: Scenario) -> str:
    return controls.settings("match", {"match": MATCH})["match"] if scenario.excitation == "quadrupole" else "laser"


def _watch_field(scenario: Scenario, match: str) -> jobs.Progress[Field]:
    measure = session.current().measure

    def work(report: jobs.Report[Field]) -> None:
        comparison.field_of(scenario, entrants.beside_your_gate(scenario, match), report, measure, jobs.MAX_STEPS)

    return jobs.watch("compare", (scenario, match, measure), work)


def solved_field(key: str, scenario: Scenario, match: str) -> Field | None:
    """Every gate, once all are solved. Until then the progress is shown under `key`."""
    job = _watch_field(scenario, match)
    if job.is_running or job.error or job.value is None:
        display.show(key, display.progress(job, _SOLVING))
        return None
    return job.value


def each_protocol_once(field: Field) -> list[Contender]:
    """The user's protocol comes first and only once, so that it cannot tie with itself. It is the recalibrated one."""
    yours, *rivals = field.contenders
    own = next((each for each in rivals if each.label.endswith(entrants.RECALIBRATED)), yours)
    family = family_of(own.scenario)
    first = own if own.is_designed else replace(own, label=family.label, colour=family.colour)
    return [first, *(each for each in rivals if each is not own)]


def _designed(scenario: Scenario, match: str) -> tuple[list[Contender], list[display.Block]]:
    """The gate designed on request, if there is one yet, and what to say meanwhile."""
    with st.container(horizontal=True, vertical_alignment="center"):
        search: jobs.Progress[Candidate | None] = jobs.on_request(
            "compare-design",
            (scenario, match),
            lambda report: entrants.designed_for(scenario, match, report, jobs.MAX_SEARCH_STEPS),
            "Design a gate for this scenario",
        )
        st.caption("This adds a free-form pulse within cTQD's gate time and peak. Stop keeps the best so far.")
    if search.is_running or search.error or search.value is None:
        so_far = f" (Bell error ≈ {loss_text(1 - search.value.training_fidelity)} so far)" if search.value else ""
        is_idle = not (search.is_running or search.error)
        return [], [] if is_idle else [display.progress(search, f"Designing{so_far}")]
    best, measure = search.value.scenario, session.current().measure
    job = jobs.result_of(
        "compare-designed", (best, measure), lambda: comparison.contender(best, entrants.DESIGNED_HERE, measure=measure)
    )
    if job.value:
        return [job.value], []
    return [], [display.progress(job, "Solving the designed gate")]


def _verdict(contenders: list[Contender], measure: str) -> str:
    ranking = comparison.rank(contenders, measure)
    standard = [each for each in contenders if not each.is_designed]
    verdict = findings.verdict(ranking, measure)
    if not ranking.ordered[0].is_designed or not standard:
        return verdict
    return f"{verdict} {findings.standard_verdict(comparison.rank(standard, measure))}"


def _ranking(field: Field, measure: str, *, is_complete: bool) -> list[display.Block]:
    contenders = field.contenders
    verdict = f"{len(contenders)} of the {len(field.labels)} gates are solved. The verdict follows when all are in."
    winners = []
    if is_complete:
        verdict = _verdict(contenders, measure)
        winners = [each.label for each in comparison.rank(contenders, measure).winners]
    return [
        display.charts(
            {"ranking": ranked_figure(field, measure)}, columns=1, height="clamp(400px, 100vh - 300px, 680px)"
        ),
        display.notes(verdict, tone="finding"),
        display.table(field_table(field, winners, measure)),
        display.notes(findings.stopped_short(contenders), warnings=field.missing),
    ]


def _details(scenario: Scenario, field: Field, measure: str) -> list[display.Block]:
    fairness = findings.fairness(field.contenders, power_rise(entrants.on_noisy_signal(scenario)))
    return [
        display.charts(contender_figures(field.contenders, measure), columns=3, height="480px"),
        display.notes(*fairness),
    ]


@shell.fragment
def show(scenario: Scenario) -> None:
    answer, measure = st.container(), session.current().measure  # the answer stands above the controls that change it
    match = chosen_match(scenario)
    job = _watch_field(scenario, match)
    designed, designing = _designed(scenario, match)
    field, ranking, details = job.value, [], []
    if field:
        added = {each.label: each for each in designed}
        field = replace(field, labels=(*field.labels, *added), solved={**field.solved, **added})
        ranking = _ranking(field, measure, is_complete=not (job.is_running or job.error))
        details = _details(scenario, field, measure)
    with answer:
        display.show("compare", *ranking, display.progress(job, _SOLVING))
    display.show("compare-details", *designing, *details)
    with st.container(horizontal=True):
        for each in field.contenders[1:] if field else ():
            shell.open_in_explorer(each.scenario, f"{each.label} in the Explorer")
