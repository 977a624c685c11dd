"""A private copy of a graph, ordered for the cache, to which a reverse sweep adds parameter derivatives."""

from collections.abc import Sequence

from asys_mcp.expression.derivatives import chain
from asys_mcp.expression.graph import Graph

_NARROW = 4  # A layer with no more rows or columns than this is not worth a call to BLAS.
_LARGEST_EXPANDED_POWER = 24


def _depth_first(graph: Graph, roots: Sequence[int]) -> list[int]:
    """The nodes that the roots need, each soon after its arguments, the deepest argument first."""
    depth: dict[int, int] = {}
    for node in graph.reachable(roots):
        depth[node] = 1 + max(map(depth.__getitem__, graph.nodes[node].args), default=0)
    order, seen, pending = [], set(), list(reversed(roots))
    while pending:
        node = pending.pop()
        if node < 0:
            order.append(~node)
        elif node not in seen:
            seen.add(node)
            pending += [~node, *sorted(graph.nodes[node].args, key=depth.__getitem__)]
    return order


class Sweep(Graph):
    """Nodes are made in the order in which they will run.

    It has four more operations. `stack` lays its arguments out as the rows of a matrix, for `dense` and for
    `transposed` to multiply; `outer` sums the gradient of a layer's weights; `total` sums over the points.
    """

    def __init__(self, source: Graph, outputs: Sequence[int]) -> None:
        super().__init__()
        self.matrices = list(source.matrices)
        copies: dict[int, int] = {}
        layers: dict[int, list[int]] = {}
        for position in _depth_first(source, outputs):
            op, args, data = source.nodes[position]
            if op == "dense":
                layers[position] = self.dense(int(data), [copies[arg] for arg in args])
            elif op == "pick":
                copies[position] = layers[args[0]][int(data)]
            elif op == "pow":
                copies[position] = self._power(copies[args[0]], copies[args[1]])
            else:
                copies[position] = self._intern(op, tuple([copies[arg] for arg in args]), data)
        self.outputs = [copies[node] for node in outputs]
        self._order = self.reachable(self.outputs)
        self._fitted: set[int] = set()
        self._varying: set[int] = set()
        for position in self._order:
            op, args, _ = self.nodes[position]
            if op in ("param", "dense") or not self._fitted.isdisjoint(args):
                self._fitted.add(position)
            if op in ("input", "dense") or not self._varying.isdisjoint(args):
                self._varying.add(position)

    def _power(self, base: int, exponent: int) -> int:
        """Small whole and half powers become products, which neighbouring powers share."""
        n = self.value(exponent)
        if n is None or not abs(n) <= _LARGEST_EXPANDED_POWER or n % 0.5:
            return self.apply("pow", base, exponent)
        if n < 0:
            return self._power(self.apply("div", self.one, base), self.const(-n))
        if n in (0, 0.5, 1):
            return self.apply("sqrt", base) if n == 0.5 else self.apply("pow", base, exponent)
        part = n % 1 or n % 2 or n / 2
        return self.apply("mul", *(self._power(base, self.const(k)) for k in (part, n - part)))

    def dense(self, matrix: int, inputs: Sequence[int]) -> list[int]:
        weights = self.matrices[matrix]
        if min(weights.shape) > _NARROW:
            return self._product("dense", matrix, inputs, len(weights))
        return [
            self.sum(self.apply("mul", self.param(index), x) for index, x in zip(row, inputs, strict=True))
            for row in weights.tolist()
        ]

    def _product(self, op: str, matrix: int, inputs: Sequence[int], rows: int) -> list[int]:
        layer = self._intern(op, (self._intern("stack", tuple(inputs)),), matrix)
        return [self._intern("pick", (layer,), row) for row in range(rows)]

    def reverse(
        self, seeds: Sequence[int], *, summed: bool, masked: bool = False
    ) -> tuple[dict[int, int], list[int]]:
        """Differentiate `sum(seeds * outputs)`: a node for each parameter's index, and the `outer` nodes.

        If `summed`, derivatives are added over the points as early as can be, and those of layers' weights
        are left to the `outer` nodes. `masked` hides from these the points at which a layer is unused.
        """
        adjoints: dict[int, int] = {}
        totals: dict[int, int] = {}
        slopes: dict[int, int] = {}
        picked: dict[int, dict[int, int]] = {}
        outers = []

        def add(table: dict[int, int], key: int, term: int) -> None:
            table[key] = self.apply("add", table[key], term) if key in table else term

        for node, seed in zip(self.outputs, seeds, strict=True):
            add(adjoints, node, seed)
        for node in reversed(self._order):
            if node not in self._fitted:
                continue
            op, args, data = self.nodes[node]
            adjoint, table = adjoints.pop(node, self.zero), adjoints
            if summed and node not in self._varying:
                total = adjoint if adjoint == self.zero else self._intern("total", (adjoint,))
                adjoint, table = self.apply("add", total, totals.pop(node, self.zero)), totals
            if node in picked:
                weights, inputs = self.matrices[int(data)], self.nodes[args[0]].args
                rows = [picked[node].get(row, self.zero) for row in range(len(weights))]
                if summed:
                    outers.append(self._outer(int(data), inputs, rows, masked))
                else:
                    for row, indices in zip(rows, weights.tolist(), strict=True):
                        for index, x in zip(indices, inputs, strict=True):
                            add(slopes, index, self.apply("mul0", row, x))
                terms = self._product("transposed", int(data), rows, len(inputs))
                for x, term in zip(inputs, terms, strict=True):
                    add(adjoints, x, term)
            elif adjoint == self.zero:
                continue
            elif op == "param":
                add(slopes, int(data), adjoint)
            elif op == "pick":
                picked.setdefault(args[0], {})[int(data)] = adjoint
            elif op == "mul" and args[0] == args[1]:
                add(table, args[0], self.apply("mul0", self.apply("add", adjoint, adjoint), args[0]))
            else:
                for k, arg in enumerate(args):
                    if arg in self._fitted:
                        add(table, arg, self._chain(node, k, adjoint))
        return slopes, outers

    def _chain(self, node: int, k: int, adjoint: int) -> int:
        """The usual rule, with short cuts for the commonest operations."""
        op, args, _ = self.nodes[node]
        if op == "add" or (op == "sub" and k == 0):
            return adjoint
        if op in ("mul", "mul0"):
            return self.apply("mul0", adjoint, args[1 - k])
        if op == "div" and k == 1:
            return self.apply("neg", self.apply("mul0", self._chain(node, 0, adjoint), node))
        return chain(self, node, k, adjoint, absorbing=True)

    def _outer(self, matrix: int, inputs: Sequence[int], rows: Sequence[int], masked: bool) -> int:
        if masked:
            used = self.sum(self.apply("abs", row) for row in rows)
            inputs = [self.apply("where", used, x, self.zero) for x in inputs]
        return self._intern("outer", tuple(self._intern("stack", tuple(x)) for x in (inputs, rows)), matrix)
