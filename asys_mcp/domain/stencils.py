"""Finite differences of any order and width, on uneven nodes."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from asys_mcp.expression import Array


def stencil_weights(offsets: Array, order: int) -> Array:
    """For each row of nodes, the weights of the derivative at 0 of the polynomial through them.

    A node's weight is that derivative of its Lagrange polynomial, the product of (x - b) / (a - b) over the
    other nodes b. Leibniz's rule takes the factors in one at a time, so no Vandermonde matrix is solved.
    """
    width = offsets.shape[1]
    if not 0 <= order < width:
        raise ValueError(f"A stencil of {width} nodes has no derivative of order {order}. Widen it.")
    nodes = np.ascontiguousarray(offsets.T)
    derivatives = np.zeros((order + 1, *nodes.shape))
    derivatives[0] = 1
    for index, other in enumerate(nodes):
        after, gaps = -other * derivatives, nodes - other
        after[1:] += np.arange(1, order + 1)[:, None, None] * derivatives[:-1]
        after[:, index], gaps[index] = derivatives[:, index], 1  # A node has no factor of its own.
        np.divide(after, gaps, out=derivatives)
    return np.ascontiguousarray(derivatives[order].T)


def windows(
    nodes: Array, at: Array, width: int, period: float | None = None
) -> tuple[NDArray[np.intp], Array]:
    """The indices of the `width` nodes around each place, and their offsets from it.

    Windows wrap around if there is a period, and otherwise lean inwards at the ends.
    """
    first = np.searchsorted(nodes, at) - width // 2
    if period is None:
        if width > len(nodes):
            raise ValueError(f"A stencil of {width} nodes does not fit on {len(nodes)}. Add nodes.")
        first = first.clip(0, len(nodes) - width)
    laps, columns = np.divmod(first[:, None] + np.arange(width), len(nodes))
    return columns, nodes[columns] + laps * (period or 0) - at[:, None]


def differences(
    nodes: Array, at: Array, order: int, width: int, period: float | None = None
) -> sparse.csr_array:
    """The matrix from values on ascending nodes to a derivative at each place. Order 0 interpolates."""
    columns, offsets = windows(nodes, at, width, period)
    rows = np.repeat(np.arange(len(at)), width)
    weights = stencil_weights(offsets, order)
    return sparse.csr_array((weights.ravel(), (rows, columns.ravel())), shape=(len(at), len(nodes)))
