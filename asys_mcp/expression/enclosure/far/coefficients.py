"""The coefficients of an expansion: exact fractions while that is possible, and then balls.

Fractions let b * (1/b) - 1 vanish, where a rounding error times x would be unbounded. Wide balls are combined
by their ends, since Arb's product of [1, 9] and [1, 9] contains zero.
"""

from functools import reduce
from typing import Any, TypeAlias

from flint import arb, fmpq

from asys_mcp.expression.enclosure.functions import NoEnclosure

Coefficient: TypeAlias = Any
"""An `fmpq`, or an `arb` that holds all values of some function on the box. Flint's stubs do not mix them."""

MOST_BITS = 1200
"""A longer fraction is rounded to a ball. Every double fits."""


def exact(ball: arb) -> Coefficient:
    """A finite ball, as a fraction if it is one point."""
    if not ball.is_finite():
        raise NoEnclosure("A value is not finite.")
    if ball.is_exact():
        mantissa, exponent = ball.man_exp()
        if abs(exponent) < MOST_BITS:
            return fmpq(mantissa) * fmpq(2) ** int(exponent)
    return ball


def hull(*values: Coefficient) -> arb:
    """A ball around all the values. If none is negative, it has no negative part."""
    balls = [arb(value) for value in values]
    if not all(ball.is_finite() for ball in balls):
        raise NoEnclosure("A value is not finite.")
    whole = reduce(arb.union, balls)
    return whole if whole >= 0 or not all(ball >= 0 for ball in balls) else whole.nonnegative_part()


def is_wide(c: Coefficient) -> bool:
    return type(c) is arb and c.rel_accuracy_bits() < 6


def _ends(c: Coefficient) -> tuple[arb, ...]:
    return (c.lower(), c.upper()) if is_wide(c) else (arb(c),)


def times(a: Coefficient, b: Coefficient) -> Coefficient:
    """A product is monotone in each factor, so it is extreme at their ends."""
    if not (is_wide(a) and is_wide(b)):
        return a * b
    low, high, least, most = a.lower(), a.upper(), b.lower(), b.upper()
    return (low * least).union(low * most).union((high * least).union(high * most))


def square(c: Coefficient) -> Coefficient:
    return hull(c.abs_lower() ** 2, c.abs_upper() ** 2) if is_wide(c) else c * c


def raised(base: Coefficient, exponent: Coefficient) -> Coefficient:
    """A power of a positive base is monotone in each argument, so it is extreme at their ends."""
    if not (base > 0 and arb(base).is_finite()):
        raise NoEnclosure("The base of a power is not known to be positive and finite.")
    if type(base) is fmpq and exponent == -1:
        return 1 / base
    return exact(hull(*(a**b for a in _ends(base) for b in _ends(exponent))))
