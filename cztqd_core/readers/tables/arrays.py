"""A table from the arrays in a NumPy or MATLAB file. Sizes are checked before anything is loaded."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping

import numpy as np
import scipy

from cztqd_core.base.errors import InputError, quote
from cztqd_core.readers.tables.headings import NameTest
from cztqd_core.readers.tables.limits import MAX_COLUMNS, Limits
from cztqd_core.readers.tables.table import NumberTable

_MAT_HEADER_BYTES, _MAT_COMPRESSED = 128, 15
_CHUNK_BYTES = 16_384  # zlib unpacks this to 17 MB at most
_FLOAT_BYTES = 8
# The libraries' remarks on a file would only fill the server's log, which the file's owner does not see.
_NPY_REMARK = "Reading `.npy` or `.npz` file required additional header parsing"
_MAT_REMARKS = "Duplicate variable name|Unreadable variable|We do not support byte ordering"


def _check_shape(shape: tuple[int, ...], item_bytes: int, limits: Limits) -> None:
    limits.check_rows(max(shape, default=0))
    limits.check_unpacked(math.prod(shape) * max(item_bytes, _FLOAT_BYTES))


def in_npy(raw: bytes, limits: Limits) -> np.ndarray:
    warnings.filterwarnings("ignore", _NPY_REMARK, UserWarning)
    file, npy = io.BytesIO(raw), np.lib.format
    shape, _, dtype = (npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError(
            f"the {limits.what} file holds pickled Python objects, which are never opened: save plain arrays of numbers"
        )
    _check_shape(shape, dtype.itemsize, limits)
    return np.load(io.BytesIO(raw), allow_pickle=False)


def in_npz(archive: zipfile.ZipFile, limits: Limits) -> dict[str, np.ndarray]:
    found = {}
    for member in archive.infolist():
        with archive.open(member) as file:  # no more than the size that it claims, which has been checked
            found[member.filename.removesuffix(".npy")] = in_npy(file.read(member.file_size), limits)
    return found


def is_mat(raw: bytes) -> bool:
    if raw[126:_MAT_HEADER_BYTES] in (b"IM", b"MI") and 0 in raw[124:126] and raw.startswith((b"MATLAB", b"Octave")):
        return True
    # Version 4, which some oscilloscopes still write, has no mark: it starts with the header of its first array.
    kind, _, _, is_complex, name_length = struct.unpack("<5I", raw[:20].ljust(20, b"\xff"))
    return kind <= 52 and is_complex <= 1 and 1 < name_length <= 64


def unpacked_mat_bytes(raw: bytes, limits: Limits) -> int:
    if raw[126:_MAT_HEADER_BYTES] not in (b"IM", b"MI") or 2 in raw[124:126]:  # only version 5 packs its arrays
        return len(raw)
    order, at, byte_count = "<" if raw[126:_MAT_HEADER_BYTES] == b"IM" else ">", _MAT_HEADER_BYTES, 0
    while at + 8 <= len(raw):
        kind, length = struct.unpack_from(f"{order}2I", raw, at)
        start, at = at + 8, min(at + 8 + length, len(raw))
        if kind == _MAT_COMPRESSED:
            stream = zlib.decompressobj()
            for chunk in range(start, at, _CHUNK_BYTES):
                byte_count += len(stream.decompress(raw[chunk : min(chunk + _CHUNK_BYTES, at)]))
                limits.check_unpacked(byte_count)
    return max(byte_count, len(raw))


def in_mat(raw: bytes, limits: Limits) -> dict[str, object]:
    warnings.filterwarnings("ignore", _MAT_REMARKS, module=r"scipy\.io\.matlab\.")
    if scipy.io.matlab.matfile_version(io.BytesIO(raw))[0] == 2:
        raise InputError(f"the {limits.what} file is in MATLAB's format 7.3: save it with the option -v7")
    for _, shape, _ in scipy.io.whosmat(io.BytesIO(raw)):
        _check_shape(shape, _FLOAT_BYTES, limits)
    found = scipy.io.loadmat(io.BytesIO(raw), simplify_cells=True)
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _flattened(named: Mapping[str, object]) -> Iterator[tuple[str, np.ndarray]]:
    """The fields of structures and of records count as arrays of their own."""
    for name, value in named.items():
        if isinstance(value, dict):
            yield from _flattened(value)
        elif (array := np.asarray(value, dtype=object if isinstance(value, list) else None)).dtype.names:
            yield from _flattened({field: array[field] for field in array.dtype.names})
        else:
            yield name, array.squeeze()


def _with_edges(found: list[tuple[str, np.ndarray]], length: int) -> list[tuple[str, np.ndarray]] | None:
    """If one rising array holds the N + 1 edges of N values, each array of values gets a last row that is empty."""
    numeric = [array for _, array in found if array.dtype.kind in "biufc" and array.ndim in (1, 2)]
    longest = [array for array in numeric if length in array.shape]
    if len(longest) > 1 or longest[0].ndim > 1 or np.iscomplexobj(longest[0]):
        return None
    if not np.all(longest[0][1:] > longest[0][:-1]) or not any(length - 1 in array.shape for array in numeric):
        return None

    def padded(array: np.ndarray) -> np.ndarray:
        if array.dtype.kind not in "biufc" or array.ndim > 2 or max(array.shape, default=0) != length - 1:
            return array
        by_row = array if len(array) == length - 1 else array.T
        return np.concatenate([by_row, np.full((1, *by_row.shape[1:]), np.nan)])

    return [(name, padded(array)) for name, array in found]


def _with_shorter_clocks(
    found: list[tuple[str, np.ndarray]], length: int, is_known: NameTest
) -> list[tuple[str, np.ndarray]]:
    """Shorter arrays are filled up with gaps, if two or more of one length have known names and one of them rises."""
    shorter: dict[int, list[np.ndarray]] = {}
    for name, array in found:
        if array.dtype.kind in "iuf" and array.ndim == 1 and 1 < len(array) < length and is_known(name):
            shorter.setdefault(len(array), []).append(array)
    kept = [
        id(array)
        for group in shorter.values()
        if len(group) > 1 and any(np.all(each[1:] >= each[:-1]) for each in group)
        for array in group
    ][:MAX_COLUMNS]
    return [
        (name, np.append(array, np.full(length - len(array), np.nan)) if id(array) in kept else array)
        for name, array in found
    ]


def table_of(named: Mapping[str, object], form: str, limits: Limits, is_known: NameTest | None) -> NumberTable:
    """The longest arrays are the columns. A single number is a setting, or a constant column if its name is known."""
    found = list(_flattened(named))
    numeric = [array for _, array in found if array.dtype.kind in "biufc" and array.ndim in (1, 2)]
    length = max((max(array.shape) for array in numeric), default=0)
    limits.check_rows(length)
    with_edges = _with_edges(found, length) if length else None
    if with_edges:
        found = with_edges
    elif is_known:
        limits.check_unpacked(length * len(numeric))
        found = _with_shorter_clocks(found, length, is_known)
    columns: list[tuple[str, np.ndarray]] = []
    settings, others, labels = [], [], {}
    for name, array in found:
        is_numeric = array.dtype.kind in "biufc"
        if array.ndim == 0 and is_numeric and is_known and is_known(name):
            limits.check_unpacked(_FLOAT_BYTES * length * len(columns))
            constant = np.broadcast_to(array, length)
            columns.append((name, np.append(constant[:-1], np.nan) if with_edges else constant))
        elif array.ndim == 0:
            settings.append(f"{name}\t{array}")
        elif is_numeric and array.shape == (length,):
            columns.append((name, array))
        elif is_numeric and array.ndim == 2 and length in array.shape:
            limits.check_columns(min(array.shape))
            columns += [("", column) for column in (array.T if len(array) == length else array)]
        elif array.ndim == 1 and all(isinstance(each, str) for each in array):
            labels[len(array)] = [each.strip() for each in array.tolist()]
        else:
            others.append(name)
    if not length or len(columns) < limits.min_columns:
        raise InputError(f"the {limits.what} file has no table: it needs arrays of numbers, all of one length")
    limits.check_columns(len(columns))
    limits.check_unpacked(_FLOAT_BYTES * length * len(columns))
    names = [name for name, _ in columns]
    names = names if any(names) else labels.get(len(names), [])
    values = np.column_stack([column for _, column in columns])
    return NumberTable(
        values=values.real.astype(float, copy=False),
        imaginary=values.imag.astype(float) if np.iscomplexobj(values) else None,
        row_numbers=np.arange(length) + 1,
        headings=(tuple(names),) if names else (),
        preamble=(*settings, *(["\t".join(names)] if names else [])),
        footer=(),
        form=form,
        other_headings=tuple(others),
        left_out=tuple(f"the array {quote(name)}" for name in others),
    )
