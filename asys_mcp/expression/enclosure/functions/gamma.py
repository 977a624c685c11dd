"""The gamma function, its incomplete forms, and the exponential integrals."""

from collections.abc import Callable
from operator import truediv

from flint import arb, arb_series

from asys_mcp.expression.enclosure.functions.elementary import exp, tan
from asys_mcp.expression.enclosure.functions.points import corners
from asys_mcp.expression.enclosure.functions.powers import by_base
from asys_mcp.expression.enclosure.functions.series import (
    ONE,
    ZERO,
    between,
    coefficients,
    derivative,
    factorials,
    finite_prefix,
    integral,
    mirrored,
    product,
    variable,
    whole,
)


def _digamma(n: int, x: arb) -> list[arb]:
    """On x > 0 its slope is completely monotone. Elsewhere it is psi(1 - x) + pi tan(pi (x - 1/2))."""
    if x > 0:
        return between(lambda a: derivative(coefficients(variable(n + 1, a).lgamma()), 1), x)
    if x.contains_integer():
        return []
    pi = arb.pi()
    both = zip(mirrored(_digamma(n, 1 - x)) if 1 - x > 0 else [], tan(n, pi * (x - 0.5)), strict=False)
    return [reflected + pi ** (k + 1) * tangent for k, (reflected, tangent) in enumerate(both)]


def polygamma(n: int, k: arb, x: arb) -> list[arb]:
    return derivative(_digamma(n + whole(k), x), whole(k))


def _log_size(x: arb) -> arb:
    return x.lgamma() if x > 0 else abs(x.gamma()).log()


def _convex(at: Callable[[arb], arb], slope: arb, x: arb) -> arb:
    """The range of an increasing function of log |Gamma|, on a ball without a pole.

    log |Gamma| is convex there, so it lies below the larger end. Unless its `slope` has one sign on the ball,
    the tangent at the left end bounds it from below.
    """
    low, high = x.lower(), x.upper()
    value = at(_log_size(low)).union(at(_log_size(high)))
    return value.union(at(_log_size(low) + low.digamma() * (high - low))) if slope.contains(ZERO) else value


def lgamma(n: int, x: arb) -> list[arb]:
    slope = _digamma(n, x)
    return slope and integral(_convex(lambda size: size, slope[0], x), slope)


def gamma(n: int, x: arb) -> list[arb]:
    """Gamma(x + h) is Gamma(x) times the exponential of the integral of psi from x to x + h."""
    slope = _digamma(n, x)
    if not slope:
        return []
    value = x.gamma() if x.is_exact() else _convex(arb.exp, slope[0], x) * x.mid().gamma().sgn()
    return coefficients(arb_series(integral(ZERO, slope), prec=n).exp() * value)


def _integrand(n: int, a: arb, x: arb) -> list[arb]:
    """x^(a - 1) exp(-x)."""
    return product(finite_prefix(by_base(n, x, a - 1)), mirrored(exp(n, -x)))


def _incomplete(n: int, a: arb, x: arb, at: Callable[[arb, arb], arb], factor: arb) -> list[arb]:
    """A function whose slope is a multiple of that integrand, so that it is monotone in x."""
    if not (x > 0 or (x >= 0 and a > 0)):
        return []
    value = corners(lambda order, z: [at(z, order)], x, fixed=(a,))[0]
    slope = _integrand(n, a, x) if x > 0 or a.is_integer() else []
    return integral(value, [factor * term for term in slope])


def lowergamma(n: int, a: arb, x: arb) -> list[arb]:
    return _incomplete(n, a, x, arb.gamma_lower, ONE) if a > 0 else []


def uppergamma(n: int, a: arb, x: arb) -> list[arb]:
    return _incomplete(n, a, x, arb.gamma_upper, -ONE)


def gammainc(n: int, a: arb, x: arb) -> list[arb]:
    return _incomplete(n, a, x, lambda z, s: z.gamma_lower(s, 1), a.rgamma()) if a > 0 else []


def gammaincc(n: int, a: arb, x: arb) -> list[arb]:
    return _incomplete(n, a, x, lambda z, s: z.gamma_upper(s, 1), -a.rgamma()) if a > 0 else []


def gamma_density(n: int, a: arb, x: arb) -> list[arb]:
    if a.is_integer() and a <= 0:
        return [ZERO] * n
    return product(_integrand(n, a, x), [a.rgamma(), *[ZERO] * n]) if x >= 0 or a == ONE else []


def ei(n: int, x: arb) -> list[arb]:
    """Its slope exp(x)/x has one sign on each side of 0."""
    if x.contains(ZERO):
        return []
    return integral(corners(lambda a: [a.ei()], x)[0], product(exp(n, x), by_base(n, x, -ONE)))


def _expint(n: int, order: arb, x: arb) -> list[arb]:
    if x.is_zero():
        return [1 / (order - 1)] if order > 1 else []
    return mirrored(list(map(truediv, [x.expint(order - k) for k in range(n)], factorials(n))))


def expint(n: int, order: arb, x: arb) -> list[arb]:
    """The k-th derivative is (-1)^k E(order - k, x), whose integrand decreases with the order and with x."""
    return corners(lambda *corner: _expint(n, *corner), order, x) if x >= 0 else []
