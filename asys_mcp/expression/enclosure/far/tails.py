"""The error, Bessel and Airy functions of a large argument, from inequalities that hold for all of them."""

from collections.abc import Callable
from math import factorial

from flint import arb, fmpq

from asys_mcp.expression.enclosure.far.coefficients import hull, raised
from asys_mcp.expression.enclosure.far.elementary import exp, power, side
from asys_mcp.expression.enclosure.far.expansion import Expansion
from asys_mcp.expression.enclosure.functions import NoEnclosure


def _erfcx_derivative(order: Expansion, z: Expansion) -> Expansion:
    """The k-th derivative is 2/sqrt(pi) times the integral of (-2t)^k exp(-t^2 - 2zt) over t > 0.

    For z > 0, 1 - t^2 <= exp(-t^2) <= 1 makes it (-1)^k k! / (sqrt(pi) z^(k+1)) times a factor that lies
    between 1 - (k + 1)(k + 2)/(4z^2) and 1.
    """
    if side(z) < 1 or type(order.constant) is not fmpq or order.constant not in range(100):
        raise NoEnclosure("The tail of erfcx needs a positive argument and a whole order.")
    k = int(order.constant.p)
    factor = z.reciprocal * z.reciprocal * (hull(-1, 0) * (k + 1) * (k + 2) / 4) + 1
    return power(z, fmpq(-k - 1)) * factor * ((-1) ** k * factorial(k) / arb.pi().sqrt())


def _erfcx(z: Expansion) -> Expansion:
    """erfcx(z) = 2 exp(z^2) - erfcx(-z)."""
    return exp(z * z) * 2 - _erfcx(-z) if side(z) < 0 else _erfcx_derivative(z.scale.constant(0), z)


def _erfc(z: Expansion) -> Expansion:
    """erfc(z) = exp(-z^2) erfcx(z) = 2 - erfc(-z), which lies in [0, 2]."""
    if not side(z):
        return z.scale.constant(hull(0, 2))
    tail = exp(-(z * z)) * _erfcx(z * side(z))
    return tail if side(z) > 0 else -tail + 2


def _besselk_scaled(order: Expansion, z: Expansion) -> Expansion:
    """With n = |order| - 1/2, exp(z) K(z) is sqrt(pi/2z) times the mean of (1 + s/2z)^n for s ~ Gamma(n + 1).

    This holds for z > 0 and any real order. For either sign of n, that power lies between 1 and exp(ns/2z),
    whose mean is (1 - n/2z)^(-n - 1) for 2z > n.
    """
    if side(z) < 1:
        raise NoEnclosure("The tail of besselk needs a positive argument.")
    n = abs(order.ball) - 0.5
    factor = hull(1, raised(1 - n * z.reciprocal.ball / 2, -n - 1))
    return power(z, fmpq(-1, 2)) * (factor * (arb.pi() / 2).sqrt())


def _besselk(order: Expansion, z: Expansion) -> Expansion:
    return _besselk_scaled(order, z) * exp(-z)


def _cylinder(order: Expansion, z: Expansion) -> Expansion:
    """J^2 + Y^2 <= 2/(pi sqrt(z^2 - v^2)) for any real order v and z > |v|.

    By Nicholson's formula that sum is 8/pi^2 times the integral of K_0(2z sinh t) cosh 2vt over t > 0. Since
    K_0 decreases, t in place of sinh t gives an upper bound, and that integral is pi/(4 sqrt(z^2 - v^2)).
    """
    n = order.ball.abs_upper()
    if not z.bounds[0] > n:
        raise NoEnclosure("The tail of a Bessel function needs an argument beyond its order.")
    return power(z * z - n * n, fmpq(-1, 4)) * (hull(-1, 1) * (2 / arb.pi()).sqrt())


def _airy(k: int, z: Expansion) -> Expansion:
    """Ai for k = 1, and Ai' for k = 2, through Bessel functions of order k/3 at w = 2/3 |z|^(3/2).

    For z > 0 it is ±|z|^(k/2) K(w) / (pi sqrt(3)). For z < 0 it is |z|^(k/2) / 3 times a sum or difference of
    the J(w) of orders ±k/3.
    """
    if not side(z):
        raise NoEnclosure("The tail of airyai needs an argument of one sign.")
    size, order = z * side(z), z.scale.constant(fmpq(k, 3))
    w, amplitude = power(size, fmpq(3, 2)) * fmpq(2, 3), power(size, fmpq(k, 2))
    if side(z) < 0:
        return amplitude * _cylinder(order, w) * fmpq(2, 3)
    return amplitude * _besselk(order, w) * ((-1) ** (k - 1) / (arb.pi() * arb(3).sqrt()))


TAILS: dict[str, Callable[..., Expansion]] = {
    "erf": lambda z: -_erfc(z) + 1,
    "erfc": _erfc,
    "erfcx": _erfcx,
    "erfcx_derivative": _erfcx_derivative,
    "besselk": _besselk,
    "besselk_scaled": _besselk_scaled,
    "besselj": _cylinder,
    "bessely": _cylinder,
    "airyai": lambda z: _airy(1, z),
    "airyaiprime": lambda z: _airy(2, z),
}
