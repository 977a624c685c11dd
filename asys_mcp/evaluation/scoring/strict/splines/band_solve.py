"""LAPACK's solve with band factors, in a form that several threads can run at once.

SciPy's Python wrapper holds the interpreter's lock. The same routine in its table for Cython does not.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.linalg import cython_lapack, lapack

from asys_mcp.expression import Array


def band_solve(
    factors: Array, below: int, above: int, pivots: np.ndarray, load: Array, transposed: bool
) -> Array:
    """For the results of SciPy's `dgbtrf`. A load in Fortran's order is overwritten."""
    if (routine := _routine()) is None:
        return np.asarray(lapack.dgbtrs(factors, below, above, load, pivots, int(transposed))[0])
    load, rows = np.asfortranarray(load, dtype=np.float64), np.add(pivots, 1, dtype=np.intc)
    n, low, high, count, height, status = (
        ctypes.byref(ctypes.c_int(each)) for each in (len(load), below, above, load.shape[1], len(factors), 0)
    )
    way, band, order, values = b"T" if transposed else b"N", factors.ctypes, rows.ctypes, load.ctypes
    routine(way, n, low, high, count, band, height, order, values, n, status)
    return load


@cache
def _routine() -> Callable[..., None] | None:
    """None if its integers are not C's plain ones."""
    capsule, python = cython_lapack.__pyx_capi__["dgbtrs"], ctypes.pythonapi
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", python))(capsule)
    if not signature.startswith(b"void (char *, int *,"):
        return None
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = pointer(("PyCapsule_GetPointer", python))(capsule, signature)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 11)(address)
