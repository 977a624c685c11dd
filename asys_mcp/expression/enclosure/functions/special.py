"""The error functions, Lambert's W and the dilogarithm."""

from functools import cache

from flint import arb, arb_series

from asys_mcp.expression.enclosure.functions.points import centred, corners
from asys_mcp.expression.enclosure.functions.series import (
    ONE,
    UNIT,
    ZERO,
    between,
    capped,
    coefficients,
    derivative,
    factorials,
    integral,
    is_thin,
    monotone,
    solution,
    variable,
    whole,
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
    """For real x, |H_k(x)| exp(-x^2/2) / k! <= sqrt(2^k / k!).

    This is Cramér's inequality, with Indritz's constant 1 in place of 1.0865.
    """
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


def _erfcx(n: int, x: arb) -> list[arb]:
    """From f' = 2x f - 2/sqrt(pi)."""
    value = x.erfc() * (x * x).exp()
    terms, below = [value], -1 / arb.const_sqrt_pi()
    for k in range(1, n):
        below, value = value, 2 * (x * value + below) / k
        terms.append(value)
    return terms


def erfcx(n: int, x: arb) -> list[arb]:
    """For all real x it is the Laplace transform of a positive function, so no derivative changes sign."""
    return corners(lambda a: _erfcx(n, a), x)


def erfcx_derivative(n: int, k: arb, x: arb) -> list[arb]:
    return derivative(erfcx(n + whole(k), x), whole(k))


def lambert_w(n: int, x: arb) -> list[arb]:
    """Its slope is completely monotone on x > -1/e: no derivative changes sign."""
    if not x > -arb(-1).exp():
        return []
    return corners(lambda a: coefficients(variable(n, a).lambertw()), x)


def _lower_branch(n: int, x: arb) -> list[arb]:
    """From y' = exp(-y) / (1 + y). It decreases on its domain."""
    if not -arb(-1).exp() < x < 0:
        return []
    return solution(n, lambda y: [(-y).exp() * (1 + y).inv()], monotone(lambda a: a.lambertw(-1), x))[0]


def lambert_w_lower(n: int, x: arb) -> list[arb]:
    return centred(n, x, _lower_branch) or _lower_branch(1, x)


def _omega(n: int, x: arb) -> list[arb]:
    """From y' = y / (1 + y), in the form that keeps the derivatives small in the nearer tail."""
    value = monotone(lambda a: a.exp().lambertw(), x)
    if value > 1:
        return solution(n, lambda y: [1 - (1 + y).inv()], value)[0]
    return solution(n, lambda y: [y * (1 + y).inv()], value)[0]


def wright_omega(n: int, x: arb) -> list[arb]:
    return centred(n, x, _omega) or _omega(1, x)


def _dilog(n: int, x: arb) -> list[arb]:
    """The slope is -log(1 - x)/x. Near 0, where that cancels, coefficient k is 2F1(k, k; k + 1; x) / k^2."""
    value = arb.pi() ** 2 / 6 if x == ONE else x.polylog(2)
    if abs(x) < 2.0**-10:
        return [value, *[x.hypgeom_2f1(k, k, k + 1) / k**2 for k in range(1, n)]]
    return integral(value, coefficients(-arb_series([1 - x, -1], prec=n).log() / variable(n, x)))[:n]


def dilog(n: int, x: arb) -> list[arb]:
    """By Euler's integral for that 2F1, all its derivatives are positive on x < 1."""
    return corners(lambda a: _dilog(n if x < 1 else 1, a), x) if x <= 1 else []


def dilog_derivative(n: int, k: arb, x: arb) -> list[arb]:
    return derivative(dilog(n + whole(k), x), whole(k))
