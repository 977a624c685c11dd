"""Elliptic integrals, in the parameter m = k^2.

The textbook derivatives by m divide by m and by 1 - m, and lose all digits near either. Here they are made of
the moments M(k) = integral of sin^2k / (1 - m sin^2)^(k + 1/2), whose integrands have one sign. M(0) is F,
and the derivative of M(k) by m is (k + 1/2) M(k + 1).
"""

import math
from typing import Any

import numpy as np

from asys_mcp.expression.functions.record import (
    FIRST,
    SciPy,
    Sign,
    special,
    special_function,
)
from asys_mcp.expression.functions.slopes import Differences, Expr

MOMENTS = range(13)


def quarter_moment(k: Any, sine: Any, cc: Any, dd: Any) -> Any:
    """M(k) up to an angle within a quarter turn, given its sine, its cos^2 and its 1 - m sin^2.

    In Carlson's form it is sine^(2k + 1)/2 times the integral of (t + dd)^(-k - 1/2) / sqrt((t + cc)(t + 1))
    over t > 0. In log t that is analytic within pi of the real axis, so the trapezoidal rule with the step
    0.4 errs by exp(-2 pi^2 / 0.4), which is below rounding.
    """
    k = np.max(k)
    if k < 2:
        return sine**3 * special.elliprd(cc, 1, dd) / 3 if k else sine * special.elliprf(cc, dd, 1)
    nodes = np.exp(0.4 * np.arange(-190, 45))
    total = sum(t / (1 + t) ** (k + 0.5) / np.sqrt((dd * t + cc) * (dd * t + 1)) for t in nodes)
    return 0.2 * sine ** (2 * k + 1) * dd ** (0.5 - k) * total


def _reduced(phi: Any, m: Any) -> Any:
    """The half turns in an angle, and of the rest its sine, its cos^2 and its 1 - m sin^2."""
    turns = np.round(phi / np.pi)
    sine, cc = np.sin(phi - np.pi * turns), np.cos(phi) ** 2
    return turns, sine, cc, cc + (1 - m) * sine**2


def periods(turns: Any, quarter: Any) -> Any:
    """What those half turns add to an integral."""
    return np.where(turns == 0, 0.0, 2 * turns * quarter)


def elliptic_moment(k: Any, phi: Any, m: Any) -> Any:
    turns, *rest = _reduced(phi, m)
    complete = quarter_moment(k, 1.0, 0.0, 1 - m)
    return np.where(phi == np.pi / 2, complete, quarter_moment(k, *rest) + periods(turns, complete))


def elliptic_f(phi: Any, m: Any) -> Any:
    """SciPy's `ellipkinc`, extended to m > 1 by Carlson's integral."""
    turns, sine, cc, dd = _reduced(phi, m)
    return sine * special.elliprf(cc, dd, 1) + periods(turns, special.ellipk(m))


def elliptic_e_incomplete(phi: Any, m: Any) -> Any:
    """SciPy's `ellipeinc`, extended to m > 1 by Carlson's integrals."""
    turns, sine, cc, dd = _reduced(phi, m)
    rest = sine * special.elliprf(cc, dd, 1) - m * sine**3 * special.elliprd(cc, dd, 1) / 3
    return rest + periods(turns, special.ellipe(m))


def elliptic_pi(n: Any, phi: Any, m: Any) -> Any:
    turns, sine, cc, dd = _reduced(phi, m)
    rest = sine**3 * special.elliprj(cc, dd, 1, cc + (1 - n) * sine**2)
    return elliptic_f(phi, m) + n / 3 * (rest + periods(turns, special.elliprj(0, 1 - m, 1, 1 - n)))


def _delta(phi: Expr, m: Expr) -> Expr:
    return (phi.apply("cos") ** 2 + (1 - m) * phi.apply("sin") ** 2).apply("sqrt")


def _f_by_m(phi: Expr, m: Expr) -> Expr:
    return 0.5 * m.lift(1).apply("elliptic_moment", phi, m)


def _k_by_m(m: Expr) -> Expr:
    return _f_by_m(m.lift(math.pi / 2), m)


def _e_by_m(y: Expr, phi: Expr, m: Expr) -> Expr:
    ends = phi.apply("sin") * phi.apply("cos") / _delta(phi, m)
    return (1 - m) * _f_by_m(phi, m) + 0.5 * (ends - phi.apply("elliptic_f", m))


def _room(parameter: Expr, phi: Expr) -> Expr:
    """How far 1 - parameter sin^2 stays from zero, between 0 and phi."""
    return 1 - parameter * phi.apply("abs").apply("min", math.pi / 2).apply("sin") ** 2


def integral_to(end: str, integrand: str) -> str:
    """An integral in mpmath, over pieces shorter than 1."""
    return f"mpmath.quad(lambda s: {integrand}, mpmath.linspace(0, {end}, 2 + int(abs({end}))))"


RECORDS = [
    special_function(
        "elliptic_k",
        SciPy("ellipk"),
        lambda y, m: _k_by_m(m),
        aliases=("ellipk",),
        mpmath="mpmath.ellipk(a)",
        in_sympy="sp.elliptic_k(a)",
        typeset="K",
        meaning=r"K(m) = \int_0^{\pi/2} (1 - m \sin^2\theta)^{-1/2}\,\mathrm{d}\theta",
        enclosure="elliptic.complete_first",
    ),
    special_function(
        "elliptic_e",
        SciPy("ellipe"),
        lambda y, m: (1 - m) * _k_by_m(m) - 0.5 * m.apply("elliptic_k"),
        aliases=("ellipe",),
        mpmath="mpmath.ellipe(a)",
        in_sympy="sp.elliptic_e(a)",
        typeset="E",
        meaning=r"E(m) = \int_0^{\pi/2} (1 - m \sin^2\theta)^{1/2}\,\mathrm{d}\theta",
        enclosure="elliptic.complete_second",
    ),
    special_function(
        "elliptic_f",
        elliptic_f,
        lambda y, phi, m: 1 / _delta(phi, m),
        lambda y, phi, m: _f_by_m(phi, m),
        aliases=("ellipkinc", "ellipf"),
        mpmath="mpmath.ellipf(a, b)",
        in_sympy="sp.elliptic_f(a, b)",
        typeset=Sign("F", bar=True),
        meaning=r"F(\phi \mid m) = \int_0^{\phi} (1 - m \sin^2\theta)^{-1/2}\,\mathrm{d}\theta",
        enclosure=("elliptic.first_by_angle", "elliptic.first_by_m"),
    ),
    special_function(
        "elliptic_e_incomplete",
        elliptic_e_incomplete,
        lambda y, phi, m: _delta(phi, m),
        _e_by_m,
        aliases=("ellipeinc",),
        calls={"text": "elliptic_e({all})"},
        mpmath="mpmath.ellipe(a, b)",
        in_sympy="sp.elliptic_e(a, b)",
        typeset=Sign("E", bar=True),
        meaning=r"E(\phi \mid m) = \int_0^{\phi} (1 - m \sin^2\theta)^{1/2}\,\mathrm{d}\theta",
        enclosure=("elliptic.second_by_angle", "elliptic.second_by_m"),
    ),
    special_function(
        "elliptic_pi",
        elliptic_pi,
        Differences("elliptic_pi", 0, lambda n, phi, m: _room(n, phi)),
        lambda y, n, phi, m: 1 / ((1 - n * phi.apply("sin") ** 2) * _delta(phi, m)),
        Differences("elliptic_pi", 2, lambda n, phi, m: _room(m, phi)),
        mpmath="mpmath.ellippi(a, b, c)",
        in_sympy="sp.elliptic_pi(a, b, c)",
        typeset=Sign("Pi", bar=True),
        meaning=r"\Pi(n, \phi \mid m) = \int_0^{\phi} (1 - n \sin^2\theta)^{-1} (1 - m \sin^2\theta)^{-1/2}"
        r"\,\mathrm{d}\theta",
        enclosure=(None, "elliptic.third_by_angle", None),
    ),
    special_function(
        "elliptic_moment",
        elliptic_moment,
        None,
        lambda y, k, phi, m: phi.apply("sin") ** (2 * k) / _delta(phi, m) ** (2 * k + 1),
        lambda y, k, phi, m: (k + 0.5) * (k + 1).apply("elliptic_moment", phi, m),
        orders=MOMENTS,
        in_problems=False,
        mpmath=integral_to("b", "mpmath.sin(s) ** (2 * a) / (1 - c * mpmath.sin(s) ** 2) ** (a + 0.5)"),
        typeset=Sign("M", FIRST, bar=True),
        meaning=r"M_k(\phi \mid m) = \int_0^{\phi} \sin^{2k}\theta\,(1 - m \sin^2\theta)^{-k-1/2}"
        r"\,\mathrm{d}\theta",
        enclosure=(None, "elliptic.moment_by_angle", "elliptic.moment_by_m"),
    ),
]
