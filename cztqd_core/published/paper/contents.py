"""The paper's exhibits by section. Each is computed when first asked for, and then kept."""

import functools
from collections.abc import Callable

from cztqd_core.published.claims import Exhibit
from cztqd_core.published.paper import cost_exhibits, gate_exhibits, model_exhibits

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
