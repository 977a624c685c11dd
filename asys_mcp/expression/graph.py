"""A table of scalar expressions in which equal subexpressions are one node."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.operations import COMMUTATIVE, OPERATIONS


class Node(NamedTuple):
    """One step. `data` is a constant's value, or the index of an input, parameter, matrix or picked row."""

    op: str
    args: tuple[int, ...] = ()
    data: float = 0


class Derived(NamedTuple):
    """The nodes from `first` up to `ends[0]` were made from `sources[0]`, as its derivative is, and so on."""

    first: int
    sources: list[int]
    ends: list[int]


_tuple = tuple.__new__  # It makes a Node in a third of the time that calling the class takes.


class Graph:
    """Nodes are named by their position, and come after their arguments. A graph only grows."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.matrices: list[NDArray[np.int64]] = []
        """For each network layer, the parameter index of each weight, as `[rows, columns]`."""
        self.derived: list[Derived] = []
        """An engine computes a node and its derivatives together, while their arguments are in the cache."""
        self._positions: dict[Node, int] = {}
        self._constants: dict[int, float] = {}
        self.zero = self.const(0.0)
        self.one = self.const(1.0)

    def _intern(self, op: str, args: tuple[int, ...] = (), data: float = 0) -> int:
        node, count = _tuple(Node, (op, args, data if data == data else math.nan)), len(self.nodes)
        position = self._positions.setdefault(node, count)
        if position == count:
            self.nodes.append(node)
            if op == "const":
                self._constants[position] = data
        return position

    def const(self, value: float) -> int:
        return self._intern("const", data=float(value))

    def input(self, index: int) -> int:
        """A quantity that differs from point to point, such as a coordinate."""
        return self._intern("input", data=index)

    def param(self, index: int) -> int:
        """One entry of the flat vector of parameters."""
        return self._intern("param", data=index)

    def value(self, node: int) -> float | None:
        """The value of a constant node, and None for any other."""
        return self._constants.get(node)

    def apply(self, op: str, *args: int) -> int:
        """The node for `op(*args)`, with constants folded and neutral operands dropped."""
        constants = self._constants
        if len(args) != 2 or args[0] in constants or args[1] in constants:
            values = [*map(constants.get, args)]
            if None not in values:
                with np.errstate(all="ignore"):
                    return self.const(OPERATIONS[op].function(*map(np.float64, values)))
            if (simpler := self._simplify(op, args, values)) is not None:
                return simpler
        if op in COMMUTATIVE and args[0] > args[1]:
            args = args[::-1]
        return self._intern(op, args)

    def _simplify(self, op: str, args: tuple[int, ...], values: list[float | None]) -> int | None:
        first, last = values[0], values[-1]
        if op in ("add", "sub"):
            if last == 0:
                return args[0]
            if first == 0:
                return args[1] if op == "add" else self.apply("neg", args[1])
        elif op in ("mul", "mul0") and (first is not None or last is not None):
            factor, other = (first, args[1]) if first is not None else (last, args[0])
            if factor == 0:
                return self.zero
            if factor in (1, -1):
                return other if factor == 1 else self.apply("neg", other)
            if op == "mul0" and factor is not None and math.isfinite(factor):
                return self.apply("mul", *args)
        elif op in ("div", "pow") and last == 1:
            return args[0]
        elif op == "div" and first == 0:
            return self.zero
        elif op == "pow" and last == 0:
            return self.one
        elif op == "neg" and self.nodes[args[0]].op == "neg":
            return self.nodes[args[0]].args[0]
        elif op == "where" and (first is not None or args[1] == args[2]):
            return args[2] if first == 0 else args[1]
        return None

    def sum(self, terms: Iterable[int]) -> int:
        total = self.zero
        for term in terms:
            total = term if total == self.zero else self.apply("add", total, term)
        return total

    def matrix(self, weights: NDArray[np.int64]) -> int:
        """Register a layer's `[rows, columns]` parameter indices, and return the layer's number."""
        for number, known in enumerate(self.matrices):
            if np.array_equal(known, weights):
                return number
        self.matrices.append(weights)
        return len(self.matrices) - 1

    def dense(self, matrix: int, inputs: Sequence[int]) -> list[int]:
        """The entries of `W @ inputs`: one vector-valued `dense` node, and a `pick` for each of its rows."""
        rows = range(len(self.matrices[matrix]))
        if all(node == self.zero for node in inputs):
            return [self.zero for _ in rows]
        layer = self._intern("dense", tuple(inputs), matrix)
        return [self._intern("pick", (layer,), row) for row in rows]

    def derive(self, sources: list[int], make: Callable[[int], object]) -> None:
        """Call `make` for each source, and note that the nodes which it adds belong beside that one."""
        made = Derived(len(self.nodes), sources, [])
        for node in sources:
            make(node)
            made.ends.append(len(self.nodes))
        if len(self.nodes) > made.first:
            self.derived.append(made)

    def reachable(self, roots: Iterable[int]) -> list[int]:
        """The nodes that the roots need, arguments first."""
        seen, nodes = set(roots), self.nodes
        pending = list(seen)
        for node in pending:
            for arg in nodes[node][1]:
                if arg not in seen:
                    seen.add(arg)
                    pending.append(arg)
        return sorted(seen)

    def leaves(self, roots: Iterable[int], op: str) -> set[int]:
        """The indices of the inputs (`op="input"`) or parameters (`op="param"`) that the roots read."""
        nodes = [self.nodes[position] for position in self.reachable(roots)]
        found = {int(node.data) for node in nodes if node.op == op}
        if op == "param":
            for matrix in {int(node.data) for node in nodes if node.op == "dense"}:
                found.update(self.matrices[matrix].ravel().tolist())
        return found

    def copy(
        self, source: "Graph", roots: Iterable[int], replace: Callable[[int], int | None] = lambda _: None
    ) -> dict[int, int]:
        """Build the roots of `source` in this graph, and map each of its scalar nodes to ours.

        `replace` may name one of our nodes to stand for a node of `source`, which substitutes for it.
        """
        copies: dict[int, int] = {}
        layers: dict[int, list[int]] = {}
        for position in source.reachable(roots):
            op, args, data = source.nodes[position]
            if op == "dense":
                matrix = self.matrix(source.matrices[int(data)])
                layers[position] = self.dense(matrix, [copies[arg] for arg in args])
            elif (substitute := replace(position)) is not None:
                copies[position] = substitute
            elif op == "pick":
                copies[position] = layers[args[0]][int(data)]
            elif args:
                copies[position] = self.apply(op, *map(copies.__getitem__, args))
            else:
                copies[position] = self._intern(op, data=data)
        return copies
