"""Seeded mutations of valid files of every kind. A reader must give finite numbers, or else an `InputError`.

    python -m tests.fuzz MINUTES [FIRST_SEED]

prints each seed that fails, and the slowest.
"""

import functools
import io
import sys
import time
import traceback
import warnings
import zipfile
from collections import Counter

import numpy as np
import scipy

from cztqd_core import InputError, Scenario, export
from cztqd_core.readers.spectra import parse_spectrum
from cztqd_core.readers.spectra.analyser import Setup
from cztqd_core.readers.spectra.columns import preview as preview_of_spectrum
from cztqd_core.readers.waveforms import parse_waveform, preview
from cztqd_core.readers.waveforms.looking import recover_trace
from cztqd_core.scenario import files
from tests.readers.tables.test_binary import saved, workbook
from tests.readers.waveforms.samples import DETUNING, FORMS, HEADER, OMEGA, PHASE, TIME
from tests.support import LAB_FILES, ROOT

WORDS = (
    *b"nan inf -inf 1e308 -1e308 1e-320 0 -0 -1 99999999999999999999 1e9 1,5 (1+2j) #N/A RBW time_ns dt=0".split(),
    *(bytes([each]) for each in b"\n\r\t ,;.\"'#-e\0\xb5\xff{["),
    b"\xff\xff\xff\x7f",
)
SLOW_KINDS = ("mat", "packed mat", "pulser")  # each takes a child process


def _waveform(raw, **options):
    preview(raw)
    for segment in parse_waveform(raw, **options)._schedule.segments:
        assert np.isfinite(segment.pulse.series).all()
        assert np.all(np.diff(segment.pulse.knots) > 0)
        assert 0 <= segment.pulse.fidelity_doubt <= 1


def _trace(raw, **options):
    assert np.isfinite(recover_trace(raw, **options).recovery.rabi_mhz).all()


def _spectrum(raw, **options):
    preview_of_spectrum(raw)
    (spectrum,) = parse_spectrum(raw, **options).values.values()
    assert np.isfinite(spectrum.powers).all()


def _scenario(raw):
    scenario = Scenario.from_dict(files.parse(raw))
    assert Scenario.from_dict(scenario.to_dict()) == scenario


@functools.cache
def valid_files():
    """By kind: the content, and its reader."""
    arrays = dict(zip(HEADER.split(","), (each[:40] for each in (TIME, OMEGA, DETUNING, PHASE)), strict=True))
    rows = np.column_stack(list(arrays.values()))
    held = functools.partial(_waveform, hold=True)
    released = ROOT / "tests/release/format_1/8156dba"
    stored = {
        "two clocks": ("two_clocks.csv", _waveform),
        "two clocks, held": ("two_clocks.csv", held),
        "two photons": ("red_detuning.csv", _waveform),
        "edges": ("edges.npz", held),
        "rounded": ("held_rounded.csv", held),
        "pulser": ("pulser_sequence.json", parse_waveform),
        "no times": ("no_times.csv", functools.partial(_trace, sample_interval_ns=1)),
        "scope": ("scope_too_long.csv", _trace),
        "trace": (released / "photodiode.csv", functools.partial(_waveform, photodiode_peak_mhz=27)),
        "analyser": ("analyser_dbm.csv", functools.partial(_spectrum, setup=Setup(dc_volts=0.8))),
        "beat": ("beat_note.csv", functools.partial(_spectrum, unit="dBm", setup=Setup(1e3, beat_note=True))),
        "density": ("header_two_sided.csv", functools.partial(_spectrum, unit="Hz^2/Hz", one_sided=False)),
        "toml": (ROOT / "tests/release/format_1/scenario.toml", _scenario),
        "json": (released / "free_form.json", _scenario),
    }
    texts = {name: FORMS[name] for name in ("cp1252", "tabs in UTF-16", "spaces", "a row of units")}
    texts["addressed"] = export(Scenario({"protocol": "pi-2pi-pi"}), to="iq", sample_rate_gsps=0.5).text
    return {
        **{kind: ((LAB_FILES / name).read_bytes(), reader) for kind, (name, reader) in stored.items()},
        **{kind: (each if isinstance(each, bytes) else each.encode(), _waveform) for kind, each in texts.items()},
        "npy": (saved(np.save, rows), functools.partial(_waveform, columns=HEADER)),
        "npz": (saved(np.savez_compressed, **arrays), _waveform),
        "xlsx": (workbook(data=[list(arrays), *rows.tolist()]), _waveform),
        "mat": (saved(scipy.io.savemat, {"run": arrays}), parse_waveform),
        "packed mat": (saved(scipy.io.savemat, arrays, do_compression=True), parse_waveform),
    }


def _with_other_digits(raw, generator):
    """This leaves the layout whole, and so reaches the code behind the table."""
    changed = bytearray(raw)
    digits = [at for at, each in enumerate(raw) if each in b"0123456789"]
    for at in generator.choice(digits, generator.geometric(0.3)) if digits else ():
        changed[at] = generator.choice(list(b"0000123456789e-"))
    return bytes(changed)


def _mutated_bytes(raw, generator):
    if generator.random() < 0.3:
        return _with_other_digits(raw, generator)
    for _ in range(generator.geometric(0.6)):
        at = int(generator.integers(len(raw) + 1) if generator.random() < 0.7 else generator.integers(200))
        length = int(generator.geometric(0.1))
        word = WORDS[generator.integers(len(WORDS))]
        lines = raw.split(b"\n")
        line = generator.integers(len(lines))
        cells = lines[line].split(b",")
        cells[generator.integers(len(cells))] = word
        raw = (
            raw[:at] + generator.bytes(1) + raw[at + 1 :],
            raw[:at] + word + raw[at + len(word) :],
            raw[:at] + word + raw[at:],
            raw[:at] + raw[at + length :],
            raw[:at] + raw[at : at + length] * int(generator.geometric(0.02)) + raw[at:],
            raw[: max(at, 1)],
            b"\n".join([*lines[:line], b",".join(cells), *lines[line + 1 :]]),
            b"\n".join([*lines[:line], *lines[line : line + length][::-1], *lines[line + length :]]),
        )[generator.integers(8)]
    return raw


def _mutated(raw, generator):
    """An archive is mostly changed inside, where its checksums would otherwise stop every mutation at the door."""
    if not raw.startswith(b"PK") or generator.random() < 0.2:
        return _mutated_bytes(raw, generator)
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(packed, "w") as target:
        names = source.namelist()
        sheets = [name for name in names if "worksheets" in name]
        victim = generator.choice(sheets if sheets and generator.random() < 0.7 else names)
        for name in names:
            content = source.read(name)
            target.writestr(name, _mutated_bytes(content, generator) if name == victim else content)
    return packed.getvalue()


def outcome(kind, seed):
    raw, reader = valid_files()[kind]
    try:
        reader(_mutated(raw, np.random.default_rng([seed, *kind.encode()])))
    except InputError as error:
        message = str(error)
    else:
        return "read"
    assert "\n" not in message
    assert len(message) < 2000
    return "refused"


def _main(minutes, first_seed=1000):
    warnings.simplefilter("error", RuntimeWarning)
    outcomes, slowest = Counter(), (0.0, "", 0)
    end, seed = time.monotonic() + 60 * float(minutes), int(first_seed)
    while time.monotonic() < end:
        for kind in valid_files():
            if kind in SLOW_KINDS and seed % 25:
                continue
            start = time.process_time()
            try:
                outcomes[outcome(kind, seed)] += 1
            except Exception:
                outcomes["failed"] += 1
                print(f"{kind!r}, seed {seed} FAILS: {traceback.format_exc(limit=-2)}", flush=True)
            slowest = max(slowest, (time.process_time() - start, kind, seed))
        seed += 1
    print(f"Seeds {first_seed} to {seed - 1}: {dict(outcomes)}. The slowest took {slowest[0]:.1f} s: {slowest[1:]}")
    return bool(outcomes["failed"])


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
