"""An uploaded file, the user's choices of how to read it, and what came of them."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from cztqd_core import InputError
from cztqd_core.base.text_table import Table
from cztqd_core.readers.waveforms import Preview, UnclearColumnsError, Waveform, parse_waveform, preview
from cztqd_core.readers.waveforms.looking import SHOWN_COLUMNS, RecoveredTrace, recover_trace
from cztqd_core.readers.waveforms.names import Role
from cztqd_core.readers.waveforms.photodiode import Recovery
from pages.ui import uploads

_SLOT = "waveform-file"
_FLAGS = re.compile(r"(: say what the columns are, with|: if a photodiode gave it, use) --.*", re.DOTALL)


@dataclass(frozen=True)
class Choices:
    signs: str = "cztqd"
    hold: bool = False
    stands_in: bool = True  # a trace is the amplitude of the Explorer's gate, and not a pulse of its own
    peak_mhz: float | None = None
    laser: str = "blue"
    sample_interval_ns: float | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """A waveform, or else a trace whose scale is still open."""

    name: str
    description: tuple[str, ...]
    warnings: tuple[str, ...]
    waveform: Waveform | None
    recovery: Recovery | None

    @classmethod
    def of(cls, name: str, found: Waveform | RecoveredTrace) -> "Reading":
        if isinstance(found, Waveform):
            return cls(name, found.description, found.warnings, found, found.photodiode)
        return cls(name, found.description, found.warnings, None, found.recovery)


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    raw: bytes


@dataclass(eq=False)
class File:
    upload: Upload
    preview: Preview
    roles: tuple[Role, ...]  # columns beyond those shown keep the reader's guess
    shows_columns: bool

    @property
    def first_rows(self) -> Table:
        shown = self.preview.headings[:SHOWN_COLUMNS]
        headings = [f"{column}: {heading[:40]}".removesuffix(": ") for column, heading in enumerate(shown, 1)]
        return Table(headings, [[f"{each:.7g}".replace("nan", "") for each in row] for row in self.preview.first_rows])

    @property
    def needs_interval(self) -> bool:
        return not self.preview.has_step and not any(role.quantity == "time" for role in self.roles)

    @property
    def is_trace(self) -> bool:
        return any(role.quantity == "signal" for role in self.roles)

    def _columns(self) -> list[str] | None:
        if self.roles is self.preview.roles:
            return None
        names = [
            str(role) if role.is_clear or column < SHOWN_COLUMNS else "-" for column, role in enumerate(self.roles)
        ]
        if open_columns := [str(column + 1) for column, name in enumerate(names) if "?" in name]:
            raise UnclearColumnsError(
                f"a quantity or a unit is still to be chosen for column {', '.join(open_columns)}"
            )
        return names

    def reader(self, choices: Choices) -> Callable[[bytes], Waveform | RecoveredTrace]:
        columns = self._columns()
        interval_ns = choices.sample_interval_ns if self.needs_interval else None
        if self.is_trace and (choices.stands_in or choices.peak_mhz is None):
            return functools.partial(recover_trace, columns=columns, sample_interval_ns=interval_ns)
        return functools.partial(
            parse_waveform,
            hold=choices.hold and not self.is_trace,
            signs=choices.signs,
            columns=columns,
            photodiode_peak_mhz=choices.peak_mhz if self.is_trace else None,
            sample_interval_ns=interval_ns,
        )


@dataclass
class Desk:
    """The latest file, and the latest reading that succeeded, which may be of an earlier file."""

    incoming: Upload | None = None  # until it has been looked at
    file: File | None = None
    choices: Choices = field(default_factory=Choices)
    reading: Reading | None = None
    upload_error: str = ""
    reading_error: str = ""
    _read_with: object = None

    def look_at_incoming(self) -> None:
        upload = self.incoming
        outcome = upload and uploads.outcome_of(_SLOT, upload, preview, upload.raw)
        if not upload or not outcome:
            return
        self.incoming = None
        if outcome.value is None:
            self.upload_error = f"Not read: {outcome.error}."
            return
        self.file = File(upload, outcome.value, outcome.value.roles, shows_columns=not any(outcome.value.headings))
        # Another file's conventions would give a wrong gate.
        self.choices = replace(self.choices, signs="cztqd", hold=False, sample_interval_ns=None)

    def read_if_stale(self, file: File) -> None:
        inputs = file, file.roles, file.roles is file.preview.roles, replace(self.choices, laser="")  # used later
        if inputs == self._read_with or self.incoming:
            return
        self.reading_error = ""
        try:
            outcome = uploads.outcome_of(_SLOT, inputs, file.reader(self.choices), file.upload.raw)
            if outcome is None:
                self._read_with = None
                return
            if outcome.value is None:
                raise outcome.error or InputError("it gave nothing")
            self.reading = Reading.of(file.upload.name, outcome.value)
        except UnclearColumnsError as error:
            file.shows_columns = True
            self.reading_error = f"Not read yet: {_FLAGS.sub('', str(error))}. Say below what each column is."
        except InputError as error:
            self.reading_error = f"Not read: {error}."
        self._read_with = inputs
