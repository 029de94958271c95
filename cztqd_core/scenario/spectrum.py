"""A measured noise spectrum, small enough to keep in a scenario."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from cztqd_core.base.errors import InputError, is_number, quote

MAX_BANDS = 300  # two such spectra fit in a scenario file, and in a link
HIGHEST_HZ = 1e9
_NARROWEST = 1e-14  # relative; such a band still has a width after a change of unit
_MOST_POWER = 1e24  # far past any laser, and far short of overflow


def _checked(name: str, values: Any, most: float) -> tuple[float, ...]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of numbers, not {quote(values)}")
    items: list[Any] = list(itertools.islice(values, MAX_BANDS + 2))
    for item in items:
        if not (is_number(item) and 0 <= item <= most):  # NaN too
            raise InputError(f"{name} must be numbers from 0 to {most:g}, never negative, and one is {quote(item)}")
    return tuple(float(item) + 0.0 for item in items)


@dataclass(frozen=True)
class Spectrum:
    """A one-sided spectrum as the power in adjoining bands, spread evenly over each. Outside them it is zero.

    Keeping powers, and not densities, lets a narrow spur survive however coarse the bands are.
    """

    edges_hz: tuple[float, ...]  # rising; one more than there are bands
    powers: tuple[float, ...]  # the variance in each band: in Hz² for frequency, and relative for intensity

    def __post_init__(self) -> None:
        edges_hz, powers = _checked("edges_hz", self.edges_hz, HIGHEST_HZ), _checked("powers", self.powers, _MOST_POWER)
        if not 1 <= len(powers) <= MAX_BANDS or len(edges_hz) != len(powers) + 1:
            raise InputError(f"a spectrum must have from 1 to {MAX_BANDS} powers, and one more edge than powers")
        if any(high - low < _NARROWEST * max(high, 1.0) for low, high in itertools.pairwise(edges_hz)):
            raise InputError("edges_hz must rise, each by more than a rounding error")
        self.__dict__.update(edges_hz=edges_hz, powers=powers)

    def __str__(self) -> str:
        bands = f"{len(self.powers)} band{'s' * (len(self.powers) > 1)}"
        return f"{bands} from {self.edges_hz[0]:g} to {self.edges_hz[-1]:g} Hz"
