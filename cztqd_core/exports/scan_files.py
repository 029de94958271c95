"""The waveforms of one scan, and a table that lists them, as a ZIP archive."""

import io
import zipfile

from cztqd_core.base.text_table import csv_text
from cztqd_core.drive.hardware import deliver
from cztqd_core.exports.iq_samples import samples_csv
from cztqd_core.exports.waveform_csv import schedule_csv
from cztqd_core.scenario.sections import Hardware
from cztqd_core.studies.measuring.knobs import QUBIT_PHASE, Bench
from cztqd_core.studies.measuring.scans import Scan

_POINTS_PER_NS = 10.0
_README = """{label}: one scan about the calibrated gate, from cztqd.

scan.csv lists the points. Its columns after "position" are offsets from the calibrated gate, so 0 is no change, and a
relative offset of 0.1 is 10% more. Each waveform already has its point's offsets. An offset of the detuning is in it
as a ramp of the phase. A scan of the one-qubit phase has one waveform, since that phase is undone after the gate.
Frequencies are in MHz, without the factor 2 pi.
"""
_UNITS = {"relative": "relative", "MHz": "mhz", "π": "pi", "rad": "rad", "Ω": "in_omega"}


def scan_archive(bench: Bench, scan: Scan, hardware: Hardware) -> bytes:
    """With a generator the files hold its samples, and otherwise points of the ideal waveform.

    A scan of the one-qubit phase plays the same waveform at every point, and so has one file.
    """
    columns = [f"{name}_{_UNITS[bench.specs[name].unit] if name in bench.specs else 'rad'}" for name in scan.direction]
    rows: list[list[object]] = [["file", "position", *columns, "circuit", "gates", "expected_return_probability"]]
    files = {}
    for index, (position, chance) in enumerate(zip(scan.positions.tolist(), scan.return_probability, strict=True)):
        offsets = scan.offsets_at(position)
        name = "gate.csv" if QUBIT_PHASE in offsets else f"point_{index + 1:02d}.csv"
        asked = bench.asked(offsets)
        if hardware.sample_rate_gsps and bench.gate.is_built_in:
            files[name] = samples_csv(deliver(asked, hardware), hardware.sample_rate_gsps)
        else:
            files[name] = schedule_csv(asked, _POINTS_PER_NS)
        numbers = (f"{each + 0.0:.6g}" for each in (position, *offsets.values()))
        rows.append([name, *numbers, scan.method, scan.gates, f"{chance:.4f}"])
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as folder:
        for name, text in {"README.txt": _README.format(label=scan.label), "scan.csv": csv_text(rows), **files}.items():
            folder.writestr(name, text)
    return archive.getvalue()
