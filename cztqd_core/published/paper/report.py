"""The recomputed paper as files."""

from collections.abc import Sequence

from cztqd_core.exports import document
from cztqd_core.published.claims import RULE, Exhibit, scorecard
from cztqd_core.scenario.presets import PAPER
from cztqd_core.version import __version__


def files(exhibits: Sequence[Exhibit]) -> dict[str, str]:
    card = scorecard([claim for exhibit in exhibits for claim in exhibit.claims])
    parts = [document.paragraph(f"{PAPER}, recomputed from its model by cztqd {__version__}, with seed 0.")]
    for exhibit in exhibits:
        title = f"{exhibit.title}, {exhibit.excitation}" if exhibit.excitation else exhibit.title
        parts += [document.heading(title), document.paragraph(exhibit.caption), document.charts(exhibit.figures)]
        parts += [document.table(exhibit.table)] if exhibit.table else []
    parts += [document.heading("Scorecard"), document.paragraph(RULE), document.table(card)]
    tables = {name: text for exhibit in exhibits for name, text in exhibit.csv_files().items()}
    return tables | {"scorecard.csv": card.to_csv(), "index.html": document.page("The paper, recomputed", *parts)}
