"""Comparisons, choices and rounding of expansions. Each is exact if one case holds on the whole box."""

from collections.abc import Callable

from flint import fmpq

from asys_mcp.expression.enclosure.far.coefficients import exact, hull
from asys_mcp.expression.enclosure.far.expansion import Expansion


def either(a: Expansion, b: Expansion) -> Expansion:
    """A function that is a at some points and b at the others. So is each of its coefficients."""
    zero = fmpq(0)
    pairs = {m: (a.terms.get(m, zero), b.terms.get(m, zero)) for m in a.terms | b.terms}
    return Expansion(a.scale, {m: c if c == d else hull(c, d) for m, (c, d) in pairs.items()})


def _by_sign(z: Expansion, value: Callable[[int], int]) -> Expansion:
    return z.scale.constant(exact(hull(*(int(value(sign)) for sign in z.signs))))


def _max(a: Expansion, b: Expansion) -> Expansion:
    """It is one of its arguments, and grows with each."""
    signs = (a - b).signs
    if not signs >= {-1, 1}:
        return b if -1 in signs else a
    if a.constant is not None and b.constant is not None:
        return a.scale.constant(hull(*(p.max(q) for p, q in zip(a.bounds, b.bounds, strict=True))))
    return either(a, b)


def _abs(z: Expansion) -> Expansion:
    """If the sign is open, |z| is between 0 and the sum of |c| m."""
    if not z.signs >= {-1, 1}:
        return -z if -1 in z.signs else z
    return Expansion(z.scale, {m: hull(0, hull(c).abs_upper()) for m, c in z.terms.items()})


def _floor(z: Expansion) -> Expansion:
    """It is monotone, and lies between z - 1 and z."""
    if not z.is_bounded:
        return z - hull(0, 1)
    return z.scale.constant(exact(hull(*(end.floor() for end in z.bounds))))


SWITCHES: dict[str, Callable[..., Expansion]] = {
    "lt": lambda a, b: _by_sign(a - b, lambda sign: sign < 0),
    "le": lambda a, b: _by_sign(a - b, lambda sign: sign <= 0),
    "eq": lambda a, b: _by_sign(a - b, lambda sign: sign == 0),
    "sign": lambda z: _by_sign(z, lambda sign: sign),
    "max": _max,
    "min": lambda a, b: -_max(-a, -b),
    "abs": _abs,
    "floor": _floor,
}
