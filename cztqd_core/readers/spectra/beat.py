"""Frequency noise from a beat note on a spectrum analyser.

The analyser shows the power P(f) that passes a filter of width RBW. A steady carrier passes whole, so its peak P_c is
its power. While the phase noise is well under a radian, the sidebands give the single-sideband phase noise at the
offset f, and so the one-sided frequency noise:

    L(f) = P(f_c ± f) / (P_c · RBW),        S(f) = 2 f² L(f).
"""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base.errors import InputError
from cztqd_core.base.numbers import hertz_text
from cztqd_core.base.units import Reals
from cztqd_core.readers.tables.table import thinned

_LEAST_CONTRAST = 100.0  # of the carrier over the median of the trace
_SKIRT_RBWS = 4  # a Gaussian filter has fallen by 190 dB there, and an analyser's real one by about 100
_BROAD_WIDTHS = 3  # a peak this many times wider than the RBW and the rows is a line, and not a steady carrier
_RESOLVED_ROW_RBWS = 1.5  # rows this close show the shape of the filter
_MOST_PHASE_RAD2 = 0.3
_FEWEST_ROWS = 5
_FAINTEST_MW = 1e-30


@dataclass(frozen=True, eq=False)
class BeatTrace:
    """What was found in the trace, and enough of it to draw."""

    frequencies_hz: Reals
    powers_dbm: Reals  # within the RBW
    carrier_hz: float
    carrier_dbm: float
    left_out_hz: float  # on each side of the carrier


@dataclass(frozen=True, eq=False)
class Beat:
    trace: BeatTrace
    offsets_hz: Reals
    densities: Reals  # the one-sided frequency noise of the whole beat, in Hz²/Hz
    has_both_sides: bool
    description: list[str]
    warnings: list[str]


def dbm(watts: Reals | float) -> Reals:
    return 10 * np.log10(np.maximum(1e3 * np.asarray(watts), _FAINTEST_MW))


def _peak_row(frequencies_hz: Reals, powers_w: Reals, rbw_hz: float) -> int:
    """An analyser shows its own oscillator at 0 Hz, unless the trace is already in offsets from the carrier."""
    is_clear = (frequencies_hz > _SKIRT_RBWS * rbw_hz) | (frequencies_hz[0] < 0)
    row = int(np.argmax(np.where(is_clear, powers_w, 0.0)))
    if not is_clear[row] or not powers_w[row] > _LEAST_CONTRAST * np.median(powers_w):
        raise InputError(
            "no carrier was found: the highest point of a beat note must stand 20 dB above the median of its trace, "
            "so save a wider span, with the carrier in it"
        )
    return row


def _rows_above(powers_w: Reals, peak: int, level_w: float) -> slice:
    """Those next to the peak that stay above this level."""
    low = np.flatnonzero(powers_w < level_w)
    return slice(low[low < peak].max(initial=-1) + 1, low[low > peak].min(initial=len(powers_w)))


def _carrier_power(powers_w: Reals, peak: int, row_in_rbws: float, detector: str) -> tuple[float, list[str], list[str]]:
    """In watts, with what to say about it and to warn of. The filter's peak may fall between two rows."""
    around_w = powers_w[max(peak - 1, 0) : peak + 2]
    if row_in_rbws <= _RESOLVED_ROW_RBWS:
        if len(around_w) < 3 or around_w.min() <= 0 or np.ptp(around_w) == 0:
            return float(powers_w[peak]), [], []
        before, top, after = np.log(around_w)  # a Gaussian filter is a parabola in decibels
        rise = (after - before) ** 2 / (8 * (2 * top - before - after))
        return float(np.exp(top + min(rise, row_in_rbws**2))), [], []
    spacing = f"The rows are {row_in_rbws:.3g} times the RBW apart"
    if detector == "mean":
        return float(around_w.sum()) * row_in_rbws, [f"{spacing}, so the carrier is summed over its rows."], []
    doubt = (
        f"{spacing}, and the highest row was taken as the whole carrier. Only a peak detector is sure to catch it. "
        "If the carrier is stronger, the noise is too high by as much: record with rows closer than the RBW."
    )
    return (float(powers_w[peak]), [], [doubt]) if detector == "sample" else (float(powers_w[peak]), [doubt], [])


def _folded(offsets_hz: Reals, values: Reals) -> tuple[Reals, Reals, bool]:
    """The mean of the two sides where both reach an offset, and else the one that does; and whether there are two."""
    sides = [(offsets_hz[offsets_hz > 0], values[offsets_hz > 0])]
    sides.append((-offsets_hz[offsets_hz < 0][::-1], values[offsets_hz < 0][::-1]))
    sides = [side for side in sides if len(side[0])]
    folded_hz = np.unique(np.abs(offsets_hz))
    folded_hz = folded_hz[np.append(True, np.diff(folded_hz) > 1e-6 * folded_hz[1:])]  # the sides' rounding differs
    slack = 1 + 1e-6
    reaches = np.array([(folded_hz * slack >= own_hz[0]) & (folded_hz <= own_hz[-1] * slack) for own_hz, _ in sides])
    on_each = np.array([np.interp(folded_hz, *side) for side in sides])
    return folded_hz, (on_each * reaches).sum(axis=0) / reaches.sum(axis=0), len(sides) == 2


def beat_of(frequencies_hz: Reals, powers_w: Reals, rbw_hz: float, detector: str) -> Beat:
    """The frequencies rise. `detector` is as in the file's `Header`."""
    peak = _peak_row(frequencies_hz, powers_w, rbw_hz)
    row_hz = float(np.median(np.diff(frequencies_hz[max(peak - 2, 0) : peak + 3])))
    top = _rows_above(powers_w, peak, powers_w[peak] / 10)
    carrier_hz = float(np.average(frequencies_hz[top], weights=powers_w[top]))
    carrier_w, description, warnings = _carrier_power(powers_w, peak, row_hz / rbw_hz, detector)
    width_hz = float(np.ptp(frequencies_hz[_rows_above(powers_w, peak, powers_w[peak] / 2)]))
    left_out_hz = max(_SKIRT_RBWS * rbw_hz, float(np.abs(frequencies_hz[top] - carrier_hz).max()) + row_hz / 2)

    if width_hz > _BROAD_WIDTHS * max(rbw_hz, row_hz):
        carrier_w = float(np.trapezoid(powers_w, frequencies_hz)) / rbw_hz
        left_out_hz = max(left_out_hz, _BROAD_WIDTHS * width_hz)
        warnings.append(
            f"The peak is {hertz_text(width_hz)} wide, far more than the RBW, so the carrier's power was taken as that "
            "of the whole trace. The noise within the line is left out: enter it as a measured T₂*."
        )
    offsets_hz = frequencies_hz - carrier_hz
    is_kept = (np.abs(offsets_hz) > left_out_hz) & ((frequencies_hz > _SKIRT_RBWS * rbw_hz) | (frequencies_hz[0] < 0))
    if np.count_nonzero(is_kept) < _FEWEST_ROWS:
        raise InputError(
            f"the carrier at {hertz_text(carrier_hz)} covers nearly all of the trace: check the RBW of "
            f"{hertz_text(rbw_hz)} and the unit of the frequencies, or save a wider span"
        )
    folded_hz, per_hz, has_both_sides = _folded(offsets_hz[is_kept], powers_w[is_kept] / (carrier_w * rbw_hz))
    phase_rad2 = 2 * float(np.trapezoid(per_hz, folded_hz))
    if phase_rad2 > _MOST_PHASE_RAD2:
        warnings.append(
            f"The sidebands hold {phase_rad2:.2g} rad² of phase noise. They stand for its spectrum only well under "
            "1 rad², so the result is a rough guide."
        )
    trace = BeatTrace(*thinned(frequencies_hz, dbm(powers_w)), carrier_hz, float(dbm(carrier_w)), left_out_hz)
    return Beat(trace, folded_hz, 2 * folded_hz**2 * per_hz, has_both_sides, description, warnings)
