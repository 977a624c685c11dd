"""The graph on which enclosures work: exact numbers, derivatives as operations, and one form of switch."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np
from flint import arb

from asys_mcp.expression.derivatives import differentiate
from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.expression.enclosure.values import Plain
from asys_mcp.expression.formula import Formula
from asys_mcp.expression.functions import NON_SMOOTH
from asys_mcp.expression.interpreter import interpret
from asys_mcp.expression.operations import Array
from asys_mcp.expression.sinc import sinc_argument
from asys_mcp.expression.unrounded import UnroundedGraph, is_exact

SWITCHES = frozenset({"lt", "le", "eq", "abs", "sign", "floor"})
"""Each is decided by its last argument alone. `min` and `max` become `where`."""
_ROUNDING = 2.0**-50
"""The relative radius of a constant that was rounded: at least four units in the last place."""


def outcome(op: str, choice: int) -> int:
    """The value of a switch other than `abs`, given its argument's sign or, for `floor`, its whole part."""
    return int({"lt": choice > 0, "le": choice >= 0, "eq": choice == 0}.get(op, choice))


class Given(Protocol):
    """A function of all coordinates that brings its own enclosure."""

    def over(self, box: Box, top: int) -> Plain:
        """On an infinite box, the form has only those axes that are finite."""


class BallGraph(UnroundedGraph):
    """The first `count` inputs are the coordinates, and any others are `given`. A parameter is a ball.

    A further operation is the `derivative` of one node, along the axis in its data. Along the axes of a
    family's `members`, every value counts, and not just almost every one.
    """

    def __init__(self, count: int, members: Iterable[int] = ()) -> None:
        self.count, self.members = count, frozenset(members)
        self.given: dict[int, Given] = {}
        self.axes: list[frozenset[int]] = []
        """For each node, the coordinates on which it depends."""
        self.depths: list[int] = []
        """For each node, the highest order of derivative in it."""
        self._balls: list[arb] = []
        self._doubles: dict[float, int] = {}
        self._written: dict[int, int] = {}
        super().__init__()

    def _intern(self, op: str, args: tuple[int, ...] = (), data: float = 0) -> int:
        node = super()._intern(op, args, data)
        if node == len(self.axes):
            axes = frozenset[int]().union(*(self.axes[arg] for arg in args))
            if op == "input":
                axes = frozenset([int(data)] if data < self.count else range(self.count))
            self.axes.append(axes)
            self.depths.append(max((self.depths[arg] for arg in args), default=0) + (op == "derivative"))
        return node

    def apply(self, op: str, *args: int) -> int:
        if op in ("min", "max"):
            return self.apply("where", self.apply("le", *(args if op == "min" else args[::-1])), *args)
        if op in ("lt", "le", "eq") and args[0] != self.zero:
            return super().apply(op, self.zero, self.apply("sub", args[1], args[0]))
        return super().apply(op, *args)

    def axes_of(self, nodes: Iterable[int]) -> list[int]:
        return sorted({axis for node in nodes for axis in self.axes[node]})

    def number(self, ball: arb) -> int:
        """A constant of which only this is known."""
        self._balls.append(ball)
        return self.param(len(self._balls) - 1)

    def double(self, value: float) -> int:
        """The constant that is exactly this double."""
        if is_exact(value):
            return self.const(value)
        if value not in self._doubles:
            self._doubles[value] = self.number(arb(value))
        return self._doubles[value]

    def ball(self, leaf: int) -> arb:
        op, _, data = self.nodes[leaf]
        if op == "param":
            return self._balls[int(data)]
        return arb(data) if self.exact(leaf) is not None else arb(data, abs(data) * _ROUNDING + 2.0**-1070)

    def supplied(self, function: Given | None = None) -> int:
        """A further input. One without a function serves only for `sampled`, and to differentiate by."""
        index = self.count + sum(op == "input" and data >= self.count for op, _, data in self.nodes)
        if function:
            self.given[index] = function
        return self.input(index)

    def derivative(self, node: int, orders: Sequence[int]) -> int:
        """Of a node that reads no given input. Those bring their derivatives as further inputs."""
        for axis, order in enumerate(orders):
            for _ in range(order):
                node = self._intern("derivative", (node,), axis) if axis in self.axes[node] else self.zero
        return node

    def remade(self, node: int, args: Sequence[int]) -> int:
        """The same operation on other arguments."""
        op, old, data = self.nodes[node]
        if tuple(args) == old:
            return node
        if op == "derivative":
            return self.derivative(args[0], [axis == data for axis in range(self.count)])
        return self.apply(op, *args)

    def substituted(self, roots: Sequence[int], replacements: Mapping[int, int]) -> list[int]:
        done = dict(replacements)
        for node in self.reachable(roots):
            if node not in done:
                done[node] = self.remade(node, [done[arg] for arg in self.nodes[node].args])
        return [done[root] for root in roots]

    def written_out(self, root: int) -> int:
        """The same function without `derivative`, where its switches are constant."""
        done = self._written
        for node in () if root in done else self.reachable([root]):
            if node in done:
                continue
            op, args, data = self.nodes[node]
            if op == "derivative":
                (done[node],) = differentiate(self, [done[args[0]]], {self.input(int(data)): self.one})
            else:
                done[node] = self.remade(node, [done[arg] for arg in args])
        return done[root]

    def sampled(self, roots: Sequence[int], inputs: Array) -> Array:
        """Values in plain doubles. They guide a proof, and are never part of one."""
        nodes = [self.written_out(root) for root in roots]
        return interpret(self, nodes, inputs, np.array([float(ball) for ball in self._balls]))

    def fields_of(self, formula: Formula, coordinates: Sequence[int]) -> list[int]:
        """A formula's outputs at these nodes. Each of its numbers is exactly the double that it holds."""
        source, done = formula.graph, dict[int, int]()
        for node in source.reachable(formula.outputs):
            op, args, data = source.nodes[node]
            if op == "input":
                done[node] = coordinates[int(data)]
            elif op in ("const", "param"):
                done[node] = self.double(data if op == "const" else float(formula.values[int(data)]))
            elif op == "pick":
                _, inputs, matrix = source.nodes[args[0]]
                weights = formula.values[source.matrices[int(matrix)][int(data)]].tolist()
                pairs = zip(weights, inputs, strict=True)
                done[node] = self.sum(self.apply("mul", self.double(w), done[arg]) for w, arg in pairs)
            elif (z := sinc_argument(source, node)) is not None:
                done[node] = self.apply("spherical_jn", self.zero, done[z])
            elif op != "dense":
                done[node] = self.apply(op, *(done[arg] for arg in args))
        return [done[node] for node in formula.outputs]


def switches_in(graph: BallGraph, roots: Sequence[int]) -> list[int]:
    return [node for node in graph.reachable(roots) if graph.nodes[node].op in NON_SMOOTH]
