"""Reverse sweeps, which add the derivatives by the parameters to a listing of nodes.

A *level* is a set of points on which nodes are computed: all of them (`POINTS`), the distinct values of some
inputs (their mask), or a single one for what depends on no input (0).
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from asys_mcp.expression.derivatives import chain
from asys_mcp.expression.engines.native.nodes import (
    ADD,
    CODES,
    CONST,
    DENSE,
    DIV,
    FITTED,
    LOCAL,
    MUL,
    MUL0,
    NEG,
    ONE,
    OPS,
    OUTER,
    PARAM,
    PICK,
    SEED,
    SUB,
    Listing,
    Nodes,
)
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.graph import Graph

POINTS = -1

_MANY_NODES = 10_000  # A sweep reads about half of them, which then overflow the processor's own cache.
_CHEAP, _DEPTH = (ADD, SUB, NEG, MUL, MUL0), 8


@dataclass
class Work:
    """What is wanted on one level."""

    outputs: list[int] = field(default_factory=list)
    n_seeds: int = 0
    sums: dict[int, dict[int, int]] = field(default_factory=dict)
    """For each lower level, the node to be summed into each of its seeds."""
    outers: list[int] = field(default_factory=list)


@lru_cache(maxsize=1024)
def _rule(op: str, k: int, constants: tuple[float | None, ...]) -> tuple[Graph, list[int], list[int], int]:
    """A partial derivative as a graph: its nodes for the value and operands, the others, and the result."""
    graph = Graph()
    args = [graph.input(i) if value is None else graph.const(value) for i, value in enumerate(constants)]
    value = graph.apply(op, *args)
    given, result = [value, *args], chain(graph, value, k, graph.one)
    return graph, given, [node for node in graph.reachable([result]) if node not in given], result


class Sweep(Nodes):
    def __init__(self, listing: Listing, outputs: Sequence[int]) -> None:
        super().__init__(listing)
        self._outputs, self._forward = outputs, len(self.masks)
        constants = np.flatnonzero(listing.rows[:, 0] == CONST)
        self._finite = set(constants[np.isfinite(listing.constants)[listing.rows[constants, 4]]].tolist())
        self._transposes: dict[int, int] = {}
        self._cheap: dict[int, int] = {}
        """The nodes that the sweep computes again, each with its copy, or with 0 before it has one."""

    def jacobian(self, n_params: int) -> Work:
        """The outputs, followed by their derivatives by each parameter in turn."""
        slopes = [self._reverse({output: ONE}, (), None)[0] for output in self._outputs]
        entries = [self.plain(found.get(index, 0)) for index in range(n_params) for found in slopes]
        return Work([*self._outputs, *entries])

    def gradient(self, switch: int, tables: Sequence[int], masked: bool) -> tuple[dict[int, Work], list[int]]:
        """The work on each level for the gradient of `sum(seeds * outputs)`, and the parameters it reaches.

        If the parameter `switch` is 1, each seed is first multiplied by its output. Adjoints are summed over
        the points as soon as they meet a node of a lower level. `tables` lists the levels between, largest
        first. `masked` hides from a layer's gradient the points at which the layer is unused.
        """
        adjoints: dict[int, int] = {}
        for row, node in enumerate(self._outputs):
            factor = self.node(CODES["where"], self.param(switch), node, ONE)
            adjoints[node] = self.sum(adjoints.get(node, 0), self.product(MUL0, self._seed(row), factor))
        seeds: dict[int, dict[int, int]] = {level: {} for level in (*tables, 0)}
        works, self._cheap = {}, dict.fromkeys(self._not_worth_holding([*seeds]), 0)
        for level in (POINTS, *tables, 0):
            if level != POINTS:
                adjoints = {node: self._seed(row) for node, row in seeds.pop(level).items()}
            work = works[level] = Work(n_seeds=len(self._outputs if level == POINTS else adjoints))
            slopes, stopped = self._reverse(adjoints, seeds, work.outers, masked)
            for node, term in stopped.items():
                lower = self.masks[node] & ~FITTED
                row = seeds[lower].setdefault(node, len(seeds[lower]))
                work.sums.setdefault(lower, {})[row] = self.plain(term)
        works[POINTS].outputs, works[0].outputs = list(self._outputs), [*map(self.plain, slopes.values())]
        return works, list(slopes)

    def _not_worth_holding(self, lower: list[int]) -> list[int]:
        """In a large graph, sums and products on all points take longer to fetch than to compute again."""
        ops, masks = np.array(self.rows[: 5 * self._forward : 5]), np.array(self.masks[: self._forward])
        is_own = (masks & FITTED != 0) & ~np.isin(masks ^ FITTED, lower)
        if self.matrices or is_own.sum() < _MANY_NODES:
            return []
        return list(np.flatnonzero(is_own & np.isin(ops, _CHEAP)).tolist())

    def _again(self, node: int, depth: int) -> int:
        """The depth is bounded, so that of a long recurrence every few steps are held."""
        if depth and self._cheap.get(node) == 0:
            op, *operands = self.row(node)[:3]
            a, b = (self._again(each, depth - 1) for each in operands)
            self._cheap[node] = self.new(op, a, b, 0, 0, self.masks[node])
        return self._cheap.get(node) or node

    def _seed(self, row: int) -> int:
        return self.new(SEED, 0, 0, 0, row, LOCAL)

    def _reverse(
        self, start: dict[int, int], lower: Container[int], outers: list[int] | None, masked: bool = False
    ) -> tuple[dict[int, int], dict[int, int]]:
        """The adjoints of the parameters, by index, and of the nodes on `lower` levels, which stop the sweep.

        Layers' weights are left to `outer` nodes, if there is a list for them. A product with an adjoint
        absorbs, so that the zero which reaches an unused branch stays zero whatever that branch holds.
        """
        rows, masks, finite, adjoints = self.rows, self.masks, self._finite, [0] * self._forward
        write, cheap = rows.fromlist, self._cheap
        slopes: dict[int, int] = {}
        stopped: dict[int, int] = {}
        picked: dict[int, dict[int, int]] = {}

        def add(node: int, term: int) -> None:
            if old := adjoints[node]:
                if old < term:  # The sum is positive if it can be, as a stack or a link will need it.
                    old, term = term, old
                x, y = abs(old), abs(term)
                write([ADD if (old < 0) == (term < 0) else SUB, x, y, 0, 0])
                term = len(masks) if old > 0 else -len(masks)
                masks.append(masks[x] | masks[y])
            adjoints[node] = term

        def times(term: int, node: int) -> int:
            x = abs(term)
            if x == ONE:
                return term * node
            if node in cheap:
                node = self._again(node, _DEPTH)
            write([MUL if node in finite else MUL0, x, node, 0, 0])
            masks.append(masks[x] | masks[node])
            return len(masks) - 1 if term > 0 else 1 - len(masks)

        for node, term in start.items():
            adjoints[node] = term
        for node in range(max(start, default=0), 0, -1):
            if not (adjoint := adjoints[node]) or not masks[node] & FITTED:
                continue
            op, a, b, c, data = rows[5 * node : 5 * node + 5]
            if masks[node] ^ FITTED in lower:
                stopped[node] = adjoint
            elif op in (MUL, MUL0):
                if a == b:
                    add(a, times(adjoint, self.sum(a, a)))
                    continue
                if masks[a] & FITTED:
                    add(a, times(adjoint, b))
                if masks[b] & FITTED:
                    add(b, times(adjoint, a))
            elif op in (ADD, SUB):
                if masks[a] & FITTED:
                    add(a, adjoint)
                if masks[b] & FITTED:
                    add(b, adjoint if op == ADD else -adjoint)
            elif op == NEG:
                add(a, -adjoint)
            elif op == DIV:
                term = times(adjoint, self.node(DIV, ONE, b))
                if masks[a] & FITTED:
                    add(a, term)
                if masks[b] & FITTED:
                    add(b, -times(term, node))
            elif op == PARAM:
                slopes[data] = self.sum(slopes.get(data, 0), adjoint)
            elif op == PICK:
                picked.setdefault(a, {})[data], adjoints[a] = adjoint, ONE
            elif op == DENSE:
                inputs = self.stacked(a)
                incoming = [picked[node].get(row, 0) for row in range(len(self.matrices[data]))]
                if outers is None:
                    self._add_weights(slopes, data, inputs, incoming)
                else:
                    stack = self._used_only(inputs, incoming) if masked else a
                    outers.append(self.new(OUTER, stack, self.stack(incoming), 0, data, LOCAL))
                for x, term in zip(inputs, self.dense(self._transposed(data), incoming), strict=True):
                    if masks[x] & FITTED:
                        add(x, term)
            else:
                args = (a, b, c)[: FUNCTIONS[OPS[op]].arity]
                for k, arg in enumerate(args):
                    if masks[arg] & FITTED and (slope := self._slope(node, args, k)):
                        add(arg, times(adjoint if slope > 0 else -adjoint, abs(slope)))
        return slopes, stopped

    def _slope(self, node: int, args: tuple[int, ...], k: int) -> int:
        graph, given, order, result = _rule(OPS[self.row(node)[0]], k, tuple(map(self.value, args)))
        terms = [0] * len(graph.nodes)
        for position, term in zip(given, (node, *args), strict=True):
            terms[position] = term
        self.copy(graph, order, terms)
        return terms[result]

    def _transposed(self, matrix: int) -> int:
        if matrix not in self._transposes:
            self._transposes[matrix] = len(self.matrices)
            self.matrices.append(self.matrices[matrix].T)
        return self._transposes[matrix]

    def _add_weights(self, slopes: dict[int, int], matrix: int, inputs: list[int], rows: list[int]) -> None:
        for row, indices in zip(rows, self.matrices[matrix].tolist(), strict=True):
            for index, x in zip(indices, inputs, strict=True):
                slopes[index] = self.sum(slopes.get(index, 0), self.product(MUL0, row, x))

    def _used_only(self, inputs: list[int], rows: list[int]) -> int:
        used = 0
        for row in rows:
            used = self.sum(used, self.apply("abs", abs(row)))
        return self.stack([self.apply("where", used, x, 0) for x in inputs])
