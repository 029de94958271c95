"""One waveform, written in many ways."""

import math

import numpy as np

from cztqd_core import Scenario, export, simulate
from cztqd_core.readers.waveforms import parse_waveform
from tests.support import PRINTED_PHASES

QUIET = Scenario({"noise.shots": 0})
CLEAN = export(Scenario(PRINTED_PHASES), to="csv", sample_rate_gsps=2).text
TIME, OMEGA, DETUNING, PHASE = np.loadtxt(CLEAN.splitlines()[1:], delimiter=",").T
HEADER = "time_ns,omega_mhz,detuning_mhz,phase_rad"


def table(header, *columns, separator=","):
    return "\n".join(
        [header, *(separator.join(f"{value:.13g}" for value in row) for row in zip(*columns, strict=True))]
    )


def figures(content):
    waveform = parse_waveform(content if isinstance(content, bytes) else content.encode())
    found = simulate(QUIET, waveform=waveform).summary()
    return [found[name] for name in ("gate_time_us", "fidelity_intrinsic", "fidelity_decay", "entangling_phase_pi")]


def with_row(number, text):
    lines = CLEAN.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)


EUROPEAN = table(
    "Time (µs);Omega [MHz];Detuning [MHz];Phase (°)", TIME / 1000, OMEGA, DETUNING, np.degrees(PHASE), separator=";"
).replace(".", ",")
FORMS = {
    "semicolons and decimal commas": EUROPEAN,
    "cp1252": EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "BOM": CLEAN.encode("utf-8-sig"),
    "spaces": "# " + CLEAN.replace(",", "  "),
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in EUROPEAN.split("\n")),
    "titles and comments": "Time and amplitude of run 7\nModel,DSO\n\n"
    + CLEAN.replace("\n30,", "\n# half\n\n,,,\n30,"),
    "numbers above the header": "1,2,3,4\n" * 20 + CLEAN,
    "case and order": table("PHASE_RAD,Index,Detuning_MHz,TIME_NS,Omega_MHz", PHASE, TIME * 2, DETUNING, TIME, OMEGA),
    "late start": table(HEADER, TIME + 5e5, OMEGA, DETUNING, PHASE),
    "wrapped phase": table(HEADER, TIME, OMEGA, DETUNING, (PHASE + 0.0) % math.tau - math.tau * (TIME % 3 == 0)),
    "seconds and hertz": table(
        "t [s],Ω/2π (Hz),Δ/2π (kHz),φ/π", TIME * 1e-9, OMEGA * 1e6, DETUNING * 1e3, PHASE / math.pi
    ),
    "angular": table(
        "time_us,Rabi frequency (rad/µs),detuning_rad_per_s,phase_deg",
        TIME / 1e3,
        OMEGA * math.tau,
        DETUNING * math.tau * 1e6,
        np.degrees(PHASE),
    ),
    "a row of units": table("Time,Omega,Detuning,Phase\n(ns),(MHz),(MHz),(rad)", TIME, OMEGA, DETUNING, PHASE),
    "trailing separators": CLEAN.replace("\n", ",\n"),
}
