"""Choose the reader by the file's suffix, and check what it returns."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from asys_mcp.datafiles.arrays import from_arrays
from asys_mcp.datafiles.delimited import open_text
from asys_mcp.datafiles.hdf5 import open_hdf5
from asys_mcp.datafiles.matlab import open_mat
from asys_mcp.datafiles.numpy_files import open_npy, open_npz
from asys_mcp.datafiles.records import Request, Samples
from asys_mcp.datafiles.table import from_table
from asys_mcp.datafiles.workbook import open_workbook
from asys_mcp.errors import AsysError
from asys_mcp.text import quoted

_TABLE_VALUES = 2_000_000  # A table is read cell by cell, which takes seconds for each million.
_HDF5 = open_hdf5, "an HDF5 file of numeric arrays. Write it with h5py"
_ARRAYS = {
    ".npz": (open_npz, "an archive of numeric arrays. Write it with numpy.savez"),
    ".npy": (open_npy, "an array of numbers. Write the arrays with numpy.savez, as a .npz file"),
    ".mat": (open_mat, "a MATLAB file of numeric arrays. Write it with `save -v7` or `save -v7.3`"),
    ".h5": _HDF5,
    ".hdf5": _HDF5,
}
_WORKBOOKS = (".xlsx", ".xlsm")
_NOT_READ = (".xls", ".xlsb", ".ods", ".numbers", ".mph", ".nc", ".parquet", ".pkl", ".pt", ".zip", ".gz")


def read_samples(request: Request) -> Samples:
    _check_keys(request)
    path, samples = request.path, _read(request)
    known = ~np.isnan(samples.values)
    if not np.isfinite(samples.points[:, known.any(axis=0)]).all() or np.isinf(samples.values).any():
        raise AsysError(f"{path} holds a coordinate or a value that is not finite. Remove it.")
    if not known.any():
        raise AsysError(f"{path} has names but no values. Add a row for each point.")
    if known.sum() > request.limit:
        raise request.too_many()
    if (placed := np.isfinite(samples.points).all(axis=0)).all():
        return samples
    return replace(samples, points=samples.points[:, placed], values=samples.values[:, placed])


def _check_keys(request: Request) -> None:
    keys, known = request.keys, [*request.coordinates, *request.parts]
    for key, stated, allowed in (("names", keys.names, known), ("order", keys.order, request.coordinates)):
        for name in stated or ():
            if request.spell(name) not in allowed:
                raise AsysError(
                    f"`{key}` under `{request.entry}` holds {quoted(name)}. Choose from the problem's own "
                    f"names: {', '.join(allowed)}."
                )


def _read(request: Request) -> Samples:
    path = request.path
    suffix = path.suffix.lower()
    if not path.is_file():
        cause = "It is not a file" if path.exists() else "No such file"
        raise AsysError(f"Cannot read {path}: {cause}. Check the path at `{request.entry}`.")
    if not path.stat().st_size:
        raise AsysError(f"Cannot read {path}: it is empty. Save it again.")
    if suffix in _NOT_READ:
        raise AsysError(
            f"Cannot read {path}: {suffix} files are not read. Save it as CSV, .xlsx, .npz or .mat."
        )
    if suffix in _ARRAYS:
        opener, kind = _ARRAYS[suffix]
        with _blaming(request, kind), opener(request) as arrays:
            return from_arrays(arrays, request)
    request = replace(request, limit=min(request.limit, _TABLE_VALUES))
    if suffix not in _WORKBOOKS:
        return from_table(open_text(request), request)
    with _blaming(
        request, "an Excel workbook, or it has a password. Save it as .xlsx without one, or as CSV"
    ):
        table = open_workbook(request)
    return from_table(table, request)


@contextmanager
def _blaming(request: Request, kind: str) -> Iterator[None]:
    """The libraries answer a damaged file with many kinds of exception."""
    try:
        yield
    except AsysError:
        raise
    except PermissionError as error:
        raise AsysError(f"Cannot read {request.path}: {error.strerror}. Check its permissions.") from None
    except Exception as error:
        raise AsysError(f"Cannot read {request.path}: it is not {kind}.") from error
