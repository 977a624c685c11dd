"""Bounds on nodes over a region, by Taylor forms on finite boxes and by asymptotics on infinite ones."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal

from flint import arb

from asys_mcp.expression.enclosure.balls import Box, above, below, is_finite, with_side
from asys_mcp.expression.enclosure.expansion import Expander, Places
from asys_mcp.expression.enclosure.far import far_ranges
from asys_mcp.expression.enclosure.forms import Form, Range
from asys_mcp.expression.enclosure.graph import BallGraph
from asys_mcp.expression.enclosure.subdivision import Verdict
from asys_mcp.expression.enclosure.values import Plain, Pole, Stuck

Measure = Literal["length", "largest"]
FAR_TROUBLE = "no bound was found towards infinity"


class Judge:
    """Bounds the Euclidean `length` of some nodes, or the `largest` of them with its sign, on a box."""

    def __init__(
        self, graph: BallGraph, nodes: Sequence[int], measure: Measure, order: int, places: Places
    ) -> None:
        self.graph, self.nodes, self.measure, self.places = graph, nodes, measure, places
        self.axes = graph.axes_of(nodes)
        self._expander = Expander(graph, nodes, order, places)

    def __call__(self, box: Box) -> Verdict:
        if not is_finite([box[axis] for axis in self.axes]):
            return self._far(box)
        try:
            pieces = self._expander.pieces(box).values()
            verdicts = [self._verdict([_range(piece.plain(node)) for node in self.nodes]) for piece in pieces]
        except Stuck as trouble:
            return stuck(trouble, self.axes)
        if len(verdicts) == 1:
            return verdicts[0]
        # A piece's values need not be the function's, and only small boxes keep its overhang small.
        return max(verdicts, key=lambda each: each.most)._replace(reached=-math.inf, axes=self.axes)

    def _verdict(self, ranges: Sequence[Range]) -> Verdict:
        noise = max((2 * float(each.samples[0].rad()) for each in ranges if each.samples), default=0.0)
        if self.measure == "largest":
            worst = max(ranges, key=lambda each: each.most)
            most = worst.most
            reached = max((below(value) for each in ranges for value in each.samples), default=-math.inf)
        else:
            worst = max(ranges, key=_size)
            most = above(sum((arb(_size(each)) ** 2 for each in ranges), arb(0)).sqrt())
            least = [[value.abs_lower() for value in each.samples] for each in ranges]
            is_shared = len(set(map(len, least))) == 1
            points = list(zip(*least, strict=True)) if is_shared else [(v,) for each in least for v in each]
            reached = max((below(sum(v * v for v in point).sqrt()) for point in points), default=0.0)
        axes = self.axes if worst.axis is None else [worst.axis]
        return Verdict(most, reached, axes, "a value may be infinite" * math.isinf(most), noise)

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
        balls = far_balls(self.graph, self.nodes, box)
        return self._verdict([Range(below(ball), above(ball)) for ball in balls]).most


def far_balls(graph: BallGraph, nodes: Sequence[int], box: Box) -> list[arb]:
    def leaf(node: int) -> arb:
        op, _, index = graph.nodes[node]
        if op != "input":
            return graph.ball(node)
        found = _range(graph.given[int(index)].over(box, 2))
        return arb(found.least).union(arb(found.most))

    return far_ranges(graph, [graph.written_out(node) for node in nodes], box, leaf)


def stuck(trouble: Stuck, axes: Iterable[int]) -> Verdict:
    """The cut goes where the culprit varies most."""
    if isinstance(trouble, Pole):
        return Verdict(math.inf, trouble=str(trouble))
    if isinstance(culprit := trouble.culprit, Form):
        steepest = culprit.steepest_axis()
        axes = culprit.frame.axes if steepest is None else [steepest]
    return Verdict(math.inf, axes=axes, trouble=str(trouble))


def _range(value: Plain) -> Range:
    return value.range() if isinstance(value, Form) else Range(below(value), above(value), [value])


def _size(found: Range) -> float:
    return max(-found.least, found.most)
