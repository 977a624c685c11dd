"""The arrays in NumPy's .npz and .npy files. Nothing is unpickled."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.stored import NUMERIC, Stored
from asys_mcp.errors import AsysError

_MOST_ARRAYS, _HEADER_BYTES = 10_000, 10_004


@contextmanager
def open_npz(request: Request) -> Iterator[dict[str, Stored]]:
    with zipfile.ZipFile(request.path) as archive:
        members = [name for name in archive.namelist()[:_MOST_ARRAYS] if name.endswith(".npy")]
        yield {name.removesuffix(".npy"): _stored(partial(archive.open, name))[0] for name in members}


@contextmanager
def open_npy(request: Request) -> Iterator[dict[str, Stored]]:
    """One array has names only if it is a structured one, as `numpy.genfromtxt(names=True)` gives."""
    whole, dtype = _stored(lambda: request.path.open("rb"))
    if not dtype.names:
        example = ", ".join(f"{name}={name}" for name in [*request.coordinates, request.fields[0][0]])
        raise AsysError(
            f"{request.path} holds one array without names, so nothing says where its values lie. Write a "
            f".npz file with `numpy.savez(path, {example})`."
        )
    table = cache(whole.read)
    size = dtype.itemsize // len(dtype.names)
    yield {name: Stored(whole.shape, partial(lambda key: table()[key], name), size) for name in dtype.names}


def _stored(opener: Callable[[], IO[bytes]]) -> tuple[Stored, np.dtype[Any]]:
    def read() -> NDArray[Any]:
        with opener() as file:
            return npy.read_array(file, allow_pickle=False)

    with opener() as file:
        version = npy.read_magic(file)
        start = io.BytesIO(file.read(_HEADER_BYTES))  # A header may declare any length for itself.
    shape, _, dtype = (npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0)(start)
    return Stored(shape, read, dtype.itemsize, dtype.kind in NUMERIC), dtype
