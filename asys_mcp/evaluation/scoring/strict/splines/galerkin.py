"""Splines for the error on a mesh, the test functions, and sums against them.

Trial and test functions are the same splines, and each condition enters with a multiplier. The test functions
then meet the homogeneous conditions, so the scheme keeps every energy estimate of the equation, whatever its
order. A two-point problem is tested with splines of a lower degree instead, as many fewer as it has
conditions. That lets the conditions lie anywhere on the axis.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, splu

from asys_mcp.domain.boundary import faces_at, sides
from asys_mcp.domain.splines import along_axes, row_products, spline_matrix, splines_at
from asys_mcp.evaluation.scoring.strict.splines.form import Form, Test
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.expression import Array

_POINTS = 4096


class Galerkin:
    """An error is a vector of `size` coefficients, and a load one of `height` sums.

    Both are the last axis.
    """

    def __init__(self, form: Form, mesh: Mesh, degree: int) -> None:
        self.form, self.mesh, self.degree = form, mesh, degree
        self.shape = tuple(cells.count + degree for cells in mesh.cells)
        self.block = math.prod(self.shape)
        self.middle = int(np.ravel_multi_index([count // 2 for count in self.shape], self.shape))
        self.size = form.count * self.block
        self.test_degrees = [degree - order for order in self._lowering()]
        self.splines, self.tests = cache(self._splines), cache(self._tests)
        first = {part.row: part.test for part in reversed(form.parts)}
        self.test_shapes = [[m.shape[0] for m in self.tests(row, first[row])] for row in sorted(first)]
        self.starts = np.cumsum([0, *map(math.prod, self.test_shapes)])
        self.height = int(self.starts[-1])

    def _lowering(self) -> list[int]:
        """With too few conditions, smoothness at a singular end is what fixes the solution.

        All tests then stay.
        """
        form = self.form
        spare = len(form.conditions) - sum(form.orders[0]) - form.is_bordered * len(form.problem.unknowns)
        return (
            form.orders[0]
            if form.is_two_point and form.domain.is_bounded and spare >= 0
            else [0] * form.count
        )

    def _splines(self, axis: int, order: int, degree: int) -> sparse.csr_array:
        cells = self.mesh.cells[axis]
        return spline_matrix(cells.edges, degree, order, cells.nodes)

    def trials(self, orders: Sequence[int]) -> list[sparse.csr_array]:
        """For each axis, from coefficients to a derivative at the nodes."""
        return [self.splines(axis, order, self.degree) for axis, order in enumerate(orders)]

    def _tests(self, row: int, test: Test) -> list[sparse.csr_array]:
        """For each axis, from values at the nodes to the sums against a row's test functions."""
        degree = self.test_degrees[row] if row < self.form.count else self.degree
        cells, domain = self.mesh.cells[test.axis], self.mesh.domain

        def summed(axis: int, order: int, weights: Array) -> sparse.csr_array:
            return _weighted(self.splines(axis, order, degree), weights * (-1) ** order)

        matrices = [summed(axis, 0, each.weights) for axis, each in enumerate(self.mesh.cells)]
        signs = np.zeros(len(cells.nodes))
        for face in faces_at(domain, test.axis, test.at) if test.kind == "face" else sides(domain, test.axis):
            signs[cells.index(face.at)] = face.normal if test.at is None else 1
        if test.kind == "face":
            matrices[test.axis] = sparse.csr_array(signs[None])
        elif test.kind == "ends":
            matrices[test.axis] = summed(test.axis, test.order, signs)
        elif test.order:
            matrices[test.axis] = summed(test.axis, test.order, cells.weights) + summed(
                test.axis, test.order - 1, signs
            )
        for axis, place in test.pins:
            pinned = self.mesh.cells[axis]
            matrices[axis] = sparse.csr_array(np.eye(1, len(pinned.nodes), pinned.index(place)))
        for matrix in matrices:
            matrix.eliminate_zeros()  # A node without weight may hold a NaN.
        return matrices

    def span(self, row: int) -> slice:
        return slice(self.starts[row], self.starts[row + 1])

    def tested(self, row: int, test: Test, values: Array) -> Array:
        """From values `[time, *space]` to one row's sums `[time, span]`."""
        return along_axes(self.tests(row, test), values).reshape(len(values), -1)

    def load(self, values: Sequence[Array] | Array) -> Array:
        """From the values of each of the form's parts to all sums."""
        load = np.zeros((len(values[0]), self.height))
        for part, value in zip(self.form.parts, values, strict=True):
            load[:, self.span(part.row)] += self.tested(part.row, part.test, value)
        return load

    def integrals(self, orders: Sequence[int], values: Array) -> Array:
        """From values `[time, *space]` to integrals `[time, block]` against the splines' derivative."""
        weighted = np.where(self.mesh.is_inner, np.nan_to_num(values), 0) * self.mesh.volumes
        return along_axes([each.T for each in self.trials(orders)], weighted).reshape(len(values), -1)

    def at_points(self, degree: int, orders: Sequence[int], coordinates: Array) -> sparse.csr_array:
        """From the coefficients of one component's spline to a derivative at any points."""
        along = zip(self.mesh.cells, orders, coordinates, strict=False)
        return row_products([spline_matrix(cells.edges, degree, order, at) for cells, order, at in along])

    def point_loads(
        self, row: int, orders: Sequence[int], coordinates: Array, slices: np.ndarray, weights: Array
    ) -> sparse.csr_array:
        """From values at points of some slices to the load of all slices, flat."""
        tests = self.at_points(self.test_degrees[row], orders, coordinates).tocoo()
        places = (slices[tests.row] * self.height + self.starts[row] + tests.col, tests.row)
        return sparse.csr_array(
            (tests.data * weights[tests.row], places), (len(self.mesh.times) * self.height, len(weights))
        )

    def point_sums(self, row: int, coordinates: Array, slices: np.ndarray, values: Array) -> Array:
        """The sums `[time, span]` of such values against a row's test functions, with no matrix between."""
        degree, shape = self.test_degrees[row], (len(self.mesh.times), *self.test_shapes[row])
        sums = np.zeros(math.prod(shape))
        for first in range(0, len(values), _POINTS):
            some = slice(first, first + _POINTS)
            places, terms = slices[some], values[some]
            for cells, count, at in zip(self.mesh.cells, shape[1:], coordinates[:, some], strict=False):
                lowest, splines = splines_at(cells.edges, degree, 0, at)
                places = (places * count + lowest)[..., None, :] + np.arange(degree + 1)[:, None]
                terms = terms[..., None, :] * splines
            np.add.at(sums, places.ravel(), terms.ravel())
        return sums.reshape(shape[0], -1)

    def components(self, errors: Array) -> Array:
        """`[..., size]` as `[..., component, *shape]`."""
        return errors.reshape(*errors.shape[:-1], self.form.count, *self.shape)

    def values(self, errors: Array) -> Array:
        """From `[time, size]` to `[component, time, *space]` at the nodes."""
        return along_axes(self.trials([0] * len(self.shape)), self.components(errors)).swapaxes(0, 1)

    @cached_property
    def moment_matrices(self) -> list[sparse.csr_array]:
        """For each axis, from values at the nodes to their integrals against each spline."""
        return [
            _weighted(basis, cells.weights * cells.axis.density(cells.nodes))
            for cells, basis in zip(self.mesh.cells, self.trials([0] * len(self.shape)), strict=True)
        ]

    @cached_property
    def _inverse_grams(self) -> list[LinearOperator]:
        pairs = zip(self.moment_matrices, self.trials([0] * len(self.shape)), strict=True)
        factors = [splu(sparse.csc_array(moments @ basis)) for moments, basis in pairs]
        return [LinearOperator(lu.shape, lu.solve, matmat=lu.solve, dtype=float) for lu in factors]

    def moments(self, values: Array) -> Array:
        """From `[..., component, *space]` to `[..., size]`."""
        sums = along_axes(self.moment_matrices, np.where(self.mesh.is_inner, values, 0))
        return sums.reshape(*values.shape[: -len(self.shape) - 1], self.size)

    def from_moments(self, moments: Array) -> Array:
        """The coefficients of the splines with these moments. The map is its own transpose."""
        return along_axes(self._inverse_grams, self.components(moments)).reshape(moments.shape)

    def nearest(self, values: Array) -> Array:
        return self.from_moments(self.moments(values))

    @cached_property
    def roots(self) -> list[sparse.csr_array]:
        """For each axis, the Cholesky factor of the splines' Gram matrix in the problem's norm."""
        roots = []
        for measure, basis in zip(self.mesh.measures, self.trials([0] * len(self.shape)), strict=True):
            gram = _weighted(basis, measure / measure.sum()) @ basis
            bands = [np.pad(gram.diagonal(k), (k, 0)) for k in range(self.degree, -1, -1)]
            offsets = np.arange(self.degree, -1, -1)
            roots.append(
                sparse.csr_array(sparse.dia_array((linalg.cholesky_banded(bands), offsets), gram.shape))
            )
        return roots

    def whitened(self, errors: Array, *, transposed: bool = False) -> Array:
        """Coefficients `[..., size]` in a basis that is orthonormal for the mean over space."""
        roots = [root.T for root in self.roots] if transposed else self.roots
        return along_axes(roots, self.components(errors)).reshape(errors.shape)


def _weighted(basis: sparse.csr_array, weights: Array) -> sparse.csr_array:
    """From values at the nodes to their weighted sums against each spline."""
    matrix = basis.T.tocsr()
    matrix.data *= weights[matrix.indices]
    matrix.eliminate_zeros()
    return matrix
