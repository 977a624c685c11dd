"""The three things that a proof asks of subdivision: a bound, a sign, and continuity."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from asys_mcp.expression.enclosure import measures
from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.expression.enclosure.continuity import Continuity, Demand, switches_in
from asys_mcp.expression.enclosure.measures import Measure
from asys_mcp.expression.enclosure.ranges import Judge
from asys_mcp.expression.enclosure.subdivision import Allowance, Outcome, Verdict, subdivide
from asys_mcp.proof.records import OutOfTime, Unproved
from asys_mcp.proof.setting import Setting

_CLOSE = 1.1
"""A bound is good enough within this factor of a value that is reached."""
_ORDERS = {1: (8, 1.0, 20), 2: (4.5, 0.55, 11), 3: (3, 0.3, 6)}
"""By the number of coordinates: the least order of the forms, what each digit that cancels adds, and the
most.
"""
Cuts = Sequence[Iterable[float]]


class Violated(Unproved):
    """An inequality is false, or could not be decided, in this box."""

    def __init__(self, why: str, box: Box) -> None:
        super().__init__(why)
        self.box = box


@dataclass(frozen=True)
class Prover:
    setting: Setting
    deadline: float
    say: Callable[[str], None]

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def share(self, part: float) -> "Prover":
        """With this part of the time that is left."""
        return replace(self, deadline=self.deadline - (1 - part) * max(self.left, 0.0))

    def largest(
        self,
        what: str,
        nodes: Sequence[int],
        region: Box,
        *,
        measure: Measure = measures.length,
        digits: float = 0,
        floor: float = 0.0,
        cuts: Cuts = (),
    ) -> Outcome:
        """A finite bound, which is refined until it is close, or below `floor`, or time runs out.

        About so many `digits` cancel in the nodes.
        """

        def is_enough(worst: Verdict, reached: float) -> bool:
            return worst.most < math.inf and worst.most <= max(_CLOSE * reached, 4 * worst.noise, floor)

        found, axes = self._search(what, nodes, region, measure, digits, cuts, is_enough)
        if found.most == math.inf and found.timed_out:
            raise OutOfTime(f"bounding {what}")
        if found.most == math.inf:
            raise Unproved(
                f"There may be no bound on {what}: {self.setting.where(found.worst, axes)}, {found.trouble}."
            )
        return found

    def finite(self, what: str, nodes: Sequence[int], region: Box, cuts: Cuts = ()) -> None:
        self.largest(what, nodes, region, floor=math.inf, cuts=cuts)

    def positive(
        self, claim: str, nodes: Sequence[int], region: Box, digits: float = 0, cuts: Cuts = ()
    ) -> None:
        """Proves that every node stays above a positive number. `claim` says what that means."""
        negated = [self.setting.graph.apply("neg", node) for node in nodes]
        self._negative(claim, negated, region, measures.largest, digits, cuts)

    def definite(
        self, claim: str, entries: Sequence[int], region: Box, digits: float = 0, cuts: Cuts = ()
    ) -> None:
        """Proves that a symmetric matrix, given row by row, is uniformly positive definite."""
        self._negative(claim, entries, region, measures.indefiniteness, digits, cuts)

    def _negative(
        self, claim: str, nodes: Sequence[int], region: Box, measure: Measure, digits: float, cuts: Cuts
    ) -> None:
        def is_enough(worst: Verdict, reached: float) -> bool:
            return worst.most < 0 or reached >= 0 or worst.most <= 2 * worst.noise < math.inf

        found, axes = self._search(f"checking that {claim}", nodes, region, measure, digits, cuts, is_enough)
        if found.most >= 0 and found.timed_out:
            raise OutOfTime(f"checking that {claim}")
        if found.most >= 0:
            trouble = f": {found.trouble}" if found.trouble and found.reached < 0 else ""
            box = found.worst if found.reached < 0 else found.witness
            raise Violated(
                f"It could not be shown that {claim}, {self.setting.where(box, axes)}{trouble}.", box
            )

    def reached(self, nodes: Sequence[int], box: Box, digits: float) -> float:
        """A value that the largest of the nodes is proved to reach in one box."""
        return self._judge(nodes, box, measures.largest, digits)(box).reached

    def continuous(self, demands: Sequence[Demand]) -> None:
        setting = self.setting
        rough = [demand for demand in demands if switches_in(setting.graph, [demand.node])]
        if not rough:
            return
        places = setting.places([demand.node for demand in rough])
        judge = Continuity(setting.graph, rough, places, [set(side) for side in setting.whole])
        allowance = Allowance(self.deadline, lambda boxes, *_: self.say(f"kinks and jumps: {boxes:,} boxes"))
        found = subdivide(
            setting.boxes(setting.whole, places), judge, lambda worst, _: not worst.most, allowance
        )
        if found.most and found.timed_out:
            raise OutOfTime("looking for kinks and jumps")
        if found.most:
            place = setting.where(found.worst, judge.axes)
            raise Unproved(
                f"A kink or a jump could not be ruled out: {place}, {found.trouble}. "
                "The equation would then hold a delta, which has no bound."
            )

    def _judge(self, nodes: Sequence[int], region: Box, measure: Measure, digits: float) -> Judge:
        graph = self.setting.graph
        axes = graph.axes_of(nodes)
        least, step, most = _ORDERS[max(1, sum(region[axis][0] < region[axis][1] for axis in axes))]
        order = min(round(least + step * digits), most, _ORDERS[max(1, len(axes))][2])
        order += self.setting.domain.is_polar  # Its terms with poles cancel.
        return Judge(graph, nodes, measure, order, self.setting.places(nodes))

    def _search(
        self,
        doing: str,
        nodes: Sequence[int],
        region: Box,
        measure: Measure,
        digits: float,
        cuts: Cuts,
        is_enough: Callable[[Verdict, float], bool],
    ) -> tuple[Outcome, list[int]]:
        setting, judge = self.setting, self._judge(nodes, region, measure, digits)
        edges = [{*own, *more} for own, more in zip(judge.places, cuts or judge.places, strict=True)]

        def report(boxes: int, bound: float, reached: float) -> None:
            is_shown = bound < math.inf and not doing.startswith("checking")
            self.say(
                f"{doing}: {boxes:,} boxes" + f", between {max(reached, 0):.2e} and {bound:.2e}" * is_shown
            )

        # A pole along a face shows at one point of it, long before subdivision would reach the face.
        for point in setting.points_on_faces(region, judge.places):
            if (verdict := judge(point)).trouble and not verdict.axes:
                return Outcome(math.inf, -math.inf, point, point, verdict.trouble, 1, False), judge.axes
        boxes = setting.boxes(region, edges)
        return subdivide(boxes, judge, is_enough, Allowance(self.deadline, report)), judge.axes


def digits_lost(small: float, large: float) -> float:
    return max(0.0, math.log10(large / max(small, 1e-16 * large))) if large > 0 else 0.0
