"""Reading a waveform as oscilloscopes, spreadsheets and other programs write it."""

from cztqd_core.readers.waveforms.columns import UnclearColumnsError
from cztqd_core.readers.waveforms.looking import Preview, RawTrace, parse_trace, preview
from cztqd_core.readers.waveforms.names import LABELS, SPELLING, VOCABULARY
from cztqd_core.readers.waveforms.record import MAX_BYTES, MAX_ROWS
from cztqd_core.readers.waveforms.waveform import SIGNS, Waveform, parse_waveform, read_waveform

__all__ = [
    "LABELS",
    "MAX_BYTES",
    "MAX_ROWS",
    "SIGNS",
    "SPELLING",
    "VOCABULARY",
    "Preview",
    "RawTrace",
    "UnclearColumnsError",
    "Waveform",
    "parse_trace",
    "parse_waveform",
    "preview",
    "read_waveform",
]
