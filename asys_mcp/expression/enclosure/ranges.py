"""Bounds on nodes over a region, by Taylor forms on finite boxes and by asymptotics on infinite ones."""

import math
from collections.abc import Sequence

from flint import arb

from asys_mcp.expression.enclosure.balls import Box, is_finite, with_side
from asys_mcp.expression.enclosure.expansion import Expander
from asys_mcp.expression.enclosure.far import far_ranges
from asys_mcp.expression.enclosure.forms import Form
from asys_mcp.expression.enclosure.graph import BallGraph, switches_in
from asys_mcp.expression.enclosure.measures import Measure, range_of
from asys_mcp.expression.enclosure.piece import Places
from asys_mcp.expression.enclosure.subdivision import Verdict
from asys_mcp.expression.enclosure.values import Plain, Pole, Stuck

FAR_TROUBLE = "no bound was found towards infinity"


class Judge:
    """Bounds a measure of some nodes on a box."""

    def __init__(
        self, graph: BallGraph, nodes: Sequence[int], measure: Measure, order: int, places: Places
    ) -> None:
        self.graph, self.nodes, self.measure, self.places = graph, nodes, measure, places
        self.axes = graph.axes_of(nodes)
        self.expander = Expander(graph, nodes, order, places)

    def __call__(self, box: Box) -> Verdict:
        if not is_finite([box[axis] for axis in self.axes]):
            return self._far(box)
        try:
            pieces = list(self.expander.pieces(box).values())
            verdicts = [self._verdict(list(map(piece.plain, self.nodes))) for piece in pieces]
        except Stuck as trouble:
            return stuck(trouble, self.axes)
        if len(verdicts) == 1:
            return verdicts[0]
        # A piece's values need not be the function's. If its bound is tight, only the switches can lower it.
        worst = max(verdicts, key=lambda each: each.most)
        if worst.most - worst.seen <= 0.05 * abs(worst.most) < math.inf:
            worst = worst._replace(axes=pieces[0].switching_axes() or self.axes)
        return worst._replace(seen=-math.inf)

    def is_plane_wave(self) -> bool:
        """Whether the nodes depend on several coordinates only through one affine phase, such as x - ct."""
        graph = self.graph
        mixed = [node for node in graph.reachable(self.nodes) if len(graph.axes[node]) > 1]
        firsts = [node for node in mixed if all(len(graph.axes[arg]) < 2 for arg in graph.nodes[node].args)]
        if len(firsts) != 1 or graph.nodes[phase := firsts[0]].op == "input":
            return False
        if switches_in(graph, [phase]):  # Its steps would not show in its slopes.
            return False

        def is_all(roots: Sequence[int], part: int) -> bool:
            return not graph.axes_of(graph.substituted(roots, {part: graph.number(arb(0, 1))}))

        units = ([k == axis for k in range(graph.count)] for axis in graph.axes[phase])
        slopes = [graph.written_out(graph.derivative(phase, unit)) for unit in units]
        constants = self.expander.expansion(((0.0, 0.0),) * graph.count)
        try:
            if graph.axes_of(slopes) or any(_ball(constants.plain(each)).contains(0) for each in slopes):
                return False
        except (Stuck, TimeoutError):
            return False
        written = list(map(graph.written_out, self.nodes))
        return is_all(self.nodes, phase) and is_all(written, graph.written_out(phase))

    def pole_at(self, point: Box) -> str:
        """What is wrong there, if subdivision would be in vain."""
        try:
            self.expander.pieces(point)
        except (Stuck, TimeoutError) as trouble:
            return str(trouble) if isinstance(trouble, Pole) else ""
        return ""

    def attained(self, point: Box) -> float:
        """A lower bound on the measure throughout a box, which should be tiny."""
        try:
            pieces = self.expander.pieces(point).values()
            return min(self.measure([_ball(each.plain(node)) for node in self.nodes]).seen for each in pieces)
        except (Stuck, TimeoutError):
            return -math.inf

    def _verdict(self, values: Sequence[Plain]) -> Verdict:
        found = self.measure(values)
        trouble = "a value may be infinite" * math.isinf(found.most)
        return found._replace(axes=found.axes or self.axes, trouble=trouble)

    def _far(self, box: Box) -> Verdict:
        """A finite side is cut if that would help much. Otherwise the infinite ones move out."""
        most = self._far_bound(box)
        infinite = [axis for axis in self.axes if not is_finite([box[axis]])]
        for axis in (axis for axis in self.axes if axis not in infinite):
            start, stop = box[axis]
            ends = (self._far_bound(with_side(box, axis, (end, end))) for end in (start, stop))
            gain = most - max(ends)
            if gain > 0.25 * abs(most) or gain == math.inf:
                return Verdict(most, axes=[axis], trouble=FAR_TROUBLE * math.isinf(most))
        nearest = min(infinite, key=lambda axis: min(map(abs, box[axis])))
        return Verdict(most, axes=[nearest], trouble=FAR_TROUBLE * math.isinf(most))

    def _far_bound(self, box: Box) -> float:
        return self.measure(far_balls(self.graph, self.nodes, box)).most


def far_balls(graph: BallGraph, nodes: Sequence[int], box: Box) -> list[arb]:
    def leaf(node: int) -> arb:
        op, _, index = graph.nodes[node]
        if op != "input":
            return graph.ball(node)
        return _ball(graph.given[int(index)].over(box, 2))

    return far_ranges(graph, [graph.written_out(node) for node in nodes], box, leaf)


def _ball(value: Plain) -> arb:
    found = range_of(value)
    return arb(found.least).union(arb(found.most))


def stuck(trouble: Stuck, axes: Sequence[int]) -> Verdict:
    """The cut goes where the culprit varies most."""
    if isinstance(trouble, Pole):
        return Verdict(math.inf, trouble=str(trouble))
    axes = trouble.culprit.steep_axes() if isinstance(trouble.culprit, Form) else axes
    return Verdict(math.inf, axes=axes, trouble=str(trouble))
