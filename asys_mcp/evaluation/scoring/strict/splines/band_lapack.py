"""LAPACK's routines for bands, in a form that several threads can run at once.

SciPy's Python wrappers hold the interpreter's lock. The same routines in its table for Cython do not. Arrays
must be of float64 and in Fortran's order, and are overwritten.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.linalg import cython_lapack, lapack

from asys_mcp.expression import Array


def factor_band(band: Array, below: int, above: int) -> np.ndarray:
    """Gives the pivots, which count from 1."""
    size = band.shape[1]
    pivots = np.empty(size, np.intc)
    if not _called("dgbtrf", size, size, below, above, band, len(band), pivots):
        pivots[:] = lapack.dgbtrf(band, below, above, overwrite_ab=True)[1] + 1
    return pivots


def solve_band(
    band: Array, below: int, above: int, pivots: np.ndarray, load: Array, transposed: bool
) -> None:
    (size, count), way = load.shape, np.array([b"T" if transposed else b"N"])
    if not _called("dgbtrs", way, size, below, above, count, band, len(band), pivots, load, size):
        lapack.dgbtrs(band, below, above, load, pivots - 1, int(transposed), overwrite_b=True)


def _called(name: str, *arguments: int | np.ndarray) -> bool:
    """Each goes by its address. The status comes last, and could only report a pivot of zero."""
    if routine := _routine(name):
        routine(
            *(
                a.ctypes if isinstance(a, np.ndarray) else ctypes.byref(ctypes.c_int(a))
                for a in (*arguments, 0)
            )
        )
    return routine is not None


@cache
def _routine(name: str) -> Callable[..., None] | None:
    """None if its integers are not C's plain ones."""
    capsule, python = cython_lapack.__pyx_capi__[name], ctypes.pythonapi
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", python))(capsule)
    if not signature.endswith(b", int *)"):
        return None
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = pointer(("PyCapsule_GetPointer", python))(capsule, signature)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * signature.count(b"*"))(address)
