"""The pointwise parts of expressions that hold nonlocal terms."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from asys_mcp.expression import Array, differentiate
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


class LocalParts:
    """A kernel of nodes that read only the coordinates.

    A network needs a product in each layer for each derivative. But a pullback needs only the sum of
    c_i du/dx_i, which is the one derivative in the direction c. So there the first derivatives are merged.
    """

    def __init__(self, bound: Bound, compile_: Compile, nodes: Sequence[int]) -> None:
        self._bound, self._compile, self._nodes = bound, compile_, nodes
        self._kernel = compile_(nodes)
        self.values, self.jacobian = self._kernel.values, self._kernel.jacobian

    @cached_property
    def _merged(self) -> tuple[Kernel, list[int], list[int]] | None:
        """A kernel of the other rows and the merged derivative; those rows; and the rows that are merged."""
        bound, graph, count = self._bound, self._bound.graph, self._bound.formula.n_inputs
        if not graph.matrices:
            return None
        total, merged = graph.zero, list[int]()
        for component in range(len(bound.problem.components)):
            jets = {
                bound.jet(component, unit): axis
                for axis, unit in enumerate(np.eye(count, dtype=int).tolist())
            }
            rows = [row for row, node in enumerate(self._nodes) if node in jets and row not in merged]
            if len(rows) > 1:
                direction = {
                    graph.input(jets[self._nodes[row]]): graph.input(k)
                    for k, row in enumerate(rows, count + len(merged))
                }
                total = graph.apply("add", total, *differentiate(graph, [bound.jet(component)], direction))
                merged += rows
        others = [row for row in range(len(self._nodes)) if row not in merged]
        return (
            (self._compile([*(self._nodes[row] for row in others), total]), others, merged)
            if merged
            else None
        )

    def pullback(self, coordinates: Array, theta: Array, cotangent: Array) -> Array:
        if self._merged is None:
            return self._kernel.pullback(coordinates, theta, cotangent)
        kernel, others, merged = self._merged
        direction = cotangent[merged]
        seeds = np.vstack([cotangent[others], direction.any(axis=0)], dtype=np.float64)
        return kernel.pullback(np.concatenate([coordinates, direction]), theta, seeds)
