"""Expressions in the jets of a field, to which more can be added."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from asys_mcp.expression import Array, Graph, differentiate, interpret
from asys_mcp.expression.overflow import without_overflow
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Problem, Symbol
from asys_mcp.problem.system import system_of


@dataclass(frozen=True)
class Held(Coordinate):
    """A row that is filled in once for each mesh. Nothing is differentiated by it."""


class Expressions:
    """Integers are nodes of `graph`. `rows`, wherever it is an argument, holds the values of `symbols`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.domain, self.system = problem, problem.domain, system_of(problem)
        self.graph, self.symbols = self.system.graph, list(self.system.symbols)
        self.count = len(problem.components)
        self._safe = cache(self._without_overflow)

    def input(self, symbol: Symbol) -> int:
        if symbol not in self.symbols:
            self.symbols.append(symbol)
        return self.graph.input(self.index(symbol))

    def jet(self, component: int, time: int = 0) -> int:
        return self.input(Jet.of(self.domain, component, time=time))

    def new_row(self) -> Held:
        self.symbols.append(held := Held(len(self.symbols)))
        return held

    def index(self, symbol: Symbol) -> int:
        return self.symbols.index(symbol)

    def reads(self, nodes: Sequence[int]) -> list[Symbol]:
        return replace(self.system, symbols=tuple(self.symbols)).reads(nodes)

    def jets(self, nodes: Sequence[int]) -> list[Jet]:
        return [symbol for symbol in self.reads(nodes) if isinstance(symbol, Jet)]

    def varies(self, node: int) -> bool:
        return any(isinstance(symbol, Coordinate | Jet | Nonlocal) for symbol in self.reads([node]))

    def is_steady(self, node: int) -> bool:
        """Whether it reads nothing but the place in space."""
        return set(self.reads([node])) <= set(map(Coordinate, self.domain.columns("space")))

    def is_superposed(self, node: int) -> bool:
        """Whether it is linear in the jets, with steady slopes. Those alone would not show a step."""
        nodes, arithmetic = self.graph.nodes, ("input", "add", "sub", "neg", "mul", "div")
        others = self.reads([k for k in self.graph.reachable([node]) if nodes[k].op not in arithmetic])
        return all(isinstance(symbol, Coordinate) for symbol in others) and all(
            isinstance(symbol, Jet) and self.is_steady(slope) for symbol, slope in self.slopes(node).items()
        )

    def slopes(self, node: int) -> dict[Symbol, int]:
        return replace(self.system, symbols=tuple(self.symbols)).slopes(node)

    def derivative(self, node: int, column: int) -> int:
        """Of a local expression, by a coordinate."""
        seeds = {self.input(jet): self.input(raised(jet, column, 1)) for jet in self.jets([node])}
        return differentiate(self.graph, [node], seeds | {self.graph.input(column): self.graph.one})[0]

    def values(self, nodes: Sequence[int], rows: Array) -> Array:
        """The nodes `[len(nodes), ...]`, for rows `[len(symbols), ...]`."""
        graph, roots = self.graph, nodes
        if not self.domain.is_bounded:
            graph, roots = self._safe(tuple(nodes))
        return interpret(graph, roots, rows.reshape(len(rows), -1)).reshape(len(nodes), *rows.shape[1:])

    def _without_overflow(self, nodes: tuple[int, ...]) -> tuple[Graph, list[int]]:
        graph = Graph()
        return graph, without_overflow(graph, self.graph, nodes, self.domain.far_columns)


def added(orders: tuple[int, ...], column: int, change: int) -> tuple[int, ...]:
    return tuple(order + change * (k == column) for k, order in enumerate(orders))


def raised(jet: Jet, column: int, change: int) -> Jet:
    return replace(jet, orders=added(jet.orders, column, change))
