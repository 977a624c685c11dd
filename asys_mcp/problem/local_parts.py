"""The pointwise parts of expressions that hold nonlocal terms."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.expression.derivatives import chain
from asys_mcp.expression.engines import Kernel
from asys_mcp.problem.binding import Bound

Compile = Callable[[Sequence[int]], Kernel]


def split(bound: Bound, nodes: Sequence[int]) -> tuple[list[int], list[int]]:
    """The largest parts with parameters and no nonlocal term, and the nodes with a new input for each."""
    graph, fitted, outer = bound.graph, set[int](), dict[int, None]()
    for node in graph.reachable(nodes):
        op, args, index = graph.nodes[node]
        if op in ("param", "dense") or not fitted.isdisjoint(args):
            fitted.add(node)
        if (op == "input" and index >= bound.formula.n_inputs) or not outer.keys().isdisjoint(args):
            outer[node] = None
    read = dict.fromkeys([*nodes, *(arg for node in outer for arg in graph.nodes[node].args)])
    parts = [node for node in read if node in fitted and node not in outer]
    parts = parts or [graph.zero]  # A kernel needs an output.
    copies = {part: graph.input(row) for row, part in enumerate(parts, bound.n_inputs)}
    for node in outer:
        op, args, _ = graph.nodes[node]
        copies[node] = graph.apply(op, *(copies.get(arg, arg) for arg in args)) if args else node
    return parts, [copies.get(node, node) for node in nodes]


def _all_slopes(graph: Graph, root: int) -> dict[int, int]:
    """The derivatives of a node by the nodes of the inputs, from one reverse sweep."""
    adjoints, picked = {root: graph.one}, dict[int, dict[int, int]]()
    for node in reversed(graph.reachable([root])):
        (op, args, data), adjoint = graph.nodes[node], adjoints.get(node, graph.zero)
        if op == "pick":
            picked.setdefault(args[0], {})[int(data)] = adjoint
            continue
        if op == "dense":
            weights = graph.matrices[int(data)]
            rows = [picked[node].get(row, graph.zero) for row in range(len(weights))]
            terms = graph.dense(graph.matrix(weights.T), rows)
        else:
            terms = [chain(graph, node, k, adjoint, absorbing=True) for k in range(len(args))]
        for arg, term in zip(args, terms, strict=True):
            adjoints[arg] = graph.apply("add", adjoints.get(arg, graph.zero), term)
    return adjoints


class LocalParts:
    """A kernel of nodes that read only the coordinates.

    A network needs a product in each layer for each derivative that is carried forward. So there the values
    of a field's first derivatives come from one reverse sweep. And a pullback needs only the sum of
    c_i du/dx_i, which is the one derivative in the direction c.
    """

    def __init__(self, bound: Bound, compile_: Compile, nodes: Sequence[int]) -> None:
        self._bound, self._compile, self._nodes = bound, compile_, nodes
        self._merged: dict[int, dict[int, int]] = {}
        """For each field with several first derivatives among the nodes, the row of that by each input."""
        graph, units = bound.graph, np.eye(bound.formula.n_inputs, dtype=int).tolist()
        rows = {node: row for row, node in enumerate(nodes)}
        for component in range(len(bound.problem.components) if graph.matrices else 0):
            jets = {bound.jet(component, unit): graph.input(axis) for axis, unit in enumerate(units)}
            if len(jets.keys() & rows.keys()) > 1:
                field = self._merged.setdefault(bound.jet(component), {})
                field |= {leaf: rows.pop(jet) for jet, leaf in jets.items() if jet in rows}
        self._others = list(rows.values())
        self._directions = [row for field in self._merged.values() for row in field.values()]

    @cached_property
    def _kernel(self) -> Kernel:
        nodes = list(self._nodes)
        for field, rows in self._merged.items():
            slopes = _all_slopes(self._bound.graph, field)
            for leaf, row in rows.items():
                nodes[row] = slopes.get(leaf, self._bound.graph.zero)
        return self._compile(nodes)

    @cached_property
    def _directional(self) -> Kernel:
        """The other rows, and the merged derivative. It reads its direction after the coordinates."""
        graph, first = self._bound.graph, self._bound.formula.n_inputs
        steps = {row: graph.input(k) for k, row in enumerate(self._directions, first)}
        total = graph.sum(
            differentiate(graph, [field], {leaf: steps[row] for leaf, row in rows.items()})[0]
            for field, rows in self._merged.items()
        )
        return self._compile([*(self._nodes[row] for row in self._others), total])

    def values(self, coordinates: Array, theta: Array) -> Array:
        return self._kernel.values(coordinates, theta)

    def jacobian(self, coordinates: Array, theta: Array) -> tuple[Array, Array]:
        return self._kernel.jacobian(coordinates, theta)

    def pullback(self, coordinates: Array, theta: Array, cotangent: Array) -> Array:
        if not self._merged:
            return self._kernel.pullback(coordinates, theta, cotangent)
        direction = cotangent[self._directions]
        seeds = np.vstack([cotangent[self._others], direction.any(axis=0)], dtype=np.float64)
        return self._directional.pullback(np.concatenate([coordinates, direction]), theta, seeds)
