"""Long sums of terms X(x) T(t), which on a grid are products of two matrices.

A formula with many modes spends nearly all its operations on such sums. Only the order of their additions and
multiplications changes here, and a sum that is read twice is not opened, so no recurrence is unrolled.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asys_mcp.expression import Array, Graph
from asys_mcp.problem.binding import Bound

_SPACE, _TIME, _BOTH = 1, 2, 3
_FEWEST_TERMS = 8
"""For fewer, a row of values costs more than their operations."""


@dataclass(frozen=True, eq=False)
class Series:
    """Integers are nodes of the bound graph. `rest` are the outputs, with one more input for each sum."""

    modes: list[list[int]]
    """For each sum, its functions of space."""
    amplitudes: list[list[int]]
    rest: list[int]

    def factors(self, bound: Bound, places: Array, times: Array) -> list[tuple[Array, Array]]:
        """For each sum `[time, term]` and `[term, place]`, given the coordinates of both."""
        cuts = np.cumsum([len(each) for each in self.modes])[:-1]
        amplitudes, modes = (
            np.split(bound.compute([node for each in nodes for node in each], at), cuts)
            for nodes, at in ((self.amplitudes, times), (self.modes, places))
        )
        return [(each.T, other) for each, other in zip(amplitudes, modes, strict=True)]

    def values(
        self, bound: Bound, factors: list[tuple[Array, Array]], now: slice, coordinates: Array
    ) -> Array:
        """The outputs at some of the times, whose grid has the coordinates `[column, time, place]`."""
        inputs = np.empty((bound.n_inputs + len(factors), *coordinates.shape[1:]))
        inputs[: len(coordinates)] = coordinates
        for row, (amplitudes, modes) in zip(inputs[bound.n_inputs :], factors, strict=True):
            np.matmul(amplitudes[now], modes, out=row)
        return bound.compute(self.rest, inputs.reshape(len(inputs), -1))


def series_in(bound: Bound, outputs: Sequence[int]) -> Series | None:
    """None unless the sums hold a third of the operations that depend on both space and time."""
    graph, order = bound.graph, bound.graph.reachable(outputs)
    if any(graph.nodes[node].op == "dense" for node in order):
        return None
    terms = _Terms(graph, order, outputs, bound.problem.domain.time_column)
    sums = {
        root: count
        for root, count in terms.counts.items()
        if root not in terms.inner and count >= _FEWEST_TERMS
    }
    if 3 * 2 * sum(sums.values()) <= sum(level == _BOTH for level in terms.levels.values()):
        return None
    series, f = Series([], [], []), graph.apply
    changed: dict[int, int] = {}
    for node in order:
        op, args, _ = graph.nodes[node]
        if node in sums:
            amplitudes, others = terms.of(node)
            own = graph.input(bound.n_inputs + len(series.modes))
            changed[node] = graph.sum([own, *(f("mul", factor, changed.get(k, k)) for factor, k in others)])
            series.modes.append(list(amplitudes))
            series.amplitudes.append(list(amplitudes.values()))
        elif not changed.keys().isdisjoint(args):
            changed[node] = f(op, *(changed.get(arg, arg) for arg in args))
    series.rest.extend(changed.get(node, node) for node in outputs)
    return series


class _Terms:
    """Which nodes are products X T, and which are trees of sums and constant multiples."""

    def __init__(self, graph: Graph, order: list[int], outputs: Sequence[int], time: int | None) -> None:
        self._graph, self._products = graph, set[int]()
        self.levels: dict[int, int] = {}
        self.counts: dict[int, int] = {}
        """For each tree, the products among its leaves."""
        self.inner: set[int] = set()
        """The trees that lie within a larger one."""
        readers = Counter([*outputs, *(arg for node in order for arg in graph.nodes[node].args)])
        for node in order:
            op, args, data = graph.nodes[node]
            level = 0 if op != "input" else _TIME if data == time else _SPACE
            for arg in args:
                level |= self.levels[arg]
            self.levels[node] = level
            if level != _BOTH or (op in ("mul", "mul0", "div", "neg") and self._products.issuperset(args)):
                self._products.add(node)
            elif op in ("add", "sub", "neg") or (op == "mul" and not min(self.levels[arg] for arg in args)):
                trees = [arg for arg in args if arg in self.counts and readers[arg] == 1]
                self.inner.update(trees)
                self.counts[node] = sum(self.counts[arg] for arg in trees)
                self.counts[node] += sum(arg in self._products and self.levels[arg] == _BOTH for arg in args)

    def of(self, root: int) -> tuple[dict[int, int], list[tuple[int, int]]]:
        """A tree's amplitude for each mode, and its other leaves with their constant factors."""
        graph, f, pending = self._graph, self._graph.apply, [(self._graph.one, root)]
        amplitudes: dict[int, int] = {}
        others = []
        for factor, node in pending:
            op, args, _ = graph.nodes[node]
            if node in self._products:
                mode, amplitude = self._split[node]
                amplitudes[mode] = f("add", amplitudes.get(mode, graph.zero), f("mul", factor, amplitude))
            elif node != root and node not in self.inner:
                others.append((factor, node))
            elif op == "mul":
                constant, tree = sorted(args, key=self.levels.__getitem__)
                pending.append((f("mul", factor, constant), tree))
            else:
                pending += [(factor, arg) for arg in args[:-1]]
                pending.append((factor if op == "add" else f("neg", factor), args[-1]))
        return amplitudes, others

    @cached_property
    def _split(self) -> dict[int, tuple[int, int]]:
        """Each product's function of space, and that of time, which takes the constants."""
        graph, found = self._graph, dict[int, tuple[int, int]]()
        for node in sorted(self._products):
            op, args, _ = graph.nodes[node]
            if self.levels[node] != _BOTH:
                found[node] = (node, graph.one) if self.levels[node] == _SPACE else (graph.one, node)
            else:
                modes, amplitudes = zip(*(found[arg] for arg in args), strict=True)
                found[node] = (
                    modes[0] if op == "neg" else graph.apply(op, *modes),
                    graph.apply(op, *amplitudes),
                )
        return found
