"""Elliptic integrals, in Carlson's forms.

No integrand changes sign, and none of their derivatives by m or n does. So the integrals and their
derivatives by m are monotone in each argument, and lie between their values at the corners of the balls. If
the integrand has no singularity on its path at any corner, it has none in between.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from flint import acb, arb, arb_series

from asys_mcp.expression.enclosure.functions.points import centred, corners
from asys_mcp.expression.enclosure.functions.series import (
    ONE,
    ZERO,
    coefficients,
    derivative,
    integral,
    product,
    variable,
    whole,
)

_Quarter: TypeAlias = Callable[[arb, arb], list[arb]]
"""Integrals up to an angle within a quarter turn, from its sine and cosine. Empty past a singularity."""

_DOUBLE_QUARTER_TURN = arb(1.5707963267948966)


def _up_to(phi: arb, quarter: _Quarter) -> list[arb]:
    """The integrals up to any angle. Each half turn adds twice the complete ones."""
    turns = ((phi / arb.pi()).mid() + 0.5).floor()
    sine, cosine = (phi - turns * arb.pi()).sin_cos()
    if not (cosine > 0 and turns.is_exact()):
        return [arb.nan()]  # More bits will tell on which side of a quarter turn it lies.
    terms = quarter(sine, cosine)
    if turns.is_zero():
        return terms
    return [rest + 2 * turns * complete for rest, complete in zip(terms, quarter(ONE, ZERO), strict=False)]


def _moments(count: int, m: arb, sine: arb, cosine: arb) -> list[arb]:
    """M(0) to M(count - 1), by a recurrence that has only two terms if m is 0 or 1.

    With d^2 = 1 - m sin^2, differentiation shows that sin^(2k - 1) cos / d^(2k + 1) equals
    (2k - 1) M(k - 1) + 2k (2m - 1) M(k) - (2k + 1) m (1 - m) M(k + 1).
    """
    cc = cosine * cosine
    dd = cc + (1 - m) * sine * sine
    if not dd > 0:
        return []
    terms, spread = [sine * acb.elliptic_rf(cc, dd, 1).real], m * (1 - m)
    if count > 1:
        terms.append(sine**3 * acb.elliptic_rd(cc, 1, dd).real / 3)
    edge = sine * cosine / (dd * dd.sqrt())
    for k in range(1, count - 1):
        following = edge * sine * sine / dd
        if spread.is_zero():
            terms.append((following - (2 * k + 1) * terms[k]) / ((2 * k + 2) * (2 * m - 1)))
        else:
            total = (2 * k - 1) * terms[k - 1] + 2 * k * (2 * m - 1) * terms[k] - edge
            terms.append(total / ((2 * k + 1) * spread))
        edge = following
    return terms


def _moment_by_m(n: int, k: int, m: arb, sine: arb, cosine: arb) -> list[arb]:
    """The derivative of M(k) is (k + 1/2) M(k + 1)."""
    terms, factor = [], ONE
    for j, moment in enumerate(_moments(k + n, m, sine, cosine)[k:]):
        terms.append(factor * moment)
        factor = factor * (k + j + 0.5) / (j + 1)
    return terms


def _second_by_m(n: int, m: arb, sine: arb, cosine: arb) -> list[arb]:
    """E = (1 - m)(F + 2m F') + m sin cos / d, where ' is by m."""
    first = _moment_by_m(n + 1, 0, m, sine, cosine)
    if not first:
        return []
    parameter = variable(n, m)
    total = arb_series(first, prec=n) + 2 * parameter * arb_series(derivative(first, 1), prec=n)
    edge = ((1 - parameter) * (sine * sine) + cosine * cosine).rsqrt() * (sine * cosine)
    return coefficients((1 - parameter) * total + parameter * edge)


def _third(n: arb, m: arb, sine: arb, cosine: arb) -> list[arb]:
    cc = cosine * cosine
    dd, room = cc + (1 - m) * sine * sine, cc + (1 - n) * sine * sine
    if not (dd > 0 and room > 0):
        return []
    return [sine * acb.elliptic_rf(cc, dd, 1).real + n * sine**3 * acb.elliptic_rj(cc, dd, 1, room).real / 3]


def _incomplete(quarter: Callable[..., list[arb]], phi: arb, *parameters: arb) -> list[arb]:
    return corners(lambda angle, *corner: _up_to(angle, partial(quarter, *corner)), phi, *parameters)


def _by_angle(n: int, phi: arb, value: list[arb], integrand: Callable[[arb_series], arb_series]) -> list[arb]:
    """`integrand` receives the series of sin^2."""

    def slope(count: int, angle: arb) -> list[arb]:
        sine = variable(count, angle).sin()
        square = product(coefficients(sine), coefficients(sine))
        return coefficients(integrand(arb_series([square[0].nonnegative_part(), *square[1:]], prec=count)))

    return integral(value[0], centred(n - 1, phi, slope)) if value and n > 1 else value


def complete_first(n: int, m: arb) -> list[arb]:
    return corners(lambda a: _moment_by_m(n, 0, a, ONE, ZERO), m)


def complete_second(n: int, m: arb) -> list[arb]:
    return corners(lambda a: [ONE] if a == ONE else _second_by_m(n, a, ONE, ZERO), m)


def first_by_m(n: int, phi: arb, m: arb) -> list[arb]:
    return _incomplete(partial(_moment_by_m, n, 0), phi, m)


def first_by_angle(n: int, phi: arb, m: arb) -> list[arb]:
    return _by_angle(n, phi, first_by_m(1, phi, m), lambda ss: (1 - m * ss).rsqrt())


def second_by_m(n: int, phi: arb, m: arb) -> list[arb]:
    return _incomplete(partial(_second_by_m, n), phi, m)


def second_by_angle(n: int, phi: arb, m: arb) -> list[arb]:
    return _by_angle(n, phi, second_by_m(1, phi, m), lambda ss: (1 - m * ss).sqrt())


def third_by_angle(count: int, n: arb, phi: arb, m: arb) -> list[arb]:
    value = _incomplete(_third, phi, n, m)
    return _by_angle(count, phi, value, lambda ss: (1 - n * ss).inv() * (1 - m * ss).rsqrt())


def moment_by_m(n: int, k: arb, phi: arb, m: arb) -> list[arb]:
    """The record reads the double nearest to pi/2 as pi/2 itself. Both readings are enclosed."""
    quarter = partial(_moment_by_m, n, whole(k))
    terms = _incomplete(quarter, phi, m)
    if phi.contains(_DOUBLE_QUARTER_TURN):
        return list(map(arb.union, terms, corners(lambda a: quarter(a, ONE, ZERO), m)))
    return terms


def moment_by_angle(n: int, k: arb, phi: arb, m: arb) -> list[arb]:
    power = whole(k)
    value = moment_by_m(1, k, phi, m)
    return _by_angle(n, phi, value, lambda ss: ss**power * (1 - m * ss).rsqrt() ** (2 * power + 1))
