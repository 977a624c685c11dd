"""The arrays in an HDF5 file, which MATLAB's `-v7.3` files are. Nothing outside the file is read."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from numpy.typing import NDArray

from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.stored import Stored, most_bytes, refused

_DEPTH, _MOST_ARRAYS, _USUAL_CHUNK = 3, 10_000, 2**24
MATLAB_NUMBERS = ("double", "single", "int", "uint")
_ELSEWHERE = "it only points to another place or file. Save the numbers themselves"


@contextmanager
def open_hdf5(request: Request) -> Iterator[dict[str, Stored]]:
    import h5py

    with h5py.File(request.path, "r", locking=False) as file:
        members = islice(_members(file, "", request), _MOST_ARRAYS)
        yield {name: stored for name, stored in members if stored}


def _members(group: Any, prefix: str, request: Request) -> Iterator[tuple[str, Stored | None]]:
    """A group's or a struct's arrays are named as in `sol.u`."""
    import h5py

    for key in group:
        name = prefix + key
        if key.startswith("#"):  # MATLAB's store for the contents of cells and objects.
            yield name, None
        elif not isinstance(group.get(key, getlink=True), h5py.HardLink):
            yield name, refused(name, _ELSEWHERE, request)
        elif isinstance(member := group[key], h5py.Dataset):
            yield name, _stored(name, member, request)
        elif "MATLAB_sparse" in member.attrs:
            yield name, refused(name, "it is a sparse matrix. Save it as a full one", request)
        else:
            yield name, None
            if isinstance(member, h5py.Group) and name.count(".") < _DEPTH:
                yield from _members(member, f"{name}.", request)


def _stored(name: str, dataset: Any, request: Request) -> Stored:
    kind = dataset.attrs.get("MATLAB_class", "double")
    kind = kind.decode("ascii", "replace") if isinstance(kind, bytes) else str(kind)
    if dataset.is_virtual or dataset.external:
        return refused(name, _ELSEWHERE, request)
    if not kind.startswith(MATLAB_NUMBERS):
        return refused(name, f"it is of MATLAB's class {kind[:40]}. Save it as a matrix of doubles", request)
    if dataset.shape is None or dataset.attrs.get("MATLAB_empty"):
        return refused(name, "it is empty. Save the file again once it is filled", request)
    size = dataset.dtype.itemsize
    if math.prod(dataset.chunks or ()) * size > max(most_bytes(request), _USUAL_CHUNK):
        return Stored(dataset.chunks, partial(_read, dataset, False), size)  # A chunk is unpacked whole.
    is_matlab = request.path.suffix.lower() == ".mat" or "MATLAB_class" in dataset.attrs
    return Stored(dataset.shape[:: -1 if is_matlab else 1], partial(_read, dataset, is_matlab), size)


def _read(dataset: Any, is_matlab: bool) -> NDArray[Any]:
    """MATLAB stores its indices in reverse, and a complex number as a pair."""
    values = dataset[...]
    if values.dtype.names == ("real", "imag"):
        values = values["real"] + 1j * values["imag"]
    return values.T if is_matlab else values
