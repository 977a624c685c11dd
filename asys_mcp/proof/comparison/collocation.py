"""Splines that nearly solve a scalar equation. They only suggest barriers: nothing here need be rigorous.

This is collocation at Gauss points in space, with splines that have one continuous derivative. In time the
splines are just continuous and the points are Radau's, so that one step is solved after another, stably.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu
from scipy.special import roots_jacobi, roots_legendre

from asys_mcp.domain.splines import along_axes, spline_matrix
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.comparison.equation import Orders, Row, ScalarEquation

_NEWTON_STEPS = 25
_INSIDE = 1e-9
"""Points keep this share of a cell away from its edges, at which derivatives jump."""


class NotSolved(Exception):
    """On this mesh. `step` is the cell in time at which it failed, if the problem has time."""

    def __init__(self, step: int | None = None) -> None:
        self.step = step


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
        edges = knots.edges
        self.points = np.concatenate(
            [edges[: int(has_ends[0])], in_cells(edges, self.shares), edges[len(edges) - has_ends[1] :]]
        )

    def matrix(self, order: int, at: Array) -> sparse.csr_array:
        return spline_matrix(self.knots.repeated_edges, self.knots.degree, order, at) @ self.spread


class Grid:
    """A product of points along each axis. Arrays on it may have further axes in front."""

    def __init__(
        self, equation: ScalarEquation, bases: Sequence[Basis], lines: Sequence[Array], base: int
    ) -> None:
        self.equation, self.bases, self.lines, self.base = equation, bases, lines, base
        self.shape = tuple(map(len, lines))
        self._matrices: dict[tuple[int, int], sparse.csr_array] = {}
        self._base: dict[Orders, Array] = {}

    @cached_property
    def points(self) -> Array:
        return np.array(np.meshgrid(*self.lines, indexing="ij"))

    def matrices(self, orders: Orders) -> list[sparse.csr_array]:
        for key in enumerate(orders):
            if key not in self._matrices:
                self._matrices[key] = self.bases[key[0]].matrix(key[1], self.lines[key[0]])
        return [self._matrices[key] for key in enumerate(orders)]

    def derivative(self, orders: Orders, coefficients: Array) -> Array:
        return along_axes(self.matrices(orders), coefficients)

    def values_of(self, node: int) -> Array:
        """Of a node that reads only coordinates. Where it has none, as at a removable point, they are 0."""
        values = self.equation.graph.sampled([node], self.points.reshape(len(self.shape), -1))
        return np.nan_to_num(values, posinf=0.0, neginf=0.0).reshape(self.shape)

    def base_derivative(self, orders: Orders) -> Array:
        if orders not in self._base:
            self._base[orders] = self.values_of(self.equation.graph.derivative(self.base, orders))
        return self._base[orders]

    def row(self, row: Row, coefficients: Array) -> tuple[Array, dict[Orders, Array]]:
        """Its values and slopes, for the base plus a spline."""
        jets = {k: (self.base_derivative(k) + self.derivative(k, coefficients)).ravel() for k in row.slopes}
        found = self.equation.sampled(
            [row.node, *row.slopes.values()], self.points.reshape(len(self.shape), -1), jets
        )
        values, *slopes = found.reshape(-1, *self.shape)
        return values, dict(zip(row.slopes, slopes, strict=True))

    def on(self, row: Row) -> "Grid":
        """The part of the domain on which a row holds."""
        if row.face is None:
            return self
        lines = list(self.lines)
        lines[row.face.column] = self.bases[row.face.column].knots.edges[[-(row.face.normal > 0)]]
        return Grid(self.equation, self.bases, lines, self.base)


class Step:
    """The collocation points of one step in time, or all of them, and the coefficients that they fix."""

    def __init__(self, whole: Grid, span: slice, number: int | None) -> None:
        equation, column = whole.equation, whole.equation.domain.time_column
        self.number, self.column = number, column
        self.spans = tuple(span if axis == column else slice(None) for axis in range(len(whole.shape)))
        lines = [line[span] for line, span in zip(whole.lines, self.spans, strict=True)]
        self.grid = Grid(equation, whole.bases, lines, whole.base)
        self.owners = np.zeros(self.grid.shape, dtype=int)
        """The row that holds at each point: 0 for the equation, or 1 more than a wall's index."""
        order = sorted(
            enumerate(equation.walls, 1),
            key=lambda pair: -len(pair[1].slopes) - sum(map(sum, pair[1].slopes)),
        )
        for k, row in order:  # At a corner, a Dirichlet condition wins.
            assert row.face
            np.moveaxis(self.owners, row.face.column, 0)[-(row.face.normal > 0)] = k

    def linearized(self, rows: Sequence[Row], coefficients: Array) -> tuple[Array, dict[Orders, Array]]:
        values, slopes = np.zeros(self.grid.shape), dict[Orders, Array]()
        for k, row in enumerate(rows):
            own, (found, its_slopes) = self.owners == k, self.grid.row(row, coefficients)
            values[own] = found[own]
            for orders, slope in its_slopes.items():
                slopes.setdefault(orders, np.zeros(self.grid.shape))[own] = slope[own]
        return values, slopes

    def factored(self, slopes: dict[Orders, Array]) -> "Factored":
        parts = []
        for orders, slope in slopes.items():
            factors = (
                matrix[:, span] for matrix, span in zip(self.grid.matrices(orders), self.spans, strict=True)
            )
            parts.append(
                sparse.diags_array(slope.ravel()) @ reduce(lambda a, b: sparse.kron(a, b, "csr"), factors)
            )
        try:
            return Factored(sum(parts[1:], parts[0]))
        except RuntimeError:
            raise NotSolved(self.number) from None


class Factored:
    def __init__(self, matrix: sparse.csr_array) -> None:
        self._scales = 1 / np.maximum(abs(matrix).max(axis=1).toarray().ravel(), 1e-300)
        if not np.isfinite(matrix.data).all():
            raise RuntimeError("The matrix is not finite.")
        self._factors: SuperLU = splu(sparse.csc_array(sparse.diags_array(self._scales) @ matrix))

    def solved(self, right: Array) -> Array:
        flat = right.reshape(-1, len(self._scales)) * self._scales
        return self._factors.solve(flat.T).T.reshape(right.shape)


class Collocation:
    """Finds the spline s for which base + s solves the equation at the points."""

    def __init__(self, equation: ScalarEquation, knots: Sequence[Knots], base: int) -> None:
        self.equation, self.knots, self.base = equation, knots, base
        time = equation.domain.time
        self.is_backward = bool(time and time.backward)
        self.bases = [Basis(each, self.is_backward) for each in knots]
        self.grid = self.on([basis.points for basis in self.bases])

    def on(self, lines: Sequence[Array]) -> Grid:
        return Grid(self.equation, self.bases, lines, self.base)

    @cached_property
    def steps(self) -> list[Step]:
        """With time, the first is the start alone."""
        return list(self._steps())

    def _steps(self) -> Iterator[Step]:
        if (column := self.equation.domain.time_column) is None:
            yield Step(self.grid, slice(None), None)
            return
        degree, count, last = (
            self.knots[column].degree,
            len(self.knots[column].edges) - 1,
            self.grid.shape[column] - 1,
        )
        yield Step(self.grid, slice(last, last + 1) if self.is_backward else slice(0, 1), None)
        for cell in range(count)[:: -1 if self.is_backward else 1]:
            first = cell * degree + (not self.is_backward)
            yield Step(self.grid, slice(first, first + degree), cell)

    def interpolant(self, values: Array) -> Array:
        for axis, matrix in enumerate(self.grid.matrices(self.equation.orders())):
            values = np.moveaxis(Factored(matrix).solved(np.moveaxis(values, axis, -1)), -1, axis)
        return values

    def all_coefficients(self, free: Array) -> Array:
        return along_axes([basis.spread for basis in self.bases], free)

    def solution(self, guess: Array) -> Array:
        """`guess` has values at the points. With time, each step starts from the one before instead."""
        equation, column = self.equation, self.equation.domain.time_column
        if column is None or equation.initial is None:
            return self._newton(self.steps[0], self.interpolant(guess))
        start, *others = self.steps
        zero = np.zeros(self.grid.shape)
        coefficients = self.interpolant(zero - start.grid.row(equation.initial, zero)[0])
        for before, step in zip(self.steps, others, strict=False):
            coefficients[step.spans] = coefficients[before.spans].take([-(not self.is_backward)], column)
            self._newton(step, coefficients)
        return coefficients

    def _newton(self, step: Step, coefficients: Array) -> Array:
        """A step is halved until the next one, with the same matrix, would be shorter."""
        rows = [self.equation.equation, *self.equation.walls]
        values, slopes = step.linearized(rows, coefficients)
        base = np.abs(step.grid.base_derivative(self.equation.orders())).max()
        for _ in range(_NEWTON_STEPS):
            factors, before = step.factored(slopes), coefficients[step.spans].copy()
            change = factors.solved(values)
            length = np.abs(change).max()
            size = base + np.abs(before).max() + length
            for damping in 0.5 ** np.arange(8):
                coefficients[step.spans] = before - damping * change
                values, slopes = step.linearized(rows, coefficients)
                following = factors.solved(values)
                rest = np.abs(following).max()
                if rest <= (1 - damping / 2) * length or rest < 1e-9 * size:
                    break
            else:
                break
            if rest <= 1e-9 * size:
                coefficients[step.spans] -= following
                return coefficients
        raise NotSolved(step.number)
