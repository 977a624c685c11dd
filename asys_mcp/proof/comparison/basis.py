"""The splines along one axis, and the points at which they are collocated.

In space they have one continuous derivative, and the points are Gauss's. In time they are just continuous and
the points are Radau's, so that one step is solved after another, stably.
"""

import numpy as np
from scipy import sparse
from scipy.special import roots_jacobi, roots_legendre

from asys_mcp.domain.splines import spline_matrix
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.splines import Knots

MEAN = -1
"""As the order of a derivative, it stands for the mean along the axis."""
_INSIDE = 1e-9
"""Points keep this share of a cell away from its edges, at which derivatives jump."""


def in_cells(edges: Array, shares: Array) -> Array:
    return (edges[:-1, None] + np.diff(edges)[:, None] * shares.clip(_INSIDE, 1 - _INSIDE)).ravel()


class Basis:
    """The splines along one axis, by those coefficients that no flat or periodic end ties to others."""

    def __init__(self, knots: Knots, is_backward: bool = False) -> None:
        self.knots, count = knots, knots.repeats
        is_tied = [knots.is_periodic or flat for flat in knots.flat]
        free = slice(is_tied[0], knots.size - is_tied[1])
        self.spread = sparse.csr_array(knots.tied(np.eye(knots.size))[:, free])
        """From the free coefficients to all."""
        if knots.smoothness == 0:
            shares = np.append((roots_jacobi(count - 1, 1, 0)[0] + 1) / 2, 1)
            self.shares = 1 - shares[::-1] if is_backward else shares
            has_ends = [not is_backward, is_backward]
        else:
            self.shares = (roots_legendre(count)[0] + 1) / 2
            has_ends = [knots.smoothness > 0 and not tied for tied in is_tied]
        inside, (first, last) = in_cells(knots.edges, self.shares), knots.edges[[0, -1]]
        self.points = np.concatenate([[first] * has_ends[0], inside, [last] * has_ends[1]])
        self.inner = slice(has_ends[0], has_ends[0] + len(inside))
        """The points that are not ends."""

    def matrix(self, order: int, at: Array) -> sparse.csr_array:
        if order == MEAN:
            widths = np.outer(np.diff(self.knots.edges), roots_legendre(len(self.shares))[1]).ravel()
            return sparse.csr_array(
                np.outer(np.ones(len(at)), widths @ self.matrix(0, self.points)) / widths.sum()
            )
        return spline_matrix(self.knots.repeated_edges, self.knots.degree, order, at) @ self.spread
