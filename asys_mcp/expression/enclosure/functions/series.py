"""What the rules share: lists of Taylor coefficients, and their ranges between points."""

import math
from collections.abc import Callable, Sequence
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


def whole(x: arb) -> int:
    """The exact integer that it is."""
    return int(x.fmpz())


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


def derivative(terms: list[arb], k: int) -> list[arb]:
    """The coefficients of the k-th derivative."""
    return [term * math.perm(j, k) for j, term in enumerate(terms[k:], k)]


def product(first: list[arb], second: list[arb]) -> list[arb]:
    n = min(len(first), len(second))
    return coefficients(arb_series(first, prec=n) * arb_series(second, prec=n)) if n else []


def mirrored(terms: list[arb]) -> list[arb]:
    """The coefficients of f(-x), from those of f at -x."""
    return [-term if k % 2 else term for k, term in enumerate(terms)]


def solution(n: int, slopes: Callable[..., Sequence[arb_series]], *values: arb) -> list[list[arb]]:
    """The coefficients of the solution of y' = slopes(y). Each step of Picard's iteration gains one."""
    state = [arb_series([value], prec=1) for value in values]
    for _ in range(1, n):
        state = [slope.integral() + value for slope, value in zip(slopes(*state), values, strict=True)]
    return [coefficients(series)[:n] for series in state]
