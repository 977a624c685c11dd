"""Expressions of a bound formula as differentiable functions of its parameters."""

from collections.abc import Sequence
from functools import cache, cached_property, partial, reduce
from weakref import WeakKeyDictionary

import numpy as np

from asys_mcp.domain.operators.operands import Operands
from asys_mcp.domain.operators.volume import VolumeOperands
from asys_mcp.domain.points import Points
from asys_mcp.expression import Array, differentiate
from asys_mcp.expression.engines import Kernel, in_parallel
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.local_parts import Compile, LocalParts, split

_CHUNK = 2**16  # Derivatives that pass through an operator at once, so that they stay in cache.
_LEAST_ROWS = 4


class Quantity:
    """Nodes of a bound graph as a differentiable function of the parameters, nonlocal operators included."""

    def __init__(self, bound: Bound, nodes: Sequence[int], compile_: Compile) -> None:
        self._nonlocal = _Nonlocal(bound, list(nodes), compile_) if bound.nonlocals_in(nodes) else None
        if self._nonlocal is None:
            self._kernel = compile_(nodes)

    def values(self, points: Points, theta: Array) -> Array:
        if self._nonlocal:
            return self._nonlocal.values(points, theta)
        return self._kernel.values(points.coordinates, theta)

    def pullback(self, points: Points, theta: Array, cotangent: Array) -> Array:
        if self._nonlocal:
            return self._nonlocal.pullback(points, theta, cotangent)
        return self._kernel.pullback(points.coordinates, theta, cotangent)

    def jacobian(self, points: Points, theta: Array) -> tuple[Array, Array]:
        if self._nonlocal:
            return self._nonlocal.jacobian(points, theta)
        return self._kernel.jacobian(points.coordinates, theta)


class _Nonlocal:
    """A node is g(a, L b), for pointwise a and b and a linear operator L.

    The *local parts* a and the operands b hold all of the formula, and g is only the equation's few
    operations. So values take one pass over the formula. A gradient takes one more, in which the cotangent c
    of g has become c g_a for a, and the transpose of L applied to c g_L for b.
    """

    def __init__(self, bound: Bound, nodes: list[int], compile_: Compile) -> None:
        self._bound, self._nodes, self._compile = bound, nodes, compile_
        needed = bound.nonlocals_in(nodes)
        self._rows = [bound.formula.n_inputs + bound.nonlocals.index(symbol) for symbol in needed]
        self._chains: dict[int, dict[int, tuple[str, ...]]] = {}
        """For each operand, the operators that lead from it to each of its nonlocal terms, by number."""
        for k, operand in enumerate(bound.lower([symbol.operand for symbol in needed])):
            self._chains.setdefault(operand, {})[k] = needed[k].operators
        self._parts, self._outer = split(bound, nodes)
        self._local = cache(partial(LocalParts, bound, compile_))
        self._latest: WeakKeyDictionary[Operands | VolumeOperands, tuple[Array, Array]] = WeakKeyDictionary()

    @cached_property
    def _combine(self) -> Kernel:
        return self._compile(self._outer)

    def _slopes_by(self, row: int) -> list[int]:
        graph = self._bound.graph
        return differentiate(graph, self._outer, {graph.input(row): graph.one})

    @cached_property
    def _cotangents(self) -> Kernel:
        """Of the local parts, and then of the nonlocal terms."""
        graph, first = self._bound.graph, self._bound.n_inputs + len(self._parts)
        return self._compile(
            [
                graph.sum(
                    graph.apply("mul0", graph.input(k), d) for k, d in enumerate(self._slopes_by(row), first)
                )
                for row in (*range(self._bound.n_inputs, first), *self._rows)
            ]
        )

    @cached_property
    def _whole(self) -> Kernel:
        return self._compile(self._nodes)

    @cached_property
    def _slopes(self) -> Kernel:
        return self._compile([slope for row in self._rows for slope in self._slopes_by(row)])

    def _passes(self, terms: Operands | VolumeOperands) -> list[tuple[tuple[int, ...], Array]]:
        """What to compute where: first the local parts, and last the operands. A grid serves both at once."""
        if terms.sources.coordinates is terms.coordinates:
            return [(tuple(dict.fromkeys([*self._parts, *self._chains])), terms.coordinates)]
        return [(tuple(self._parts), terms.coordinates), (tuple(self._chains), terms.sources.coordinates)]

    def _forward(self, terms: Operands | VolumeOperands, theta: Array) -> Array:
        """The rows that g reads: coordinates, nonlocal terms, local parts, and room for a cotangent."""
        latest = self._latest.get(terms)
        if latest is None or not np.array_equal(latest[0], theta):
            passes, first = self._passes(terms), self._bound.n_inputs
            found = [self._local(nodes).values(at, theta) for nodes, at in passes]
            rows = np.empty((first + len(self._parts) + len(self._nodes), terms.coordinates.shape[1]))
            rows[: len(terms.coordinates)] = terms.coordinates
            rows[first : first + len(self._parts)] = found[0][: len(self._parts)]
            for operand, chains in self._chains.items():
                results = terms.apply_all(chains.values(), found[-1][passes[-1][0].index(operand)])
                for k, result in zip(chains, results, strict=True):
                    rows[self._rows[k]] = result
            latest = self._latest[terms] = theta.copy(), rows
        return latest[1]

    def values(self, points: Points, theta: Array) -> Array:
        return self._combine.values(self._forward(self._bound.operands(points), theta), theta)

    def pullback(self, points: Points, theta: Array, cotangent: Array) -> Array:
        terms, count = self._bound.operands(points), len(self._parts)
        rows, passes = self._forward(terms, theta), self._passes(terms)
        rows[-len(self._nodes) :] = cotangent
        found = self._cotangents.values(rows, theta)
        with np.errstate(all="ignore"):
            carried = [
                reduce(np.add, (terms.transpose(names, found[count + k]) for k, names in chains.items()))
                for chains in self._chains.values()
            ]
            if len(passes) > 1:
                (parts, at), (operands, sources) = passes
                gradient = self._local(parts).pullback(at, theta, found[:count])
                return gradient + self._local(operands).pullback(sources, theta, np.array(carried))
            (nodes, at), found[count:] = passes[0], 0  # There are no more operands than terms.
            for operand, seed in zip(self._chains, carried, strict=True):
                found[nodes.index(operand)] += seed
        return self._local(nodes).pullback(at, theta, found[: len(nodes)])

    def jacobian(self, points: Points, theta: Array) -> tuple[Array, Array]:
        """That of g with L b held fixed, plus g_L times L applied to that of b."""
        terms = self._bound.operands(points)
        rows = self._forward(terms, theta)
        values, jacobian = self._whole.jacobian(rows, theta)
        slopes = self._slopes.values(rows, theta).reshape(len(self._rows), *values.shape)
        inner = self._local(tuple(self._chains)).jacobian(terms.sources.coordinates, theta)[1]
        reached = [np.flatnonzero(each.any(axis=1)) for each in slopes]

        def carry(chunk: slice) -> None:
            for row, chains in enumerate(self._chains.values()):
                for k, moved in zip(chains, terms.apply_all(chains.values(), inner[chunk, row]), strict=True):
                    for node in reached[k]:
                        jacobian[chunk, node] += slopes[k, node] * moved

        step = max(_LEAST_ROWS, _CHUNK // max(inner.shape[2], 1))
        in_parallel(partial(carry, slice(start, start + step)) for start in range(0, len(theta), step))
        return values, jacobian
