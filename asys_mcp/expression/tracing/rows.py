"""Which row of the batch each entry of a small array reads.

A loop meets the same few patterns in every pass. Each is one object, so what they give is computed once.
"""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

_KEPT = 4096


class Rows:
    """`array` has a row's number for each entry, or 0 for none."""

    def __init__(self, array: NDArray[np.int64]) -> None:
        self.array = array

    @cached_property
    def unread(self) -> "Rows":
        """The same shape, reading no row."""
        return rows_of(np.zeros_like(self.array))


def rows_of(array: NDArray[np.int64]) -> Rows:
    return _rows(array.shape, array.tobytes())


@lru_cache(_KEPT)
def _rows(shape: tuple[int, ...], content: bytes) -> Rows:
    return Rows(np.frombuffer(content, np.int64).reshape(shape))


def common(rows: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The row that the operands along the first axis read, and where they read different ones."""
    row = np.maximum.reduce(rows)
    return row, np.logical_or.reduce(rows * (rows - row) != 0)


@lru_cache(_KEPT)
def joined(most: int, *operands: Rows) -> Rows | None:
    """What an elementwise result reads. None if it mixes two rows, or has more than `most` entries."""
    row, mixed = common(np.stack(np.broadcast_arrays(*(each.array for each in operands))))
    return None if row.size > most or mixed.any() else rows_of(np.asarray(row))


NO_ROW = rows_of(np.zeros((), np.int64))
