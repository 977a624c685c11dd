"""Taylor forms: a function's Taylor coefficients at the centre of a box, and enclosures of them over it.

For f of class C^n on a box with centre c, Taylor's theorem gives

    f(c + d) = sum over |a| < n of f_a(c) d^a + sum over |a| = n of f_a(p) d^a,    f_a = (D^a f) / a!,

with p in the box. A residual is a cancellation, which the first sum keeps and plain intervals lose. The
second sum is overestimated, but shrinks like the n-th power of the box. Both sets of coefficients come from
arithmetic on power series.
"""

import itertools
import math
import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb, arb_mat, arb_series

from asys_mcp.expression.enclosure.balls import Side, above, below
from asys_mcp.expression.enclosure.packing import Frame, Powers, bernstein, embedding, frame_of, shifts

_ZERO = arb(0)


class Range(NamedTuple):
    least: float
    most: float
    samples: Sequence[arb] = ()
    """Values that the function takes on the box."""
    axis: int | None = None
    """The one along which a cut should narrow the range most."""


class Form:
    """A function of class C^order on a box.

    Without a `centre`, it is known only on a part of the box, on which `whole` still holds.
    """

    __slots__ = ("_is_tight", "_reciprocal", "_tight", "centre", "frame", "order", "whole")

    def __init__(self, frame: Frame, order: int, centre: arb_series | None, whole: arb_series) -> None:
        self.frame, self.order, self.centre, self.whole = frame, order, centre, whole
        self._is_tight = False
        self._tight: Form | None = None
        self._reciprocal: Form | None = None

    @classmethod
    def coordinate(cls, axis: int, side: Side, top: int) -> "Form":
        frame = frame_of(((axis, side),), top)
        (centre,), (radius,) = frame.centres, frame.radii
        series = (arb_series([value, 1], prec=top + 1) for value in (centre, centre + arb(0, radius)))
        return cls(frame, top, *series)

    @property
    def ball(self) -> arb:
        """It holds all values."""
        return self.whole[0]

    def each(self, change: Callable[[arb_series], arb_series]) -> "Form":
        centre = None if self.centre is None else change(self.centre)
        return Form(self.frame, self.order, centre, change(self.whole))

    def moved(self, frame: Frame, order: int, change: Callable[[dict[Powers, arb]], dict]) -> "Form":
        """Another form, whose coefficients `change` makes from ours."""
        form = self.each(
            lambda s: frame.packing.pack(change(self.frame.packing.unpack(s, self.order)), order)
        )
        form.frame, form.order = frame, order
        return form

    def widened(self, frame: Frame) -> "Form":
        """The same function, as one of further coordinates."""
        if frame.sides == self.frame.sides:
            return self
        places = embedding(tuple(self.frame.axes), tuple(frame.axes), frame.top)
        return self.moved(frame, self.order, lambda old: {places[k]: value for k, value in old.items()})

    def joined(self, other: "Form | arb", operation: Callable[..., arb_series]) -> "Form":
        if isinstance(other, arb):
            return self.each(lambda series: operation(series, other))
        a, b = self, other
        if a.frame is not b.frame:
            frame = frame_of(tuple(sorted({*a.frame.sides, *b.frame.sides})), a.frame.top)
            a, b = a.widened(frame), b.widened(frame)
        centre = None if a.centre is None or b.centre is None else operation(a.centre, b.centre)
        return Form(a.frame, min(a.order, b.order), centre, operation(a.whole, b.whole))

    def composed(self, taylor: Callable[[arb, int], list[arb]]) -> "Form | None":
        """f of it, given f's Taylor coefficients over a ball. Fewer of them lower the order."""
        if not (outer := taylor(self.ball, self.order)):
            return None
        order, packing = len(outer) - 1, self.frame.packing
        length = (order + 1) * packing.layer

        def through(series: arb_series, coefficients: list[arb]) -> arb_series:
            rest = arb_series(series, prec=length)
            rest[0] = _ZERO
            if rest.length() > 2 * packing.layer:
                return arb_series(coefficients, prec=length)(rest)
            powers = packing.unpack((1 - rest).inv(), order)  # Of a linear function, each has its own degree.
            return packing.pack({k: value * coefficients[sum(k)] for k, value in powers.items()}, order)

        centre = None
        if self.centre is not None:
            near = taylor(self.centre[0], order)
            centre = through(self.centre, near + outer[len(near) :])
        return Form(self.frame, order, centre, through(self.whole, outer))

    def lowered(self, axis: int, steps: int, factor: Callable[[int], int]) -> "Form":
        """Each coefficient moves `steps` powers down along an axis, times `factor` of its old power."""
        i = self.frame.axes.index(axis)
        return self.moved(
            self.frame,
            self.order - steps,
            lambda old: {
                (*k[:i], k[i] - steps, *k[i + 1 :]): value * factor(k[i])
                for k, value in old.items()
                if k[i] >= steps
            },
        )

    def derivative(self, axis: int) -> "Form":
        return self.lowered(axis, 1, lambda power: power)

    def divided(self, axis: int, place: float, count: int) -> "Form":
        """f / (x - place)^count, for an f that vanishes to that order on the face x = place of the box.

        By Taylor's theorem with an integral remainder, each coefficient of the quotient is a mean of the one
        of f that is `count` powers higher, over the segment to the face.
        """
        quotient = self.lowered(axis, count, lambda _: 1)
        side = dict(self.frame.sides)[axis]
        if self.centre is not None and side != (place, place):
            distance = Form.coordinate(axis, side, self.frame.top).widened(self.frame).centre
            assert distance is not None
            quotient.centre = self.centre / math.prod([distance - arb(place)] * count)
        return quotient

    @property
    def is_nonzero(self) -> bool:
        """Whether some coefficient is. The function is analytic inside, so its zeros then have no volume."""
        series = self.whole if self.centre is None else self.centre
        return not all(each.contains(0) for each in series.coeffs())

    def layer(self, axis: int, power: int, at_centre: bool = False) -> list[arb]:
        """The enclosures of all coefficients that have this power along an axis."""
        i, series = self.frame.axes.index(axis), self.centre if at_centre else None
        coefficients = self.frame.packing.unpack(self.whole if series is None else series, self.order)
        return [value for k, value in coefficients.items() if k[i] == power]

    def _terms(self) -> dict[Powers, arb]:
        """The coefficients in Taylor's theorem."""
        assert self.centre is not None
        unpack = self.frame.packing.unpack
        terms = unpack(self.whole, self.order)
        return terms | unpack(self.centre, self.order - 1) if self.order else terms

    def _shifted(self) -> arb_series:
        """The coefficients over the box, by Taylor's theorem."""
        terms, radii = self._terms(), self.frame.coarse_radii
        moved = shifts(radii, self.frame.top, self.order) * arb_mat(len(terms), 1, list(terms.values()))
        return self.frame.packing.pack(dict(zip(terms, moved.entries(), strict=True)), self.order)

    def narrowed(self, whole: arb_series) -> "Form":
        """Given other enclosures of the coefficients, the one with the narrower of each."""
        pairs = itertools.zip_longest(self.whole.coeffs(), whole.coeffs(), fillvalue=_ZERO)
        best = [a if a.rad() <= b.rad() else b for a, b in pairs]
        length = (self.order + 1) * self.frame.packing.layer
        return Form(self.frame, self.order, self.centre, arb_series(best, prec=length))

    def tight(self) -> "Form":
        """With each coefficient's enclosure narrowed by its own Taylor form."""
        if self.centre is None or not self.order or self._is_tight:
            return self
        if self._tight is None:
            self._tight = self.narrowed(self._shifted())
            self._tight._is_tight = True
        return self._tight

    def squared(self) -> "Form":
        """The square of a wide ball would hold negative numbers, so its ends are squared."""
        found = self.each(lambda series: series * series)
        found.whole[0] = (self.ball.abs_lower() ** 2).union(self.ball.abs_upper() ** 2)
        return found

    def reciprocal(self) -> "Form":
        """Of a form that does not hold 0.

        Division's recurrence overestimates the higher coefficients by orders of magnitude, unless the divisor
        is nearly constant. So 1/f is also taken as Q/(Q f), with Q the Taylor polynomial of 1/f.
        """
        if self._reciprocal is None:
            found = self.each(arb_series.inv)
            if found.centre is not None and self.order > 2:
                near = Form(self.frame, self.order, found.centre, found.centre)
                near.whole = near._shifted()
                product = near.joined(self, operator.mul).tight()
                if product.ball > 0:
                    found = found.narrowed(near.whole / product.whole)
            self._reciprocal = found.tight()
        return self._reciprocal

    def logarithm(self, of_ball: arb) -> "Form":
        """Of a positive form, given that of its ball.

        The derivative by z is a derivation, so it is ∫ f'/f.
        """
        whole = (self.whole.derivative() * self.reciprocal().whole).integral() + of_ball
        return Form(self.frame, self.order, None if self.centre is None else self.centre.log(), whole)

    def _scaled_terms(self) -> dict[Powers, arb]:
        """As coefficients on the box [-1, 1]^d."""
        scales = [[radius**k for k in range(self.order + 1)] for radius in self.frame.radii]
        return {
            k: math.prod((scale[n] for scale, n in zip(scales, k, strict=True)), start=value)
            for k, value in self._terms().items()
        }

    def steep_axes(self) -> list[int]:
        """The steepest, if that is known, and otherwise all."""
        steepest = self._steepest_axis()
        return self.frame.axes if steepest is None else [steepest]

    def _steepest_axis(self, terms: dict[Powers, arb] | None = None) -> int | None:
        if self.centre is None or not self.order:
            return None
        sizes = {k: abs(v).upper() / sum(k) for k, v in (terms or self._scaled_terms()).items() if any(k)}
        weights = [
            sum((size * k[i] for k, size in sizes.items()), _ZERO) for i in range(len(self.frame.axes))
        ]
        if not all(weight.is_finite() for weight in weights):
            return None
        return self.frame.axes[max(range(len(weights)), key=lambda i: weights[i].mid())]

    def range(self) -> Range:
        """A polynomial lies between its least and its largest Bernstein coefficient."""
        plain = Range(below(self.ball), above(self.ball))
        if self.centre is None:
            return plain
        if not self.order:
            return plain._replace(samples=[self.centre[0]])
        terms = self._scaled_terms()
        matrix, corners = bernstein(len(self.frame.axes), self.frame.top, self.order)
        values = (matrix * arb_mat(len(terms), 1, list(terms.values()))).entries()
        return Range(
            max(plain.least, min(map(below, values))),
            min(plain.most, max(map(above, values))),
            [self.centre[0], *(values[i] for i in corners)],
            self._steepest_axis(terms),
        )
