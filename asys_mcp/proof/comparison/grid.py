"""Splines, and the equation's rows at them, on products of points and in plain doubles."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from asys_mcp.domain.splines import along_axes
from asys_mcp.expression import Array
from asys_mcp.proof.comparison.basis import Basis
from asys_mcp.proof.comparison.disc import Disc
from asys_mcp.proof.comparison.equation import Orders, Row, ScalarEquation


class Approach(NamedTuple):
    """Barriers are the `base` plus splines."""

    base: int
    has_formulas_data: bool = False
    """Whether they take the formula's initial and boundary values, which may be smoother than the true."""


class Space(NamedTuple):
    """The functions among which barriers are sought."""

    equation: ScalarEquation
    approach: Approach
    bases: Sequence[Basis]
    disc: Disc | None


class Grid:
    """A product of points along each axis. Arrays on it may have further axes in front."""

    def __init__(self, space: Space, lines: Sequence[Array], is_exact: bool = True) -> None:
        """On a disc, splines stand for their barriers if `is_exact`, and otherwise for themselves."""
        self.space, self.equation, self.lines = space, space.equation, lines
        self.bases, self.shape = space.bases, tuple(map(len, lines))
        self._disc = space.disc if is_exact else None
        self._matrices: dict[tuple[int, int], sparse.csr_array] = {}
        self._values: dict[int, Array] = {}

    @cached_property
    def _flat_points(self) -> Array:
        return np.reshape(np.meshgrid(*self.lines, indexing="ij"), (len(self.lines), -1))

    def matrices(self, orders: Orders) -> list[sparse.csr_array]:
        for key in enumerate(orders):
            if key not in self._matrices:
                self._matrices[key] = self.bases[key[0]].matrix(key[1], self.lines[key[0]])
        return [self._matrices[key] for key in enumerate(orders)]

    def derivative(self, orders: Orders, coefficients: Array) -> Array:
        matrices = self.matrices(orders)
        values = along_axes(matrices, coefficients)
        if self._disc:
            values += along_axes([*self._disc.correction(orders, self.lines), *matrices[2:]], coefficients)
        return values

    def values_of(self, node: int) -> Array:
        """Of a node that reads only coordinates. Where it has none, as at a removable point, they are 0."""
        if node not in self._values:
            values = self.equation.graph.sampled([node], self._flat_points)
            self._values[node] = np.nan_to_num(values, posinf=0.0, neginf=0.0).reshape(self.shape)
        return self._values[node]

    def base_derivative(self, orders: Orders) -> Array:
        return self.values_of(self.equation.graph.derivative(self.space.approach.base, orders))

    def row(self, row: Row, coefficients: Array) -> tuple[Array, dict[Orders, Array]]:
        """Its values and slopes, for the base plus a spline."""
        jets = {k: (self.base_derivative(k) + self.derivative(k, coefficients)).ravel() for k in row.slopes}
        found = self.equation.sampled([row.node, *row.slopes.values()], self._flat_points, jets)
        values, *slopes = found.reshape(-1, *self.shape)
        return values, dict(zip(row.slopes, slopes, strict=True))

    def solved_row(self, row: Row, coefficients: Array) -> tuple[Array, dict[Orders, Array]]:
        """As `row`, but of the problem that collocation solves."""
        values, slopes = self.row(row, coefficients)
        equation = self.equation
        if self.space.approach.has_formulas_data and row.face and row is not equation.centre:
            (field,) = equation.setting.fields
            jets = {k: self.values_of(equation.graph.derivative(field, k)).ravel() for k in row.slopes}
            values = values - equation.sampled([row.node], self._flat_points, jets).reshape(self.shape)
        return values, slopes

    def on(self, row: Row) -> "Grid":
        """The part of the domain on which a row holds."""
        if row.face is None:
            return self
        lines = list(self.lines)
        lines[row.face.column] = self.bases[row.face.column].knots.edges[[-(row.face.normal > 0)]]
        return Grid(self.space, lines)
