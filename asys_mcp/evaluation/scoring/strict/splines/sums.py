"""Linear maps from a quantity's values `[K, N]` to a stretch of an error equation's right side."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from asys_mcp.domain.splines import along_axes, spline_matrix
from asys_mcp.evaluation.scoring.strict.splines.galerkin import Galerkin
from asys_mcp.expression import Array


class Sums(Protocol):
    def add(self, values: Array, sides: Array) -> None:
        """Add what each of `values` `[count, K, N]` makes to its row of `sides`."""

    def transposed(self, side: Array) -> Array:
        """From one cotangent of the right side to that of the values, flat."""


@dataclass(frozen=True, eq=False)
class SparseSums:
    matrix: sparse.csr_array
    start: int

    @property
    def _span(self) -> slice:
        return slice(self.start, self.start + self.matrix.shape[0])

    def add(self, values: Array, sides: Array) -> None:
        sides[:, self._span] += (self.matrix @ values.reshape(len(values), -1).T).T

    def transposed(self, side: Array) -> Array:
        return side[self._span] @ self.matrix


class GridSums:
    """The equations' loads from the Gauss nodes of some times, summed along one axis after another.

    As one matrix that would hold 16 numbers for each node in two dimensions, and 27 or more in three.
    """

    def __init__(self, galerkin: Galerkin, times: slice, factors: Array) -> None:
        """`factors` multiply the values."""
        self._times, self._factors = times, factors
        self._shape = (len(galerkin.mesh.times), galerkin.height)
        self._spans = [galerkin.span(row) for row in range(len(factors))]
        self._tests = [
            [
                sparse.csr_array(
                    spline_matrix(c.edges, degree, 0, c.nodes[c.weights > 0]).T * c.weights[c.weights > 0]
                )
                for c in galerkin.mesh.cells
            ]
            for degree in galerkin.test_degrees[: len(factors)]
        ]

    def _loads(self, sides: Array) -> Array:
        """A view `[count, time, height]`."""
        return sides[:, : math.prod(self._shape)].reshape(len(sides), *self._shape)[:, self._times]

    def add(self, values: Array, sides: Array) -> None:
        loads = self._loads(sides)
        for row, (span, tests) in enumerate(zip(self._spans, self._tests, strict=True)):
            nodes = (values[:, row] * self._factors[row]).reshape(-1, *(each.shape[1] for each in tests))
            loads[:, :, span] += along_axes(tests, nodes).reshape(*loads.shape[:2], -1)

    def transposed(self, side: Array) -> Array:
        loads, rows = self._loads(side[None])[0], []
        for span, tests in zip(self._spans, self._tests, strict=True):
            sums = loads[:, span].reshape(-1, *(each.shape[0] for each in tests))
            rows.append(along_axes([each.T for each in tests], sums).ravel())
        return (np.array(rows) * self._factors).ravel()
