"""A spectrum analyser's trace as laser noise: of a photodiode as intensity noise, or of a beat note as frequency noise.

A photodiode's DC level V on a load R carries the power V²/R. Noise of power P within the resolution bandwidth is
therefore a one-sided relative intensity noise of P·R / (V²·RBW).
"""

from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.errors import InputError, is_number, not_allowed
from cztqd_core.base.numbers import hertz_text
from cztqd_core.base.units import Reals
from cztqd_core.readers.spectra import units
from cztqd_core.readers.spectra.beat import Beat, beat_of, dbm
from cztqd_core.readers.spectra.header import Header

USUAL_IMPEDANCE_OHM = 50.0
RANGES = {
    "rbw_hz": (1e-3, units.HIGHEST_RBW_HZ),
    "dc_volts": (1e-6, 1e3),
    "impedance_ohm": (1.0, 1e7),
    "beat_share": (0.01, 1.0),
}
_MOST_ROWS_IN_RBWS = 500  # with rows further apart, the RBW was more likely written in another unit
_LEVEL_RANGE_DBM = (-300.0, 60.0)


@dataclass(frozen=True)
class Setup:
    """What the user says about the measurement. The names are those of `read_spectrum`."""

    rbw_hz: float | None = None
    dc_volts: float | None = None
    impedance_ohm: float | None = None
    beat_note: bool = False
    beat_share: float | None = None

    @property
    def given(self) -> list[str]:
        return [name for name, value in vars(self).items() if value is not None and value is not False]

    def check(self, unit: units.Unit) -> None:
        if not isinstance(self.beat_note, bool | np.bool_):
            raise not_allowed("beat_note", self.beat_note, "True or False")
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            size = abs(value) if is_number(value) and name == "dc_volts" else value  # an amplifier may invert
            if value is not None and not (is_number(size) and low <= size <= high):
                raise not_allowed(name, value, f"a number from {low:g} to {high:g}")
        if not unit.is_power:
            if self.given:
                raise InputError(f"{self.given[0]} is not allowed with {unit.name}: it is for a trace in dBm or dBm/Hz")
            return
        if not self.beat_note and self.dc_volts is None:
            raise InputError(
                f"a trace in {unit.name} does not say what it shows: give dc_volts=X, the photodiode's DC level, for "
                "intensity noise; or beat_note=True for frequency noise"
            )
        unfit = {"dc_volts", "impedance_ohm"} if self.beat_note else {"beat_share"}
        for name in sorted(unfit.intersection(self.given)):
            raise InputError(f"{name} is not allowed {'with' if self.beat_note else 'without'} beat_note: leave it out")


@dataclass(frozen=True, eq=False)
class Converted:
    key: str
    frequencies_hz: Reals
    densities: Reals  # one-sided
    description: list[str]
    warnings: list[str]
    beat: Beat | None = None


def check_levels(levels_dbm: Reals, label: str) -> None:
    low, high = _LEVEL_RANGE_DBM
    if not low <= np.median(levels_dbm) <= levels_dbm.max() <= high:
        raise InputError(f"{label} runs from {levels_dbm.min():g} to {levels_dbm.max():g}, which is not a trace in dBm")


def _bandwidth(setup: Setup, header_rbw_hz: float | None, frequencies_hz: Reals) -> tuple[float, str, list[str]]:
    """The RBW in Hz, a line on where it is from, and a warning if it is in doubt."""
    rbw_hz = setup.rbw_hz or header_rbw_hz
    if rbw_hz is None:
        raise InputError("the file does not give the analyser's resolution bandwidth: give it in Hz, with rbw_hz=X")
    source = "as you gave it" if setup.rbw_hz else "from the header"
    line = f"RBW: {hertz_text(rbw_hz)}, {source}, taken as the noise bandwidth."
    row_hz = float(np.median(np.diff(frequencies_hz)))
    doubts = []
    if header_rbw_hz and not np.isclose(rbw_hz, header_rbw_hz, rtol=0.01):
        doubts.append(f"The header gives an RBW of {hertz_text(header_rbw_hz)}, but {hertz_text(rbw_hz)} was used.")
    elif not setup.rbw_hz and not row_hz / _MOST_ROWS_IN_RBWS < rbw_hz < np.ptp(frequencies_hz):
        doubts.append(f"The header's RBW of {hertz_text(rbw_hz)} does not suit rows {hertz_text(row_hz)} apart.")
    return rbw_hz, line, doubts


def _as_intensity_noise(
    frequencies_hz: Reals, watts: Reals, is_per_hz: bool, setup: Setup, header: Header
) -> Converted:
    rbw_hz, line, warnings = (1.0, "", []) if is_per_hz else _bandwidth(setup, header.rbw_hz, frequencies_hz)
    impedance_ohm = setup.impedance_ohm or USUAL_IMPEDANCE_OHM
    dc_w = (setup.dc_volts or 0.0) ** 2 / impedance_ohm
    formula = (
        f"A photodiode with a DC level of {setup.dc_volts:g} V on {impedance_ohm:g} Ω, which is "
        f"{dbm(dc_w):.1f} dBm. The one-sided RIN is the power per hertz over that. It includes the "
        "detector's and the analyser's own noise."
    )
    densities = watts / (rbw_hz * dc_w)
    return Converted(units.INTENSITY_KEY, frequencies_hz, densities, [*filter(None, [line]), formula], warnings)


def _as_frequency_noise(
    frequencies_hz: Reals, watts: Reals, is_per_hz: bool, setup: Setup, header: Header
) -> Converted:
    rbw_hz, line, warnings = _bandwidth(setup, header.rbw_hz, frequencies_hz)
    beat = beat_of(frequencies_hz, watts * rbw_hz if is_per_hz else watts, rbw_hz, header.detector)
    share = setup.beat_share or 1.0
    whose = "all of the beat's noise" if share == 1 else f"{share:.0%} of the beat's noise"
    description = [
        line,
        *beat.description,
        f"Carrier: {beat.trace.carrier_dbm:.1f} dBm at {beat.trace.carrier_hz / 1e6:.7g} MHz. The trace within "
        f"{hertz_text(beat.trace.left_out_hz)} of it is left out, and "
        f"{'the two sides are averaged' if beat.has_both_sides else 'it has one side only'}.",
        f"The one-sided frequency noise is 2 f² P / (P_carrier × RBW), and the laser is given {whose}. The analyser's "
        "own floor counts too, and rises as f² in the result.",
    ]
    warnings += beat.warnings
    return Converted(units.FREQUENCY_KEY, beat.offsets_hz, share * beat.densities, description, warnings, beat)


def _doubts_of_detection(header: Header) -> list[str]:
    doubts = []
    if header.averages_decibels:
        doubts.append("The header says that decibels were averaged, which shows noise up to 2.5 dB too low.")
    if header.detector == "peak":
        doubts.append("The header names a peak detector, which shows noise several dB too high. Use an RMS detector.")
    return doubts


def converted(frequencies_hz: Reals, watts: Reals, unit: units.Unit, setup: Setup, header: Header) -> Converted:
    convert = _as_frequency_noise if setup.beat_note else _as_intensity_noise
    found = convert(frequencies_hz, watts, unit.name.endswith("/Hz"), setup, header)
    return replace(found, warnings=found.warnings + _doubts_of_detection(header))
