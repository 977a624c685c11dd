"""Jacobi's elliptic functions, by u, from sn' = cn dn, cn' = -sn dn and dn' = -m sn cn."""

from flint import arb, arb_series, ctx

from asys_mcp.expression.enclosure.functions.elliptic import moment_by_m
from asys_mcp.expression.enclosure.functions.points import centred
from asys_mcp.expression.enclosure.functions.series import (
    ONE,
    UNIT,
    ZERO,
    Rule,
    capped,
    coefficients,
    integral,
    solution,
    whole,
)

_MOST_STEPS = 40


def _landen(u: arb, m: arb) -> tuple[arb, ...]:
    """sn, cn and dn for m < 1, and an angle within a quarter turn of the amplitude.

    Each descending Landen transformation about squares m. At the end |dn - 1| <= |m|, so the amplitude,
    which is the integral of dn, is within |m u| of u. That last amplitude is the angle: it passes each
    multiple of pi/2 where the first one does.
    """
    moduli: list[arb] = []
    while not abs(m) < arb(2) ** -ctx.prec:
        if len(moduli) == _MOST_STEPS or not m < 1:
            return (arb.nan(),) * 4
        modulus = m / (1 + (1 - m).sqrt()) ** 2
        moduli.append(modulus)
        u, m = u / (1 + modulus), modulus * modulus
    angle = u + UNIT * m * u
    (sn, cn), dn = angle.sin_cos(), 1 + UNIT * m
    for modulus in reversed(moduli):
        part = modulus * sn * sn
        sn, cn, dn = (1 + modulus) * sn / (1 + part), cn * dn / (1 + part), (1 - part) / (1 + part)
    return sn, cn, dn, angle


def _at_point(u: arb, m: arb) -> tuple[arb, ...]:
    """sn, cn, dn and am. For m >= 1 the amplitude stays within a quarter turn of 0."""
    if u.is_zero():
        return ZERO, ONE, ONE, ZERO
    if m == ONE:
        sn, cn, dn, near = u.tanh(), u.sech(), u.sech(), ZERO
    elif m > 1:
        sn, dn, cn, _ = _landen(u * m.sqrt(), 1 / m)
        sn, near = sn / m.sqrt(), ZERO
    else:
        sn, cn, dn, near = _landen(u, m)
    sine, cosine = near.sin_cos()
    return sn, cn, dn, near + arb.atan2(sn * cosine - cn * sine, cn * cosine + sn * sine)


def _series(n: int, m: arb, u: arb) -> list[list[arb]]:
    """Those four. Since |dn| <= sqrt(max(1, 1 - m)), their slopes bound how far they move from the middle."""
    sn, cn, dn, am = _at_point(u.mid(), m)
    if not am.is_finite():
        return [[]] * 4
    step, most = UNIT * u.rad(), (1 - m).max(ONE).sqrt()
    start = capped(sn + most * step, UNIT), capped(cn + most * step, UNIT), capped(dn + m * step, UNIT * most)
    terms = solution(n, lambda s, c, d: (c * d, -s * d, s * c * -m), *start)
    return [*terms, integral(am + most * step, terms[2][:-1])]


def _rule(which: int) -> Rule:
    return lambda n, u, m: centred(n, u, lambda count, *point: _series(count, *point)[which], fixed=(m,))


sn, cn, dn, am = map(_rule, range(4))


def moment(n: int, k: arb, u: arb, m: arb) -> list[arb]:
    """The value is M(k) at the amplitude, and the slope is (sn/dn)^2k."""

    def slope(count: int, parameter: arb, point: arb) -> list[arb]:
        sines, _, deltas, _ = _series(count, parameter, point)
        if not sines:
            return []
        ratio = arb_series(sines, prec=count) * arb_series(deltas, prec=count).inv()
        return coefficients(ratio ** (2 * whole(k)))

    amplitude = am(1, u, m) if m <= 1 else []
    value = moment_by_m(1, k, amplitude[0], m) if amplitude and amplitude[0].is_finite() else []
    return integral(value[0], centred(n - 1, u, slope, fixed=(m,))) if value and n > 1 else value
