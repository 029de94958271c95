"""Arguments and output that several commands share."""

import argparse
import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

from cztqd_core.base.errors import InputError, quote
from cztqd_core.readers.waveforms import SIGNS, Waveform, read_waveform
from cztqd_core.scenario import Scenario, spec_of


def add_scenario(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a scenario in TOML or JSON (default: the headline gate)"
    )
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change a key; may be repeated")


def split_setting(flag: str, setting: str) -> tuple[str, str]:
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"{flag} {quote(setting)} is not allowed: it must be KEY=VALUE, such as pulse.width=0.3")
    return key.strip(), text


def read_scenario(options: argparse.Namespace) -> Scenario:
    scenario = Scenario() if options.file is None else Scenario.load(options.file)
    settings = [split_setting("--set", setting) for setting in options.set]
    return scenario.with_values({key: spec_of(key).parse(key, text) for key, text in settings})


def add_waveform(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a waveform in place of the pulse")
    group.add_argument("--waveform", metavar="FILE", help="text, .xlsx, .npy, .npz, .mat or a Pulser sequence")
    group.add_argument("--hold", action="store_true", help="hold each row until the next, as a generator does")
    group.add_argument("--signs", choices=SIGNS, help="whose signs the detuning and phase have (default: cztqd)")
    group.add_argument("--columns", metavar="NAMES", help="what each column is, as in time_ns,omega_mhz,-,phase_rad")
    group.add_argument(
        "--photodiode-peak-mhz", type=float, metavar="MHZ", help="read a photodiode's trace, with this peak of Ω/2π"
    )
    group.add_argument("--sample-interval-ns", type=float, metavar="NS", help="for a waveform or trace without times")


def read_waveform_option(options: argparse.Namespace) -> Waveform | None:
    how = {
        name: getattr(options, name)
        for name in ("hold", "signs", "columns", "photodiode_peak_mhz", "sample_interval_ns")
    }
    given = {name: value for name, value in how.items() if value is not None and value is not False}
    if options.waveform is not None:
        return read_waveform(options.waveform, **given)
    if given:
        raise InputError(f"--{next(iter(given)).replace('_', '-')} says how to read a file: it needs --waveform")
    return None


def read_scenario_and_waveform(options: argparse.Namespace) -> tuple[Scenario, Waveform | None]:
    """A waveform sets the excitation, unless a file or a setting does."""
    scenario, waveform = read_scenario(options), read_waveform_option(options)
    if waveform and options.file is None and not any("excitation" in setting for setting in options.set):
        scenario = scenario.with_values({"excitation": waveform.excitation})
    return scenario, waveform


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


@contextlib.contextmanager
def writing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {quote(str(path))}: {error.strerror}") from None


def check_output(out: str, *inputs: str | None) -> None:
    """Fail before the work rather than after it, and never write over an input."""
    path = Path(out)
    with writing(out):
        if any(name and path.exists() and path.samefile(name) for name in inputs):
            raise InputError(f"--out {quote(out)} is also an input: choose another name")
        if path.is_dir() or not path.parent.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {quote(out)}: it must be a file in a folder that exists and is writable")
