"""The paper's exhibits by section, and as files. Each is computed when first asked for, and then kept."""

import functools
from collections.abc import Callable, Sequence

from cztqd_core.exports import document
from cztqd_core.published.claims import RULE, Exhibit, scorecard
from cztqd_core.published.paper import cost_exhibits, gate_exhibits, model_exhibits
from cztqd_core.scenario.presets import PAPER
from cztqd_core.version import __version__

Maker = Callable[[], Exhibit]


def _for_excitation(excitation: str) -> list[Maker]:
    return [
        functools.partial(make, excitation)
        for make in (gate_exhibits.one_pulse, gate_exhibits.sequence, gate_exhibits.against_gate_time)
    ]


_MAKERS: dict[str, list[Maker]] = {
    "model": [model_exhibits.model],
    "dipole": _for_excitation("dipole"),
    "quadrupole": _for_excitation("quadrupole"),
    "cost": [cost_exhibits.rabi_against_gate_time, cost_exhibits.speed_up],
    "table": [model_exhibits.comparison],
}
SECTIONS: dict[str, list[Maker]] = {
    name: [functools.cache(make) for make in makers] for name, makers in _MAKERS.items()
}


def all_exhibits() -> list[Maker]:
    return [make for makers in SECTIONS.values() for make in makers]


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
