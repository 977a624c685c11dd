"""A problem's expressions with a candidate put in for the unknown field."""

import copy
from collections.abc import Sequence

import numpy as np

from asys_mcp.domain import Unbounded
from asys_mcp.domain.operators.operands import Operands, operands_for
from asys_mcp.domain.operators.volume import Volume, VolumeOperands, volume_for
from asys_mcp.domain.points import Points, mesh
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array, Formula, Graph
from asys_mcp.expression.derivatives import Derivatives
from asys_mcp.expression.engines.computing import compute
from asys_mcp.expression.overflow import without_overflow
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Problem, Symbol, Unknown

_NODES = 512


class Bound:
    """A formula bound to a problem. Unknown constants join its parameters, under their own names.

    `graph` holds the formula, its derivatives and whatever has been lowered. Its inputs are the coordinates,
    followed by one for each of `nonlocals`. A caller that adds inputs numbers them from `n_inputs`, and gives
    their rows itself.
    """

    def __init__(self, problem: Problem, formula: Formula) -> None:
        self._bind(problem, formula)
        self.graph = Graph()
        self._far = problem.domain.far_columns
        if self._far:
            fields = without_overflow(self.graph, formula.graph, formula.outputs, self._far)
        else:
            copies = self.graph.copy(formula.graph, formula.outputs)
            fields = [copies[node] for node in formula.outputs]
        self._fields = fields
        self._derivatives: dict[int, Derivatives] = {}

    def _bind(self, problem: Problem, formula: Formula) -> None:
        self.problem, self.formula = problem, formula.with_scalars(problem.unknowns)
        self.nonlocals = [symbol for symbol in problem.symbols if isinstance(symbol, Nonlocal)]
        self._rule: Line | Volume | None = None

    @property
    def n_inputs(self) -> int:
        return self.formula.n_inputs + len(self.nonlocals)

    def at(self, theta: Array) -> "Bound":
        """With other values of the parameters. The two share their graph."""
        return self.sharing(self.problem, self.formula.with_values(theta))

    def sharing(self, problem: Problem, formula: Formula) -> "Bound":
        """For a formula with our nodes, in a problem with the same kinds of axes.

        What either has differentiated or compiled serves the other too.
        """
        moved = copy.copy(self)
        moved._bind(problem, formula)
        return moved

    def unknowns(self) -> dict[str, float]:
        """The present value of each unknown constant."""
        return {name: float(self.formula.values[self.offset(name)]) for name in self.problem.unknowns}

    def offset(self, name: str) -> int:
        """An unknown constant's place among the parameters."""
        return next(parameter.offset for parameter in self.formula.parameters if parameter.name == name)

    def jet(self, component: int, orders: Sequence[int] = ()) -> int:
        """The node of a component's derivative, with an order for each coordinate; none gives the value."""
        graph, node = self.graph, self._fields[component]
        for axis, order in enumerate(orders):
            if order:
                if axis not in self._derivatives:
                    self._derivatives[axis] = Derivatives(graph, {graph.input(axis): graph.one})
                (node,) = self._derivatives[axis].of([node], order)
        return node

    def lower(self, nodes: Sequence[int]) -> list[int]:
        """Turn nodes of the problem's graph into nodes of ours."""
        return self.adopt(self.problem.graph, self.problem.symbols, nodes)

    def adopt(self, graph: Graph, symbols: Sequence[Symbol], nodes: Sequence[int]) -> list[int]:
        """The same for any graph whose inputs stand for `symbols`."""
        if self._far:
            source, graph = graph, Graph()
            nodes = without_overflow(graph, source, nodes, self._far)

        def stand_in(node: int) -> int | None:
            op, _, index = graph.nodes[node]
            return self._node_of(symbols[int(index)]) if op == "input" else None

        copies = self.graph.copy(graph, nodes, stand_in)
        return [copies[node] for node in nodes]

    def _node_of(self, symbol: Symbol) -> int:
        match symbol:
            case Coordinate():
                return self.graph.input(symbol.index)
            case Jet():
                return self.jet(symbol.component, symbol.orders)
            case Nonlocal():
                return self.graph.input(self.formula.n_inputs + self.nonlocals.index(symbol))
            case Unknown():
                return self.graph.param(self.offset(symbol.name))

    def values(self, nodes: Sequence[int], points: Points) -> Array:
        """Nodes of the problem's graph, evaluated at the points: `[len(nodes), N]`."""
        return self.evaluate(self.lower(nodes), points)

    def evaluate(self, nodes: Sequence[int], points: Points) -> Array:
        """The same for nodes of our own graph, as `jet` and `lower` return them."""
        needed = self.nonlocals_in(nodes)
        if not needed:
            return self.compute(nodes, points.coordinates)
        terms = self.operands(points)
        operands = self.values([symbol.operand for symbol in needed], terms.sources)
        return self.compute(nodes, self.inputs(terms, needed, operands))

    def operands(self, points: Points) -> Operands | VolumeOperands:
        """Where the nonlocal terms at these points take their operands."""
        return operands_for(self.problem.domain, points, self.rule())

    def rule(self) -> Line | Volume:
        """The nodes in space on which they take them. They are chosen once, to resolve the operands."""
        domain = self.problem.domain
        if self._rule is None:
            axis, times = domain.space[0], domain.slice_times([0.01, 0.3, 0.6, 1])
            nodes = self.lower([symbol.operand for symbol in self.nonlocals])

            def values_on(*lines: Line) -> Array:
                values = self.compute(nodes, mesh(domain, [line.nodes for line in lines], times))
                return values.reshape(len(nodes), len(times), -1)

            if domain.dimension > 1:
                self._rule = volume_for(domain, lambda lines: values_on(*lines))
            elif isinstance(axis, Unbounded):
                self._rule = axis.source_line(values_on, 1e-10)[0]
            else:
                self._rule = axis.line(_NODES)
        return self._rule

    def field(self, coordinates: Array) -> Array:
        """The formula's components. Unlike `formula`, this does not overflow far out on an unbounded axis."""
        return self.compute([self.jet(k) for k in range(len(self.problem.components))], coordinates)

    def compute(self, nodes: Sequence[int], inputs: Array) -> Array:
        """Our nodes at the rows that `inputs` gives."""
        return compute(self.graph, nodes, inputs, self.formula.values)

    def nonlocals_in(self, nodes: Sequence[int]) -> list[Nonlocal]:
        if not self.nonlocals:
            return []
        read = self.graph.leaves(nodes, "input")
        return [symbol for i, symbol in enumerate(self.nonlocals, self.formula.n_inputs) if i in read]

    def inputs(self, terms: Operands | VolumeOperands, needed: Sequence[Nonlocal], operands: Array) -> Array:
        """The rows that our graph reads, given the operand's values for each nonlocal symbol it needs."""
        rows = np.zeros((len(self.nonlocals), terms.coordinates.shape[1]))
        for symbol, operand in zip(needed, operands, strict=True):
            rows[self.nonlocals.index(symbol)] = terms.apply(symbol.operators, operand)
        return np.concatenate([terms.coordinates, rows])
