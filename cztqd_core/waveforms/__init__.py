"""Reading a dipole waveform as oscilloscopes and spreadsheets write it."""

from cztqd_core.waveforms.waveform import MAX_BYTES, Waveform, parse_waveform, read_waveform

__all__ = ["MAX_BYTES", "Waveform", "parse_waveform", "read_waveform"]
