"""Measured spectra of laser noise: from a file to the bands that a scenario keeps."""

from cztqd_core.readers.spectra.columns import MAX_BYTES, MAX_ROWS
from cztqd_core.readers.spectra.reading import MeasuredSpectrum, parse_spectrum, read_spectrum

__all__ = ["MAX_BYTES", "MAX_ROWS", "MeasuredSpectrum", "parse_spectrum", "read_spectrum"]
