"""A proof that nodes have no jumps, without which their derivatives would hold deltas.

In a box on which every switch is decided, the nodes are as smooth as their forms. In any other, two pieces
that differ in one switch must agree where its argument vanishes. That is shown by exact algebra, so a jump of
1e-17 is a jump.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from asys_mcp.expression.enclosure.balls import Box, is_finite
from asys_mcp.expression.enclosure.expansion import Expander, Expansion
from asys_mcp.expression.enclosure.graph import SWITCHES, BallGraph, switches_in
from asys_mcp.expression.enclosure.identities import Algebra
from asys_mcp.expression.enclosure.piece import Places, Switch
from asys_mcp.expression.enclosure.ranges import FAR_TROUBLE, far_balls, stuck
from asys_mcp.expression.enclosure.signs import decided
from asys_mcp.expression.enclosure.subdivision import Verdict
from asys_mcp.expression.enclosure.values import Stuck


class Demand(NamedTuple):
    """A node that is differentiated along these axes, so that it may not jump along them."""

    node: int
    axes: frozenset[int]
    name: str


class Continuity:
    """Its verdict on a box is 0 if no demand's node jumps in it or on a face inside the domain."""

    def __init__(self, graph: BallGraph, demands: Sequence[Demand], places: Places, walls: Places) -> None:
        self.graph, self.demands = graph, demands
        roots = [demand.node for demand in demands]
        self.axes = graph.axes_of(roots)
        self.expander = Expander(graph, roots, 2, places, walls)
        self._written = [graph.written_out(root) for root in roots]
        self._switches = switches_in(graph, self._written)
        self._known: dict[object, str] = {}

    def __call__(self, box: Box) -> Verdict:
        if not is_finite([box[axis] for axis in self.axes]):
            return self._far(box)
        try:
            pieces = self.expander.pieces(box)
        except Stuck as trouble:
            return stuck(trouble, self.axes)
        switches = [switch for switch, _ in next(iter(pieces))]
        if self._are_nested(switches):
            return Verdict(math.inf, axes=self.axes, trouble="one switch acts on the argument of another")
        for (choices, piece), k in itertools.product(pieces.items(), range(len(switches))):
            other = pieces[(*choices[:k], (switches[k], -1), *choices[k + 1 :])]
            if other is not piece and (name := self._jumping(switches[k], piece, other)):
                axes = self.graph.axes_of(each.node for each in switches)
                return Verdict(math.inf, axes=axes, trouble=f"{name} may jump")
        return Verdict(0.0)

    def _are_nested(self, switches: Sequence[Switch]) -> bool:
        graph, name = self.graph, self.expander.facts.representative
        for outer in switches:
            for node in switches_in(graph, [outer.node]):
                op, args, _ = graph.nodes[node]
                if op in ("floor", "atan2"):
                    if len(switches) > 1:
                        return True
                elif op != "where" and name(Switch(args[-1]))[0] in switches:
                    return True
        return False

    def _jumping(self, switch: Switch, *pieces: Expansion) -> str:
        """The name of a demand on which the two pieces cannot be shown to agree."""
        graph = self.graph
        decisions = [{node: _decision(piece, node) for node in self._switches} for piece in pieces]
        key = (switch, *(tuple(each.values()) for each in decisions))
        if key not in self._known:
            algebra, argument = Algebra(graph), graph.written_out(switch.node)
            (surface,) = algebra.where_zero([argument], None, lambda node: _decision(pieces[0], node))
            surface = None if surface is None else surface - switch.level
            surface = None if surface is None or surface.is_constant() else surface
            first, second = (algebra.where_zero(self._written, surface, each.get) for each in decisions)
            differing = (
                demand.name
                for demand, a, b in zip(self.demands, first, second, strict=True)
                if demand.axes & graph.axes[switch.node] and (a is None or b is None or a != b)
            )
            self._known[key] = next(differing, "")
        return self._known[key]

    def _far(self, box: Box) -> Verdict:
        """Every switch must be decided there, with an argument that keeps away from where it turns."""
        graph, tests = self.graph, []
        for node in self._switches:
            op, args, _ = graph.nodes[node]
            if op in SWITCHES:
                tests.append(node if op == "floor" else graph.apply("sign", args[-1]))
            elif op == "atan2":
                tests.append(graph.apply("sign", graph.apply("max", graph.apply("abs", args[0]), args[1])))
            else:
                tests.append(graph.apply("sign", args[0]))
        if all(ball.is_exact() and ball.is_finite() for ball in far_balls(graph, tests, box)):
            return Verdict(0.0)
        infinite = [axis for axis in self.axes if not is_finite([box[axis]])]
        return Verdict(
            math.inf, axes=[min(infinite, key=lambda k: min(map(abs, box[k])))], trouble=FAR_TROUBLE
        )


def _decision(piece: Expansion, node: int) -> int | None:
    try:
        return decided(piece, node)
    except Stuck:
        return None
