"""A problem and a formula in one graph of exact numbers, with the region on which they are to be bounded."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from flint import arb

from asys_mcp.domain.boundary import Face
from asys_mcp.expression import FUNCTIONS, STEPWISE, Array, Formula, Graph
from asys_mcp.expression.enclosure.balls import Box, Side, above, below, side_of, with_side
from asys_mcp.expression.enclosure.expansion import Expander
from asys_mcp.expression.enclosure.graph import BallGraph
from asys_mcp.expression.enclosure.singular import over_one_denominator, special_places
from asys_mcp.expression.enclosure.values import ball_of
from asys_mcp.expression.unrounded import is_exact
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import scattered, shown_members
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Unknown
from asys_mcp.problem.unrounded import unrounded
from asys_mcp.proof.records import Unproved

_MOST_COORDINATES = 3
_MOST_OPERATIONS = 100_000
_FAR = 1e200
"""A limit at infinity is bounded by the values beyond this."""


class Setting:
    """`problem` is the unrounded one. The nodes of its graph come into ours by `lowered`."""

    def __init__(self, stated: Problem, formula: Formula) -> None:
        _check_size(stated, formula)
        self.stated, self.formula, self.domain = stated, formula, stated.domain
        self.read = unrounded(stated)
        self.problem, self.unknowns = self.read.problem, Bound(stated, formula).unknowns()
        self.graph = graph = BallGraph(len(self.domain.axes))
        self.coordinates = [graph.input(column) for column in range(graph.count)]
        self.fields = graph.fields_of(formula, self.coordinates)
        self.has_rounded_jumps = False
        self.ends = [tuple(map(self._end, pair)) for pair in self.read.ends]
        """For each column, a ball about each end, or None for an infinite one."""
        if self.domain.is_polar and self.domain.axes[1].periodic and (first := self.ends[1][0]) is not None:
            self.ends[1] = first, first + 2 * arb.pi()
        self.whole: Box = tuple(
            (-math.inf if first is None else below(first), math.inf if last is None else above(last))
            for first, last in self.ends
        )
        """The stated domain, rounded outwards."""
        self.region = self.whole
        """Of a folded problem, the half on which its conditions are stated. Otherwise the whole."""
        if stated.is_folded:
            self.ends[0] = arb(0), self.ends[0][1]
            self.region = with_side(self.whole, 0, (0.0, self.whole[0][1]))

    def _end(self, node: int | None) -> arb | None:
        if node is None:
            return None
        (own,) = self.lowered([node])
        if self.graph.axes[own]:
            raise Unproved(_MOVING)
        return ball_of(Expander(self.graph, [own], 0, ()).expansion(()).plain(own))

    @cached_property
    def readings(self) -> list[list[int]]:
        """The fields and, for a folded problem, their other half mirrored onto the region."""
        if not self.stated.is_folded:
            return [self.fields]
        f = self.graph.apply
        mirrored = self.graph.fields_of(self.formula, [f("neg", self.coordinates[0]), *self.coordinates[1:]])
        pairs = zip(mirrored, self.problem.parity, strict=True)
        return [self.fields, [node if parity > 0 else f("neg", node) for node, parity in pairs]]

    def jets_of(self, fields: Sequence[int]) -> Callable[[Jet], int]:
        return lambda jet: self.graph.derivative(fields[jet.component], jet.orders)

    def lowered(self, nodes: Sequence[int], jets: Callable[[Jet], int] | None = None) -> list[int]:
        """With the formula for the fields, unless `jets` says what stands for their derivatives.

        The numbers in a step's argument are rounded as everywhere else, so that the formula's steps can lie
        at the very same places.
        """
        graph, source, jets = self.graph, self.problem.graph, jets or self.jets_of(self.fields)

        def symbol(node: int) -> int | None:
            op, _, index = source.nodes[node]
            match self.problem.symbols[int(index)] if op == "input" else None:
                case Coordinate(column):
                    return graph.input(column)
                case Jet() as jet:
                    return jets(jet)
                case Unknown(name) if name in self.unknowns:
                    return graph.double(self.unknowns[name])
                case Unknown(name):
                    return graph.input(self.domain.names.index(name))
                case Nonlocal(operators):
                    name = operators[0].split()[0]
                    raise Unproved(f"`{name}` is nonlocal, and only local expressions can be bounded.")
            return None

        def rounded(node: int) -> int | None:
            if (value := source.value(node)) is None:
                return symbol(node)
            self.has_rounded_jumps |= source.nodes[node].op != "const" or not is_exact(value)
            return graph.double(value)

        def stand_in(node: int) -> int | None:
            if source.nodes[node].op in STEPWISE:
                return graph.adopted(source, [node], rounded)[0]
            return symbol(node)

        return graph.adopted(source, nodes, stand_in)

    def jets_in(self, nodes: Iterable[int]) -> list[Jet]:
        """Of nodes of the problem's graph."""
        symbols = (self.problem.symbols[index] for index in sorted(self.problem.graph.leaves(nodes, "input")))
        return [symbol for symbol in symbols if isinstance(symbol, Jet)]

    def refuse_steps_in_fields(self, node: int, what: str) -> None:
        """For a node of the problem's graph that a theorem needs to be continuous in the solution."""
        if self.jets_in(step_arguments(self.problem.graph, [node])):
            raise Unproved(f"{what} may jump as a function of the solution, and must be continuous in it.")

    def side_at(self, face: Face) -> Side:
        """A thin side that holds a face. That of an infinite end lies very far out."""
        if math.isinf(face.at):
            return (_FAR, math.inf) if face.at > 0 else (-math.inf, -_FAR)
        end = self.ends[face.column][face.normal > 0] if face.normal else None
        return side_of(self.graph.ball(self.graph.const(face.at)) if end is None else end)

    @cached_property
    def start(self) -> Face:
        """Where the initial data hold."""
        (column,) = self.domain.columns("time")
        return Face(column, self.domain.start, 1 if self.domain.evolving.backward else -1)

    def places(self, roots: Sequence[int]) -> list[set[float]]:
        """The ends, and the places between them at which something in the roots vanishes exactly."""
        found = special_places(self.graph, roots)
        return [
            {*whole, *half, *(place for place in own if whole[0] < place < whole[1])}
            for own, whole, half in zip(found, self.whole, self.region, strict=True)
        ]

    def boxes(self, region: Box, cuts: Sequence[Iterable[float]]) -> list[Box]:
        """A region, cut at these places and where its far part begins."""
        rows = []
        for axis, (start, stop), own in zip(self.domain.axes, region, cuts, strict=True):
            edges = sorted({place for place in (start, stop, *own) if start <= place <= stop})
            finite = [edge for edge in edges if math.isfinite(edge)]
            if math.isinf(start) and stop > -_FAR:
                edges.insert(
                    1,
                    min(
                        axis.linear(0.0),
                        -1.0,
                        *(2 * edge - 1 for edge in finite),
                        *(edge - 1 for edge in finite),
                    ),
                )
            if math.isinf(stop) and start < _FAR:
                edges.insert(
                    -1,
                    max(
                        axis.linear(1.0),
                        1.0,
                        *(2 * edge + 1 for edge in finite),
                        *(edge + 1 for edge in finite),
                    ),
                )
            rows.append(list(itertools.pairwise(edges)) or [(start, stop)])
        return list(itertools.product(*rows))

    @cached_property
    def samples(self) -> Array:
        return scattered(self.stated, 512, 0)

    def point_at(self, region: Box, axis: int, place: float) -> Box:
        """One in the region that has this place along an axis, and is typical along the others."""
        point = self.samples[:, 0].clip(*np.array(region).T).tolist()
        return with_side(tuple(zip(point, point, strict=True)), axis, (place, place))

    def points_on_faces(self, region: Box, places: Sequence[Iterable[float]]) -> list[Box]:
        return [
            self.point_at(region, axis, place)
            for axis, ((start, stop), own) in enumerate(zip(region, places, strict=True))
            for place in own
            if math.isfinite(place) and start <= place <= stop
        ]

    def typical_size(self, nodes: Sequence[int], region: Box | None = None) -> float:
        """The largest at some points, in plain doubles."""
        first, last = np.array(region or self.whole).T[:, :, None]
        values = np.abs(self.graph.sampled(nodes, self.samples.clip(first, last)))
        return float(values[np.isfinite(values)].max(initial=0.0))

    def without_poles(self, root: int) -> int:
        """The same function, written so that poles at 0 which cancel between its terms are removable."""
        for axis, own in enumerate(special_places(self.graph, [root])):
            if 0.0 in own and self.domain.axes[axis].contains(0.0):
                expander = Expander(self.graph, [root], 4, self.places([root]))
                at_zero = expander.expansion(self.point_at(self.whole, axis, 0.0))
                if at_zero.is_stuck(root):
                    rewritten = over_one_denominator(self.graph, root, axis, at_zero.is_stuck)
                    root = root if at_zero.is_stuck(rewritten) else rewritten
        return root

    def where(self, box: Box, axes: Iterable[int] | None = None) -> str:
        """A small box as a reader would name it: "near x = 0.5, t = 0"."""
        parts = []
        for axis in range(len(box)) if axes is None else axes:
            (start, stop), name = box[axis], self.domain.names[axis]
            if math.isinf(stop - start):
                parts.append(f"{name} = {'-' * (start < 0)}inf")
            elif stop - start < 0.2 * self.domain.axes[axis].length:
                is_zero = min(abs(start), abs(stop)) < 1e-20 * self.domain.axes[axis].length
                parts.append(f"{name} = {0 if is_zero else (start + stop) / 2:.6g}")
        return f"near {', '.join(parts)}" if parts else "in the domain"


def step_arguments(graph: Graph, roots: Iterable[int]) -> list[int]:
    """The nodes that decide where the roots may jump."""
    nodes = (graph.nodes[each] for each in graph.reachable(roots))
    return [
        arg
        for op, args, _ in nodes
        if op in FUNCTIONS and FUNCTIONS[op].jumps == "value"
        for arg in (args[:1] if op == "where" else args)
    ]


_MOVING = "The domain, or the place of a condition, moves with a parameter. Certify a member of the family."


def _check_size(problem: Problem, formula: Formula) -> None:
    if (count := len(problem.coordinates)) > _MOST_COORDINATES:
        raise Unproved(f"The problem has {count} coordinates, and proofs cover up to {_MOST_COORDINATES}.")
    graph = formula.graph
    layers = [
        graph.matrices[int(data)].size
        for op, _, data in map(graph.nodes.__getitem__, graph.reachable(formula.outputs))
        if op == "dense"
    ]
    if 2 * sum(layers) > _MOST_OPERATIONS:
        raise Unproved(
            f"The formula's networks take more than {_MOST_OPERATIONS:,} operations. Use smaller ones."
        )
    places = {tuple((c.at, c.pins) for c in each.problem.conditions) for each in shown_members(problem)}
    if len(places) > 1:
        raise Unproved(_MOVING)
