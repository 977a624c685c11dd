"""A problem and a formula in one graph of exact numbers."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from flint import arb

from asys_mcp.domain.boundary import Face
from asys_mcp.expression import FUNCTIONS, Formula, Graph
from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.expression.enclosure.expansion import Expander
from asys_mcp.expression.enclosure.graph import BallGraph
from asys_mcp.expression.enclosure.singular import is_divided_by, over_one_denominator, special_places
from asys_mcp.expression.enclosure.values import Stuck, ball_of
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import shown_members
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Symbol, Unknown
from asys_mcp.problem.unrounded import unrounded
from asys_mcp.proof.records import Unproved
from asys_mcp.proof.region import Region

Jets = Callable[[Jet], int]
_MOST_COORDINATES = 3
_MOST_OPERATIONS = 100_000
_MOVING = "The domain, or the place of a condition, moves with a parameter. Certify a member of the family."


class Setting:
    """`problem` is the unrounded one. The nodes of its graph come into ours by `lowered`."""

    def __init__(self, stated: Problem, formula: Formula) -> None:
        _check_size(stated, formula)
        self.stated, self.formula, self.domain = stated, formula, stated.domain
        self.read = unrounded(stated)
        self.problem, self.unknowns = self.read.problem, Bound(stated, formula).unknowns()
        self.graph = graph = BallGraph(len(self.domain.axes), self.domain.columns("parameter"))
        self.coordinates = [graph.input(column) for column in range(graph.count)]
        self.fields = graph.fields_of(formula, self.coordinates)
        self.has_rounded_steps = False
        self.region = Region(stated, [(self._end(first), self._end(last)) for first, last in self.read.ends])

    def _end(self, node: int | None) -> arb | None:
        if node is None:
            return None
        (own,) = self.lowered([node])
        if self.graph.axes[own]:
            raise Unproved(_MOVING)
        try:
            return ball_of(Expander(self.graph, [own], 0, ()).expansion(()).plain(own))
        except Stuck:
            raise Unproved("An end of the domain could not be enclosed. Write it more simply.") from None

    def reflected(self, column: int, total: int) -> list[int]:
        """The formula's fields, with a coordinate x replaced by `total` - x."""
        coordinates = list(self.coordinates)
        coordinates[column] = self.graph.apply("sub", total, coordinates[column])
        return self.graph.fields_of(self.formula, coordinates)

    @cached_property
    def readings(self) -> list[list[int]]:
        """The fields and, for a folded problem, their other half mirrored onto the region's part."""
        if not self.stated.is_folded:
            return [self.fields]
        pairs = zip(self.reflected(0, self.graph.zero), self.problem.parity, strict=True)
        return [
            self.fields,
            [node if parity > 0 else self.graph.apply("neg", node) for node, parity in pairs],
        ]

    def jets_of(self, fields: Sequence[int]) -> Jets:
        return lambda jet: self.graph.derivative(fields[jet.component], jet.orders)

    def lowered(self, nodes: Sequence[int], jets: Jets | None = None, on: Iterable[Face] = ()) -> list[int]:
        """With the formula for the fields, unless `jets` says what stands for their derivatives.

        In a step's argument, numbers are rounded as everywhere else, so that the formula's steps can lie at
        the very same places. And `on` a face, a step takes the value that it has there, not its limit.
        """
        graph, source, jets = self.graph, self.read.graph, jets or self.jets_of(self.fields)
        fixed: dict[Symbol, float] = {Coordinate(face.column): face.at for face in on if np.isfinite(face.at)}
        rounded, done = dict[int, int](), dict[int, int]()
        for node in source.reachable(step_arguments(source, nodes)):
            op, args, index = source.nodes[node]
            if (value := source.value(node)) is not None:
                self.has_rounded_steps |= source.exact(node) is None
                rounded[node] = graph.double(value)
            elif op != "input":
                rounded[node] = graph.apply(op, *(rounded[arg] for arg in args))
            elif (symbol := self.problem.symbols[int(index)]) in fixed:
                rounded[node] = graph.double(fixed[symbol])
            else:
                rounded[node] = self._symbol(symbol, jets)
        for node in source.reachable(nodes):
            op, args, data = source.nodes[node]
            if args:
                count = 0 if op == "atan2" else _deciding(op)  # Its arguments make its value too.
                done[node] = graph.apply(
                    op, *(rounded[a] for a in args[:count]), *(done[a] for a in args[count:])
                )
            else:
                done[node] = (
                    graph.const(data)
                    if op == "const"
                    else self._symbol(self.problem.symbols[int(data)], jets)
                )
        return [done[node] for node in nodes]

    def _symbol(self, symbol: Symbol, jets: Jets) -> int:
        match symbol:
            case Coordinate(column):
                return self.coordinates[column]
            case Jet():
                return jets(symbol)
            case Unknown(name) if name in self.unknowns:
                return self.graph.double(self.unknowns[name])
            case Unknown(name):
                return self.coordinates[self.domain.names.index(name)]
            case Nonlocal(operators):
                raise Unproved(
                    f"`{operators[0].split()[0]}` is nonlocal, and only local expressions can be bounded."
                )

    def jets_in(self, nodes: Iterable[int]) -> list[Jet]:
        """Of nodes of the problem's graph."""
        symbols = (self.problem.symbols[index] for index in sorted(self.problem.graph.leaves(nodes, "input")))
        return [symbol for symbol in symbols if isinstance(symbol, Jet)]

    def refuse_steps_in_fields(self, node: int, what: str) -> None:
        """For a node of the problem's graph that a theorem needs to be continuous in the solution."""
        if self.jets_in(step_arguments(self.problem.graph, [node])):
            raise Unproved(f"{what} may jump as a function of the solution, and must be continuous in it.")

    def places(self, roots: Sequence[int]) -> list[set[float]]:
        """The ends, and the places between them at which something in the roots vanishes exactly."""
        found = special_places(self.graph, roots)
        return [
            {*whole, *part, *(place for place in own if whole[0] < place < whole[1])}
            for own, whole, part in zip(found, self.region.whole, self.region.part, strict=True)
        ]

    def typical_size(self, nodes: Sequence[int], box: Box | None = None) -> float:
        """The largest at some points, in plain doubles."""
        first, last = np.array(box or self.region.whole).T[:, :, None]
        values = np.abs(self.graph.sampled(nodes, self.region.samples.clip(first, last)))
        return float(values[np.isfinite(values)].max(initial=0.0))

    def without_poles(self, root: int) -> int:
        """The same function, written so that poles at 0 which cancel between its terms are removable."""
        for axis in self.graph.axes[root]:
            if self.domain.axes[axis].contains(0.0) and is_divided_by(self.graph, root, axis):
                expander = Expander(self.graph, [root], 4, self.places([root]))
                at_zero = expander.expansion(self.region.point_at(self.region.whole, axis, 0.0))
                if at_zero.is_stuck(root):
                    rewritten = over_one_denominator(self.graph, root, axis, at_zero.is_stuck)
                    root = root if at_zero.is_stuck(rewritten) else rewritten
        return root


def _deciding(op: str) -> int:
    """How many of an operation's first arguments decide where it jumps."""
    function = FUNCTIONS.get(op)
    return 0 if function is None or function.jumps != "value" else 1 if op == "where" else function.arity


def step_arguments(graph: Graph, roots: Iterable[int]) -> list[int]:
    nodes = (graph.nodes[each] for each in graph.reachable(roots))
    return [arg for op, args, _ in nodes for arg in args[: _deciding(op)]]


def _check_size(problem: Problem, formula: Formula) -> None:
    if (count := len(problem.coordinates)) > _MOST_COORDINATES:
        raise Unproved(f"The problem has {count} coordinates, and proofs cover up to {_MOST_COORDINATES}.")
    graph = formula.graph
    nodes = (graph.nodes[node] for node in graph.reachable(formula.outputs))
    if sum(2 * graph.matrices[int(data)].size for op, _, data in nodes if op == "dense") > _MOST_OPERATIONS:
        raise Unproved(f"The formula's networks take over {_MOST_OPERATIONS:,} operations. Use smaller ones.")
    if len({tuple((c.at, c.pins) for c in each.problem.conditions) for each in shown_members(problem)}) > 1:
        raise Unproved(_MOVING)
