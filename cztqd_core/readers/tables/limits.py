"""How large a file may be, packed or not, and how narrow its table."""

from dataclasses import dataclass

from cztqd_core.base import text
from cztqd_core.base.errors import InputError

SPARE_LINES = 2000  # for what stands around a table of the greatest length
MAX_COLUMNS = 256


@dataclass(frozen=True)
class Limits:
    what: str  # names the file in messages, as in "the spectrum file"
    max_bytes: int
    max_rows: int
    min_columns: int

    def check_rows(self, count: int) -> None:
        if count > self.max_rows:
            raise InputError(f"the {self.what} file has more than the limit of {self.max_rows:,} rows")

    def check_columns(self, count: int) -> None:
        if count > MAX_COLUMNS:
            raise InputError(
                f"the {self.what} file has more than the limit of {MAX_COLUMNS} columns: save the table as columns"
            )

    def check_unpacked(self, byte_count: int) -> None:
        text.check_size(byte_count, what=self.what, max_bytes=self.max_bytes, verb="unpacks to something")
