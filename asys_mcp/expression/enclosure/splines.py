"""Products of B-splines with given coefficients, enclosed exactly as they are defined."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import arb, arb_poly
from numpy.typing import NDArray

from asys_mcp.expression.enclosure.balls import Box, Side
from asys_mcp.expression.enclosure.forms import Form
from asys_mcp.expression.enclosure.packing import frame_of, shift_factor
from asys_mcp.expression.enclosure.values import ZERO, Plain
from asys_mcp.expression.operations import Array

Balls = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Knots:
    """Along one axis: polynomials of some degree, whose derivatives up to `smoothness` are continuous."""

    edges: Array
    degree: int
    smoothness: int
    ends: Sequence[arb | None]
    """The true first and last edge, which doubles may miss. Beyond one that is None, a spline is constant."""
    flat: tuple[bool, bool] = (False, False)
    """Whether the slope is zero at each end."""
    is_periodic: bool = False

    def __post_init__(self) -> None:
        if not (np.diff(self.edges) > 0).all():
            raise ValueError("The edges of a spline's cells must ascend.")

    def tied(self, coefficients: NDArray) -> NDArray:
        """With those at the ends of the first axis set so that the spline is flat or periodic there."""
        tied = coefficients.copy()
        if self.is_periodic:
            knots, p = self._balls, self.degree
            first, last = knots[p + 1] - knots[0], knots[-1] - knots[-p - 2]
            share: Any = last / (first + last) if tied.dtype == object else float(last / (first + last))
            tied[0] = tied[-1] = tied[-2] + (tied[1] - tied[-2]) * share
        for end, inner, is_flat in zip((0, -1), (1, -2), self.flat, strict=True):
            if is_flat:
                tied[end] = tied[inner]
        return tied

    @property
    def repeats(self) -> int:
        return self.degree - self.smoothness

    @property
    def repeated_edges(self) -> Array:
        return np.concatenate([self.edges[:1], np.repeat(self.edges[1:-1], self.repeats), self.edges[-1:]])

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return (len(self.edges) - 2) * self.repeats + self.degree + 1

    @cached_property
    def _balls(self) -> list[arb]:
        first, last = (
            arb(edge) if end is None else end
            for end, edge in zip(self.ends, self.edges[[0, -1]], strict=True)
        )
        inner = map(arb, self.repeated_edges[1:-1].tolist())
        return [*[first] * (self.degree + 1), *inner, *[last] * (self.degree + 1)]

    def constant_beyond(self, side: Side) -> int | None:
        """For a side that lies where splines are constant, the coefficient that they equal."""
        if self.ends[0] is None and side[1] <= self.edges[0]:
            return 0
        return self.size - 1 if self.ends[1] is None and side[0] >= self.edges[-1] else None

    def taylor(self, side: Side) -> tuple[int, Balls]:
        """The first coefficient that matters on a side within one cell, and a matrix.

        That takes this coefficient and the differences of the following ones to the Taylor coefficients at
        the side's centre. With differences, two equal coefficients give a slope of exactly zero at an end.
        """
        p, knots, edges = self.degree, self._balls, self.edges.tolist()
        cell = bisect.bisect_right(edges, side[0], 1, len(edges) - 1) - 1
        is_past_end = self.ends[0] is None and side[0] < edges[0]
        if is_past_end or (side[1] > edges[cell + 1] and (cell + 2 < len(edges) or self.ends[1] is None)):
            raise ValueError(f"The side {side} crosses a knot.")
        first, x = cell * self.repeats, arb_poly([(arb(side[0]) + side[1]) / 2, 1])
        basis = [arb_poly([1])]
        for degree in range(1, p + 1):  # The recurrence of Cox and de Boor.
            raised = [arb_poly([]) for _ in range(degree + 1)]
            for j, lower in enumerate(basis):
                left, right = knots[first + p - degree + 1 + j], knots[first + p + 1 + j]
                share = lower * (1 / (right - left))
                raised[j] += share * (right - x)
                raised[j + 1] += share * (x - left)
            basis = raised
        sums = [arb_poly([1]), *(sum(basis[j + 1 :], basis[j]) for j in range(1, p + 1))]
        return first, np.array([[each[k] for each in sums] for k in range(p + 1)], dtype=object)


_taylor = lru_cache(maxsize=4096)(Knots.taylor)


@lru_cache(maxsize=1024)
def _shift(degree: int, radius: float) -> Balls:
    span = range(degree + 1)
    return np.array([[shift_factor(k, of, radius) for of in span] for k in span], dtype=object)


@dataclass(eq=False)
class Spline:
    """A box must lie within one of its cells."""

    knots: Sequence[Knots]
    coefficients: Array
    _latest: dict[tuple[Box, int], tuple] = field(default_factory=dict)

    @cached_property
    def _balls(self) -> Balls:
        balls = np.asarray(np.frompyfunc(arb, 1, 1)(self.coefficients))
        for axis, knots in enumerate(self.knots):
            balls = knots.tied(balls.swapaxes(0, axis)).swapaxes(0, axis)
        return balls

    def polynomial(self, box: Box, top: int) -> tuple:
        """The axes along which it varies, and its Taylor coefficients at the centre and over the box."""
        if (box, top) not in self._latest:
            fixed = [knots.constant_beyond(side) for knots, side in zip(self.knots, box, strict=True)]
            axes = [axis for axis, index in enumerate(fixed) if index is None]
            found = {axis: _taylor(self.knots[axis], box[axis]) for axis in axes}
            block = self._balls[
                tuple(
                    slice(found[k][0], found[k][0] + knots.degree + 1) if index is None else index
                    for k, (knots, index) in enumerate(zip(self.knots, fixed, strict=True))
                )
            ]
            centre = whole = np.asarray(block, dtype=object)
            frame = frame_of(tuple((axis, box[axis]) for axis in axes), top) if axes else None
            for i, axis in enumerate(axes):
                whole = centre = _along(found[axis][1], np.diff(centre, axis=i, prepend=0), i)
            for i, radius in enumerate(frame.coarse_radii if frame else ()):
                whole = _along(_shift(self.knots[axes[i]].degree, radius), whole, i)
            self._latest = {(box, top): (frame, centre, whole)}
        return self._latest[box, top]


def _along(matrix: Balls, tensor: Balls, axis: int) -> Balls:
    moved = tensor.swapaxes(0, axis)
    return (matrix @ moved.reshape(len(moved), -1)).reshape(moved.shape).swapaxes(0, axis)


@dataclass(frozen=True)
class SplineDerivative:
    """An input of a `BallGraph`."""

    spline: Spline
    orders: tuple[int, ...]

    def over(self, box: Box, top: int) -> Plain:
        frame, *tensors = self.spline.polynomial(box, top)
        axes = frame.axes if frame else []
        if any(order and axis not in axes for axis, order in enumerate(self.orders)):
            return ZERO
        if frame is None:
            return tensors[0].item()
        terms = _derivative_terms(tensors[0].shape, tuple(self.orders[axis] for axis in axes), top)
        packed = ({k: tensor[source] * factor for k, source, factor in terms} for tensor in tensors)
        return Form(frame, top, *(frame.packing.pack(each, top) for each in packed))


@lru_cache(maxsize=256)
def _derivative_terms(shape: tuple[int, ...], orders: tuple[int, ...], top: int) -> list[tuple]:
    """Each Taylor coefficient of a derivative, the polynomial's from which it comes, and the factor."""
    return [
        (powers, source, math.prod(map(math.perm, source, orders)))
        for source in np.ndindex(shape)
        if min(powers := tuple(k - order for k, order in zip(source, orders, strict=True))) >= 0
        and sum(powers) <= top
    ]
