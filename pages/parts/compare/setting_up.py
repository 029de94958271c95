"""Whether cTQD is easier or harder to set up than its rivals: the tolerances of every gate."""

from cztqd_core import Scenario
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.time_optimal import TIME_OPTIMAL
from cztqd_core.studies.comparing.comparison import Contender
from cztqd_core.studies.measuring.knobs import ABOUT_TOLERANCES, Bench
from cztqd_core.views import measuring
from pages.parts.compare import gates as compare_gates
from pages.ui import display, jobs, shell

_Benches = dict[str, tuple[Bench, str]]
_ABOUT = (
    f"{ABOUT_TOLERANCES} Every gate has the peak Rabi frequency of yours. The one-qubit phase has the same tolerance "
    "for any good gate."
)


def _finding(gates: list[Contender], benches: _Benches) -> str:
    """The better form of cTQD against the gate that most labs use."""
    by_error = sorted(gates, key=lambda each: each.budget.total.mean)
    ctqd = next((each.label for each in by_error if each.is_ctqd), None)
    usual = next((each.label for each in by_error if each.scenario.protocol == TIME_OPTIMAL.name), None)
    if ctqd is None or usual is None:
        return "cTQD or the time-optimal gate cannot be played in this lab, so the two are not compared."
    return measuring.easier_or_harder(ctqd, benches[ctqd][0], usual, benches[usual][0])


@shell.fragment
def show(scenario: Scenario) -> None:
    match = compare_gates.chosen_match(scenario)
    field = compare_gates.solved_field("setting-up", scenario, match)
    if field is None:
        return
    gates = compare_gates.each_protocol_once(field)

    def work(report: jobs.Report[_Benches]) -> None:
        benches: _Benches = {}
        for gate in gates:
            bench = Bench(gate.scenario, calibrate(gate.scenario))
            if bench.tolerances:  # found here, in the background
                benches = benches | {gate.label: (bench, gate.colour)}
            report(len(benches) / len(gates), benches)

    job = jobs.watch("setting-up", tuple(each.scenario for each in gates), work)
    blocks = []
    if benches := job.value:
        finding = (
            _finding(gates, benches) if len(benches) == len(gates) else "The verdict follows when all gates are in."
        )
        blocks = [
            display.notes(finding, tone="finding"),
            display.charts(measuring.tolerance_figures(benches), columns=3, height="400px"),
            display.table(measuring.all_tolerances_table(benches)),
            display.notes(_ABOUT, warnings=field.missing),
        ]
    display.show("setting-up", *blocks, display.progress(job, "Finding each gate's tolerances"))
