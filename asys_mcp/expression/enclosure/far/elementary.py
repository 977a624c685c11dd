"""Smooth functions of expansions: by Taylor's theorem for bounded arguments, and else by identities."""

from collections.abc import Callable

from flint import arb, fmpq

from asys_mcp.expression.enclosure.far.coefficients import exact, hull
from asys_mcp.expression.enclosure.far.expansion import ORDER, Expansion
from asys_mcp.expression.enclosure.functions import NoEnclosure, taylor

_HIGHEST_POWER = 1024
"""Up to here a whole power is taken by products, so that its base may have either sign."""


def of_bounded(name: str, *arguments: Expansion) -> Expansion:
    """f(c + u) is its Taylor polynomial at c, with the last coefficient taken between c and c + u (Lagrange).

    This keeps the rate at which u decays. The other arguments count as balls.
    """
    balls, scale = [a.ball for a in arguments], arguments[0].scale
    place = len(arguments) - 1
    c, u = arguments[place].split()
    if u.terms and abs(u.ball) < 0.5:
        series = taylor(name, [*balls[:place], arb(c)], place, ORDER - 1)
        remainder = taylor(name, [*balls[:place], c + hull(0, u.ball)], place, ORDER)
        if len(series) == ORDER and len(remainder) > ORDER:
            return u.polynomial([exact(ball) for ball in (*series, remainder[ORDER])])
    if values := taylor(name, balls, place, 0):
        return scale.constant(exact(values[0]))
    raise NoEnclosure(f"{name} may be undefined on the box.")


def exp(z: Expansion) -> Expansion:
    return of_bounded("exp", z) if z.is_bounded else z.scale.exp(z)


def log(z: Expansion) -> Expansion:
    """log(c m (1 + u)) = log c + log m + log(1 + u)."""
    if z.factors is None:
        return of_bounded("log", z)
    c, m, u = z.factors
    return z.scale.logarithm(m) + of_bounded("log", z.scale.constant(c)) + of_bounded("log1p", u)


def power(base: Expansion, exponent: Expansion | fmpq) -> Expansion:
    """Whole powers are products, 0^p is 0 for p > 0, and a^b is exp(b log a) for a > 0."""
    if not isinstance(exponent, Expansion):
        exponent = base.scale.constant(exponent)
    p = exponent.constant
    if type(p) is fmpq and p.q == 1 and abs(p) <= _HIGHEST_POWER:
        factor, result = base.reciprocal if p < 0 else base, base.scale.constant(1)
        for digit in bin(abs(int(p.p)))[2:]:
            result = result * result * factor if digit == "1" else result * result
        return result
    if not base.terms and exponent.signs == {1}:
        return base
    if base.signs != {1}:
        return of_bounded("pow", base, base.scale.constant(exponent.ball))
    return exp(exponent * log(base)) if p is None else base.power(exponent)


def sqrt(z: Expansion) -> Expansion:
    return power(z, fmpq(1, 2)) if z.signs == {1} else of_bounded("sqrt", z)


def side(z: Expansion) -> int:
    """1 or -1 if z stays on that side of zero and away from it, and else 0."""
    low, high = z.bounds
    return 1 if low > 0 else -1 if high < 0 else 0


def _sigmoid(z: Expansion) -> Expansion:
    """1/(1 + exp(-z)), which lies in [0, 1] even if z has no side."""
    return (exp(-z) + 1).reciprocal if side(z) else z.scale.constant(hull(0, 1))


def _atan(z: Expansion) -> Expansion:
    """atan(z) = ±pi/2 - atan(1/z), for ±z > 0."""
    right = arb.pi() / 2
    if not side(z):
        return z.scale.constant(hull(-right, right))
    return -of_bounded("atan", z.reciprocal) + right * side(z)


def atan2(a: Expansion, b: Expansion) -> Expansion:
    """The angle is atan(a/b) for b > 0, and ±pi/2 - atan(b/a) for ±a > 0. It never exceeds pi."""
    if b.signs == {1}:
        ratio = a * b.reciprocal
        return of_bounded("atan", ratio) if ratio.is_bounded else _atan(ratio)
    if a.signs in ({1}, {-1}):
        return -atan2(b * a.reciprocal, a.scale.constant(1)) + arb.pi() / 2 * min(a.signs)
    if 0 in b.signs:
        raise NoEnclosure("Both arguments of atan2 may vanish.")
    return a.scale.constant(hull(-arb.pi(), arb.pi()))


def _asinh(z: Expansion) -> Expansion:
    """asinh is odd, and is log(z + sqrt(z^2 + 1)), which does not cancel for z > 0."""
    sign = side(z) or 1
    return log(z * sign + sqrt(z * z + 1)) * sign


OF_UNBOUNDED: dict[str, Callable[..., Expansion]] = {
    "exp": exp,
    "expm1": lambda z: exp(z) - 1,
    "log1p": lambda z: log(z + 1),
    "sin": lambda z: z.scale.constant(hull(-1, 1)),
    "cos": lambda z: z.scale.constant(hull(-1, 1)),
    "sinh": lambda z: (exp(z) - exp(-z)) * fmpq(1, 2),
    "cosh": lambda z: (exp(z) + exp(-z)) * fmpq(1, 2),
    "tanh": lambda z: _sigmoid(z * 2) * 2 - 1,
    "sigmoid": _sigmoid,
    "softplus": lambda z: log(exp(z) + 1),
    "atan": _atan,
    "asinh": _asinh,
    "acosh": lambda z: log(z + sqrt(z * z - 1)),
}
"""Each is the function's definition, or its range. Each is undefined wherever the function is."""
