"""The error functions, Lambert's W and the dilogarithm."""

from functools import cache

from flint import arb

from asys_mcp.expression.enclosure.functions.series import (
    UNIT,
    ZERO,
    between,
    capped,
    factorials,
    integral,
    is_thin,
    monotone,
)


def _hermite(n: int, x: arb, value: arb) -> list[arb]:
    """The coefficients of a solution of f' = -2x f, which are f (-1)^k H_k(x) / k!."""
    terms, below = [value], ZERO
    for k in range(1, n):
        below, value = value, (x * value + below) * -2 / k
        terms.append(value)
    return terms


@cache
def _cramer(n: int) -> list[arb]:
    """By Cramér's inequality (DLMF 18.14.9), |H_k(x)| exp(-x^2/2) / k! is at most sqrt(2^k / k!)."""
    return [UNIT * (2**k / factorial).sqrt() for k, factorial in enumerate(factorials(n))]


def _bell(n: int, x: arb, sign: int) -> list[arb]:
    """The coefficients of ±2/sqrt(pi) exp(-x^2). They are monotone beyond sqrt(2n + 1), past H_n's zeros."""
    scale, nearest = 2 * sign / arb.const_sqrt_pi(), x.abs_lower()

    def height(a: arb) -> arb:
        return scale * (-a * a).exp()

    if is_thin(x) or nearest * nearest > 2 * n + 1:
        return between(lambda a: _hermite(n, a, height(a)), x)
    envelope = scale * (nearest * nearest / -2).exp()
    terms = _hermite(n, x, monotone(height, x, even=True))
    return [capped(term, cap * envelope) for term, cap in zip(terms, _cramer(n), strict=False)]


def erf(n: int, x: arb) -> list[arb]:
    return integral(monotone(arb.erf, x), _bell(n - 1, x, 1))


def erfc(n: int, x: arb) -> list[arb]:
    return integral(monotone(arb.erfc, x), _bell(n - 1, x, -1))
