"""B-splines on the cells of an axis, and products of them on several axes."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from asys_mcp.expression import Array

_CACHED = 2**16
"""So many numbers stay in the cache while they are transposed."""


def spline_matrix(edges: Array, degree: int, order: int, at: Array) -> sparse.csr_array:
    """From the `cells + degree` coefficients of a spline to its derivative of some order at each place.

    The spline has all the smoothness that its degree allows.
    """
    first, values = splines_at(edges, degree, order, at)
    columns, starts = first[:, None] + np.arange(degree + 1), np.arange(len(at) + 1) * (degree + 1)
    matrix = sparse.csr_array((values.T.ravel(), columns.ravel(), starts), (len(at), len(edges) - 1 + degree))
    matrix.eliminate_zeros()
    return matrix


def splines_at(edges: Array, degree: int, order: int, at: Array) -> tuple[np.ndarray, Array]:
    """The first spline that covers each place, and a derivative `[degree + 1, place]` of it and the next.

    Cox and de Boor's recurrence raises the degree by convex combinations, so it is stable. For each order of
    the derivative, one of its last rounds takes divided differences instead.
    """
    at, first = at.clip(edges[0], edges[-1]), np.searchsorted(edges[1:-1], at, side="right")
    knots = edges.take(first + np.arange(1 - degree, degree + 1)[:, None], mode="clip")
    values = np.ones((1, len(at)))
    for k in range(1, degree + 1):
        below, above = knots[degree - k : degree], knots[degree : degree + k]
        falling, rising = (above - at, at - below) if k <= degree - order else (-k, k)
        shares, values = values / (above - below), np.zeros((k + 1, len(at)))
        values[:-1] = falling * shares
        values[1:] += rising * shares
    return first, values


def along_axes(matrices: Sequence[sparse.csr_array], values: Array) -> Array:
    """One matrix applied along each of the last axes of `values`."""
    lead = values.ndim - len(matrices)
    shape = (*values.shape[:lead], *(matrix.shape[0] for matrix in matrices))
    if lead and len(values) > 1 and (size := max(values.size, math.prod(shape))) > 2 * _CACHED:
        result, count = np.empty(shape), max(1, len(values) * _CACHED // size)
        for first in range(0, len(values), count):
            result[first : first + count] = along_axes(matrices, values[first : first + count])
        return result
    for k, matrix in enumerate(matrices):
        moved = values.swapaxes(0, lead + k)
        values = (matrix @ moved.reshape(len(moved), -1)).reshape(-1, *moved.shape[1:]).swapaxes(0, lead + k)
    return values


def row_products(matrices: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """Row by row, the Kronecker product: a product of splines at points that lie on no grid."""
    result = matrices[0]
    for matrix in matrices[1:]:
        left = result.tocoo()
        right = sparse.coo_array(matrix[left.row])
        places = (left.row[right.row], left.col[right.row] * matrix.shape[1] + right.col)
        shape = (result.shape[0], result.shape[1] * matrix.shape[1])
        result = sparse.csr_array((left.data[right.row] * right.data, places), shape)
    return result
