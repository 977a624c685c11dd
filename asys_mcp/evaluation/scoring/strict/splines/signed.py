"""The error of one pass as a function of place and time. It keeps nothing of the pass but the splines."""

import numpy as np

from asys_mcp.domain.splines import row_products, spline_matrix
from asys_mcp.evaluation.scoring.strict.splines.passes import Pass
from asys_mcp.expression import Array

_BLOCK = 4096


class SplineError:
    """Within a step it is the collocation polynomial, through the step's start and its Radau nodes."""

    def __init__(self, solved: Pass) -> None:
        galerkin, mesh = solved.equation.galerkin, solved.equation.mesh
        self._domain, self._steps, self._degree = mesh.domain, mesh.steps, galerkin.degree
        self._edges = [cells.edges for cells in mesh.cells]
        slices = np.vstack([solved.first, solved.coefficients]) if mesh.steps else solved.coefficients
        self._coefficients = slices.reshape(len(slices), -1, galerkin.block).swapaxes(0, 1)

    def __call__(self, coordinates: Array) -> Array:
        starts = range(0, coordinates.shape[1], _BLOCK)
        return np.hstack([self._at(coordinates[:, start : start + _BLOCK]) for start in starts])

    def _at(self, coordinates: Array) -> Array:
        along = list(zip(self._edges, coordinates, strict=False))
        basis = row_products([spline_matrix(edges, self._degree, 0, at) for edges, at in along]).tocoo()
        slices, weights = self._in_time(self._domain.times(coordinates))
        slices, weights = slices[basis.row], weights[basis.row] * basis.data[:, None]
        terms = ((each[slices, basis.col[:, None]] * weights).sum(axis=1) for each in self._coefficients)
        values = np.array([np.bincount(basis.row, each, coordinates.shape[1]) for each in terms])
        is_inside = np.all([(edges[0] <= at) & (at <= edges[-1]) for edges, at in along], axis=0)
        return np.where(is_inside, values, np.nan)

    def _in_time(self, times: Array) -> tuple[np.ndarray, Array]:
        if (steps := self._steps) is None:
            return np.zeros((len(times), 1), dtype=int), np.ones((len(times), 1))
        step, powers = np.searchsorted(steps.edges[1:-1], times), np.arange(steps.order + 1)
        share = (times - steps.edges[step]) / np.diff(steps.edges)[step]
        weights = share[:, None] ** powers @ np.linalg.inv(np.append(0, steps.shares)[:, None] ** powers)
        return step[:, None] * steps.order + powers, weights
