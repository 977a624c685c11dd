"""B-splines on the cells of an axis, and products of them on several axes."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline

from asys_mcp.expression import Array


def spline_matrix(edges: Array, degree: int, order: int, at: Array) -> sparse.csr_array:
    """From the `cells + degree` coefficients of a spline to its derivative of some order at each place.

    The spline has all the smoothness that its degree allows. Its derivative is a spline of one degree less,
    whose coefficients are divided differences.
    """
    knots = np.pad(edges, degree, mode="edge")
    result = sparse.eye_array(len(edges) - 1 + degree, format="csr")
    for remaining in range(degree, degree - order, -1):
        knots = knots[1:-1]
        scale = remaining / (knots[remaining:] - knots[:-remaining])
        result = (
            sparse.diags_array([-scale, scale], offsets=[0, 1], shape=(len(scale), len(scale) + 1)) @ result
        )
    values = BSpline.design_matrix(at.clip(edges[0], edges[-1]), knots, degree - order)
    return sparse.csr_array(values @ result)


def along_axes(matrices: Sequence[sparse.csr_array], values: Array) -> Array:
    """One matrix applied along each of the last axes of `values`."""
    lead = values.ndim - len(matrices)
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
