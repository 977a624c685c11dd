"""The equation linearized about a candidate, as matrices on a grid."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from scipy import sparse

from asys_mcp.domain.points import Points, product
from asys_mcp.evaluation.scoring.stencils import Stencils
from asys_mcp.expression import Array, differentiate
from asys_mcp.problem.binding import Bound, operate
from asys_mcp.problem.model import Condition, Jet, Nonlocal, Problem, Symbol

_FINER = 4


def slopes(problem: Problem, node: int) -> dict[Symbol, int]:
    """The node's partial derivative by each jet and nonlocal symbol that it reads."""
    graph = problem.graph
    return {
        problem.symbols[i]: differentiate(graph, [node], {graph.input(i): graph.one})[0]
        for i in sorted(graph.leaves([node], "input"))
        if isinstance(problem.symbols[i], Jet | Nonlocal)
    }


class Linearization:
    """`de/dt = A(t) e + defect(t)`, with `constraint(t) e = mismatch(t)` in the rows next to a boundary.

    The state e holds a block of grid values for each component and each time derivative below the equation's.
    Arrays are `[times, ...]`.
    """

    def __init__(self, bound: Bound, points: Points) -> None:
        self._bound, self._points, self._problem = bound, points, bound.problem
        problem = bound.problem
        self._stencils = [Stencils(axis, line) for axis, line in zip(problem.axes, points.lines, strict=True)]
        self._times, self._size = points.shape[0], math.prod(points.shape[1:])
        self.blocks = [
            (k, j) for k, evolution in enumerate(problem.evolution) for j in range(evolution.order)
        ]
        self.size = len(self.blocks) * self._size
        self.defect = np.zeros((self._times, self.size))
        self.mismatch = np.zeros((self._times, self.size))
        self.evolves = np.ones(self.size, dtype=bool)
        self.diffuses = False
        self._entries: list[tuple[np.ndarray, np.ndarray, Array, Array, bool]] = []
        self._dense: list[tuple[slice, slice, Array, Array, Array, sparse.csr_array]] = []

        rates = [slopes(problem, evolution.rate) for evolution in problem.evolution]
        operands = {symbol: slopes(problem, symbol.operand) for symbol in bound.nonlocals}
        wanted = list({node for table in (*rates, *operands.values()) for node in table.values()})
        still = (0,) * len(problem.axes)
        defects = [
            bound.graph.apply(
                "sub", bound.jet(k, (*still, evolution.order)), bound.lower([evolution.rate])[0]
            )
            for k, evolution in enumerate(problem.evolution)
        ]
        field = [bound.jet(k) for k in range(len(defects))]
        values = _evaluate_sharply(bound, field + defects + bound.lower(wanted), points)
        values = values.reshape(-1, self._times, self._size)
        self.field = values[: len(field)]
        self._values = dict(zip(wanted, values[2 * len(field) :], strict=True))
        for k, evolution in enumerate(problem.evolution):
            self._add_rate(k, evolution.order, rates[k], operands, values[len(field) + k])
        taken: dict[tuple[int, int, bool], int] = {}
        for condition in problem.conditions:
            self._add_condition(condition, taken)

    def block(self, component: int, order: int = 0) -> slice:
        start = self.blocks.index((component, order)) * self._size
        return slice(start, start + self._size)

    def _matrix(self, jet: Jet, axis: int = -1, at: float | None = None) -> sparse.csr_array:
        factors = [
            s.derivative(jet.orders[a], at if a == axis else None) for a, s in enumerate(self._stencils)
        ]
        return sparse.csr_array(reduce(sparse.kron, factors))

    def _add(
        self, rows: np.ndarray, jet: Jet, matrix: sparse.csr_array, factor: Array, evolves: bool
    ) -> None:
        entries = matrix.tocoo()
        columns = entries.col + self.block(jet.component, jet.orders[-1]).start
        self._entries.append((rows[entries.row], columns, entries.data, factor[:, entries.row], evolves))

    def _add_rate(
        self,
        k: int,
        order: int,
        rate: dict[Symbol, int],
        operands: dict[Nonlocal, dict[Symbol, int]],
        defect: Array,
    ) -> None:
        target, everything = self.block(k, order - 1), np.arange(self.size)
        self.defect[:, target] = defect
        if order == 2:
            velocity = Jet.of(self._problem.domain, k, time=1)
            self._add(everything[self.block(k)], velocity, self._matrix(velocity), np.ones_like(defect), True)
        highest = max((sum(symbol.orders[:-1]) for symbol in rate if isinstance(symbol, Jet)), default=0)
        for symbol, node in rate.items():
            factor = self._values[node]
            if isinstance(symbol, Nonlocal):
                line = Points(np.empty((0, self._size)), np.empty(self._size), self._points.lines)
                operator = operate(symbol, line, np.eye(self._size)).T
                for jet, inner in operands[symbol].items():
                    assert isinstance(jet, Jet)
                    source = self.block(jet.component, jet.orders[-1])
                    self._dense.append(
                        (target, source, factor, operator, self._values[inner], self._matrix(jet))
                    )
            elif isinstance(symbol, Jet):
                space = sum(symbol.orders[:-1])
                self.diffuses |= symbol.component == k and symbol.orders[-1] == order - 1 and space in (2, 4)
                if symbol.component == k and highest == 2 and 2 in symbol.orders[:-1]:
                    factor = self._forwards(everything[target], symbol, factor)
                self._add(everything[target], symbol, self._matrix(symbol), factor, True)
                for seam in self._seams(symbol):
                    self.defect[:, target] += factor * seam

    def _forwards(self, rows: np.ndarray, second: Jet, diffusivity: Array) -> Array:
        """A field that dips below zero must not diffuse backwards, so that Laplacian changes its sign."""
        line, turned = self._points.lines[0], np.abs(diffusivity)
        if power := self._problem.axes[0].power:
            slope = Jet.of(self._problem.domain, second.component, [1], second.time_order)
            self._add(rows, slope, self._matrix(slope), (turned - diffusivity) * power / line.nodes, True)
        return turned

    def _face(self, axis: int, at: float) -> Points:
        rows = self._points.coordinates.reshape(-1, *self._points.shape).take([0], axis=axis + 2).copy()
        rows[axis] = at
        return Points.at(rows.reshape(len(rows), -1))

    def _seams(self, jet: Jet) -> Iterator[Array]:
        """The error jumps across a periodic boundary exactly as the candidate does."""
        for axis, stencils in enumerate(self._stencils):
            if not stencils.axis.periodic or not jet.orders[axis]:
                continue
            orders = range(jet.orders[axis])
            nodes = [self._bound.jet(jet.component, _replaced(jet.orders, axis, m)) for m in orders]
            low, high = (
                self._bound.evaluate(nodes, self._face(axis, at)) for at in self._problem.bounds[axis]
            )
            for m in orders:
                jump = (high[m] - low[m]).reshape(_replaced(self._points.shape, axis + 1, 1))
                along = stencils.seam(jet.orders[axis], m).reshape(_replaced([1] * jump.ndim, axis + 1, -1))
                yield (jump * along).reshape(self._times, -1)

    def _add_condition(self, condition: Condition, taken: dict[tuple[int, int, bool], int]) -> None:
        """Put a condition in place of the equation at the outermost nodes that are still free."""
        axis, stencils = condition.axis, self._stencils[condition.axis]
        is_low = condition.at == stencils.axis.low
        if condition.at not in self._problem.bounds[axis] or (is_low and stencils.is_mirrored):
            return
        table = {
            jet: node
            for jet, node in slopes(self._problem, condition.node).items()
            if isinstance(jet, Jet) and (jet.component, jet.orders[-1]) in self.blocks
        }
        if not table or condition.at is None:
            return
        component = min((jet.component for jet in table), key=lambda k: taken.get((k, axis, is_low), 0))
        depth = taken.get((component, axis, is_low), 0)
        taken[component, axis, is_low] = depth + 1
        block = self.block(component, self._problem.evolution[component].order - 1)
        indices = np.arange(self.size)[block].reshape(self._points.shape[1:])
        rows = indices.take([depth if is_low else -1 - depth], axis).ravel()
        values = self._bound.values([condition.node, *table.values()], self._face(axis, condition.at))
        mismatch, *factors = values.reshape(len(values), self._times, -1)
        free = self.evolves[rows]  # At a corner the first condition keeps the row.
        self.evolves[rows] = False
        self.mismatch[:, rows[free]] = mismatch[:, free]
        for jet, factor in zip(table, factors, strict=True):
            self._add(rows, jet, self._matrix(jet, axis, condition.at), factor * free, False)

    def system(self, index: int, shift: float) -> sparse.csc_array | Array:
        """`shift - A` at one time, with the constraint in the boundary rows. Nonlocal terms make it dense."""
        diagonal = np.arange(self.size)
        rows, columns, data = [diagonal], [diagonal], [shift * self.evolves]
        for row, column, weights, factor, evolves in self._entries:
            rows.append(row)
            columns.append(column)
            data.append(weights * factor[index] * (-1.0 * self.evolves[row] if evolves else 1.0))
        values, places = np.concatenate(data), (np.concatenate(rows), np.concatenate(columns))
        if not self._dense:
            return sparse.csc_array((values, places), (self.size, self.size))
        full = np.zeros((self.size, self.size))
        np.add.at(full, places, values)
        for target, source, outer, operator, inner, derivative in self._dense:
            part = operator * inner[index]
            part *= (outer[index] * self.evolves[target])[:, None]
            full[target, source] -= part if derivative.nnz == self._size else part @ derivative
        return full


def _evaluate_sharply(bound: Bound, nodes: Sequence[int], points: Points) -> Array:
    """With Fourier operators taken on a finer line. Their aliasing would otherwise pass for a defect."""
    coarse, axis = points.lines[0], bound.problem.axes[0]
    if not (bound.nonlocals and axis.periodic):
        return bound.evaluate(nodes, points)
    count, low, length = _FINER * len(coarse.nodes), axis.low, axis.high - axis.low
    places = low + (coarse.nodes[0] - low + length / count * np.arange(count)) % length
    times = points.coordinates[-1, :: len(coarse.nodes)]
    fine = product(bound.problem.domain, [replace(axis.line(count), nodes=places)], times)
    operands = bound.values([symbol.operand for symbol in bound.nonlocals], fine)
    inputs = bound.inputs(fine, bound.nonlocals, operands)
    return bound.compute(nodes, np.ascontiguousarray(inputs[:, ::_FINER]))


def _replaced(items: Sequence[int], index: int, value: int) -> tuple[int, ...]:
    return (*items[:index], value, *items[index + 1 :])
