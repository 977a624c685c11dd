"""Expressions of a bound formula as differentiable functions of its parameters."""

import math
from collections.abc import Sequence
from functools import cache, cached_property, partial, reduce
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from asys_mcp.domain.operators.operands import Operands
from asys_mcp.domain.operators.volume import VolumeOperands
from asys_mcp.domain.points import Points
from asys_mcp.expression import FUNCTIONS, Array, differentiate
from asys_mcp.expression.engines import Kernel, in_parallel
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.local_parts import Compile, LocalParts, split

_CHUNK = 2**16  # Derivatives that pass through an operator at once, so that they stay in cache.
_LEAST_ROWS = 4
_absorbing = FUNCTIONS["mul0"].value


class Quantity:
    """Nodes of a bound graph as a differentiable function of the parameters, nonlocal operators included."""

    def __init__(self, bound: Bound, nodes: Sequence[int], compile_: Compile) -> None:
        self.n_rows = len(nodes)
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


class _Slope(NamedTuple):
    """A row of the outer kernel's results, or else a constant."""

    row: int | None
    constant: float

    def among(self, results: Array) -> Array | float:
        return self.constant if self.row is None else results[self.row]


class _Forward(NamedTuple):
    theta: bytes
    rows: Array
    """What g reads: the coordinates, the nonlocal terms and the local parts."""
    results: Array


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
        self._parts, outer = split(bound, nodes)
        graph, first = bound.graph, bound.n_inputs
        slopes = [
            differentiate(graph, outer, {graph.input(row): graph.one})
            for row in (*range(first, first + len(self._parts)), *self._rows)
        ]
        distinct = [*outer, *dict.fromkeys(d for each in slopes for d in each if graph.value(d) is None)]
        self._outer = compile_(distinct)
        """The nodes, and then their slopes."""
        self._slopes = [
            {
                k: _Slope(None if graph.value(d) is not None else distinct.index(d), graph.value(d) or 0.0)
                for k, d in enumerate(each)
                if d != graph.zero
            }
            for each in slopes
        ]
        """By each local part and then each nonlocal term, those of the nodes that read it."""
        self._local = cache(partial(LocalParts, bound, compile_))
        self._latest: WeakKeyDictionary[Operands | VolumeOperands, _Forward] = WeakKeyDictionary()

    @cached_property
    def _whole(self) -> Kernel:
        return self._compile(self._nodes)

    def _passes(self, terms: Operands | VolumeOperands) -> list[tuple[tuple[int, ...], Array]]:
        """What to compute where: first the local parts, and last the operands. A grid serves both at once."""
        if terms.sources.coordinates is terms.coordinates:
            return [(tuple(dict.fromkeys([*self._parts, *self._chains])), terms.coordinates)]
        return [(tuple(self._parts), terms.coordinates), (tuple(self._chains), terms.sources.coordinates)]

    def _forward(self, terms: Operands | VolumeOperands, theta: Array) -> _Forward:
        latest = self._latest.get(terms)
        if latest is None or latest.theta != theta.tobytes():
            passes, first = self._passes(terms), self._bound.n_inputs
            found = [self._local(nodes).values(at, theta) for nodes, at in passes]
            if latest is None:
                rows = np.zeros((first + len(self._parts), terms.coordinates.shape[1]))
                rows[: len(terms.coordinates)] = terms.coordinates
            else:
                rows = self._latest.pop(terms).rows
            rows[first:] = found[0][: len(self._parts)]
            for operand, chains in self._chains.items():
                results = terms.apply_all(chains.values(), found[-1][passes[-1][0].index(operand)])
                for k, result in zip(chains, results, strict=True):
                    rows[self._rows[k]] = result
            latest = self._latest[terms] = _Forward(theta.tobytes(), rows, self._outer.values(rows, theta))
        return latest

    def values(self, points: Points, theta: Array) -> Array:
        return self._forward(self._bound.operands(points), theta).results[: len(self._nodes)].copy()

    def _cotangents(self, results: Array, cotangent: Array) -> Array:
        """Of the local parts, and then of the nonlocal terms. As in kernels, zero times anything is zero."""
        found = np.empty((len(self._slopes), cotangent.shape[1]))
        for row, slopes in zip(found, self._slopes, strict=True):
            if not slopes:
                row.fill(0)
            for place, (k, slope) in enumerate(slopes.items()):
                if place:
                    row += cotangent[k] * slope.among(results)
                else:
                    np.multiply(cotangent[k], slope.among(results), out=row)
        if math.isnan(np.vdot(found, found)):
            for row, slopes in zip(found, self._slopes, strict=True):
                row[:] = sum(_absorbing(cotangent[k], slope.among(results)) for k, slope in slopes.items())
        return found

    @np.errstate(all="ignore")
    def pullback(self, points: Points, theta: Array, cotangent: Array) -> Array:
        terms, count = self._bound.operands(points), len(self._parts)
        found = self._cotangents(self._forward(terms, theta).results, cotangent)
        carried = [
            reduce(np.add, (terms.transpose(names, found[count + k]) for k, names in chains.items()))
            for chains in self._chains.values()
        ]
        (nodes, at), *others = self._passes(terms)
        if others:
            ((operands, sources),) = others
            gradient = self._local(nodes).pullback(at, theta, found[:count])
            return gradient + self._local(operands).pullback(sources, theta, np.array(carried))
        found[count : len(nodes)] = 0  # There are no more operands than terms.
        for operand, seed in zip(self._chains, carried, strict=True):
            found[nodes.index(operand)] += seed
        return self._local(nodes).pullback(at, theta, found[: len(nodes)])

    @np.errstate(all="ignore")
    def jacobian(self, points: Points, theta: Array) -> tuple[Array, Array]:
        """That of g with L b held fixed, plus g_L times L applied to that of b."""
        terms = self._bound.operands(points)
        _, rows, results = self._forward(terms, theta)
        values, jacobian = self._whole.jacobian(rows, theta)
        inner = self._local(tuple(self._chains)).jacobian(terms.sources.coordinates, theta)[1]

        def carry(chunk: slice) -> None:
            for row, chains in enumerate(self._chains.values()):
                for k, moved in zip(chains, terms.apply_all(chains.values(), inner[chunk, row]), strict=True):
                    for node, slope in self._slopes[len(self._parts) + k].items():
                        jacobian[chunk, node] += slope.among(results) * moved

        step = max(_LEAST_ROWS, _CHUNK // max(inner.shape[2], 1))
        in_parallel(partial(carry, slice(start, start + step)) for start in range(0, len(theta), step))
        return values, jacobian
