"""Adaptive subdivision: always cut the box whose bound is worst."""

import heapq
import itertools
import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from asys_mcp.expression.enclosure.balls import Box, Side, with_side

_THINNEST = 1e-120
"""Of a side that ends at 0, as a share of its first width. Elsewhere the spacing of doubles ends the cuts."""
_FARTHEST = 1e250


class Verdict(NamedTuple):
    """On one box, about the quantity that is to be bounded."""

    most: float
    seen: float = -math.inf
    """Its largest sampled value. That only guides the search, since a box may overhang the domain."""
    axes: Sequence[int] = ()
    """Those along which a cut would help. The widest is cut."""
    trouble: str = ""
    """Why `most` is infinite."""
    noise: float = 0.0
    """How uncertain the quantity is even at one point."""


class Outcome(NamedTuple):
    most: float
    """A bound on all boxes, whenever the search ended."""
    seen: float
    witness: Box
    """Where that was seen."""
    worst: Box
    """Where the bound is worst."""
    trouble: str
    timed_out: bool


@dataclass(frozen=True)
class Allowance:
    """The time for a search, and who hears of its progress."""

    deadline: float
    report: Callable[[int, float, float], None]

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()


def subdivide(
    boxes: Iterable[Box],
    judge: Callable[[Box], Verdict],
    is_enough: Callable[[Verdict, float], bool],
    allowance: Allowance,
) -> Outcome:
    """`is_enough` receives the worst box's verdict and the most that was seen anywhere.

    Boxes with no bound come first, the smallest of them first, so that a true singularity is met soon.
    """
    fresh, serial = [(0, box) for box in boxes], itertools.count()
    widths = [_extent([box[axis] for _, box in fresh]) for axis in range(len(fresh[0][1]))]
    heap: list[tuple[float, int, int, Box, Verdict]] = []
    seen, witness, count = -math.inf, fresh[0][1], 0
    worst, box = Verdict(math.inf), witness
    while True:
        for depth, part in fresh:
            try:
                if not depth and count and allowance.left < 0:
                    raise TimeoutError
                verdict, count = judge(part), count + 1
            except TimeoutError:
                return Outcome(worst.most, seen, witness, box, worst.trouble, True)
            if verdict.seen > seen:
                seen, witness = verdict.seen, part
            heapq.heappush(heap, (-verdict.most, -depth, next(serial), part, verdict))
            if not depth:
                allowance.report(count, math.inf, seen)
        _, depth, _, box, worst = heapq.heappop(heap)
        allowance.report(count, worst.most, seen)
        if is_enough(worst, seen):
            return Outcome(worst.most, seen, witness, box, worst.trouble, False)
        cuts = [(_share(box[k], widths[k]), k, at) for k in worst.axes if (at := _cut(box[k], widths[k]))]
        if not cuts or allowance.left < 0:
            return Outcome(worst.most, seen, witness, box, worst.trouble, bool(cuts))
        _, axis, halves = max(cuts)
        fresh = [(1 - depth, with_side(box, axis, half)) for half in halves]


def _extent(sides: list[Side]) -> float:
    ends = [end for side in sides for end in side if math.isfinite(end)]
    return max(ends) - min(ends) or 1.0


def _share(side: Side, width: float) -> float:
    start, stop = side
    return (stop - start) / max(width, min(abs(start), abs(stop)))


def _cut(side: Side, width: float) -> tuple[Side, Side] | None:
    """In the middle or, far out, in the middle of the logarithms. An infinite side gives up a finite part."""
    start, stop = side
    if math.isinf(stop - start):
        near = min(abs(start), abs(stop))
        at = math.copysign(max(2 * near, min(near, _FARTHEST) ** 1.2), start + stop)
        return ((start, at), (at, stop)) if near < _FARTHEST else None
    at = start / 2 + stop / 2
    if (start > 0 and stop > 8 * max(start, width)) or (stop < 0 and start < 8 * min(stop, -width)):
        at = math.copysign(math.sqrt(abs(start)) * math.sqrt(abs(stop)), at)
    return ((start, at), (at, stop)) if start < at < stop and stop - start > _THINNEST * width else None
