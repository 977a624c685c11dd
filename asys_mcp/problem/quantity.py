"""Expressions of a bound formula as differentiable functions of its parameters."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from asys_mcp.domain.operators.operands import Operands
from asys_mcp.domain.operators.volume import VolumeOperands
from asys_mcp.domain.points import Points
from asys_mcp.expression import Array, differentiate
from asys_mcp.expression.engines import Kernel
from asys_mcp.problem.binding import Bound


class Quantity:
    """Nodes of a bound graph as a differentiable function of the parameters, nonlocal operators included.

    A node is g(a, L b) for pointwise a and b and a linear operator L, so its derivative is that of g with L b
    held fixed, plus the slope of g in L b times L applied to the derivative of b.
    """

    _CHUNK = 32  # Parameters whose derivatives pass through an operator at once, which bounds the memory.

    def __init__(
        self, bound: Bound, nodes: Sequence[int], compile_: Callable[[Sequence[int]], Kernel]
    ) -> None:
        self._bound, self._nodes, self._compile = bound, list(nodes), compile_
        self._needed = bound.nonlocals_in(nodes)
        operands = bound.lower([symbol.operand for symbol in self._needed])
        distinct = list(dict.fromkeys(operands))
        self._rows = [distinct.index(node) for node in operands]
        self._main = compile_(nodes)
        self._operands = compile_(distinct) if distinct else None
        self._latest: tuple[Operands | VolumeOperands, Array, Array] | None = None

    @cached_property
    def _slopes(self) -> Kernel:
        bound, graph = self._bound, self._bound.graph
        leaves = (graph.input(bound.formula.n_inputs + bound.nonlocals.index(s)) for s in self._needed)
        return self._compile(
            [d for leaf in leaves for d in differentiate(graph, self._nodes, {leaf: graph.one})]
        )

    def _inputs(self, points: Points, theta: Array) -> Array:
        if self._operands is None:
            return points.coordinates
        terms = self._bound.operands(points)
        if self._latest is None or self._latest[0] is not terms or not np.array_equal(self._latest[1], theta):
            operands = self._operands.values(terms.sources.coordinates, theta)[self._rows]
            self._latest = (terms, theta.copy(), self._bound.inputs(terms, self._needed, operands))
        return self._latest[2]

    def _slopes_at(self, inputs: Array, theta: Array) -> Array:
        return self._slopes.values(inputs, theta).reshape(len(self._needed), len(self._nodes), -1)

    def values(self, points: Points, theta: Array) -> Array:
        return self._main.values(self._inputs(points, theta), theta)

    def pullback(self, points: Points, theta: Array, cotangent: Array) -> Array:
        inputs = self._inputs(points, theta)
        gradient = self._main.pullback(inputs, theta, cotangent)
        if self._operands is None:
            return gradient
        terms = self._bound.operands(points)
        inner = np.zeros((max(self._rows) + 1, len(terms.sources.weights)))
        for symbol, row, slopes in zip(self._needed, self._rows, self._slopes_at(inputs, theta), strict=True):
            inner[row] += terms.transpose(symbol.operators, (slopes * cotangent).sum(axis=0))
        return gradient + self._operands.pullback(terms.sources.coordinates, theta, inner)

    def jacobian(self, points: Points, theta: Array) -> tuple[Array, Array]:
        inputs = self._inputs(points, theta)
        values, jacobian = self._main.jacobian(inputs, theta)
        if self._operands is None:
            return values, jacobian
        terms = self._bound.operands(points)
        inner = self._operands.jacobian(terms.sources.coordinates, theta)[1]
        for symbol, row, slopes in zip(self._needed, self._rows, self._slopes_at(inputs, theta), strict=True):
            for start in range(0, len(theta), self._CHUNK):
                chunk = slice(start, start + self._CHUNK)
                moved = terms.apply(symbol.operators, inner[chunk, row])
                for k in np.flatnonzero(slopes.any(axis=1)):
                    jacobian[chunk, k] += slopes[k] * moved
        return values, jacobian
