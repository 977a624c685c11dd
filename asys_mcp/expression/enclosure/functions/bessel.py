"""Bessel and Airy functions.

At a point, the coefficients follow from the differential equation. Over a ball, the k-th derivative of J or Y
is an average, with signs, of the functions of orders v - k to v + k. So a bound on those bounds it.
"""

import math
from collections.abc import Callable
from functools import partial

from flint import arb, arb_series, ctx

from asys_mcp.expression.enclosure.functions.elementary import exp
from asys_mcp.expression.enclosure.functions.points import accurately, centred, corners
from asys_mcp.expression.enclosure.functions.powers import by_base
from asys_mcp.expression.enclosure.functions.series import (
    ONE,
    UNIT,
    ZERO,
    Rule,
    coefficients,
    derivative,
    factorials,
    mirrored,
    product,
    variable,
    whole,
)


def _from_equation(n: int, order: arb, x: arb, value: arb, above: arb, sign: int, p: int = 1) -> list[arb]:
    """For x^2 f'' + p x f' + (sign x^2 - v (v + p - 1)) f = 0 at x > 0, from f and `above` = f' - v f/x."""
    square = x * x
    shift, c = sign * square - order * (order + (p - 1)), [ZERO, ZERO, value, order * value / x + above]
    for k in range(n - 2):
        rest = x * c[-1] * ((k + 1) * (2 * k + p)) + (shift + k * (k - 1 + p)) * c[-2]
        c.append((rest + (2 * x * c[-3] + c[-4]) * sign) / (square * (-(k + 1) * (k + 2))))
    return c[2 : n + 2]


def _at_origin(n: int, order: int, sign: int, p: int = 1) -> list[arb]:
    """That equation's regular solution at 0. It starts with x^v / ((p + 1)(p + 3)...(p + 2v - 1))."""
    terms = [ZERO] * n
    for k in range(order, n, 2):
        if k == order:
            terms[k] = ONE / math.prod(range(p + 1, p + 2 * order, 2))
        else:
            terms[k] = -sign * terms[k - 2] / ((k - order) * (k + order + p - 1))
    return terms


def _signed(terms: list[arb], exponent: int) -> list[arb]:
    return [-term for term in terms] if exponent % 2 else terms


def _regular(of: Callable[[arb, arb], arb], sign: int, p: int, n: int, order: arb, x: arb) -> list[arb]:
    """J, I or j at a point. Those of a whole order are entire, and even or odd as the order is."""
    if x > 0:
        return _from_equation(n, order, x, of(x, order), -sign * of(x, order + 1), sign, p)
    if not order.is_integer():
        return []
    if x.is_zero():
        return _signed(_at_origin(n, abs(whole(order)), sign, p), min(whole(order), 0) if sign > 0 else 0)
    return _signed(mirrored(_regular(of, sign, p, n, order, -x)), whole(order))


_j = partial(_regular, arb.bessel_j, 1, 1)
_i = partial(_regular, arb.bessel_i, -1, 1)
_spherical = partial(_regular, lambda x, v: (arb.pi() / (2 * x)).sqrt() * x.bessel_j(v + 0.5), 1, 2)


def _y(n: int, order: arb, x: arb) -> list[arb]:
    return _from_equation(n, order, x, x.bessel_y(order), -x.bessel_y(order + 1), 1)


def _k(n: int, order: arb, x: arb) -> list[arb]:
    """Arb's series of K cancels 3x bits. If that is half of them, it falls back on a slow quadrature."""
    with ctx.workprec(ctx.prec + (6 * int(float(x)) if x < ctx.prec else 0)):
        value, above = x.bessel_k(order), x.bessel_k(order + 1)
    return _from_equation(n, order, x, value, -above, -1)


def _i_scaled(n: int, order: arb, x: arb) -> list[arb]:
    return product(_i(n, order, x), mirrored(exp(n, -x)))


def _bounded(n: int, order: arb, x: arb, at: Rule, bound: Callable[[int], arb]) -> list[arb]:
    """`bound(k)` is at least the size of the derivatives up to the k-th, on the whole ball."""

    def rough(count: int, *_: arb) -> list[arb]:
        sizes = [bound(n - 1)] * n + [bound(count - 1)] * (count - n)
        return [UNIT * size / factorial for size, factorial in zip(sizes, factorials(count), strict=True)]

    return centred(n, x, at, rough, (order,))


def _modulus(order: arb, x: arb) -> arb:
    """A bound on J and Y of all orders up to this size.

    By Nicholson's formula for x > 0, J^2 + Y^2 is 8/pi^2 times the integral of K_0(2x sinh t) cosh 2vt over
    t > 0. So it is even in the order, grows with its size, and falls in x.
    """

    def at(v: arb, z: arb) -> list[arb]:
        return [abs(z.bessel_j(v)) + abs(z.bessel_y(v))]

    return accurately(at, order.upper().ceil(), x.lower())[0]


def _near_origin(order: arb, x: arb, growth: arb) -> list[arb]:
    """Values alone, on a ball that starts at 0.

    For x >= 0 and v > 0, |J| and I are at most growth (x/2)^v / Gamma(v + 1), with the growths 1 and I_0(x).
    """
    if not (x >= 0 and order > 0):
        return []
    return [UNIT * power * growth * (order + 1).rgamma() for power in by_base(1, x / 2, order)]


def j(n: int, order: arb, x: arb) -> list[arb]:
    """|J| <= 1 for a whole order and real x, and for a positive order and x >= 0."""
    if order.is_integer():
        return _bounded(n, order, x, _j, lambda k: ONE)
    if not x > 0:
        return _near_origin(order, x, ONE)
    return _bounded(n, order, x, _j, lambda k: ONE if order >= k else _modulus(k - order, x).max(ONE))


def y(n: int, order: arb, x: arb) -> list[arb]:
    return _bounded(n, order, x, _y, lambda k: _modulus(abs(order) + k, x)) if x > 0 else []


def spherical_j(n: int, order: arb, x: arb) -> list[arb]:
    """It is the mean of (-i)^n exp(ixt) P_n(t) over |t| < 1, so no derivative exceeds 1."""
    return _bounded(n, order, x, _spherical, lambda k: ONE)


def _singular_part(order: arb, k: int, x: arb) -> arb:
    """A bound on the second part of the k-th derivative of I, for x > 0.

    By Schläfli's formula, pi I is the integral of exp(x cos t) cos vt over 0 < t < pi, less sin(pi v) times
    that of exp(-x cosh t - vt) over t > 0. The latter's k-th derivative is at most 2 K of the order below.
    """
    return accurately(partial(_k, 1), (k + (-order).max(ZERO)).upper().ceil(), x.lower())[0]


def i(n: int, order: arb, x: arb) -> list[arb]:
    """For a whole order the series at 0 has no negative term, so each derivative is monotone in |x|.

    For others, the derivatives of the first part of Schläfli's formula are at most I_0.
    """
    if order.is_integer():
        terms = corners(partial(_i, n), x, fixed=(order,))
        return list(map(arb.union, terms, _i(n, order, ZERO))) if x.contains(ZERO) else terms
    most = x.upper().bessel_i(0)
    if not x > 0:
        return _near_origin(order, x, most)
    return _bounded(n, order, x, _i, lambda k: most + _singular_part(order, k, x))


def i_scaled(n: int, order: arb, x: arb) -> list[arb]:
    """The first part of Schläfli's formula is here the mean of exp(-x (1 - cos t)) cos vt over 0 < t < pi.

    So the sizes of that part's derivatives are at most those for v = 0, which decrease with x.
    """
    if not (order.is_integer() or x > 0):
        return product(i(1, order, x), exp(1, -x))

    def rough(count: int, _: arb, ball: arb) -> list[arb]:
        sizes = accurately(partial(_i_scaled, count), ZERO, ball.lower())
        if order.is_integer():
            return [UNIT * size for size in sizes]
        rest = _singular_part(order, count - 1, x) * (-x.lower()).exp()
        return [UNIT * (abs(size) + rest * 2**k / factorials(count)[k]) for k, size in enumerate(sizes)]

    return centred(n, x, _i_scaled, rough, (order,))


def _by_size(at: Rule, order: arb, x: arb) -> list[arb]:
    return corners(at, abs(order).nonnegative_part(), x) if x > 0 else []


def k(n: int, order: arb, x: arb) -> list[arb]:
    """For x > 0 it is the integral of exp(-x cosh t) cosh vt, so each derivative is monotone in x and |v|."""
    return _by_size(partial(_k, n), order, x)


def k_scaled(n: int, order: arb, x: arb) -> list[arb]:
    """It is the integral of exp(-x (cosh t - 1)) cosh vt, and monotone in the same way."""
    return _by_size(lambda v, z: product(_k(n, v, z), exp(n, z)), order, x)


def _airy(series: Callable[[arb_series], arb_series], k: int) -> Rule:
    """The rule for the k-th derivative of Ai or Bi. Arb bounds them well on wide balls too."""

    def at(n: int, x: arb) -> list[arb]:
        return derivative(coefficients(series(variable(n + k, x))), k)

    return lambda n, x: centred(n, x, at)


ai, ai_prime = _airy(arb_series.airy_ai, 0), _airy(arb_series.airy_ai, 1)
bi, bi_prime = _airy(arb_series.airy_bi, 0), _airy(arb_series.airy_bi, 1)
