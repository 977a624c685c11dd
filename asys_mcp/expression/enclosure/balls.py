"""Arb's balls, and their conversion to doubles with outward rounding."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from flint import arb, ctx

PRECISION = 128
"""In bits. The product of two doubles is then exact."""

Side = tuple[float, float]
Box = tuple[Side, ...]
"""A closed range of each coordinate. An end may be infinite, and the two ends may be equal."""


@contextmanager
def ball_arithmetic() -> Iterator[None]:
    """All of this package runs inside it. The settings are the process's, so use it from one thread."""
    before = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = PRECISION, 100_000
    try:
        yield
    finally:
        ctx.prec, ctx.cap = before


def above(ball: arb) -> float:
    """A double that no point of the ball exceeds."""
    if not ball.is_finite():
        return math.inf
    end = ball.upper()
    near = float(end)
    return near if near == math.inf or arb(near) >= end else math.nextafter(near, math.inf)


def below(ball: arb) -> float:
    return 0.0 - above(-ball)


def side_of(ball: arb) -> Side:
    return below(ball), above(ball)


def with_side(box: Box, axis: int, side: Side) -> Box:
    return (*box[:axis], side, *box[axis + 1 :])


def is_finite(box: Iterable[Side]) -> bool:
    return all(math.isfinite(end) for side in box for end in side)
