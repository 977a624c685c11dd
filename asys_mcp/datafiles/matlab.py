"""The arrays in a MATLAB file of any version, with those inside its structs."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from asys_mcp.datafiles.hdf5 import MATLAB_NUMBERS, open_hdf5
from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.stored import NUMERIC, Stored, most_bytes, refused
from asys_mcp.errors import AsysError

_HDF5, _HEADER, _COMPRESSED = b"\x89HDF\r\n\x1a\n", 128, 15
_DEPTH, _SMALL_STRUCT, _BLOCK = 3, 2**26, 2**12


@contextmanager
def open_mat(request: Request) -> Iterator[dict[str, Stored]]:
    with request.path.open("rb") as file:
        start = file.read(520)
        if _HDF5 in (start[:8], start[512:]):
            with open_hdf5(request) as arrays:
                yield arrays
        else:
            with warnings.catch_warnings(action="ignore"):
                yield dict(_variables(file, request))


def _variables(file: IO[bytes], request: Request) -> Iterator[tuple[str, Stored]]:
    from scipy.io import matlab

    file.seek(0)
    listed = matlab.whosmat(file)
    extents = list(_extents(file)) if matlab.matfile_version(file)[0] else [None] * len(listed)
    for (name, shape, kind), extent in zip(listed, extents, strict=True):
        if kind.startswith(MATLAB_NUMBERS):
            yield name, Stored(shape, partial(_load, file, name, extent, 2 * most_bytes(request), request))
        elif kind == "struct" and np.prod(shape) == 1:
            try:
                whole = _load(file, name, extent, max(most_bytes(request), _SMALL_STRUCT), request)
            except AsysError:
                yield f"{name} (a struct over the limit of size)", refused(name, "it is too large", request)
            else:
                yield from _members(name, whole, request)
        elif not name.startswith("__"):
            yield (
                name,
                refused(
                    name, f"it is of MATLAB's class {kind}. Save it as a full matrix of doubles", request
                ),
            )


def _members(name: str, value: Any, request: Request) -> Iterator[tuple[str, Stored]]:
    """A struct's arrays are named as in `sol.u`."""
    if type(value) is not np.ndarray:
        yield name, refused(name, "it is no array of numbers. Save it as a full matrix of doubles", request)
    elif value.dtype.names and value.size == 1 and name.count(".") < _DEPTH:
        for key in value.dtype.names:
            yield from _members(f"{name}.{key}", value[key].item(), request)
    else:
        yield name, Stored(value.shape, lambda: value, is_numeric=value.dtype.kind in NUMERIC)


def _extents(file: IO[bytes]) -> Iterator[tuple[int, int, bool]]:
    """Where each variable of a file of version 5 to 7 begins, its length, and whether it is compressed."""
    file.seek(_HEADER - 2)
    order = "<" if file.read(2) == b"IM" else ">"
    while tag := file.read(8):
        kind, length = struct.unpack(f"{order}II", tag)
        yield file.tell(), length, kind == _COMPRESSED
        file.seek(length, io.SEEK_CUR)


def _load(
    file: IO[bytes], name: str, extent: tuple[int, int, bool] | None, most: int, request: Request
) -> NDArray[Any]:
    """One variable. SciPy unpacks whatever it is given, so the bytes are counted first."""
    from scipy.io import loadmat

    if extent:
        start, length, is_compressed = extent
        size, stream = 0 if is_compressed else length, zlib.decompressobj()
        file.seek(start)
        while is_compressed and size <= most and not stream.eof and (block := file.read(_BLOCK)):
            size += len(stream.decompress(block))
        if size > most:
            raise request.too_many()
    file.seek(0)
    return loadmat(file, variable_names=[name])[name]
