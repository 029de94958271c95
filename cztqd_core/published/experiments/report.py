"""Every experiment by the name of its preset, and the results as text for a terminal and as files."""

import textwrap
from collections.abc import Sequence

from cztqd_core.base.text_table import Table
from cztqd_core.exports import document
from cztqd_core.published.claims import RULE
from cztqd_core.published.experiments import caesium, rubidium, strontium, ytterbium
from cztqd_core.published.experiments.contest import Contest
from cztqd_core.published.experiments.scorecard import MARKS, Scorecard, input_table
from cztqd_core.scenario import labs
from cztqd_core.version import __version__

SCORECARDS = {
    labs.RUBIDIUM.name: rubidium.scorecard,
    labs.STRONTIUM.name: strontium.scorecard,
    labs.YTTERBIUM.name: ytterbium.scorecard,
    labs.CAESIUM.name: caesium.scorecard,
}
_WIDTH = 110


def text(card: Scorecard, contest: Contest) -> str:
    """The causes are too long for a column, so they follow the table."""
    table = card.table()
    figures = Table(table.columns[:-1], [row[:-1] for row in table.rows])
    causes = [
        textwrap.fill(f"{claim.text}. {claim.remark}", _WIDTH, initial_indent="  - ", subsequent_indent="    ")
        for claim in card.claims
        if claim.remark
    ]
    findings = [textwrap.fill(each, _WIDTH) for each in (f"{card.finding} {card.caveat}", contest.finding)]
    inputs = input_table(card.lab).to_text("Inputs")
    return figures.to_text(card.title, [*causes, *findings, contest.table().to_text(), inputs])


def files(experiments: Sequence[tuple[Scorecard, Contest]]) -> dict[str, str]:
    parts = [document.paragraph(f"Computed by cztqd {__version__}. {MARKS}"), document.paragraph(RULE)]
    written = {}
    for card, contest in experiments:
        sections = {
            "budget": (f"{card.finding} {card.caveat}", card.table()),
            "ctqd": (f"{contest.finding} {contest.terms}", contest.table()),
            "inputs": ("The inputs, and where each comes from.", input_table(card.lab)),
        }
        parts.append(document.heading(card.title))
        for name, (words, table) in sections.items():
            parts += [document.paragraph(words), document.table(table)]
            written[f"{card.lab.name}_{name}.csv"] = table.to_csv()
    return written | {"index.html": document.page("Against published experiments", *parts)}
