"""What the rules share: lists of Taylor coefficients, and their ranges between points."""

import math
from collections.abc import Callable
from functools import cache
from itertools import takewhile
from typing import TypeAlias

from flint import arb, arb_series

Rule: TypeAlias = Callable[..., list[arb]]
"""From a count n and the arguments to the first n Taylor coefficients, or fewer."""

ZERO, ONE = arb(0), arb(1)
UNIT = ONE.union(-ONE)
_THIN = arb(2.0**-40)


def is_thin(x: arb) -> bool:
    """Whether plain ball arithmetic on it loses nothing of note."""
    radius = x.rad()
    return radius <= _THIN and radius <= _THIN * x.abs_lower()


def finite_prefix(terms: list[arb]) -> list[arb]:
    return list(takewhile(arb.is_finite, terms))


@cache
def factorials(n: int) -> list[arb]:
    """0! to (n - 1)!, exactly."""
    return [arb(math.factorial(k)) for k in range(n)]


def variable(n: int, x: arb) -> arb_series:
    """x + h, to n terms."""
    return arb_series([x, ONE], prec=n)


def coefficients(series: arb_series) -> list[arb]:
    """All that are known. FLINT leaves out trailing zeros."""
    terms = series.coeffs()
    return terms + [ZERO] * (series.prec - len(terms))


def integral(value: arb, slope: list[arb]) -> list[arb]:
    """The coefficients of a function, from its value and those of its derivative."""
    return [value, *[term / k for k, term in enumerate(slope, 1)]]


def between(at: Callable[[arb], list[arb]], x: arb, even: bool = False) -> list[arb]:
    """The ranges of quantities that are monotone on the ball, or if `even`, on each side of zero.

    They lie between the values at the ends and at zero, so no wide ball enters a formula.
    """
    if is_thin(x):
        return at(x)
    terms = list(map(arb.union, at(x.lower()), at(x.upper())))
    return list(map(arb.union, terms, at(ZERO))) if even and x.contains(ZERO) else terms


def monotone(at: Callable[[arb], arb], x: arb, even: bool = False) -> arb:
    """`between`, for one quantity."""
    if is_thin(x):
        return at(x)
    value = at(x.lower()).union(at(x.upper()))
    return value.union(at(ZERO)) if even and x.contains(ZERO) else value


def capped(term: arb, cap: arb) -> arb:
    """The better of two enclosures, or their common part."""
    if cap.contains(term):
        return term
    return term.intersection(cap) if term.is_finite() and cap.is_finite() else cap
