"""The one place where users' files become text."""

import codecs
from pathlib import Path

from cztqd_core.base.errors import InputError, quote

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _likely_encodings(raw: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return (encoding,)
    head = raw[:400]
    if head.count(0) > len(head) // 4:  # UTF-16 with no mark: every other byte of ASCII is zero
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    return ("utf-8", "cp1252")


def check_size(byte_count: int, *, what: str, max_bytes: int, verb: str = "is") -> None:
    if byte_count > max_bytes:
        size = f"{max_bytes // 10**6} MB" if max_bytes >= 10**6 else f"{max_bytes // 1000} kB"
        raise InputError(f"the {what} file {verb} larger than the limit of {size}")


def decode(raw: bytes, *, what: str, max_bytes: int, any_code_page: bool = False) -> str:
    """Text with LF line ends, from UTF-8, UTF-16, UTF-32 or cp1252, with or without a byte-order mark.

    With `any_code_page`, other legacy encodings pass too: their ASCII is right, and their other letters are not.
    """
    check_size(len(raw), what=what, max_bytes=max_bytes)
    for encoding in (*_likely_encodings(raw), *(["latin-1"] if any_code_page else [])):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    raise InputError(f"the {what} file is not text; save it as UTF-8")


def read_bytes(path: str | Path, *, max_bytes: int) -> bytes:
    """Read at most one byte past the limit, so that `decode` can refuse a huge file at once."""
    try:
        with open(path, "rb") as file:
            return file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {quote(str(path))}: {error.strerror}") from None
