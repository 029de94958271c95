"""Warnings for a spectrum that was read, but perhaps not as it was meant."""

import math
import re

import numpy as np

from cztqd_core.base.numbers import hertz_text, rms_text
from cztqd_core.base.units import Reals
from cztqd_core.readers.spectra import units
from cztqd_core.readers.spectra.header import Header
from cztqd_core.readers.spectra.units import Unit
from cztqd_core.readers.tables import NumberTable
from cztqd_core.scenario.spectrum import Spectrum

_LOWEST_END_HZ = 1e4
_ZERO_BIN_RATIO = 100  # to the next row
_ANGULAR_NAME = re.compile(r"angular|kreis|omega|ω|^w$|2 ?\*? ?(π|pi)", re.IGNORECASE)
_SIDES = {True: "one-sided", False: "two-sided"}
# A free-running diode laser wanders by about 1 MHz and 1% rms. The quietest have 10⁻² Hz²/Hz and −170 dB/Hz.
_MOST_VARIANCE = {units.FREQUENCY_KEY: 5e6**2, units.INTENSITY_KEY: 0.1**2}
_LEAST_DENSITY = {units.FREQUENCY_KEY: 1e-5, units.INTENSITY_KEY: 1e-19}


def of_header(
    table: NumberTable, columns: tuple[int, int], header: Header, frequency_unit: str, unit: Unit, is_doubled: bool
) -> list[str]:
    across, up = columns
    is_rin = re.match(r"(?i)rin\b|rin_|am noise|amplitude noise", table.heading(up))
    is_loosely_labelled = is_rin and (header.unit, unit.name) == ("dBc/Hz", "dB/Hz")
    said_unit = None if is_loosely_labelled else header.unit
    named = (across, header.frequency_unit, frequency_unit), (up, said_unit, unit.name)
    doubts = [
        f"The header of {table.label(column)} says {said}, but it was read in {used}."
        for column, said, used in named
        if said not in (None, used)
    ]
    if not unit.fixes_sides and header.one_sided == is_doubled:
        doubts.append(
            f"The header says {_SIDES[is_doubled]}, but the spectrum was read as {_SIDES[not is_doubled]}, which makes "
            f"its power {'twice' if is_doubled else 'half'} what the header means."
        )
    if unit.key == units.FREQUENCY_KEY and is_rin:
        doubts.append("The header says RIN, but it was read as noise of the phase. For RIN use dB/Hz or 1/Hz.")
    if not header.frequency_unit and _ANGULAR_NAME.search(table.heading(across)):
        doubts.append(
            f"The header of {table.label(across)} may mean an angular frequency, but it was read in {frequency_unit}."
        )
    return doubts


def of_carrier(frequencies_hz: Reals, levels: Reals) -> list[str]:
    """For a trace that was read as offsets. `levels` are the file's own values, on a scale of power.

    A spur can be as high as a carrier, but a span is centred on a carrier and seldom starts near 0 Hz.
    """
    peak = int(np.argmax(levels))
    lowest_hz, peak_hz, highest_hz = frequencies_hz[[0, peak, -1]]
    is_inside = 0.2 < (peak_hz - lowest_hz) / (highest_hz - lowest_hz) < 0.8
    least_contrast = 1e2 if lowest_hz > peak_hz / 3 else 1e5
    if not is_inside or not levels[peak] / least_contrast > np.median(levels):
        return []
    return [
        f"The trace looks like a beat note with its carrier at {hertz_text(peak_hz)}, but its frequencies were read as "
        "offsets from a carrier. If it is one, read it as a beat note in dBm."
    ]


def of_shape(frequencies_hz: Reals, densities: Reals) -> list[str]:
    doubts = []
    if frequencies_hz[-1] < _LOWEST_END_HZ:
        doubts.append(
            f"The spectrum ends at {hertz_text(frequencies_hz[-1])}, and a gate feels noise up to its Rabi frequency: "
            "check the unit of the frequencies."
        )
    if frequencies_hz[0] == 0 and densities[0] > _ZERO_BIN_RATIO * densities[1] > 0:
        doubts.append("The row at 0 Hz stands far above the next. If it holds the mean, and not noise, remove it.")
    return doubts


def of_size(key: str, spectrum: Spectrum) -> list[str]:
    variance = math.fsum(spectrum.powers)
    rms = rms_text(variance, is_relative=key == units.INTENSITY_KEY)
    if variance > _MOST_VARIANCE[key]:
        return [f"The noise comes to {rms} rms, which is more than a laser that can drive a gate has: check the units."]
    if 0 < variance < _LEAST_DENSITY[key] * (spectrum.edges_hz[-1] - spectrum.edges_hz[0]):
        return [f"The noise comes to {rms} rms, which is less than the quietest lasers have: check the units."]
    return []
