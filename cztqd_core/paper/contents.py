"""The paper's exhibits by section. Each is computed when first asked for, and then kept."""

import functools
from collections.abc import Callable

from cztqd_core.paper import cost, gates, model
from cztqd_core.paper.claims import Exhibit

Maker = Callable[[], Exhibit]


def _for_excitation(excitation: str) -> list[Maker]:
    return [functools.partial(make, excitation) for make in (gates.one_pulse, gates.sequence, gates.against_gate_time)]


_MAKERS: dict[str, list[Maker]] = {
    "model": [model.model],
    "dipole": _for_excitation("dipole"),
    "quadrupole": _for_excitation("quadrupole"),
    "cost": [cost.rabi_against_gate_time, cost.speed_up],
    "table": [model.comparison],
}
SECTIONS: dict[str, list[Maker]] = {
    name: [functools.cache(make) for make in makers] for name, makers in _MAKERS.items()
}


def all_exhibits() -> list[Maker]:
    return [make for makers in SECTIONS.values() for make in makers]
