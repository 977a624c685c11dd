"""The error functions, Lambert's W and the dilogarithm."""

import math
from typing import Any

import numpy as np

from asys_mcp.expression.functions.gamma import half_line
from asys_mcp.expression.functions.record import (
    FIRST,
    Function,
    SciPy,
    Sign,
    special,
    special_function,
)
from asys_mcp.expression.functions.slopes import Expr

_DERIVATIVES = range(13)


def erfcx_derivative(k: Any, x: Any) -> Any:
    """The k-th derivative of erfcx.

    The recurrence f(k + 1) = 2x f(k) + 2k f(k - 1) loses a factor x^2 at each step for large x. There the
    derivative is summed as 2/sqrt(pi) times the integral of (-2t)^k exp(-t^2 - 2xt) over t > 0.
    """
    k, x = int(np.max(k)), np.asarray(x + 0.0 * k)
    value, rest = special.erfcx(x), -2 / np.sqrt(np.pi)
    for n in range(1, k + 1):
        value, rest = 2 * x * value + rest, 2 * n * value
    value, far = np.asarray(value), x > 1
    if far.any():
        z = x[far]
        total = sum(w * t**k * np.exp(-2 * t - (t / z) ** 2) for t, w in half_line(4))
        value[far] = 2 / np.sqrt(np.pi) * (-2 / z) ** k * total / z
    return value


def _lambert(x: Any, branch: int) -> Any:
    """A real branch of W. Near -1/e SciPy's iteration stops early, so there a series in p takes over."""
    gap = 2 * np.e * (x + np.exp(-1.0) - 1.2428753672788363e-17)  # That is the rounding error of 1/e.
    p = (-1) ** -branch * np.sqrt(np.where(x == -np.exp(-1.0), 0.0, gap))
    series = np.polyval([680863 / 43545600, -221 / 8505, 769 / 17280, -43 / 540, 11 / 72, -1 / 3, 1, -1], p)
    w = special.lambertw(x, branch, 1e-12)
    return np.where(gap < 2e-4, series, np.where(w.imag == 0, w.real, np.nan))


def LambertW(x: Any) -> Any:
    return _lambert(x, 0)


def LambertW_lower(x: Any) -> Any:
    return _lambert(x, -1)


def dilog(x: Any) -> Any:
    """Li2(x). SciPy's `spence` takes 1 - x, which rounds a small x away, so there the series is summed."""
    series = x * np.polyval(1 / np.arange(16.0, 0, -1) ** 2, np.clip(x, -0.1, 0.1))
    return np.where(np.abs(x) < 0.1, series, special.spence(1 - x))


def dilog_derivative(k: Any, x: Any) -> Any:
    """The k-th derivative of Li2, for k >= 1.

    With y = x/(1 - x) it is (k - 1)! / (1 - x)^k times the sum of (-y)^j / (k + j) over j >= 0. That series
    serves for |y| < 3/4, and beyond it the closed form, which is log(1 + y) less its first k - 1 terms.
    """
    k, y = int(np.max(k)), x / (1 - x) + 0.0 * k
    series = np.polyval(1 / np.arange(k + 130.0, k - 1, -1), -np.clip(y, -0.75, 0.75)) / (1 - x) ** k
    closed = (np.log1p(-x) - sum((-y) ** j / j for j in range(1, k))) / (-x) ** k
    return special.gamma(k) * np.where(np.abs(y) < 0.75, series, closed)


def _bell(a: Expr) -> Expr:
    return a.lift(2 / math.sqrt(math.pi)) * (-(a * a)).apply("exp")


def _lambert_slope(y: Expr, x: Expr) -> Expr:
    return (-y).apply("exp") / (1 + y)


RECORDS = [
    Function("erf", SciPy("erf"), (lambda y, a: _bell(a),), native="libm", enclosure="special.erf"),
    Function("erfc", SciPy("erfc"), (lambda y, a: -_bell(a),), native="libm", enclosure="special.erfc"),
    Function(
        "erfcx",
        SciPy("erfcx"),
        (lambda y, x: x.lift(1).apply("erfcx_derivative", x),),
        torch="special.erfcx",
        mpmath="2 * mpmath.hermite(-1, a) / mpmath.sqrt(mpmath.pi)",
        meaning=r"\mathrm{erfcx}(z) = \mathrm{e}^{z^2} \mathrm{erfc}(z)",
        enclosure="special.erfcx",
    ),
    special_function(
        "erfcx_derivative",
        erfcx_derivative,
        None,
        lambda y, k, x: (k + 1).apply("erfcx_derivative", x),
        orders=_DERIVATIVES,
        in_problems=False,
        mpmath="(-2) ** int(a) * 2 * mpmath.fac(a) * mpmath.hermite(-a - 1, b) / mpmath.sqrt(mpmath.pi)",
        typeset=Sign("erfcx", FIRST),
        meaning=r"\mathrm{erfcx}_k(z) = \mathrm{d}^k \mathrm{erfcx}(z)/\mathrm{d}z^k",
        enclosure="special.erfcx_derivative",
    ),
    special_function(
        "LambertW",
        LambertW,
        _lambert_slope,
        aliases=("lambertw",),
        mpmath="mpmath.lambertw(a)",
        in_sympy="sp.LambertW(a)",
        typeset=Sign("W", "0"),
        enclosure="special.lambert_w",
    ),
    special_function(
        "LambertW_lower",
        LambertW_lower,
        _lambert_slope,
        calls={"text": "LambertW({0}, -1)"},
        mpmath="mpmath.lambertw(a, -1)",
        in_sympy="sp.LambertW(a, -1)",
        typeset=Sign("W", "-1"),
        enclosure="special.lambert_w_lower",
    ),
    special_function(
        "wrightomega",
        SciPy("wrightomega"),
        lambda y, x: y / (1 + y),
        mpmath="mpmath.lambertw(mpmath.exp(a))",
        typeset="omega",
        meaning=r"\omega(z) = W_0(\mathrm{e}^z)",
        enclosure="special.wright_omega",
    ),
    special_function(
        "dilog",
        dilog,
        lambda y, x: x.lift(1).apply("dilog_derivative", x),
        aliases=("Li2",),
        mpmath="mpmath.polylog(2, a)",
        in_sympy="sp.polylog(2, a)",
        typeset=Sign("Li", "2"),
        enclosure="special.dilog",
    ),
    special_function(
        "dilog_derivative",
        dilog_derivative,
        None,
        lambda y, k, x: (k + 1).apply("dilog_derivative", x),
        orders=_DERIVATIVES[1:],
        in_problems=False,
        mpmath="mpmath.gamma(a) * mpmath.hyp2f1(a, a, a + 1, b) / a",
        typeset=Sign("L", FIRST),
        meaning=r"L_k(z) = \mathrm{d}^k \mathrm{Li}_2(z)/\mathrm{d}z^k",
        enclosure="special.dilog_derivative",
    ),
]
