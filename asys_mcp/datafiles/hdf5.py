"""The arrays in an HDF5 file, which MATLAB's `-v7.3` files are. Nothing outside the file is read."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.stored import NUMERIC, Stored, most_bytes, refused

_DEPTH, _MOST_ARRAYS, _USUAL_CHUNK = 3, 10_000, 2**24
MATLAB_NUMBERS = ("double", "single", "int", "uint")
_GAPS, _PACKING = ("_FillValue", "missing_value"), ("scale_factor", "add_offset")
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
    kind = _text(dataset, "MATLAB_class") or "double"
    if dataset.is_virtual or dataset.external:
        return refused(name, _ELSEWHERE, request)
    if not kind.startswith(MATLAB_NUMBERS):
        return refused(name, f"it is of MATLAB's class {kind}. Save it as a matrix of doubles", request)
    if dataset.shape is None or dataset.attrs.get("MATLAB_empty"):
        return refused(name, "it is empty. Save the file again once it is filled", request)
    try:
        coding = {key: np.asarray(dataset.attrs[key], float) for key in _GAPS if key in dataset.attrs}
        coding |= {
            key: np.asarray(dataset.attrs[key], float).reshape(()) for key in _PACKING if key in dataset.attrs
        }
    except (TypeError, ValueError):
        listed = " or ".join(f"`{key}`" for key in _GAPS + _PACKING if key in dataset.attrs)
        return refused(name, f"its attribute {listed} is not a number. Correct or remove it", request)
    size = dataset.dtype.itemsize
    if math.prod(dataset.chunks or ()) * size > max(most_bytes(request), _USUAL_CHUNK):
        return Stored(dataset.chunks, partial(_read, dataset, False, {}), size)  # A chunk is unpacked whole.
    is_matlab = request.path.suffix.lower() == ".mat" or "MATLAB_class" in dataset.attrs
    shape = dataset.shape[:: -1 if is_matlab else 1]
    return Stored(shape, partial(_read, dataset, is_matlab, coding), size, unit=_text(dataset, "units"))


def _text(dataset: Any, attribute: str) -> str:
    value = next(iter(np.ravel(dataset.attrs.get(attribute, ""))), "")
    text = value.decode(errors="replace") if isinstance(value, bytes) else value
    return " ".join(text.split())[:40] if isinstance(text, str) else ""


def _read(dataset: Any, is_matlab: bool, coding: dict[str, NDArray[Any]]) -> NDArray[Any]:
    """MATLAB stores its indices in reverse, and a complex number as a pair.

    As in NetCDF's conventions, the marks of gaps are compared with the values before those are scaled.
    """
    values = dataset[...]
    if values.dtype.names == ("real", "imag"):
        values = values["real"] + 1j * values["imag"]
    if coding and values.dtype.kind in NUMERIC:
        marks = np.concatenate([np.ravel(coding.get(key, [])) for key in _GAPS])
        is_gap = np.isin(values, marks.astype(values.dtype) if values.dtype.kind == "f" else marks)
        scaled = values * coding.get("scale_factor", np.ones(())) + coding.get("add_offset", 0)
        values = np.where(is_gap, np.nan, scaled)
    return values.T if is_matlab else values
