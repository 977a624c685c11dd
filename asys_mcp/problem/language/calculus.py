"""The symbols of a problem's graph, and derivatives and integrals of expressions in them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from asys_mcp.domain import Domain
from asys_mcp.domain.operators import Operand, operator_named
from asys_mcp.expression import Graph, differentiate
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Symbol

MAX_SPACE_ORDER = 4
MAX_TIME_ORDER = 2
MAX_NODES = 20_000


def symbols_in(graph: Graph, symbols: Sequence[Symbol], nodes: Iterable[int]) -> list[Symbol]:
    """The symbols that the nodes read, with those under nonlocal operators."""
    found = [symbols[index] for index in sorted(graph.leaves(nodes, "input"))]
    operands = [symbol.operand for symbol in found if isinstance(symbol, Nonlocal)]
    return found + (symbols_in(graph, symbols, operands) if operands else [])


class Calculus:
    """A graph whose inputs are made on demand: coordinates first, then jets and nonlocal terms."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.axes = domain.space
        self.coordinates = domain.names
        self.graph = Graph()
        self.symbols: list[Symbol] = []
        for index in range(len(self.coordinates)):
            self.node(Coordinate(index))

    def node(self, symbol: Symbol) -> int:
        if symbol not in self.symbols:
            self.symbols.append(symbol)
        return self.graph.input(self.symbols.index(symbol))

    def symbol(self, node: int) -> Symbol | None:
        op, _, index = self.graph.nodes[node]
        return self.symbols[int(index)] if op == "input" else None

    def symbols_in(self, nodes: Iterable[int]) -> list[Symbol]:
        return symbols_in(self.graph, self.symbols, nodes)

    def jets(self, nodes: Iterable[int]) -> list[Jet]:
        return [symbol for symbol in self.symbols_in(nodes) if isinstance(symbol, Jet)]

    def substitute(self, node: int, replacements: Mapping[int, int]) -> int:
        return self.graph.copy(self.graph, [node], replacements.get)[node]

    def check_size(self) -> None:
        if len(self.graph.nodes) > MAX_NODES or len(self.symbols) > 400:
            raise Mistake(
                f"Written out, the problem has more than {MAX_NODES:,} operations or 400 derivatives and "
                "integrals. Simplify its expressions."
            )

    def derivative(self, node: int, axis: int) -> int:
        """The total derivative by a coordinate."""
        self.check_size()
        leaves = sorted(self.graph.leaves([node], "input"))
        seeds = {self.graph.input(index): self._slope(self.symbols[index], axis) for index in leaves}
        return differentiate(self.graph, [node], seeds)[0]

    def _slope(self, symbol: Symbol, axis: int) -> int:
        if isinstance(symbol, Jet):
            orders = tuple(order + (k == axis) for k, order in enumerate(symbol.orders))
            jet = replace(symbol, orders=orders)
            if sum(jet.space_orders) > MAX_SPACE_ORDER or jet.time_order > MAX_TIME_ORDER:
                raise Mistake(
                    f"Derivatives go up to order {MAX_SPACE_ORDER} in space and {MAX_TIME_ORDER} in time. "
                    "Check the order, or write the equation as a system."
                )
            return self.node(jet)
        if isinstance(symbol, Nonlocal):
            return self._nonlocal_slope(symbol, axis)
        return self.graph.one if symbol == Coordinate(axis) else self.graph.zero

    def _nonlocal_slope(self, symbol: Nonlocal, axis: int) -> int:
        *first, last = symbol.operators
        inner = self.node(Nonlocal(tuple(first), symbol.operand)) if first else symbol.operand
        if axis == self.domain.time_column:
            return self.apply(last, self.derivative(inner, axis))
        operand = Operand(
            graph=self.graph,
            node=inner,
            position=self.graph.input(axis),
            has_zero_mean=bool(first) and operator_named(first[-1]).has_zero_mean,
            differentiate=lambda node: self.derivative(node, axis),
            apply=self.apply,
        )
        return operator_named(last).derivative(self.axes[axis], operand)

    def apply(self, operator: str, node: int) -> int:
        if len(self.axes) > 1:
            raise Mistake(f"`{operator}` acts along one space axis, and this problem has several. Remove it.")
        if node == self.graph.zero:
            return node
        if not any(isinstance(symbol, Nonlocal) for symbol in self.symbols_in([node])):
            return self.node(Nonlocal((operator,), node))
        if isinstance(inner := self.symbol(node), Nonlocal) and len(inner.operators) < 4:
            return self.node(Nonlocal((*inner.operators, operator), inner.operand))
        raise Mistake(
            f"`{operator}` is applied to an expression that holds another nonlocal operator. Up to four may "
            "be nested directly, as in `antiderivative(hilbert(u))`: move factors and sums outside."
        )

    def divergence(self, flux: Sequence[int]) -> int:
        total = self.graph.sum(self.derivative(part, axis) for axis, part in enumerate(flux))
        if self.domain.radial is None:
            return total
        f = self.graph.apply
        return f(
            "add",
            total,
            f("div", f("mul", self.graph.const(self.axes[0].power), flux[0]), self.graph.input(0)),
        )
