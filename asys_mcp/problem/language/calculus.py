"""The symbols of a problem's graph, and derivatives and integrals of expressions in them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from asys_mcp.domain import Domain
from asys_mcp.domain.boundary import sides
from asys_mcp.domain.operators import Between, MirroredHilbert, Operand, operator_named
from asys_mcp.expression import Graph, differentiate
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Symbol, Unknown
from asys_mcp.problem.parity import Mirror

MAX_SPACE_ORDER = 4
MAX_CONDITION_ORDER = 6
MAX_TIME_ORDER = 2
MAX_NODES = 20_000


def symbols_in(graph: Graph, symbols: Sequence[Symbol], nodes: Iterable[int]) -> list[Symbol]:
    """The symbols that the nodes read, with those under nonlocal operators."""
    found = [symbols[index] for index in sorted(graph.leaves(nodes, "input"))]
    operands = [symbol.operand for symbol in found if isinstance(symbol, Nonlocal)]
    return found + (symbols_in(graph, symbols, operands) if operands else [])


class Calculus:
    """A graph whose inputs are made on demand: coordinates first, then jets and nonlocal terms."""

    def __init__(self, domain: Domain, graph: Graph | None = None) -> None:
        self.domain = domain
        self.axes = domain.space
        self.coordinates = domain.names
        self.graph = graph or Graph()
        self.symbols: list[Symbol] = []
        self.parities: Sequence[int] = ()
        self.most_order = MAX_SPACE_ORDER
        self.typical: Mapping[int, int] = {}
        """For the node of each of a family's parameters, that of its value in the middle of the range."""
        self.deltas: list[int] = []
        """The argument of each delta. See `deltas.py`."""
        for index in range(len(self.coordinates)):
            self.node(Coordinate(index))

    def node(self, symbol: Symbol) -> int:
        if symbol not in self.symbols:
            self.symbols.append(symbol)
        return self.graph.input(self.symbols.index(symbol))

    @property
    def mirror(self) -> Mirror:
        return Mirror(self.graph, self.symbols, self.parities)

    def as_place(self, node: int) -> int:
        """A place such as the L of `u(L, t)` is, in a family, that of the member in the middle."""
        return self.substitute(node, self.typical)

    def delta(self, argument: int) -> int:
        if argument not in self.deltas:
            self.deltas.append(argument)
        return self.graph.param(self.deltas.index(argument))

    def refuse_deltas(self, nodes: Iterable[int], where: str) -> None:
        if self.deltas and self.graph.leaves(nodes, "param"):
            raise Mistake(
                f"A delta stands {where}, and serves only as a source in an equation. Use a narrow Gaussian "
                "in its place."
            )

    def refuse_integrals(self, nodes: Iterable[int], key: str) -> None:
        """For expressions that vary in space."""
        if len(self.axes) > 1 and any(isinstance(s, Nonlocal) for s in self.symbols_in(nodes)):
            raise Mistake(
                "With several space axes, an integral serves only in a condition that is the same at all "
                "places, such as `integral(u^2) = 1`. Remove it here, or name its value under `unknowns` and "
                "state that under `boundary`, as in `integral(u) = m`.",
                (key,),
            )

    def symbol(self, node: int) -> Symbol | None:
        op, _, index = self.graph.nodes[node]
        return self.symbols[int(index)] if op == "input" else None

    def symbols_in(self, nodes: Iterable[int]) -> list[Symbol]:
        return symbols_in(self.graph, self.symbols, nodes)

    def jets(self, nodes: Iterable[int]) -> list[Jet]:
        return [symbol for symbol in self.symbols_in(nodes) if isinstance(symbol, Jet)]

    def substitute(self, node: int, replacements: Mapping[int, int]) -> int:
        return self.graph.copy(self.graph, [node], replacements.get)[node]

    def at_start(self, node: int, start: float) -> int:
        (time,) = self.domain.columns("time")
        return self.substitute(node, {self.graph.input(time): self.graph.const(start)})

    def check_size(self) -> None:
        if len(self.graph.nodes) > MAX_NODES or len(self.symbols) > 400:
            raise Mistake(
                f"Written out, the problem has more than {MAX_NODES:,} operations or 400 derivatives and "
                "integrals. Simplify its expressions."
            )

    def derivative(self, node: int, axis: int) -> int:
        """The total derivative by a coordinate."""
        self.check_size()
        self.refuse_deltas([node], "under a derivative")
        leaves = sorted(self.graph.leaves([node], "input"))
        seeds = {self.graph.input(index): self._slope(self.symbols[index], axis) for index in leaves}
        return differentiate(self.graph, [node], seeds)[0]

    def _slope(self, symbol: Symbol, axis: int) -> int:
        if isinstance(symbol, Jet):
            orders = tuple(order + (k == axis) for k, order in enumerate(symbol.orders))
            jet = replace(symbol, orders=orders)
            if sum(jet.space_orders) > self.most_order or jet.time_order > MAX_TIME_ORDER:
                raise Mistake(
                    f"Derivatives go up to order {self.most_order} in space and {MAX_TIME_ORDER} in time. "
                    "Check the order, or write the equation as a system."
                )
            return self.node(jet)
        if isinstance(symbol, Nonlocal):
            return self._nonlocal_slope(symbol, axis)
        return self.graph.one if symbol == Coordinate(axis) else self.graph.zero

    def _nonlocal_slope(self, symbol: Nonlocal, axis: int) -> int:
        *first, last = symbol.operators
        inner = self.node(Nonlocal(tuple(first), symbol.operand)) if first else symbol.operand
        if self.domain.axes[axis].role != "space":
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
        """An operator as it is stated, on the whole axis even if that is folded."""
        if len(self.axes) > 1 and operator != "integral":
            name = operator.split()[0]
            raise Mistake(f"`{name}` acts along one space axis, and this problem has several. Remove it.")
        if node == self.graph.zero:
            return node
        self.refuse_deltas([node], "under an integral")
        if len(self.axes) > 1 and any(isinstance(s, Nonlocal) for s in self.symbols_in([node])):
            raise Mistake("With several space axes, one integral cannot stand in another. Write it outside.")
        if operator == "hilbert" and any(self.parities) and MirroredHilbert(1).valid_on(self.axes[0]):
            return self._applied(MirroredHilbert(self._parity(operator, node)).name, node)
        if self.domain.is_folded and operator in ("integral", "mass"):
            end = sides(self.domain, 0)[1].at
            return self.between(node, -end, end if operator == "integral" else None)
        return self._applied(operator, node)

    def between(self, node: int, start: float | None, stop: float | None) -> int:
        """The integral in dx between two places. None stands for the point."""
        f, is_folded = self.graph.apply, self.domain.is_folded
        if start is None:
            return self.graph.zero if stop is None else f("neg", self.between(node, stop, None))
        for place in (start, start if stop is None else stop):
            if not self.axes[0].contains(abs(place) if is_folded else place, 1e-12):
                raise Mistake(f"An integral's limit {place:g} lies outside the domain. Correct it.")
        if is_folded and start < 0:
            below = f(
                "mul", self.graph.const(self._parity("integral", node)), self.between(node, 0.0, -start)
            )
            return f("add", below, self.between(node, 0.0, stop))
        if is_folded and stop is not None and stop < 0:
            return f("neg", self.between(node, stop, start))
        return self.apply(Between(start, stop).name, node)

    def _parity(self, operator: str, node: int) -> int:
        if parity := self.mirror.parity(node):
            return parity
        raise Mistake(f"`{operator}` is applied to what is neither even nor odd. Split it, or drop `parity`.")

    def _applied(self, operator: str, node: int) -> int:
        """Sums and constant factors of other nonlocal terms move outside."""
        graph, f = self.graph, self.graph.apply
        leaves = {graph.input(i): self.symbols[i] for i in sorted(graph.leaves([node], "input"))}
        inner = {leaf: symbol for leaf, symbol in leaves.items() if isinstance(symbol, Nonlocal)}
        local = self.substitute(node, dict.fromkeys(inner, graph.zero)) if inner else node
        total = local if local == graph.zero else self.node(Nonlocal((operator,), local))
        for leaf, symbol in inner.items():
            (factor,) = differentiate(graph, [node], {leaf: graph.one})
            varying = (s for s in self.symbols_in([factor]) if not isinstance(s, Unknown))
            if len(symbol.operators) > 3 or any(
                s != Coordinate(self.domain.time_column or -1) for s in varying
            ):
                raise Mistake(
                    f"`{operator.split()[0]}` is applied to a product or a function of another nonlocal "
                    "operator. Up to four may be nested, with sums and constant factors, as in "
                    "`antiderivative(-hilbert(u))`."
                )
            nested = self.node(Nonlocal((*symbol.operators, operator), symbol.operand))
            total = f("add", total, f("mul", factor, nested))
        return total

    def _per_length(self, node: int, axis: int) -> int:
        """A derivative by an angle, as one along the circle."""
        return self.graph.apply("div", node, self.graph.input(0)) if axis and self.domain.is_polar else node

    def gradient(self, node: int) -> list[int]:
        return [self._per_length(self.derivative(node, axis), axis) for axis in range(len(self.axes))]

    def divergence(self, flux: Sequence[int]) -> int:
        graph, f = self.graph, self.graph.apply
        total = graph.sum(self._per_length(self.derivative(part, k), k) for k, part in enumerate(flux))
        return f("add", total, f("div", f("mul", graph.const(self.axes[0].power), flux[0]), graph.input(0)))
