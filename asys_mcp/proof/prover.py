"""What a proof asks of subdivision: a bound, a sign, a definite matrix, and continuity."""

import math
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from asys_mcp.expression.enclosure import measures
from asys_mcp.expression.enclosure.balls import Box, is_finite, with_side
from asys_mcp.expression.enclosure.continuity import Continuity, Demand
from asys_mcp.expression.enclosure.functions import NoEnclosure
from asys_mcp.expression.enclosure.graph import switches_in
from asys_mcp.expression.enclosure.measures import Measure
from asys_mcp.expression.enclosure.ranges import FAR_TROUBLE, Judge
from asys_mcp.expression.enclosure.subdivision import Allowance, Outcome, Verdict, subdivide
from asys_mcp.proof.records import OutOfTime, Unproved, rounded_down, rounded_up
from asys_mcp.proof.region import Cuts
from asys_mcp.proof.setting import Setting

_CLOSE = 1.1
"""A bound is good enough within this factor of a value that was seen."""
_ORDERS = {1: (8, 1.0, 20), 2: (5.4, 0.55, 11), 3: (3, 0.3, 6)}
"""By the number of coordinates: the least order of a form, what each cancelled digit adds, and the most."""


_GRACE = 2.0
"""Seconds past its time in which a search may finish the box that it has begun."""
FAILURES = (Unproved, NoEnclosure)
"""Their messages say why there is no bound."""


class Violated(Unproved):
    """An inequality is false, or could not be decided, in this box."""

    def __init__(self, why: str, box: Box) -> None:
        super().__init__(why)
        self.box = box


class Largest(NamedTuple):
    """A quantity's largest value lies between `least` and `most`."""

    most: float
    least: float
    witness: Box
    timed_out: bool

    @property
    def recorded(self) -> dict[str, Any]:
        """As the fields of a `Bounded`."""
        least = rounded_down(self.least)
        return {"bound": rounded_up(self.most), "at_least": least, "ran_out_of_time": self.timed_out}


@dataclass(frozen=True)
class Prover:
    setting: Setting
    deadline: float
    say: Callable[[str], None]
    verdicts: dict[Hashable, dict[Box, Verdict]] = field(default_factory=dict)
    """Of searches that ran out of time. One that is begun again goes on from there."""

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
        box: Box,
        *,
        measure: Measure = measures.length,
        digits: float = 0,
        floor: float = 0.0,
        cuts: Cuts = (),
        attained: Sequence[int] = (),
    ) -> Largest:
        """A finite bound, which is refined until it is close, or below `floor`, or time runs out.

        About so many `digits` cancel in the nodes. The lower bound is taken of `attained`, if those are
        given.
        """
        judge = self._judge(nodes, box, measure, digits)
        found = self._bounded(what, judge, box, floor, cuts)
        lower = self._judge(attained or nodes, box, measure, 0)
        least = max(map(lower.attained, self.setting.region.points_in(found.witness, box)), default=0.0)
        return Largest(found.most, least, found.witness, found.timed_out)

    def finite(self, what: str, nodes: Sequence[int], box: Box, cuts: Cuts = ()) -> None:
        self._bounded(what, self._judge(nodes, box, measures.length, 0), box, math.inf, cuts)

    def positive(
        self, claim: str, nodes: Sequence[int], box: Box, digits: float = 0, cuts: Cuts = ()
    ) -> None:
        """Proves that every node stays above a positive number. `claim` says what that means."""
        negated = [self.setting.graph.apply("neg", node) for node in nodes]
        self._negative(claim, self._judge(negated, box, measures.largest, digits), box, cuts)

    def definite(
        self, claim: str, entries: Sequence[int], box: Box, digits: float = 0, cuts: Cuts = ()
    ) -> None:
        """Proves that a symmetric matrix, given row by row, is uniformly positive definite."""
        self._negative(claim, self._judge(entries, box, measures.indefiniteness, digits), box, cuts)

    def continuous(self, demands: Sequence[Demand]) -> None:
        setting, region = self.setting, self.setting.region
        if not (rough := [demand for demand in demands if switches_in(setting.graph, [demand.node])]):
            return
        places = setting.places([demand.node for demand in rough])
        judge = Continuity(setting.graph, rough, places, [set(side) for side in region.whole])
        judge.expander.deadline = self.deadline + _GRACE
        allowance = Allowance(self.deadline, lambda boxes, *_: self.say(f"kinks and jumps: {boxes:,} boxes"))
        found = subdivide(
            region.boxes(region.whole, places), judge, lambda worst, _: not worst.most, allowance
        )
        if found.most and found.timed_out:
            raise OutOfTime("looking for kinks and jumps", self._obstacle(found, judge.axes))
        if found.trouble == FAR_TROUBLE:
            raise Unproved(
                "Kinks and jumps could not be ruled out, since switches go on changing out to infinity."
            )
        if found.most:
            raise Unproved(
                f"A kink or a jump could not be ruled out: {self._obstacle(found, judge.axes)}. The residual "
                "would then hold a delta. A formula's pieces must meet exactly, and not just to round-off: "
                "a joint such as `clamp(x - c, min=0)**2` does."
            )

    def _obstacle(self, found: Outcome, axes: Sequence[int]) -> str:
        return found.trouble and f"{self.setting.region.where(found.worst, axes)}, {found.trouble}"

    def _judge(self, nodes: Sequence[int], box: Box, measure: Measure, digits: float) -> Judge:
        graph = self.setting.graph
        axes = graph.axes_of(nodes)
        least, step, most = _ORDERS[max(1, sum(box[axis][0] < box[axis][1] for axis in axes))]
        order = min(round(least + step * digits), most, _ORDERS[max(1, len(axes))][2])
        order += self.setting.domain.is_polar  # Its terms with poles cancel.
        judge = Judge(graph, nodes, measure, order, self.setting.places(nodes))
        judge.expander.deadline = self.deadline + _GRACE
        return judge

    def _bounded(self, what: str, judge: Judge, box: Box, floor: float, cuts: Cuts) -> Outcome:
        def is_enough(worst: Verdict, seen: float) -> bool:
            return worst.most < math.inf and worst.most <= max(_CLOSE * seen, 4 * worst.noise, floor)

        def report(boxes: int, bound: float, seen: float) -> None:
            between = f", between {max(seen, 0):.2e} and {bound:.2e}" * math.isfinite(bound + floor)
            self.say(f"{what}: {boxes:,} boxes{between}")

        found = self._search(judge, box, cuts, is_enough, report)
        if found.most == math.inf and found.timed_out:
            raise OutOfTime(f"bounding {what}", self._obstacle(found, judge.axes))
        if found.most == math.inf:
            raise Unproved(
                f"{what[0].upper()}{what[1:]} may be unbounded: {self._obstacle(found, judge.axes)}."
            )
        return found

    def _negative(self, claim: str, judge: Judge, box: Box, cuts: Cuts) -> None:
        def is_enough(worst: Verdict, seen: float) -> bool:
            return worst.most < 0 or seen >= 0 or worst.most <= 2 * worst.noise < math.inf

        doing = f"checking that {claim}"
        found = self._search(judge, box, cuts, is_enough, lambda n, *_: self.say(f"{doing}: {n:,} boxes"))
        if found.most < 0:
            return
        if found.timed_out:
            raise OutOfTime(doing)
        place, trouble = (found.worst, found.trouble) if found.seen < 0 else (found.witness, "")
        where = self.setting.region.where(place, judge.axes)
        raise Violated(f"It could not be shown that {claim}, {where}{trouble and ': ' + trouble}.", place)

    def _search(
        self,
        judge: Judge,
        box: Box,
        cuts: Cuts,
        is_enough: Callable[[Verdict, float], bool],
        report: Callable[[int, float, float], None],
    ) -> Outcome:
        region = self.setting.region
        # A pole along a face shows at one point of it, long before subdivision would reach the face.
        for point in region.points_on_faces(box, judge.places):
            if trouble := judge.pole_at(point):
                return Outcome(math.inf, -math.inf, point, point, trouble, False)
        edges = [{*own, *more} for own, more in zip(judge.places, cuts or judge.places, strict=True)]
        parts = [box]
        if judge.is_plane_wave():  # Each of its level sets meets a side.
            parts = _sides(box, judge.axes) or parts
        boxes = [each for part in parts for each in region.boxes(part, edges)]
        key = tuple(judge.nodes), judge.measure, judge.expander.top
        known = self.verdicts.pop(key, {})

        def verdict(part: Box) -> Verdict:
            return known.get(part) or known.setdefault(part, judge(part))

        found = subdivide(boxes, verdict, is_enough, Allowance(self.deadline, report))
        if found.timed_out:
            self.verdicts[key] = known
        return found


def _sides(box: Box, axes: Sequence[int]) -> list[Box]:
    """Those across a bounded axis and, if there is one, all other finite ones."""
    if not any(is_finite([box[axis]]) for axis in axes) or any(box[axis][0] == box[axis][1] for axis in axes):
        return []
    return [with_side(box, axis, (end, end)) for axis in axes for end in box[axis] if math.isfinite(end)]


def digits_lost(small: float, large: float) -> float:
    return max(0.0, math.log10(large / max(small, 1e-16 * large))) if large > 0 else 0.0
