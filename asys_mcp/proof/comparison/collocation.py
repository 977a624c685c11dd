"""Splines that nearly solve a scalar equation. They only suggest barriers: nothing here need be rigorous."""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import structural_rank
from scipy.sparse.linalg import SuperLU, splu

from asys_mcp.domain.splines import along_axes
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.comparison.basis import Basis
from asys_mcp.proof.comparison.disc import Disc
from asys_mcp.proof.comparison.equation import Orders, ScalarEquation
from asys_mcp.proof.comparison.grid import Approach, Grid, Space

_NEWTON_STEPS = 25


class NotSolved(Exception):
    """On this mesh. `step` is the cell in time at which it failed, if the problem has time."""

    def __init__(self, step: int | None = None) -> None:
        self.step = step


class Step:
    """The collocation points of one step in time, or all of them, and the coefficients that they fix."""

    def __init__(self, whole: Grid, span: slice, number: int | None) -> None:
        equation, column = whole.equation, whole.equation.domain.time_column
        self.number, self.column = number, column
        self.spans = tuple(span if axis == column else slice(None) for axis in range(len(whole.shape)))
        lines = [line[span] for line, span in zip(whole.lines, self.spans, strict=True)]
        self.grid = Grid(whole.space, lines, is_exact=False)
        self.owners = np.zeros(self.grid.shape, dtype=int)
        """The index in the equation's `rows` of the one that holds at each point, or -1 at a centre."""
        self._rows = dict(enumerate([equation.equation, *equation.walls]))
        faces = sorted(enumerate(equation.walls, 1), key=lambda pair: -sum(map(sum, pair[1].slopes)))
        if equation.centre:
            self._rows[-1] = equation.centre
            faces.append((-1, equation.centre))
        for k, row in faces:  # At a corner, a Dirichlet condition wins.
            assert row.face
            np.moveaxis(self.owners, row.face.column, 0)[-(row.face.normal > 0)] = k

    def linearized(self, coefficients: Array) -> tuple[Array, dict[Orders, Array]]:
        values, slopes = np.zeros(self.grid.shape), dict[Orders, Array]()
        for k, row in self._rows.items():
            own, (found, its_slopes) = self.owners == k, self.grid.solved_row(row, coefficients)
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
        matrix.eliminate_zeros()
        if not np.isfinite(matrix.data).all() or structural_rank(matrix) < matrix.shape[0]:
            raise RuntimeError("The matrix is singular.")  # SuperLU would say so on stdout.
        self._factors: SuperLU = splu(sparse.csc_array(sparse.diags_array(self._scales) @ matrix))

    def solved(self, right: Array, form: Literal["N", "T"] = "N") -> Array:
        """With the matrix, or with its transpose for the form T."""
        before, after = (self._scales, 1) if form == "N" else (1, self._scales)
        flat = right.reshape(-1, len(self._scales)) * before
        return (self._factors.solve(flat.T, form).T * after).reshape(right.shape)


class Collocation:
    """Finds the spline s for which base + s solves the equation at the points."""

    def __init__(self, equation: ScalarEquation, knots: Sequence[Knots], approach: Approach) -> None:
        self.equation, self.knots, self.base = equation, knots, approach.base
        time = equation.domain.time
        self.is_backward = bool(time and time.backward)
        self.bases = [Basis(each, self.is_backward) for each in knots]
        self.disc = Disc(self.bases[0], self.bases[1], len(knots)) if equation.is_disc else None
        self._space = Space(equation, approach, self.bases, self.disc)
        self.grid = Grid(self._space, [basis.points for basis in self.bases], is_exact=False)

    def on(self, lines: Sequence[Array]) -> Grid:
        return Grid(self._space, lines)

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

    def centred(self, coefficients: Array) -> Array:
        return self.disc.centred(coefficients) if self.disc else coefficients

    def solution(self, guess: Array) -> Array:
        """`guess` has values at the points. With time, each step starts from the one before instead."""
        equation, column = self.equation, self.equation.domain.time_column
        if column is None or equation.initial is None:
            return self.centred(self._newton(self.steps[0], self.interpolant(guess)))
        start, *others = self.steps
        zero = np.zeros(self.grid.shape)
        coefficients = self.interpolant(zero - start.grid.solved_row(equation.initial, zero)[0])
        for before, step in zip(self.steps, others, strict=False):
            coefficients[step.spans] = coefficients[before.spans].take([-(not self.is_backward)], column)
            self._newton(step, coefficients)
        return self.centred(coefficients)

    def _newton(self, step: Step, coefficients: Array) -> Array:
        """A step is halved until the next one, with the same matrix, would be shorter."""
        values, slopes = step.linearized(coefficients)
        base = np.abs(step.grid.base_derivative(self.equation.orders())).max()
        for _ in range(_NEWTON_STEPS):
            factors, before = step.factored(slopes), coefficients[step.spans].copy()
            change = factors.solved(values)
            length = np.abs(change).max()
            size = base + np.abs(before).max() + length
            for damping in 0.5 ** np.arange(8):
                coefficients[step.spans] = before - damping * change
                values, slopes = step.linearized(coefficients)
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
