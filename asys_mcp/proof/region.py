"""A domain as boxes of doubles, whose true ends are known only as balls."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from flint import arb

from asys_mcp.domain import Axis
from asys_mcp.domain.boundary import Face
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.balls import Box, Side, above, below, side_of, with_side
from asys_mcp.problem import Problem
from asys_mcp.problem.family import scattered

Ends = tuple[arb | None, arb | None]
"""None is infinite."""
Cuts = Sequence[Iterable[float]]
_FAR = 1e200
"""A limit at infinity is bounded by the values beyond this."""


class Region:
    def __init__(self, problem: Problem, ends: Sequence[Ends]) -> None:
        self.problem, self.domain, self.ends = problem, problem.domain, list(ends)
        if self.domain.is_polar and self.domain.axes[1].is_full_turn and (first := ends[1][0]) is not None:
            self.ends[1] = first, first + 2 * arb.pi()
        self.whole: Box = tuple(
            (-math.inf if first is None else below(first), math.inf if last is None else above(last))
            for first, last in self.ends
        )
        """The stated domain, rounded outwards."""
        self._inner = [
            (-math.inf if first is None else above(first), math.inf if last is None else below(last))
            for first, last in self.ends
        ]
        self.part = self.whole
        """Of a folded problem, the half on which its conditions are stated. Otherwise the whole."""
        if problem.is_folded:
            self.ends[0] = arb(0), self.ends[0][1]
            self.part = with_side(self.whole, 0, (0.0, self.whole[0][1]))

    @cached_property
    def start(self) -> Face:
        """Where the initial data hold."""
        (column,) = self.domain.columns("time")
        return Face(column, self.domain.start, 1 if self.domain.evolving.backward else -1)

    def on(self, faces: Iterable[Face], box: Box | None = None) -> Box:
        """A box of `part` that is thin about these faces. The side at an infinite end lies very far out."""
        box = box or self.part
        for face in faces:
            end = self.ends[face.column][face.normal > 0] if face.normal else arb(face.at)
            far = (_FAR, math.inf) if face.normal > 0 else (-math.inf, -_FAR)
            box = with_side(box, face.column, far if end is None else side_of(end))
        return box

    def boxes(self, box: Box, cuts: Cuts) -> list[Box]:
        """A box, cut at these places and where its far parts begin."""
        return list(itertools.product(*map(_cut, self.domain.axes, box, cuts)))

    @cached_property
    def samples(self) -> Array:
        return scattered(self.problem, 512, 0)

    def point_at(self, box: Box, axis: int, place: float, sample: int = 0) -> Box:
        """One in the box that has this place along an axis, and is typical along the others."""
        point = self.samples[:, sample].clip(*np.array(box).T).tolist()
        return with_side(tuple(zip(point, point, strict=True)), axis, (place, place))

    def points_on_faces(self, box: Box, places: Cuts) -> list[Box]:
        return [
            self.point_at(box, axis, place)
            for axis, ((start, stop), own) in enumerate(zip(box, places, strict=True))
            for place in own
            if math.isfinite(place) and start <= place <= stop
        ]

    def points_in(self, small: Box, whole: Box) -> Iterator[Box]:
        """The centre and the corners of a part of a box, moved into the true domain.

        A face stays a thin side.
        """
        rows = []
        for (start, stop), side, (first, last) in zip(small, whole, self._inner, strict=True):
            if _is_at_infinity(side):
                return
            if side[1] - side[0] <= 1e-13 * min(*map(abs, side), _FAR):
                rows.append([side] * 3)
            else:
                start, stop = (min(max(end, first, -_FAR), last, _FAR) for end in (start, stop))
                rows.append([(start + share * (stop - start),) * 2 for share in (0.5, 1e-6, 1 - 1e-6)])
        yield tuple(row[0] for row in rows)
        yield from dict.fromkeys(itertools.product(*(row[1:] for row in rows)))

    def where(self, box: Box, axes: Iterable[int]) -> str:
        """A small box as a reader would name it: "near x = 0.5, t = 0"."""
        parts = []
        for column in axes:
            (start, stop), axis = box[column], self.domain.axes[column]
            if math.isinf(stop - start):
                parts.append(f"{axis.name} = {'-' * (start < 0)}inf")
            elif stop - start < 0.2 * axis.length:
                is_zero = min(abs(start), abs(stop)) < 1e-20 * axis.length
                parts.append(f"{axis.name} = {0 if is_zero else (start + stop) / 2:.6g}")
        return f"near {', '.join(parts)}" if parts else "in the domain"


def _is_at_infinity(side: Side) -> bool:
    return side[0] >= _FAR or side[1] <= -_FAR


def _cut(axis: Axis, side: Side, places: Iterable[float]) -> list[Side]:
    edges = {place for place in (*side, *places) if side[0] <= place <= side[1]}
    finite = [edge for edge in edges if math.isfinite(edge)]
    for sign, end, core in zip((-1, 1), side, axis.even(2).tolist(), strict=True):
        if math.isinf(end) and not _is_at_infinity(side):
            edges.add(sign * max(1.0, sign * core, *(sign * edge + abs(edge) + 1 for edge in finite)))
    return list(itertools.pairwise(sorted(edges))) or [side]
