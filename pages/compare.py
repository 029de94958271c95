"""Every gate side by side, where each wins, and a pinned scenario behind the present one."""

import streamlit as st

from cztqd_core import Result, Scenario
from cztqd_core.studies.descriptions import describe
from cztqd_core.studies.simulation import simulate
from cztqd_core.views.figures.comparison import summary_table
from cztqd_core.views.figures.overview import two_gates
from cztqd_core.views.figures.style import Figure
from pages.parts.compare import frontier, gates, map, setting_up
from pages.ui import display, jobs, session, shell

SECTIONS = {
    "protocols": "All gates",
    "frontier": "The frontier",
    "map": "Which wins where",
    "setup": "Setting up",
    "pinned": "Against a pinned gate",
}


@shell.fragment
def against_pinned(scenario: Scenario, pinned: Scenario) -> None:
    def solve() -> tuple[dict[str, Figure], dict[str, Result]]:
        both = {"Present": scenario, "Pinned": pinned}
        for each in both.values():
            jobs.check_size(each, len(both))
        figures = two_gates(scenario, pinned, "Pinned")
        return figures, {name: simulate(each) for name, each in both.items()}

    job = jobs.result_of("pinned", (scenario, pinned), solve)
    blocks = [display.notes(f"Pinned: {describe(pinned)}.")]
    if job.value:
        table = summary_table(job.value[1], session.current().measure)
        blocks += [display.table(table), display.charts(job.value[0], columns=3, height="440px")]
    display.show("pinned", *blocks, display.progress(job, "Solving both"))


state = shell.start("Compare")
shell.heading("Is it better than the others?", state.scenario)
section = shell.sections_and_next_step(SECTIONS, {"protocols": ("design a better gate", "Tune", "")})
if section == "protocols":
    gates.show(state.scenario)
elif section == "frontier":
    frontier.show(state.scenario)
elif section == "map":
    map.show(state.scenario)
elif section == "setup":
    setting_up.show(state.scenario)
else:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Pin the present gate", on_click=state.pin, args=(state.scenario,), type="primary")
        st.button("Unpin", on_click=state.pin, args=(None,))  # never disabled, which would drop the focus
        st.caption("Then change it in the Explorer. The pinned gate stays behind it, there, here and in the link.")
    if state.pinned:
        against_pinned(state.scenario, state.pinned)
